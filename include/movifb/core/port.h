/** @file
 * @defgroup port Port
 * @ingroup core
 * The transport and the clock that a stack runs on.
 *
 * Every stack and device has the same three calls. `init` checks a configuration, which must stay
 * valid and in place from then on, as must the instance. `receive` takes what arrived. `poll` does
 * what is due, and returns the microseconds until it must be called again. Call `poll` also after
 * `receive`, after movifb_access_complete(), and when the drive's inputs have changed.
 *
 * An instance is used from one context, and a callback never calls its `receive` or `poll`. Only
 * the PROFIBUS slave may receive in an interrupt. After a failed `init`, call nothing else.
 * @{ */
#ifndef MOVIFB_CORE_PORT_H
#define MOVIFB_CORE_PORT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The longest that any poll call lets its caller sleep. It keeps timers clear of the wrap. */
#define MOVIFB_MAX_IDLE_US UINT32_C(60000000)

/** A classic CAN frame. */
typedef struct movifb_can_frame {
    uint32_t id;     /**< 11 bits, or 29 if `extended`. */
    uint8_t data[8]; /**< The first `length` bytes count. */
    uint8_t length;  /**< 0 to 8. */
    bool remote;     /**< A remote frame, which carries no data. */
    bool extended;   /**< A 29-bit identifier. */
} movifb_can_frame;

/** What a CAN controller reports. */
typedef enum movifb_can_state {
    MOVIFB_CAN_ACTIVE,  /**< Healthy, or healthy again. */
    MOVIFB_CAN_PASSIVE, /**< Error-passive. */
    MOVIFB_CAN_BUS_OFF, /**< Bus-off. Whether and when to recover is the port's choice. */
    MOVIFB_CAN_OVERRUN  /**< A received frame was lost. The state stays what it was. */
} movifb_can_state;

/** Platform callbacks. None may block. Those that a bus does not use may be NULL. */
typedef struct movifb_port {
    void *user; /**< Passed to every callback. */

    /** All buses: a free-running microsecond counter that wraps at 2^32. */
    uint32_t (*now_us)(void *user);

    /** Modbus and PROFIBUS: takes one whole reply, or takes nothing and returns false, and is then
     * offered it again from poll. `connection` is 0 on a serial line. On TCP the bytes are valid
     * during the call; on a serial line until the next request has arrived, so DMA may use them. */
    bool (*send)(void *user, uint8_t connection, const uint8_t *bytes, size_t count);

    /** CAN: copies one frame into the transmit queue, or returns false if that is full. */
    bool (*send_frame)(void *user, const movifb_can_frame *frame);

    /** Modbus: the server has dropped this connection and freed its number. Close the socket. */
    void (*close)(void *user, uint8_t connection);

    /** PROFIBUS, optional: masks the interrupt that calls receive. Calls never nest. */
    void (*lock)(void *user);

    /** PROFIBUS: ends what `lock` began. Give both or neither. */
    void (*unlock)(void *user);

    /** Optional: sets the line's rate. It lets PROFIBUS search for the rate. */
    void (*set_rate)(void *user, uint32_t bits_per_second);

    /** PROFIBUS, optional: from now on the port starts each reply no sooner than `bits` bit times
     * after the request's end (minTsdr), and `send` is called straight from receive. Without it,
     * on a line whose rate is known, poll sends the reply once that time has passed. Called from
     * init and from receive. */
    void (*set_reply_delay)(void *user, uint8_t bits);

    /** Modbus and CAN, optional: the longest that the bytes or the frame now in receive may have
     * waited in a queue. Outputs that have waited through a loss or a stall then start nothing.
     * Without it, input counts as new when it is first offered. */
    uint32_t (*input_age_us)(void *user);
} movifb_port;

#ifdef __cplusplus
}
#endif

/** @} */

#endif
