#include "remote.h"

#include <lwip/inet_chksum.h>
#include <lwip/init.h>
#include <lwip/ip4.h>
#include <lwip/priv/tcp_priv.h>
#include <lwip/sys.h>
#include <lwip/timeouts.h>
#include <string.h>

enum {
    FIRST_PORT = 40000,
    MOST_REMOTES = 64,
    WINDOW_BYTES = 4096,
    /* It gives lwIP's default segment size. */
    MTU = 576
};

static const ip4_addr_t server_address = {PP_HTONL(0x0A000004)};
static const ip4_addr_t remote_address = {PP_HTONL(0x0A000005)};
static struct netif netif;
static remote remotes[MOST_REMOTES];
static bool owes_ack[MOST_REMOTES];
static size_t remote_count;
static u32_t now_ms = UINT32_MAX - 200;

/* This takes the place of the shared library's own. */
u32_t sys_now(void)
{
    return now_ms;
}

/* As in a network driver, a packet that finds no buffer is lost. */
static void transmit(remote *client, u16_t flags, const char *text)
{
    hex_bytes data = hex(text);
    struct pbuf *packet = pbuf_alloc(PBUF_IP, (u16_t)(TCP_HLEN + data.count), PBUF_POOL);
    if (packet == NULL) {
        return;
    }
    struct tcp_hdr tcp = {.src = lwip_htons(client->port),
                          .dest = PP_HTONS(REMOTE_TCP_PORT),
                          .seqno = lwip_htonl(client->sent),
                          .ackno = lwip_htonl(client->received),
                          ._hdrlen_rsvd_flags = lwip_htons((u16_t)(TCP_HLEN / 4 << 12 | flags)),
                          .wnd = PP_HTONS(WINDOW_BYTES)};
    pbuf_take(packet, &tcp, TCP_HLEN);
    pbuf_take_at(packet, data.bytes, (u16_t)data.count, TCP_HLEN);
    tcp.chksum =
        inet_chksum_pseudo(packet, IP_PROTO_TCP, packet->tot_len, &remote_address, &server_address);
    pbuf_take(packet, &tcp, TCP_HLEN);

    pbuf_add_header(packet, IP_HLEN);
    struct ip_hdr ip = {._v_hl = 0x45,
                        ._len = lwip_htons(packet->tot_len),
                        ._ttl = 1,
                        ._proto = IP_PROTO_TCP,
                        .src = {remote_address.addr},
                        .dest = {server_address.addr}};
    ip._chksum = inet_chksum(&ip, IP_HLEN);
    pbuf_take(packet, &ip, IP_HLEN);
    client->sent += (uint32_t)data.count + ((flags & (TCP_SYN | TCP_FIN)) != 0);
    ip4_input(packet, &netif);
}

static err_t output(struct netif *from, struct pbuf *packet, const ip4_addr_t *next_hop)
{
    (void)from, (void)next_hop;
    struct tcp_hdr tcp;
    pbuf_copy_partial(packet, &tcp, TCP_HLEN, IP_HLEN);
    size_t number = (size_t)(lwip_ntohs(tcp.dest) - FIRST_PORT);
    remote *client = &remotes[number];
    unsigned flags = TCPH_FLAGS(&tcp);
    client->was_reset |= (flags & TCP_RST) != 0;
    if (client->has_vanished || client->was_reset) {
        return ERR_OK;
    }
    if (flags & TCP_SYN) {
        client->is_connected = true;
        client->received = lwip_ntohl(tcp.seqno) + 1;
        owes_ack[number] = true;
    } else if (lwip_ntohl(tcp.seqno) == client->received) {
        u16_t start = (u16_t)(IP_HLEN + TCPH_HDRLEN_BYTES(&tcp));
        u16_t count = (u16_t)(packet->tot_len - start);
        assert_true(client->count + count <= sizeof client->unread);
        client->count += pbuf_copy_partial(packet, client->unread + client->count, count, start);
        client->was_closed |= (flags & TCP_FIN) != 0;
        client->received += count + (flags & TCP_FIN);
        owes_ack[number] |= count != 0 || (flags & TCP_FIN);
    }
    return ERR_OK;
}

static void acknowledge(void)
{
    for (size_t i = 0; i < remote_count; i++) {
        while (owes_ack[i]) {
            owes_ack[i] = false;
            transmit(&remotes[i], TCP_ACK, "");
        }
    }
}

void remotes_wait_ms(uint32_t time_ms)
{
    for (sys_check_timeouts(), acknowledge(); time_ms > 0; time_ms--) {
        now_ms++;
        sys_check_timeouts();
        acknowledge();
    }
}

void remotes_stall_ms(uint32_t time_ms)
{
    now_ms += time_ms;
}

static err_t init_netif(struct netif *added)
{
    added->output = output;
    added->mtu = MTU;
    added->flags = NETIF_FLAG_LINK_UP;
    return ERR_OK;
}

void remotes_start(void)
{
    static bool has_lwip;
    if (!has_lwip) {
        lwip_init();
        has_lwip = true;
    }
    remote_count = 0;
    assert_non_null(netif_add(&netif, &server_address, &(ip4_addr_t){PP_HTONL(0xFF000000)}, NULL,
                              NULL, init_netif, ip4_input));
    netif_set_up(&netif);
}

void remotes_stop(void)
{
    netif_remove(&netif);
    while (tcp_tw_pcbs != NULL) {
        tcp_abort(tcp_tw_pcbs);
    }
}

remote *remote_connect(bool vanishes)
{
    assert_true(remote_count < MOST_REMOTES);
    remote *client = &remotes[remote_count];
    *client = (remote){.has_vanished = vanishes, .port = (uint16_t)(FIRST_PORT + remote_count)};
    owes_ack[remote_count++] = false;
    transmit(client, TCP_SYN, "");
    acknowledge();
    return client;
}

void remote_send(remote *client, const char *text)
{
    transmit(client, TCP_ACK, text);
    acknowledge();
}

void remote_finish(remote *client, const char *text)
{
    transmit(client, TCP_ACK | TCP_FIN, text);
    acknowledge();
}
