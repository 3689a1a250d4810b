/** @file
 * @defgroup posix_profibus PROFIBUS adapter
 * @ingroup posix
 * A DP slave on a serial port, or as raw telegrams on TCP or a pseudo-terminal. A pause of 20 ms
 * counts as an idle line, and so does a change of peer. After damage 33 bit times are enough, taken
 * at 9.6 kbit/s if there is no serial port. Replies go to the peer that asked. Input that may have
 * waited for 250 ms, as after a stall, is dropped unanswered.
 * @{ */
#ifndef MOVIFB_POSIX_PROFIBUS_H
#define MOVIFB_POSIX_PROFIBUS_H

#include "movifb/posix/stream.h"
#include "movifb/profibus_dp/slave.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The adapter. */
typedef struct movifb_posix_profibus {
    movifb_port port;           /**< For the slave's configuration. */
    movifb_posix_stream stream; /**< For movifb_posix_listen() or movifb_posix_open_pty(). */
    bool has_rs485_mode;        /**< The kernel switches the serial port's transmitter. */

    /** @privatesection */
    movifb_dp_slave *slave;
    uint32_t heard_us, bits_per_second;
    uint16_t damaged_at_idle;
    uint8_t peer, delay_bits, escape_length;
    bool is_serial, is_idle, has_replied;
    bool may_command[MOVIFB_POSIX_PEERS];
} movifb_posix_profibus;

/** Prepares the port and the stream for `slave`, which is initialised afterwards. Only with
 * `is_serial` can the port set the rate, so only then does the slave search for it. */
void movifb_posix_profibus_init(movifb_posix_profibus *adapter, movifb_dp_slave *slave,
                                bool is_serial);

/** Opens a serial port with 8E1, and with the kernel's RS-485 mode if the driver has it. It needs
 * Linux, for the rates that POSIX lacks. Before a reply it sleeps for what is left of minTsdr. */
int movifb_posix_profibus_open_serial(movifb_posix_profibus *adapter, movifb_posix_loop *loop,
                                      const char *path);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
