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
 * | `moved_params_address` on | those that have no room there | the same |
 *
 * A request takes any run of parameters, by default high word first. A write takes whole values.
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

/** The configuration of a drive on Modbus/TCP, or with `line` on @ref modbus_rtu "RTU". */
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
    /** A parameter that would reach into a later one's registers is moved. Such parameters follow
     * each other from this register on, by default 0xC000. */
    uint16_t moved_params_address;
    const movifb_modbus_line *line;             /**< For RTU, on a serial line or over TCP. */
    const struct movifb_modbus_option *options; /**< Optional: see @ref modbus_options. */
    uint8_t option_count;                       /**< The number of `options`. */
    bool no_single_writes;                      /**< Refuse functions 6 and 22. */
    /** A register between two parameters, or of a write-only one, reads as 0 and not as exception
     * 02. */
    bool holes_read_zero;
    bool low_word_first; /**< For parameters of 32 and 64 bits. */
    /** Move a 32-bit integer too, if the next parameter begins at its second register. */
    bool no_overlap;
    /** Any request of the commanding client keeps the outputs alive, for masters that write them
     * only on change. A refused write of outputs does not. A master whose program has stopped, but
     * which still reads, then goes unnoticed. */
    bool any_request_keeps_alive;
} movifb_modbus_drive_config;

/** The memory for the age of each output word. */
typedef struct movifb_modbus_word_ages {
    /** @privatesection */
    uint32_t inherited_words; /* A bit for each that the writer found in force, and has left so. */
    uint32_t held_words;      /* Those of them that were being held. */
    uint32_t written_us;      /* When the writer last wrote. */
    uint32_t kept_alive_us[MOVIFB_MODBUS_MAX_PROCESS_WORDS]; /* Of each inherited word. */
} movifb_modbus_word_ages;

/** The memory for the outputs, and for who commands them. */
typedef struct movifb_modbus_command {
    /** @privatesection */
    movifb_gate gate;
    const movifb_modbus_drive_config *config;
    uint8_t *favoured;
    uint8_t writer; /* The client that wrote last, even if it no longer commands. */
    uint8_t asker;  /* The client whose request is being served, unless it has gone meanwhile. */
    bool is_writer_dismissed; /* The application has taken the command from it. */
    uint16_t outputs[MOVIFB_MODBUS_MAX_PROCESS_WORDS];
    movifb_modbus_word_ages ages;
} movifb_modbus_command;

/** The memory for a slow parameter access. */
typedef struct movifb_modbus_param_job {
    /** @privatesection */
    movifb_job job;
    uint8_t owner;
    uint8_t refusal;   /* While a block is being taken back. */
    bool is_block;     /* The write has several parameters. */
    uint8_t count, at; /* Its registers, and the first of the parameter that is being written. */
    bool is_writing;   /* That parameter has been handed to the drive. */
    uint16_t address;
    uint32_t refused_us;
    uint16_t words[MOVIFB_MODBUS_MAX_WORDS - 2]; /* The old values up to `at`, and then the new. */
} movifb_modbus_param_job;

/** The memory for the register map. */
typedef struct movifb_modbus_map {
    /** @privatesection */
    movifb_modbus_command command;
    movifb_modbus_param_job param_job;
    const movifb_modbus_drive_config *config;
} movifb_modbus_map;

/** A drive on Modbus/TCP. */
typedef struct movifb_modbus_drive {
    /** For opening and closing connections, and its counters. Its `favoured` client commands. */
    movifb_modbus_server server;

    /** @privatesection */
    movifb_modbus_map map;
    movifb_modbus_server_config server_config;
} movifb_modbus_drive;

/** Checks the configuration and starts with no connections. #MOVIFB_ERR_MAPPING means that a
 * parameter's register is taken, or lies beyond 0xFFFF. */
movifb_result movifb_modbus_drive_init(movifb_modbus_drive *slave,
                                       const movifb_modbus_drive_config *config);

/** Names the parameter for which init gives #MOVIFB_ERR_PARAMS or #MOVIFB_ERR_MAPPING. Returns
 * false if there is no such flaw. */
bool movifb_modbus_drive_find_flaw(const movifb_modbus_drive_config *config, movifb_flaw *flaw);

/** As movifb_modbus_server_receive(). */
size_t movifb_modbus_drive_receive(movifb_modbus_drive *slave, uint8_t connection,
                                   const uint8_t *bytes, size_t count);

/** Watches the timeout and finishes slow accesses. Returns the microseconds until the next poll.
 * movifb_modbus_server_poll() is no substitute: with it alone, a silent master goes unnoticed. */
uint32_t movifb_modbus_drive_poll(movifb_modbus_drive *slave);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
