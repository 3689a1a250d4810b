/** @file
 * @defgroup posix_can CAN adapters
 * @ingroup posix
 * A CANopen node or an SBus on SocketCAN, or behind an slcan adapter that this port plays.
 * @{ */
#ifndef MOVIFB_POSIX_CAN_H
#define MOVIFB_POSIX_CAN_H

#include "movifb/core/port.h"
#include "movifb/core/result.h"
#include "movifb/posix/stream.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Where an adapter delivers. */
typedef struct movifb_posix_can_sink {
    void *user;                                                 /**< Passed to the callbacks. */
    void (*receive)(void *user, const movifb_can_frame *frame); /**< A frame has come. */
    void (*report)(void *user, movifb_can_state state); /**< Optional: the controller's news. */
    /** Optional, slcan: the first peer has opened the channel. Frames sent before were dropped. */
    void (*on_first_open)(void *user);
} movifb_posix_can_sink;

/** The room for an slcan frame line, with its CR and a terminating zero. */
#define MOVIFB_SLCAN_LINE_BYTES 28

/** Reads a `t`, `r`, `T` or `R` line, without its CR. Anything else is #MOVIFB_ERR_MALFORMED. */
movifb_result movifb_slcan_decode(movifb_can_frame *frame, const char *line, size_t length);

/** Writes a frame's line, and returns its length with the CR. */
size_t movifb_slcan_encode(char *line, const movifb_can_frame *frame);

/** An slcan adapter. Its peers share one bus with the node: each hears the others' frames once it
 * has sent `O`. Every line is acknowledged: a command with CR, a frame with `z` CR, and a bad or
 * overlong line with BEL. A line that pauses for 1 s is bad. A peer that has sent `O` and does not
 * read loses answers, and its frames still count. */
typedef struct movifb_posix_slcan {
    movifb_port port;           /**< For the node's configuration. */
    movifb_posix_stream stream; /**< For movifb_posix_listen() or movifb_posix_open_pty(). */

    /** @privatesection */
    movifb_posix_can_sink sink;
    struct movifb_posix_slcan_peer {
        char line[MOVIFB_SLCAN_LINE_BYTES];
        uint64_t line_since_us, heard_us;
        uint8_t length;
        bool is_open, only_listens, may_command;
    } peers[MOVIFB_POSIX_PEERS];
    uint64_t frame_since_us;
    bool has_been_opened;
} movifb_posix_slcan;

/** Prepares the port and the stream. The sink is copied. */
void movifb_posix_slcan_init(movifb_posix_slcan *adapter, const movifb_posix_can_sink *sink);

/** A SocketCAN adapter. It needs Linux. The interface's rate and restart are the system's. */
typedef struct movifb_posix_socketcan {
    movifb_port port; /**< For the node's configuration. */
    int error;        /**< Not 0 once the interface has gone for good. */

    /** @privatesection */
    movifb_posix_can_sink sink;
    movifb_posix_watch watch;
    uint64_t frame_since_us;
    int send_error;
    bool is_bus_off;
} movifb_posix_socketcan;

/** Prepares the port. The sink is copied. */
void movifb_posix_socketcan_init(movifb_posix_socketcan *adapter,
                                 const movifb_posix_can_sink *sink);

/** Opens an interface that is up. If it goes down later, that is reported as bus-off, and the
 * frames that were still queued are dropped. */
int movifb_posix_socketcan_open(movifb_posix_socketcan *adapter, movifb_posix_loop *loop,
                                const char *interface);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
