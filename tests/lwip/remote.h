/* Clients on another machine. They write their own TCP segments, so unlike the peers of wire.h they
 * take nothing from lwIP's pools, and can vanish without a trace. The test moves lwIP's clock. */
#ifndef MOVIFB_TESTS_LWIP_REMOTE_H
#define MOVIFB_TESTS_LWIP_REMOTE_H

#include "hex.h"

#define REMOTE_TCP_PORT 502

typedef struct remote {
    bool has_vanished; /* Set it, and what the server sends from then on is not acknowledged. */
    bool is_connected, was_closed, was_reset;
    uint16_t port;
    uint32_t sent, received; /* The next sequence numbers. */
    size_t count;
    uint8_t unread[4096];
} remote;

/* Adds an interface that is up. */
void remotes_start(void);

/* Removes it, and every connection with it. */
void remotes_stop(void);

/* Carries packets and runs lwIP's timers for this long. */
void remotes_wait_ms(uint32_t time_ms);

/* Moves the clock while lwIP does not run. */
void remotes_stall_ms(uint32_t time_ms);

/* Returns a new client, which has sent one SYN. It finishes the handshake unless it vanishes. */
remote *remote_connect(bool vanishes);

/* Sends one segment. */
void remote_send(remote *client, const char *text);

/* Sends one segment, with a FIN. */
void remote_finish(remote *client, const char *text);

/* Checks and reads all that has come. */
#define remote_expect(client, text)                                                                \
    (assert_hex((client)->unread, (client)->count, text), (client)->count = 0)

#endif
