/** @file
 * @defgroup posix_modbus Modbus/TCP adapter
 * @ingroup posix
 * A Modbus server on sockets. With #movifb_modbus_over_tcp in its `line`, they carry RTU frames.
 * @{ */
#ifndef MOVIFB_POSIX_MODBUS_H
#define MOVIFB_POSIX_MODBUS_H

#include "movifb/modbus/server.h"
#include "movifb/posix/stream.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The adapter. */
typedef struct movifb_posix_modbus {
    movifb_port port;           /**< For the server's configuration. */
    movifb_posix_stream stream; /**< For movifb_posix_listen(). */

    /** @privatesection */
    movifb_modbus_server *server;
} movifb_posix_modbus;

/** Prepares the port and the stream for `server`, which is initialised afterwards. It must have at
 * most #MOVIFB_POSIX_PEERS connections, or no dead client is ever evicted. */
void movifb_posix_modbus_init(movifb_posix_modbus *adapter, movifb_modbus_server *server);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
