#include "pcap_tcp.h"

#include <arpa/inet.h>
#include <netinet/ip.h>
#include <netinet/tcp.h>
#include <string.h>

#include "pcap.h"

enum {
    FIRST_CLIENT_PORT = 49152,
    CLIENT_PORTS = 16384
};

static uint32_t add_words(uint32_t sum, const void *data, size_t count)
{
    const uint8_t *bytes = data;
    for (size_t i = 0; i < count; i++) {
        sum += i % 2 == 0 ? (uint32_t)bytes[i] << 8 : bytes[i];
    }
    return sum;
}

static uint16_t checksum(uint32_t sum)
{
    while (sum > UINT16_MAX) {
        sum = (sum & UINT16_MAX) + (sum >> 16);
    }
    return htons((uint16_t)~sum);
}

void pcap_flow_start(pcap_flow *flow, uint16_t server_port)
{
    static unsigned flows;
    *flow = (pcap_flow){.client_port = (uint16_t)(FIRST_CLIENT_PORT + flows++ % CLIENT_PORTS),
                        .server_port = server_port,
                        .sequence = {1, 1}};
}

void pcap_flow_write(pcap_flow *flow, bool from_server, const uint8_t *bytes, size_t count)
{
    struct {
        struct ip ip;
        struct tcphdr tcp;
        uint8_t payload[1024];
    } packet;
    size_t tcp_length = sizeof packet.tcp + count;
    memset(&packet, 0, sizeof packet);
    memcpy(packet.payload, bytes, count);

    packet.ip.ip_v = 4;
    packet.ip.ip_hl = sizeof packet.ip / 4;
    packet.ip.ip_len = htons((uint16_t)(sizeof packet.ip + tcp_length));
    packet.ip.ip_ttl = 64;
    packet.ip.ip_p = IPPROTO_TCP;
    packet.ip.ip_src.s_addr = packet.ip.ip_dst.s_addr = htonl(INADDR_LOOPBACK);
    packet.ip.ip_sum = checksum(add_words(0, &packet.ip, sizeof packet.ip));

    packet.tcp.th_sport = htons(from_server ? flow->server_port : flow->client_port);
    packet.tcp.th_dport = htons(from_server ? flow->client_port : flow->server_port);
    packet.tcp.th_seq = htonl(flow->sequence[from_server]);
    packet.tcp.th_ack = htonl(flow->sequence[!from_server]);
    packet.tcp.th_off = sizeof packet.tcp / 4;
    packet.tcp.th_flags = TH_PUSH | TH_ACK;
    packet.tcp.th_win = htons(UINT16_MAX);
    uint32_t pseudo_header =
        2 * add_words(0, &packet.ip.ip_src, 4) + IPPROTO_TCP + (uint32_t)tcp_length;
    packet.tcp.th_sum =
        checksum(add_words(add_words(pseudo_header, &packet.tcp, sizeof packet.tcp), bytes, count));

    flow->sequence[from_server] += (uint32_t)count;
    pcap_write(&packet, sizeof packet.ip + tcp_length);
}
