/* One lwIP interface whose packets come back with their addresses swapped, so that a client and a
 * server in one stack meet through real TCP. The test moves lwIP's clock. */
#ifndef MOVIFB_TESTS_LWIP_WIRE_H
#define MOVIFB_TESTS_LWIP_WIRE_H

#include <lwip/netif.h>
#include <lwip/tcp.h>

#include "hex.h"

#define WIRE_TCP_PORT 502

typedef struct wire_state {
    struct netif netif;
    uint16_t piece_bytes; /* Unless 0, a packet's data arrive as a chain of pbufs of this size. */
    bool is_cut;          /* Packets are lost. */
} wire_state;

extern wire_state wire;

/* A client, which reads only what the test expects: the rest fills its window. */
typedef struct peer {
    struct tcp_pcb *pcb;
    bool was_closed, was_reset;
    size_t count;
    uint8_t unread[2 * TCP_WND];
} peer;

/* Adds the interface, down and without an address. */
void wire_start(void);

/* Removes it, and every connection with it. */
void wire_stop(void);

/* Carries packets and runs lwIP's timers for this long. */
void wire_wait_ms(uint32_t time_ms);

/* Connects to the interface, from another address of its subnet. */
void peer_connect(peer *client);

/* Sends the bytes at once if the window allows, and lets the wire come to rest. */
void peer_send(peer *client, const char *text);

/* Checks and reads the next bytes. */
#define peer_expect(client, text) peer_expect_at(HERE, client, text)
void peer_expect_at(place where, peer *client, const char *text);

void peer_reset(peer *client);

#endif
