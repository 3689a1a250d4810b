/* The boot-up, heartbeats in both directions, and guarding: 100C, 100D, 1016 and 1017.
 *
 * A watch begins with its first frame. Once it has begun, or while the motor may be running
 * (`is_running`), a change of it cannot wait for the next. */
#ifndef MOVIFB_SRC_CANOPEN_ERROR_CONTROL_H
#define MOVIFB_SRC_CANOPEN_ERROR_CONTROL_H

#include "movifb/canopen/node.h"

/* Whether an entry of 1016 names a node and a time. */
static inline bool is_consuming(uint32_t entry)
{
    return (uint16_t)entry != 0 && entry >> 16 != 0;
}

/* Turns every watch off, and mutes the link until the boot-up has gone. */
void movifb_error_control_reset(movifb_canopen_error_control *control);

typedef enum error_control_frame {
    NOT_FOR_THIS_NODE,
    HEARD_HEARTBEAT,
    NEEDS_POLL_AT_ONCE /* a guard request, or the boot-up of a watched node */
} error_control_frame;

/* Takes a frame with an identifier above 0x700. */
error_control_frame movifb_error_control_receive(movifb_canopen_error_control *control,
                                                 const movifb_can_frame *frame, bool is_running);

/* Runs the timers. Returns bits of news.h. */
unsigned movifb_error_control_poll(movifb_canopen_error_control *control);

/* The longest time in 1016, or 0. */
unsigned movifb_error_control_longest_ms(const movifb_canopen_error_control *control);

/* Each sends its frame only if that is owed. The state is a heartbeat or a guard answer. */
void movifb_error_control_send_boot_up(movifb_canopen_error_control *control);
void movifb_error_control_send_state(movifb_canopen_error_control *control, uint8_t state);

uint32_t movifb_error_control_describe(const movifb_canopen_error_control *control,
                                       movifb_canopen_object *object);
uint32_t movifb_error_control_write(movifb_canopen_error_control *control,
                                    const movifb_canopen_object *object, bool is_running);

#endif
