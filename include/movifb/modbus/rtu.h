/** @file
 * @defgroup modbus_rtu RTU slave
 * @ingroup modbus
 * A slave on a serial line, for any register map or for a drive. It takes the configuration of the
 * TCP one, with a `line`. The port needs only `now_us` and `send`, there are no `connections`, and
 * the master is connection 0.
 *
 * A reply's bytes stay valid until the next byte that is no echo arrives, so DMA may use them.
 * @{ */
#ifndef MOVIFB_MODBUS_RTU_H
#define MOVIFB_MODBUS_RTU_H

#include "movifb/modbus/drive.h"

#ifdef __cplusplus
extern "C" {
#endif

/** What a UART reports. */
typedef enum movifb_modbus_line_error {
    MOVIFB_MODBUS_BAD_CHARACTER, /**< A parity or framing error, or a break. */
    MOVIFB_MODBUS_OVERRUN        /**< A character was lost. */
} movifb_modbus_line_error;

/** A slave for any register map. */
typedef struct movifb_modbus_rtu {
    movifb_modbus_counters counters; /**< For reading. */
    bool is_listen_only;             /**< For reading: function 8 has silenced it. */

    /** @privatesection */
    uint8_t state;
    uint16_t length; /* of the request that is being served, or of its reply */
    uint16_t echo_bytes, echoed_bytes;
    bool has_overtaken_echo; /* other bytes have come first, and it may still follow */
    uint16_t overtaken_crc;
    movifb_modbus_framer framer;
    const movifb_modbus_server_config *config;
    /* In listen-only mode, function 8 takes every request here. */
    void (*listen)(struct movifb_modbus_rtu *slave, const uint8_t *frame, size_t length);
    /* A drive's part of poll. It returns `idle_us`, or less. */
    uint32_t (*poll_drive)(struct movifb_modbus_rtu *slave, uint32_t idle_us);
    uint32_t heard_us; /* when the last byte arrived, or the last reply left */
    movifb_modbus_request request;
    uint16_t buffer[1 + 256 / 2];
} movifb_modbus_rtu;

/** Checks the configuration. Its `on_close` is called when the master goes on without waiting for a
 * request that is pending, and when listen-only mode begins. */
movifb_result movifb_modbus_rtu_init(movifb_modbus_rtu *slave,
                                     const movifb_modbus_server_config *config);

/** Takes bytes from the line, cut anywhere. It calls the handler, so an interrupt must queue them,
 * and the port should tell their age. */
void movifb_modbus_rtu_receive(movifb_modbus_rtu *slave, const uint8_t *bytes, size_t count);

/** Spoils the frame that is under way. Call it in the bad character's place among the bytes. */
void movifb_modbus_rtu_report(movifb_modbus_rtu *slave, movifb_modbus_line_error error);

/** Ends a frame after its silence, and sends the reply. Hand over all bytes that have arrived
 * first. Returns the microseconds until the next poll. */
uint32_t movifb_modbus_rtu_poll(movifb_modbus_rtu *slave);

/** A drive on a serial line, with the map of @ref modbus_drive. */
typedef struct movifb_modbus_rtu_drive {
    movifb_modbus_rtu server; /**< For the port, for report, and its counters. */

    /** @privatesection */
    movifb_modbus_map map;
    movifb_modbus_server_config server_config;
    uint8_t commander;
} movifb_modbus_rtu_drive;

/** As movifb_modbus_drive_init(). */
movifb_result movifb_modbus_rtu_drive_init(movifb_modbus_rtu_drive *slave,
                                           const movifb_modbus_drive_config *config);

/** The same as movifb_modbus_rtu_receive() with `server`. */
void movifb_modbus_rtu_drive_receive(movifb_modbus_rtu_drive *slave, const uint8_t *bytes,
                                     size_t count);

/** The same as movifb_modbus_rtu_poll() with `server`. Both also watch the drive's timeout. */
uint32_t movifb_modbus_rtu_drive_poll(movifb_modbus_rtu_drive *slave);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
