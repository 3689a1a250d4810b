#include "movifb/lwip/modbus.h"

#include <lwip/init.h>
#include <lwip/sys.h>
#include <lwip/timeouts.h>

#if LWIP_VERSION_MAJOR * 100 + LWIP_VERSION_MINOR < 201
#error "This port needs lwIP 2.1 or later, where closing a connection cannot fail."
#endif

#define US_PER_MS UINT32_C(1000)
/* Each small segment pins a whole buffer, so a client that does not read could drain the pool. */
#define MAX_UNREAD_PBUFS 4

static uint8_t number_of(const movifb_lwip_client *client)
{
    return (uint8_t)(client - client->adapter->config->clients);
}

/* Replies that are already queued still go out. */
static void release(movifb_lwip_client *client)
{
    struct tcp_pcb *pcb = client->pcb;
    if (pcb != NULL) {
        tcp_arg(pcb, NULL);
        tcp_recv(pcb, NULL);
        tcp_sent(pcb, NULL);
        tcp_err(pcb, NULL);
        /* With bytes unread, lwIP would reset the connection and discard those replies. */
        tcp_recved(pcb, UINT16_MAX);
        tcp_close(pcb);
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
    run_after(adapter, adapter->is_woken ? 1 : (idle_us + US_PER_MS - 1) / US_PER_MS);
}

static err_t on_received(void *user, struct tcp_pcb *pcb, struct pbuf *chain, err_t error)
{
    movifb_lwip_client *client = user;
    (void)pcb, (void)error;
    if (chain == NULL) {
        client->has_ended = true;
    } else if (client->unread == NULL) {
        client->unread = chain;
    } else if (pbuf_clen(client->unread) < MAX_UNREAD_PBUFS &&
               chain->tot_len <= UINT16_MAX - client->unread->tot_len) {
        pbuf_cat(client->unread, chain);
    } else {
        /* lwIP keeps this chain to offer it again, and drops what follows. */
        return ERR_MEM;
    }
    run(client->adapter);
    return ERR_OK;
}

static err_t on_sent(void *user, struct tcp_pcb *pcb, u16_t count)
{
    movifb_lwip_client *client = user;
    (void)pcb, (void)count;
    if (client->owes_reply) {
        run(client->adapter);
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
    uint8_t connection = movifb_modbus_server_open(config->server);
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
    tcp_nagle_disable(pcb);
    return ERR_OK;
}

/* Both counters wrap at 2^32, so the product has no step. */
static uint32_t now_us(void *user)
{
    (void)user;
    return sys_now() * US_PER_MS;
}

/* tcp_write queues all of the bytes or none. */
static bool send_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    movifb_lwip_client *client = &((movifb_lwip_modbus *)user)->config->clients[connection];
    client->owes_reply = tcp_write(client->pcb, bytes, (u16_t)count, TCP_WRITE_FLAG_COPY) != ERR_OK;
    tcp_output(client->pcb);
    return !client->owes_reply;
}

static void close_connection(void *user, uint8_t connection)
{
    release(&((movifb_lwip_modbus *)user)->config->clients[connection]);
}

void movifb_lwip_modbus_init(movifb_lwip_modbus *adapter, const movifb_lwip_modbus_config *config)
{
    *adapter = (movifb_lwip_modbus){
        .port = {.user = adapter, .now_us = now_us, .send = send_reply, .close = close_connection},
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
