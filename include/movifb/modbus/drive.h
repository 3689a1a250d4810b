/** @file
 * @defgroup modbus_drive Drive on Modbus/TCP
 * @ingroup modbus
 * A register map for any drive object, with a bus timeout and one commanding client.
 *
 * | Registers | Read | Write |
 * |---|---|---|
 * | `process_address` on | inputs | outputs |
 * | `process_address` + 0x100 on | outputs | |
 * | `params_offset` + index + subindex | a parameter | a parameter, non-volatile |
 *
 * A request takes one parameter: two registers if it has 32 bits, high word first, else one.
 * @{ */
#ifndef MOVIFB_MODBUS_DRIVE_H
#define MOVIFB_MODBUS_DRIVE_H

#include "movifb/core/gate.h"
#include "movifb/modbus/server.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The most process words in each direction. */
#define MOVIFB_MODBUS_MAX_PROCESS_WORDS 32

/** For movifb_modbus_drive_config::timeout_us: a lost master goes unnoticed. */
#define MOVIFB_MODBUS_NO_TIMEOUT UINT32_MAX

/** The configuration of a drive on Modbus/TCP. */
typedef struct movifb_modbus_drive_config {
    const movifb_port *port;               /**< Needs `now_us`, `send` and `close`. */
    const movifb_drive *drive;             /**< The drive. */
    movifb_modbus_connection *connections; /**< One for each client served at once. */
    uint8_t connection_count;              /**< 1 to 254. */
    bool strict_unit; /**< Answer unit ids other than 0 and 0xFF with exception 0x0A. */
    movifb_modbus_identity identity; /**< Optional. */
    uint8_t output_words;            /**< Up to #MOVIFB_MODBUS_MAX_PROCESS_WORDS. */
    uint8_t input_words;             /**< Up to #MOVIFB_MODBUS_MAX_PROCESS_WORDS. */
    uint16_t process_address;        /**< The register of the first word. */
    uint16_t params_offset;          /**< Added to a parameter's index to give its register. */
    bool no_params;                  /**< Give parameters no registers. */
    /** The bus is lost this long after the last write of outputs: at most 30 minutes, by default
     * 500 ms. It may be changed while running. */
    uint32_t timeout_us;
    bool hold_outputs; /**< Keep the outputs on a lost bus. It may be changed while running. */
    void *user;        /**< Passed to the callbacks. */
    /** Optional: sees each request first, and returns #MOVIFB_MODBUS_PASS for those that it leaves
     * to the map above. It may move the read address before it does. */
    movifb_modbus_handler *on_request;
    void (*on_close)(void *user, uint8_t connection); /**< Optional: a connection has ended. */
    /** While no client commands, a new one always gets a connection, in place of a poller's. */
    bool keeps_place_for_master;
} movifb_modbus_drive_config;

/** A drive on Modbus/TCP. */
typedef struct movifb_modbus_drive {
    /** For opening and closing connections, and its counters. Its `favoured` client commands. */
    movifb_modbus_server server;

    /** @privatesection */
    const movifb_modbus_drive_config *config;
    movifb_modbus_server_config server_config;
    movifb_job job;
    movifb_gate gate;
    uint32_t inherited_words, written_us, kept_alive_us[MOVIFB_MODBUS_MAX_PROCESS_WORDS];
    uint16_t outputs[MOVIFB_MODBUS_MAX_PROCESS_WORDS];
    uint8_t job_owner, writer;
} movifb_modbus_drive;

/** Checks the configuration and starts with no connections. #MOVIFB_ERR_MAPPING means that a
 * parameter's register is taken, or lies beyond 0xFFFF. */
movifb_result movifb_modbus_drive_init(movifb_modbus_drive *slave,
                                       const movifb_modbus_drive_config *config);

/** As movifb_modbus_server_receive(). */
size_t movifb_modbus_drive_receive(movifb_modbus_drive *slave, uint8_t connection,
                                   const uint8_t *bytes, size_t count);

/** Watches the timeout and finishes slow accesses. Returns the microseconds until the next poll. */
uint32_t movifb_modbus_drive_poll(movifb_modbus_drive *slave);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
