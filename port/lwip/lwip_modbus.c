#include "movifb/lwip/modbus.h"

#include <lwip/init.h>
#include <lwip/sys.h>
#include <lwip/timeouts.h>

#include "movifb/lwip/private/ending.h"
#include "movifb/lwip/private/pools.h"

#if LWIP_VERSION_MAJOR * 10000 + LWIP_VERSION_MINOR * 100 + LWIP_VERSION_REVISION < 20101
#error "This port needs lwIP 2.1.1 or later, where closing and aborting a connection work."
#endif

#define US_PER_MS UINT32_C(1000)
/* A client that takes none of its replies for this long is dead. */
#define DEAD_AFTER_MS UINT32_C(10000)

static uint8_t number_of(const movifb_lwip_client *client)
{
    return (uint8_t)(client - client->adapter->config->clients);
}

static void release(movifb_lwip_client *client)
{
    /* A client that is dropped for a new one must give its memory back now. */
    if (client->pcb != NULL && client->adapter->is_admitting) {
        movifb_lwip_abort(client->pcb);
    } else if (client->pcb != NULL) {
        movifb_lwip_close(client->pcb);
    }
    if (client->unread != NULL) {
        pbuf_free(client->unread);
    }
    *client = (movifb_lwip_client){.adapter = client->adapter};
}

static void end_connection(movifb_lwip_client *client)
{
    release(client);
    movifb_modbus_server_close(client->adapter->config->server, number_of(client));
}

/* Offers the first unread buffer, and returns true if there was progress. */
static bool feed(movifb_lwip_client *client)
{
    struct pbuf *first = client->unread;
    /* The server may close the connection while it still holds these bytes. */
    pbuf_ref(first);
    client->adapter->offered_since_ms = client->backlog.since_ms;
    u16_t taken = (u16_t)movifb_modbus_server_receive(
        client->adapter->config->server, number_of(client), first->payload, first->len);
    pbuf_free(first);
    if (client->pcb == NULL) {
        return true;
    }
    tcp_recved(client->pcb, taken);
    if (taken < first->len) {
        pbuf_remove_header(first, taken);
        return taken != 0;
    }
    client->unread = first->next;
    pbuf_ref(client->unread);
    pbuf_free(first);
    return true;
}

static bool serve_client(movifb_lwip_client *client)
{
    bool has_progressed = false;
    while (client->unread != NULL && feed(client)) {
        has_progressed = true;
    }
    if (client->has_ended && client->unread == NULL && !client->owes_reply) {
        end_connection(client);
        return true;
    }
    return has_progressed;
}

static bool serve_clients(const movifb_lwip_modbus_config *config)
{
    bool has_progressed = false;
    for (uint8_t i = 0; i < config->client_count; i++) {
        has_progressed |= serve_client(&config->clients[i]);
    }
    return has_progressed;
}

static void run(void *user);

static void run_after(movifb_lwip_modbus *adapter, uint32_t wait_ms)
{
    sys_untimeout(run, adapter);
    sys_timeout(wait_ms, run, adapter);
}

/* A poll may unblock a connection, and what that then takes needs another poll. */
static void run(void *user)
{
    movifb_lwip_modbus *adapter = user;
    const movifb_lwip_modbus_config *config = adapter->config;
    uint32_t idle_us = 0;
    serve_clients(config);
    do {
        adapter->is_woken = false;
        idle_us = config->poll(config->user);
    } while (serve_clients(config));
    movifb_lwip_abort_handshakes(adapter->listener);
    uint32_t idle_ms = adapter->is_woken ? 1 : (idle_us + US_PER_MS - 1) / US_PER_MS;
    uint32_t tick_ms = movifb_lwip_pulse_tick(&adapter->pulse);
    run_after(adapter, LWIP_MIN(idle_ms, tick_ms));
}

static bool has_room_for(const movifb_lwip_client *client, const struct pbuf *chain)
{
    return client->unread == NULL ||
           (pbuf_clen(client->unread) <
                movifb_lwip_unread_pbufs(client->adapter->config->client_count) &&
            chain->tot_len <= UINT16_MAX - client->unread->tot_len);
}

static void keep(movifb_lwip_client *client, struct pbuf *chain)
{
    movifb_lwip_backlog_accept(&client->backlog, &client->adapter->pulse, chain,
                               client->unread != NULL);
    if (client->unread == NULL) {
        client->unread = chain;
    } else {
        pbuf_cat(client->unread, chain);
    }
}

static err_t on_received(void *user, struct tcp_pcb *pcb, struct pbuf *chain, err_t error)
{
    movifb_lwip_client *client = user;
    (void)error;
    if (chain == NULL) {
        client->has_ended = true;
    } else if (has_room_for(client, chain)) {
        keep(client, chain);
    } else {
        movifb_lwip_backlog_refuse(&client->backlog, pcb, chain);
        return ERR_MEM;
    }
    run(client->adapter);
    return ERR_OK;
}

static err_t on_sent(void *user, struct tcp_pcb *pcb, u16_t count)
{
    movifb_lwip_client *client = user;
    (void)pcb, (void)count;
    client->acknowledged_ms = sys_now();
    if (client->owes_reply) {
        run(client->adapter);
    }
    return ERR_OK;
}

