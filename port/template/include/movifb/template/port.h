/** @file
 * @defgroup template Template
 * @ingroup ports
 * A port to copy. Delete the buses that you do not need, and write the functions of
 * @ref template_board for the rest.
 * @{ */
#ifndef MOVIFB_TEMPLATE_PORT_H
#define MOVIFB_TEMPLATE_PORT_H

#include "movifb/canopen/node.h"
#include "movifb/modbus/server.h"
#include "movifb/profibus_dp/slave.h"

#ifdef __cplusplus
extern "C" {
#endif

/** For a DP slave's configuration, with a fixed rate. */
extern const movifb_port movifb_template_profibus_port;

/** Call it from the UART's interrupt for each byte, and wake the main loop for a poll.
 * @param slave The slave.
 * @param byte What arrived.
 * @param follows_idle The line was idle before it.
 * @param is_damaged It has a parity, framing or overrun error. */
void movifb_template_profibus_on_byte(movifb_dp_slave *slave, uint8_t byte, bool follows_idle,
                                      bool is_damaged);

/** For a CANopen node's configuration. */
extern const movifb_port movifb_template_canopen_dated_port;

/** The same without movifb_board_can_age_us(). A frame that has waited then counts as new. */
extern const movifb_port movifb_template_canopen_port;

/** Hands the node what has arrived. Call it before each poll. */
void movifb_template_canopen_feed(movifb_canopen_node *node);

/** For a Modbus server's configuration. */
extern const movifb_port movifb_template_modbus_dated_port;

/** The same without movifb_board_tcp_age_us(). A request that has waited then counts as new. */
extern const movifb_port movifb_template_modbus_port;

/** Hands the server new clients and what has arrived. Call it after each poll.
 * @return True if it did either: then poll again before sleeping. */
bool movifb_template_modbus_feed(movifb_modbus_server *server, uint8_t connection_count);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
