/* What a bus adapter needs of a stream. */
#ifndef MOVIFB_PORT_POSIX_PROTOCOL_H
#define MOVIFB_PORT_POSIX_PROTOCOL_H

#include "movifb/posix/stream.h"

typedef struct movifb_posix_protocol {
    /* Optional: picks a new peer's number, or refuses it with one that is too high. */
    uint8_t (*admit)(void *adapter);
    /* Returns how many were taken. The rest is offered again after the stack has been polled.
     * None of the bytes came before the stream's `offered_since_us`. */
    size_t (*on_bytes)(void *adapter, uint8_t peer, const uint8_t *bytes, size_t count);
    void (*on_close)(void *adapter, uint8_t peer); /* Optional. */
} movifb_posix_protocol;

void movifb_stream_init(movifb_posix_stream *stream, const movifb_posix_protocol *protocol,
                        void *adapter);

/* Puts the stream on a loop. */
void movifb_stream_attach(movifb_posix_stream *stream, movifb_posix_loop *loop);

/* Gives a non-blocking descriptor to a peer, or closes it if it is not admitted. It held no input
 * at `empty_at_us`. */
void movifb_stream_adopt(movifb_posix_stream *stream, int fd, uint64_t empty_at_us);

bool movifb_stream_has_room(const movifb_posix_stream *stream, uint8_t peer, size_t count);

/* Closes a peer without calling on_close. */
void movifb_stream_drop(movifb_posix_stream *stream, uint8_t peer);

/* Makes a descriptor non-blocking and closes it on exec. Returns 0 or an errno value. */
int movifb_fd_prepare(int fd);

/* Closes a descriptor after a failure, and returns that failure's errno value. */
int movifb_fd_abandon(int fd);

/* Lets the next program that opens the pseudo-terminal ask for parity. */
void movifb_pty_rearm(int far_end);

#endif
