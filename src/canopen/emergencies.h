/* The error register, the history, and the queue of emergencies: 1001, 1003, 1014 and 1015. */
#ifndef MOVIFB_SRC_CANOPEN_EMERGENCIES_H
#define MOVIFB_SRC_CANOPEN_EMERGENCIES_H

#include "movifb/canopen/node.h"

/* The boot-up takes the place of all older news. The application's errors stay in 1001. */
void movifb_emergencies_reset(movifb_canopen_emergencies *emergencies);

/* As movifb_canopen_node_set_error(). */
movifb_result movifb_emergencies_set(movifb_canopen_emergencies *emergencies,
                                     movifb_canopen_error *error, bool is_present);

/* For an option's error at a reset, just before the queue is emptied. */
static inline void withdraw_error(movifb_canopen_emergencies *emergencies,
                                  movifb_canopen_error *error)
{
    error->is_announced = false;
    movifb_emergencies_set(emergencies, error, false);
}

/* Takes the node's own errors, as bits of news.h, and sends what may go. */
void movifb_emergencies_poll(movifb_canopen_emergencies *emergencies, uint8_t causes,
                             bool may_send);

uint32_t movifb_emergencies_describe(const movifb_canopen_emergencies *emergencies,
                                     movifb_canopen_object *object);
uint32_t movifb_emergencies_write(movifb_canopen_emergencies *emergencies,
                                  const movifb_canopen_object *object);

#endif
