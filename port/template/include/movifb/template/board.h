/** @file
 * @defgroup template_board What to fill in
 * @ingroup template
 * The functions that your board supplies. The linker asks only for those of the buses in use.
 * None may block.
 * @{ */
#ifndef MOVIFB_TEMPLATE_BOARD_H
#define MOVIFB_TEMPLATE_BOARD_H

#include "movifb/core/port.h"

#ifdef __cplusplus
extern "C" {
#endif

/** All buses: a free-running microsecond counter that wraps at 2^32. Milliseconds times 1000 will
 * do, except for Modbus RTU, and on PROFIBUS without movifb_port::set_reply_delay. For those two
 * buses an interrupt calls it too. */
uint32_t movifb_board_now_us(void *user);

/** PROFIBUS and Modbus RTU: turns the RS-485 driver on, starts sending, and turns the driver off
 * after the last stop bit. On PROFIBUS the UART runs with 8E1, and does not hear itself. The bytes
 * stay valid, so DMA may use them. Return false while it is still sending. */
bool movifb_board_uart_send(void *user, uint8_t connection, const uint8_t *bytes, size_t count);

/** PROFIBUS: masks the UART's interrupt. */
void movifb_board_uart_lock(void *user);

/** PROFIBUS: unmasks it. */
void movifb_board_uart_unlock(void *user);

/** CANopen: copies a frame into the transmit queue, or returns false if that is full. Frames with
 * the same identifier must leave in order. */
bool movifb_board_can_send(void *user, const movifb_can_frame *frame);

/** CANopen: takes the oldest frame from the queue that the CAN interrupt fills, if there is one. */
bool movifb_board_can_receive(movifb_can_frame *frame);

/** CANopen: how long ago the interrupt queued the frame that was taken last. Let it stamp each. */
uint32_t movifb_board_can_age_us(void *user);

/** CANopen: takes the oldest change of the controller's state, if there is one. */
bool movifb_board_can_news(movifb_can_state *state);

/** Modbus: queues the whole reply, or nothing and returns false. Turn Nagle's algorithm off. */
bool movifb_board_tcp_send(void *user, uint8_t connection, const uint8_t *bytes, size_t count);

/** Modbus: closes the socket of this connection, and forgets its number. Its memory must come back
 * even if the client never answers. */
void movifb_board_tcp_close(void *user, uint8_t connection);

/** Modbus: tells whether a client waits on port 502. */
bool movifb_board_tcp_has_client(void);

/** Modbus: accepts that client under this number, or turns it away if the number is 0xFF. */
void movifb_board_tcp_accept(uint8_t connection);

/** Modbus: shows bytes that have arrived, and leaves them in place. An unused number has none.
 * Show them also while replies are backed up, since a stop may be among them.
 * @return False if the client has gone. */
bool movifb_board_tcp_peek(uint8_t connection, const uint8_t **bytes, size_t *count);

/** Modbus: how long ago the first of the bytes that were shown last arrived, or more. */
uint32_t movifb_board_tcp_age_us(void *user);

/** Modbus: removes the first bytes of those shown. Keeping the rest holds the client back.
 * The number may have been closed meanwhile: then do nothing. */
void movifb_board_tcp_consume(uint8_t connection, size_t count);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
