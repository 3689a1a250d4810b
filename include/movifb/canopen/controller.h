/** @file
 * @defgroup canopen_controller For a CAN controller
 * @ingroup canopen
 * A queue from its interrupt to the node, and the identifiers for its acceptance filters.
 * @{ */
#ifndef MOVIFB_CANOPEN_CONTROLLER_H
#define MOVIFB_CANOPEN_CONTROLLER_H

#include "movifb/canopen/node.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The memory for one frame in a queue. */
typedef struct movifb_canopen_slot {
    /** @privatesection */
    movifb_can_frame frame;
    uint32_t arrived_us;
} movifb_canopen_slot;

/** A queue from one interrupt to poll's context on the same core. It needs no lock. */
typedef struct movifb_canopen_queue {
    uint32_t age_us; /**< What the port's `input_age_us` is to return. */

    /** @privatesection */
    volatile movifb_canopen_slot *slots;
    uint8_t slot_count;
    volatile uint8_t next_in, next_out; /* each side writes only its own */
    volatile bool has_lost;
} movifb_canopen_queue;

/** Call it before the interrupt is enabled. One of the slots always stays empty.
 * @return #MOVIFB_OK, or #MOVIFB_ERR_MEMORY unless there are 2 to 255. */
movifb_result movifb_canopen_queue_init(movifb_canopen_queue *queue, movifb_canopen_slot *slots,
                                        size_t slot_count);

/** For the interrupt, with the time on the port's clock. If the queue is full, it returns false,
 * and the node hears of an overrun. That frame may have been a stop, so the drive gets zeros. */
bool movifb_canopen_queue_put(movifb_canopen_queue *queue, const movifb_can_frame *frame,
                              uint32_t now_us);

/** Hands the node the frames that are waiting now. Call the node's poll after it. */
void movifb_canopen_queue_deliver(movifb_canopen_queue *queue, movifb_canopen_node *node);

/** In a list of identifiers: a remote frame, in place of a data frame. */
#define MOVIFB_CANOPEN_REMOTE_ID 0x8000U

/** Lists the identifiers that the node receives, each once. Ask again when
 * movifb_canopen_node::id_changes has changed. There are at most 5, and one for each heartbeat
 * consumer and each PDO.
 * @return How many there are, or `room` + 1 if they do not fit: then accept every frame. */
size_t movifb_canopen_list_ids(const movifb_canopen_node *node, uint16_t *ids, size_t room);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
