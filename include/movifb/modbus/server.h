/** @file
 * @defgroup modbus_server Server
 * @ingroup modbus
 * A Modbus/TCP server for any register map. For a drive, start with @ref modbus_drive.
 * @{ */
#ifndef MOVIFB_MODBUS_SERVER_H
#define MOVIFB_MODBUS_SERVER_H

#include "movifb/core/port.h"
#include "movifb/modbus/line.h"
#include "movifb/modbus/tcp.h"

#ifdef __cplusplus
extern "C" {
#endif

/** No connection. */
#define MOVIFB_MODBUS_NO_CONNECTION 0xFF

/** The memory for one client. */
typedef struct movifb_modbus_connection {
    /** @privatesection */
    movifb_modbus_request request;
    uint8_t number, state;
    uint8_t refusal;           /* The exception that the request has earned by its form, if any. */
    bool has_backlog;          /* Bytes may be left with the port. */
    bool is_behind;            /* The same, until the poll after they were all taken. */
    uint16_t gathered_bytes;   /* Of a frame that comes in pieces. */
    uint32_t frame_begun_us;   /* When the first of those pieces was taken. */
    uint32_t frame_arrived_us; /* When the frame's first byte reached the port. */
    uint32_t input_arrived_us; /* The same for the bytes that were last offered. */
    uint32_t heard_us;         /* When the last whole frame reached the port. */
    movifb_modbus_framer framer; /* Only for RTU frames. */
    uint16_t buffer[1 + MOVIFB_MODBUS_MAX_FRAME_BYTES / 2];
} movifb_modbus_connection;

/** Serves or refuses one well-formed request, whole.
 *
 * `words` holds the values to write, in host order; leave the values read there. Check both parts
 * before writing anything. Function 43 comes with both counts 0, and #MOVIFB_MODBUS_OK lets the
 * server answer it. Function 6 comes as function 16, and function 22 as a function 3 with
 * `reads_for_mask` and then a function 16. Later releases may add function codes for holding
 * registers, so go by the counts. After #MOVIFB_MODBUS_PENDING, it is asked again until it
 * answers: only that connection waits, and the handler sets the limit. */
typedef movifb_modbus_exception movifb_modbus_handler(void *user, movifb_modbus_request *request,
                                                      uint16_t *words);

/** A server's configuration. */
typedef struct movifb_modbus_server_config {
    const movifb_port *port;               /**< Needs `now_us`, `send` and `close`. */
    movifb_modbus_connection *connections; /**< One for each client served at once. */
    uint8_t connection_count;              /**< 1 to 254. */
    bool strict_unit; /**< Answer unit ids other than 0 and 0xFF with exception 0x0A. */
    movifb_modbus_identity identity;                  /**< Optional. */
    void *user;                                       /**< Passed to the callbacks. */
    movifb_modbus_handler *on_request;                /**< The register map. */
    void (*on_close)(void *user, uint8_t connection); /**< Optional: a connection has ended. */
    /** While no connection is `favoured`, a new client always gets one, in place of a busy one. */
    bool keeps_place_for_master;
    const movifb_modbus_line *line;             /**< For RTU, on a serial line or over TCP. */
    const struct movifb_modbus_option *options; /**< Optional: see @ref modbus_options. */
    uint8_t option_count;                       /**< The number of `options`. */
    bool no_single_writes;                      /**< Refuse functions 6 and 22. */

    /** @privatesection */
    bool is_drive; /* `user` is a movifb_modbus_map. */
    /* What a drive must know of the requests that `on_request` never sees. */
    void (*on_news)(void *user, uint8_t news, const movifb_modbus_request *request,
                    const uint16_t *words);
} movifb_modbus_server_config;

/** What the wire did. The counters wrap, and function 8 can clear them. */
typedef struct movifb_modbus_counters {
    uint32_t requests;    /**< Whole frames for this slave, with broadcasts. */
    uint32_t exceptions;  /**< Requests that were refused. */
    uint32_t bad_headers; /**< Connections closed because their stream stalled or was not Modbus. */
    uint32_t evictions;   /**< Silent connections that gave way to a new one. */
    uint32_t refusals;    /**< New connections that found no room. */
    uint16_t foreign;     /**< RTU: good frames to or from other slaves. */
    uint16_t damaged;     /**< RTU: frames with a bad CRC or character, or that were cut. */
    uint16_t overruns;    /**< RTU: lost characters. */
    uint16_t unanswered;  /**< RTU: requests that got no reply, such as broadcasts. */
    uint16_t busy;        /**< Requests that got exception 06. */
    uint16_t naks;        /**< Requests that got exception 07. */
} movifb_modbus_counters;

/** A server. */
typedef struct movifb_modbus_server {
    movifb_modbus_counters counters; /**< For reading. */
    /** A connection that never gives way to a new one, or #MOVIFB_MODBUS_NO_CONNECTION. A handler
     * may set it. It is cleared when that connection ends. */
    uint8_t favoured;

    /** @privatesection */
    uint8_t next_to_yield;
    const movifb_modbus_server_config *config;
} movifb_modbus_server;

/** Checks the configuration and starts with no connections. */
movifb_result movifb_modbus_server_init(movifb_modbus_server *server,
                                        const movifb_modbus_server_config *config);

/** Gives a new client its connection number. When all are taken, the one that has gone longest
 * without a request is closed through the port, if that is at least 10 s.
 * @return The number, or #MOVIFB_MODBUS_NO_CONNECTION: then close the new socket. */
uint8_t movifb_modbus_server_open(movifb_modbus_server *server);

/** Frees the number of a client that has gone. The port's `close` is not called. */
void movifb_modbus_server_close(movifb_modbus_server *server, uint8_t connection);

/** Takes bytes of a connection's stream, cut anywhere, and answers each whole request.
 * @return How many were taken. That is fewer than `count` while a reply waits for the handler or
 * the port: offer all the rest again after poll. Bytes for a closed connection are taken and
 * dropped. A frame that is not whole 1 s after its first byte closes the connection. */
size_t movifb_modbus_server_receive(movifb_modbus_server *server, uint8_t connection,
                                    const uint8_t *bytes, size_t count);

/** Retries pending requests and refused sends. Returns the microseconds until the next poll. */
uint32_t movifb_modbus_server_poll(movifb_modbus_server *server);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
