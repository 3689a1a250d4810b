#include "wire.h"

#include <lwip/init.h>
#include <lwip/ip4.h>
#include <lwip/priv/tcp_priv.h>
#include <lwip/sys.h>
#include <lwip/timeouts.h>
#include <string.h>

enum {
    /* lwIP wants the IP and TCP headers, with their options, in the first pbuf. */
    IP_HEADER_BYTES = 20,
    TCP_OFFSET_FIELD = IP_HEADER_BYTES + 12,
    SOURCE_FIELD = 12,
    DESTINATION_FIELD = 16,
    MTU = 1500,
    QUEUE_LENGTH = 256
};

typedef struct packet {
    uint8_t bytes[MTU];
    u16_t count;
} packet;

wire_state wire;
static packet queue[QUEUE_LENGTH];
static size_t sent_count, delivered_count;
static u32_t now_ms = UINT32_MAX - 200;

/* This takes the place of the shared library's own. */
u32_t sys_now(void)
{
    return now_ms;
}

/* Swapping the addresses leaves both checksums right. */
static err_t output(struct netif *netif, struct pbuf *chain, const ip4_addr_t *next_hop)
{
    (void)netif, (void)next_hop;
    if (!wire.is_cut) {
        assert_true(sent_count - delivered_count < QUEUE_LENGTH);
        packet *sent = &queue[sent_count++ % QUEUE_LENGTH];
        sent->count = pbuf_copy_partial(chain, sent->bytes, MTU, 0);
        pbuf_copy_partial(chain, sent->bytes + SOURCE_FIELD, 4, DESTINATION_FIELD);
        pbuf_copy_partial(chain, sent->bytes + DESTINATION_FIELD, 4, SOURCE_FIELD);
    }
    return ERR_OK;
}

/* In pieces, the headers have a pbuf to themselves, which reaches the application empty. */
static void deliver(const packet *sent)
{
    int header_bytes = IP_HEADER_BYTES + 4 * (sent->bytes[TCP_OFFSET_FIELD] >> 4);
    struct pbuf *chain =
        pbuf_alloc(PBUF_RAW, wire.piece_bytes != 0 ? (u16_t)header_bytes : sent->count, PBUF_RAM);
    while (chain->tot_len < sent->count) {
        int piece_bytes = LWIP_MIN(wire.piece_bytes, sent->count - chain->tot_len);
        pbuf_cat(chain, pbuf_alloc(PBUF_RAW, (u16_t)piece_bytes, PBUF_RAM));
    }
    pbuf_take(chain, sent->bytes, sent->count);
    ip4_input(chain, &wire.netif);
}

static void settle(void)
{
    do {
        while (delivered_count != sent_count) {
            deliver(&queue[delivered_count++ % QUEUE_LENGTH]);
        }
        sys_check_timeouts();
    } while (delivered_count != sent_count);
}

void wire_wait_ms(uint32_t time_ms)
{
    for (settle(); time_ms > 0; time_ms--) {
        now_ms++;
        settle();
    }
}

static err_t init_netif(struct netif *netif)
{
    netif->output = output;
    netif->mtu = MTU;
    netif->flags = NETIF_FLAG_LINK_UP;
    return ERR_OK;
}

void wire_start(void)
{
    static bool has_lwip;
    if (!has_lwip) {
        lwip_init();
        has_lwip = true;
    }
    wire = (wire_state){0};
    delivered_count = sent_count;
    assert_non_null(netif_add_noaddr(&wire.netif, NULL, init_netif, ip4_input));
}

void wire_stop(void)
{
    netif_remove(&wire.netif);
    while (tcp_tw_pcbs != NULL) {
        tcp_abort(tcp_tw_pcbs);
    }
}

static err_t on_received(void *user, struct tcp_pcb *pcb, struct pbuf *chain, err_t error)
{
    peer *client = user;
    (void)pcb;
    if (chain == NULL) {
        client->was_closed = true;
        return error;
    }
    assert_true(client->count + chain->tot_len <= sizeof client->unread);
    client->count += pbuf_copy_partial(chain, client->unread + client->count, chain->tot_len, 0);
    pbuf_free(chain);
    return error;
}

static void on_error(void *user, err_t error)
{
    peer *client = user;
    client->pcb = NULL;
    client->was_reset = error == ERR_RST;
}

void peer_connect(peer *client)
{
    ip_addr_t mirror = IPADDR4_INIT(netif_ip4_addr(&wire.netif)->addr ^ PP_HTONL(1));
    memset(client, 0, sizeof *client);
    client->pcb = tcp_new();
    tcp_arg(client->pcb, client);
    tcp_recv(client->pcb, on_received);
    tcp_err(client->pcb, on_error);
    tcp_nagle_disable(client->pcb);
    assert_int_equal(tcp_connect(client->pcb, &mirror, WIRE_TCP_PORT, NULL), ERR_OK);
    settle();
}

void peer_send(peer *client, const char *text)
{
    hex_bytes data = hex(text);
    assert_non_null(client->pcb);
    assert_int_equal(tcp_write(client->pcb, data.bytes, (u16_t)data.count, TCP_WRITE_FLAG_COPY),
                     ERR_OK);
    tcp_output(client->pcb);
    settle();
}

void peer_expect_at(place where, peer *client, const char *text)
{
    size_t count = LWIP_MIN(hex(text).count, client->count);
    assert_hex_at(where, client->unread, count, text);
    client->count -= count;
    memmove(client->unread, client->unread + count, client->count);
    if (client->pcb != NULL) {
        tcp_recved(client->pcb, (u16_t)count);
    }
    settle();
}

void peer_reset(peer *client)
{
    tcp_abort(client->pcb);
    settle();
}
