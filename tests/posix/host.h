/* The system under port/posix. Descriptors are real, but a sleep only moves the clock. */
#ifndef MOVIFB_TESTS_POSIX_HOST_H
#define MOVIFB_TESTS_POSIX_HOST_H

#include "hex.h"

#include "movifb/posix/stream.h"

#define MS UINT32_C(1000)

typedef struct host_state {
    movifb_posix_loop loop;
    uint64_t now_us; /* Moving it between two waits is a slow callback. */
    /* `act` is called once, inside the sleep that reaches this time. If it moves the clock, the
     * process is stopped inside poll(). */
    uint64_t act_at_us;
    void (*act)(void);
    uint32_t (*poll_stack)(void);
    unsigned waits;

    movifb_posix_stream *stream;
    int client;
} host_state;

extern host_state host;

/* Empties the loop. Then open the stream in one of the ways below, or by hand. */
void host_start(movifb_posix_stream *stream, uint32_t (*poll_stack)(void));
int host_stop(void **state);

void host_listen(void);
void host_open_pty(void);

/* Runs the program's main loop for this long. */
void host_run(uint32_t time_us);

/* Each returns once the kernel holds the news for the stream. */
void client_connect(void);
void client_write(const void *bytes, size_t count);
void client_send(const char *hex_text);

/* Checks the next bytes that the client gets. */
void client_expect_bytes(const void *bytes, size_t count);
void client_expect(const char *hex_text);

/* Checks that the stream has closed this client. */
void client_expect_close(int client);

#endif
