/* Wraps a stream's frames in made-up IPv4 and TCP headers, for the capture. */
#ifndef MOVIFB_SIM_BUSES_PCAP_TCP_H
#define MOVIFB_SIM_BUSES_PCAP_TCP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct pcap_flow {
    uint16_t client_port, server_port;
    uint32_t sequence[2]; /* towards the server, and from it */
} pcap_flow;

void pcap_flow_start(pcap_flow *flow, uint16_t server_port);

/* Takes up to 1024 bytes. */
void pcap_flow_write(pcap_flow *flow, bool from_server, const uint8_t *bytes, size_t count);

#endif
