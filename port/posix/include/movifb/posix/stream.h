/** @file
 * @defgroup posix_stream Byte streams
 * @ingroup posix
 * TCP clients, a pseudo-terminal or a serial port, for a bus adapter to run on. Nothing blocks: a
 * peer that stops reading delays no other.
 * @{ */
#ifndef MOVIFB_POSIX_STREAM_H
#define MOVIFB_POSIX_STREAM_H

#include <stdbool.h>
#include <stddef.h>

#include "movifb/posix/loop.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The most peers of one stream. */
#define MOVIFB_POSIX_PEERS 32

/** Sees the bytes of a stream, for a trace. `outgoing` ones go to the peer. A `count` of 0 tells
 * that a new peer has taken this number. */
typedef void movifb_posix_tap(void *user, uint8_t peer, bool outgoing, const uint8_t *bytes,
                              size_t count);

/** Takes an adapter's input in place of its one slave. With it a program puts several slaves on one
 * line, or loses input on purpose. It serves the PROFIBUS, RTU and Modbus/TCP adapters. */
typedef struct movifb_posix_relay {
    void *user; /**< Passed to the callbacks. */
    /** Returns how many bytes it took. Only on Modbus/TCP may that be fewer than `count`. */
    size_t (*receive)(void *user, uint8_t peer, const uint8_t *bytes, size_t count);
    /** PROFIBUS and RTU: a character was bad, or input was dropped. */
    void (*on_error)(void *user);
    /** PROFIBUS: the line has been idle. */
    void (*on_idle)(void *user);
    /** PROFIBUS: whether a frame has been damaged since then. */
    bool (*is_damaged)(void *user);
} movifb_posix_relay;

struct movifb_posix_stream;
struct movifb_posix_protocol;

/** One peer of a stream. */
typedef struct movifb_posix_peer {
    /** @privatesection */
    struct movifb_posix_stream *stream;
    movifb_posix_watch watch;
    uint64_t input_since_us, heard_us;
    uint16_t input_start, input_end, output_length;
    bool has_ended;
    uint8_t input[512];
    uint8_t output[2048];
} movifb_posix_peer;

/** A stream. An adapter's init prepares it; then open it in one of the three ways below. */
typedef struct movifb_posix_stream {
    movifb_posix_tap *tap; /**< Optional; set it after the adapter's init. */
    void *tap_user;        /**< Passed to the tap. */
    uint16_t tcp_port;     /**< The port that it listens on. */
    int error; /**< Not 0 once the terminal has failed for good, as when it is unplugged. */
    /** Clients that found all peers taken, and were closed. A Modbus server counts its own. */
    uint32_t refusals;
    /** Optional; set it after the adapter's init. PROFIBUS and RTU then need no slave there. */
    const movifb_posix_relay *relay;
    /** PROFIBUS and RTU: how often input or a reply was dropped, as the program was held up. */
    uint32_t overdue;

    /** @privatesection */
    const struct movifb_posix_protocol *protocol;
    void *adapter;
    movifb_posix_loop *loop;
    movifb_posix_watch listener;
    uint64_t offered_since_us, accepts_from_us;
    int pty_far_end;
    bool is_terminal;
    movifb_posix_peer peers[MOVIFB_POSIX_PEERS];
} movifb_posix_stream;

/** Listens for TCP clients on a host name or address. Port 0 picks a free one. A host that cannot
 * be resolved gives `EADDRNOTAVAIL`. While the process has no descriptor left, new clients wait. */
int movifb_posix_listen(movifb_posix_stream *stream, movifb_posix_loop *loop, const char *host,
                        uint16_t port);

/** Makes a pseudo-terminal, and a symbolic link to it. Only a link is ever replaced. */
int movifb_posix_open_pty(movifb_posix_stream *stream, movifb_posix_loop *loop, const char *link);

/** Sends to a peer below #MOVIFB_POSIX_PEERS at once, without the adapter's checks of time. It
 * takes all bytes or none. Those for a peer that has gone count as taken. */
bool movifb_posix_write(movifb_posix_stream *stream, uint8_t peer, const uint8_t *bytes,
                        size_t count);

/** Closes every descriptor of the stream. It stays in its loop, and is not opened again. */
void movifb_posix_close(movifb_posix_stream *stream);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