/* The abort calls on_error. */
static err_t on_tcp_poll(void *user, struct tcp_pcb *pcb)
{
    const movifb_lwip_client *client = user;
    if (tcp_sndqueuelen(pcb) != 0 && sys_now() - client->acknowledged_ms >= DEAD_AFTER_MS) {
        tcp_abort(pcb);
        return ERR_ABRT;
    }
    return ERR_OK;
}

/* lwIP has already freed the pcb. */
static void on_error(void *user, err_t error)
{
    movifb_lwip_client *client = user;
    (void)error;
    client->pcb = NULL;
    end_connection(client);
    movifb_lwip_modbus_wake(client->adapter);
}

static err_t on_accept(void *user, struct tcp_pcb *pcb, err_t error)
{
    movifb_lwip_modbus *adapter = user;
    if (pcb == NULL) {
        return error;
    }
    const movifb_lwip_modbus_config *config = adapter->config;
    adapter->is_admitting = true;
    uint8_t connection = movifb_modbus_server_open(config->server);
    adapter->is_admitting = false;
    if (connection >= config->client_count) {
        movifb_modbus_server_close(config->server, connection);
        tcp_abort(pcb);
        return ERR_ABRT;
    }
    config->clients[connection].pcb = pcb;
    tcp_arg(pcb, &config->clients[connection]);
    tcp_recv(pcb, on_received);
    tcp_sent(pcb, on_sent);
    tcp_err(pcb, on_error);
    tcp_poll(pcb, on_tcp_poll, 1);
    tcp_nagle_disable(pcb);
    return ERR_OK;
}

/* Both counters wrap at 2^32, so the product has no step. */
static uint32_t now_us(void *user)
{
    (void)user;
    return sys_now() * US_PER_MS;
}

static uint32_t input_age_us(void *user)
{
    return movifb_lwip_age_us(((const movifb_lwip_modbus *)user)->offered_since_ms);
}

/* tcp_write queues all of the bytes or none. */
static bool send_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    const movifb_lwip_modbus_config *config = ((movifb_lwip_modbus *)user)->config;
    movifb_lwip_client *client = &config->clients[connection];
    if (tcp_sndqueuelen(client->pcb) == 0) {
        client->acknowledged_ms = sys_now();
    }
    client->owes_reply = !movifb_lwip_reply_fits(client->pcb, count, config->client_count) ||
                         tcp_write(client->pcb, bytes, (u16_t)count, TCP_WRITE_FLAG_COPY) != ERR_OK;
    tcp_output(client->pcb);
    return !client->owes_reply;
}

static void close_connection(void *user, uint8_t connection)
{
    release(&((movifb_lwip_modbus *)user)->config->clients[connection]);
}

void movifb_lwip_modbus_init(movifb_lwip_modbus *adapter, const movifb_lwip_modbus_config *config)
{
    *adapter = (movifb_lwip_modbus){.port = {.user = adapter,
                                             .now_us = now_us,
                                             .send = send_reply,
                                             .close = close_connection,
                                             .input_age_us = input_age_us},
                                    .config = config};
    for (uint8_t i = 0; i < config->client_count; i++) {
        config->clients[i] = (movifb_lwip_client){.adapter = adapter};
    }
}

err_t movifb_lwip_modbus_listen(movifb_lwip_modbus *adapter, const ip_addr_t *address,
                                uint16_t tcp_port)
{
    if (adapter->listener != NULL) {
        return ERR_ISCONN;
    }
    if (!movifb_lwip_pools_suffice(adapter->config->client_count)) {
        return ERR_MEM;
    }
    struct tcp_pcb *pcb = tcp_new_ip_type(IPADDR_TYPE_ANY);
    if (pcb == NULL) {
        return ERR_MEM;
    }
    ip_set_option(pcb, SOF_REUSEADDR);
    err_t error = tcp_bind(pcb, address, tcp_port);
    if (error == ERR_OK) {
        adapter->listener =
            tcp_listen_with_backlog_and_err(pcb, TCP_DEFAULT_LISTEN_BACKLOG, &error);
    }
    if (adapter->listener == NULL) {
        tcp_close(pcb);
        return error;
    }
    tcp_arg(adapter->listener, adapter);
    tcp_accept(adapter->listener, on_accept);
    movifb_lwip_pulse_start(&adapter->pulse);
    movifb_lwip_modbus_wake(adapter);
    return ERR_OK;
}

void movifb_lwip_modbus_wake(movifb_lwip_modbus *adapter)
{
    if (adapter->listener != NULL) {
        adapter->is_woken = true;
        run_after(adapter, 0);
    }
}

void movifb_lwip_modbus_stop(movifb_lwip_modbus *adapter)
{
    if (adapter->listener == NULL) {
        return;
    }
    tcp_close(adapter->listener);
    adapter->listener = NULL;
    for (uint8_t i = 0; i < adapter->config->client_count; i++) {
        end_connection(&adapter->config->clients[i]);
    }
    sys_untimeout(run, adapter);
}
