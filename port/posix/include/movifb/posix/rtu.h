/** @file
 * @defgroup posix_rtu Modbus RTU adapter
 * @ingroup posix
 * An RTU slave on a serial port or a pseudo-terminal. The kernel hands bytes over in chunks, so
 * give the slave's line #movifb_modbus_by_length, and on a pseudo-terminal a rate of 0. RTU over
 * TCP runs on @ref posix_modbus; here, TCP clients would all be one master, as behind a serial
 * device server.
 *
 * The slave is told the age of its input. A reply is dropped if its request may have waited for
 * 250 ms, if the program has since been held up for 1 s, or if the serial line is in use again.
 * @{ */
#ifndef MOVIFB_POSIX_RTU_H
#define MOVIFB_POSIX_RTU_H

#include "movifb/modbus/rtu.h"
#include "movifb/posix/serial.h"
#include "movifb/posix/stream.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The adapter. */
typedef struct movifb_posix_rtu {
    movifb_port port;           /**< For the slave's configuration. */
    movifb_posix_stream stream; /**< For movifb_posix_open_pty(). */
    bool has_rs485_mode;        /**< The kernel switches the serial port's transmitter. */

    /** @privatesection */
    movifb_modbus_rtu *slave;
    uint32_t turnaround_us;
    uint8_t peer, escape_length;
    bool is_serial, has_old_request;
} movifb_posix_rtu;

/** Prepares the port and the stream for `slave`, which is initialised afterwards. */
void movifb_posix_rtu_init(movifb_posix_rtu *adapter, movifb_modbus_rtu *slave);

/** Opens a serial port, with the kernel's RS-485 mode if the driver has it. It needs Linux. Give
 * the slave's line the same rate. A parity error, a framing error or a break spoils its frame. */
int movifb_posix_rtu_open_serial(movifb_posix_rtu *adapter, movifb_posix_loop *loop,
                                 const char *path, const movifb_posix_serial *settings);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
