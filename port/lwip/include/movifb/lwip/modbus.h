/** @file
 * @defgroup lwip lwIP
 * @ingroup ports
 * Modbus/TCP on the raw API of lwIP 2.1.1 or later.
 *
 * The adapter calls receive and poll itself, from lwIP's callbacks and from one lwIP timeout: add
 * 1 to `MEMP_NUM_SYS_TIMEOUT`, and serve lwIP's timeouts at least every 100 ms. The drive's
 * callbacks therefore run in lwIP's context, and so must every function here.
 * @{ */
#ifndef MOVIFB_LWIP_MODBUS_H
#define MOVIFB_LWIP_MODBUS_H

#include <lwip/tcp.h>

#include "movifb/lwip/private/arrival.h"
#include "movifb/modbus/server.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The memory for one client. */
typedef struct movifb_lwip_client {
    /** @privatesection */
    struct movifb_lwip_modbus *adapter;
    struct tcp_pcb *pcb;
    struct pbuf *unread;
    movifb_lwip_backlog backlog;
    uint32_t acknowledged_ms;
    bool owes_reply, has_ended;
} movifb_lwip_client;

/** The adapter's configuration. */
typedef struct movifb_lwip_modbus_config {
    movifb_modbus_server *server; /**< The server of a drive, of a device, or one of its own. */
    movifb_lwip_client *clients;  /**< One for each of the server's connections. */
    uint8_t client_count;         /**< At least the server's `connection_count`. */
    void *user;                   /**< Passed to `poll`. */
    /** Calls the poll function of whatever owns the server, and returns its result. */
    uint32_t (*poll)(void *user);
} movifb_lwip_modbus_config;

/** The adapter. */
typedef struct movifb_lwip_modbus {
    movifb_port port; /**< For the server's configuration. Its clock is lwIP's `sys_now`. */

    /** @privatesection */
    const movifb_lwip_modbus_config *config;
    struct tcp_pcb *listener;
    movifb_lwip_pulse pulse;
    uint32_t offered_since_ms;
    bool is_woken, is_admitting;
} movifb_lwip_modbus;

/** Prepares the port. The configuration stays in place, and the server is initialised afterwards.
 */
void movifb_lwip_modbus_init(movifb_lwip_modbus *adapter, const movifb_lwip_modbus_config *config);

/** Starts to serve, on one address or on `IP_ANY_TYPE`. Modbus's own port is 502. Unless lwIP has
 * `SO_REUSE`, a port stays taken until its earlier connections have timed out.
 * @return `ERR_OK`, or lwIP's error with nothing changed. `ERR_MEM` also if lwipopts.h makes a pool
 * or the heap too small for `client_count`, since dead clients could then lock a master out. */
err_t movifb_lwip_modbus_listen(movifb_lwip_modbus *adapter, const ip_addr_t *address,
                                uint16_t tcp_port);

/** Asks for a poll soon, as after movifb_access_complete(). A drive's callback may call it. */
void movifb_lwip_modbus_wake(movifb_lwip_modbus *adapter);

/** Stops listening, closes every connection and polls no more. Stop the motor first, since no
 * timeout runs afterwards. Do not call it from a drive's callback. */
void movifb_lwip_modbus_stop(movifb_lwip_modbus *adapter);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
