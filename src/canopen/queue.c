/* A ring with one writer and one reader. All that they share is volatile, so a slot is filled
 * before it is handed over, and read before it is handed back. */
#include "movifb/canopen/controller.h"

#include "../core/deadline.h"

movifb_result movifb_canopen_queue_init(movifb_canopen_queue *queue, movifb_canopen_slot *slots,
                                        size_t slot_count)
{
    if (slots == NULL || slot_count < 2 || slot_count > UINT8_MAX) {
        return MOVIFB_ERR_MEMORY;
    }
    *queue = (movifb_canopen_queue){.slots = slots, .slot_count = (uint8_t)slot_count};
    return MOVIFB_OK;
}

static uint8_t slot_after(const movifb_canopen_queue *queue, uint8_t slot)
{
    return (uint8_t)(slot + 1 < queue->slot_count ? slot + 1 : 0);
}

/* Field by field, since a compiler may copy a whole struct by a call that is not volatile. */
static void copy_frame(volatile movifb_can_frame *to, const volatile movifb_can_frame *from)
{
    to->id = from->id;
    to->length = from->length;
    to->remote = from->remote;
    to->extended = from->extended;
    for (size_t i = 0; i < sizeof to->data; i++) {
        to->data[i] = from->data[i];
    }
}

bool movifb_canopen_queue_put(movifb_canopen_queue *queue, const movifb_can_frame *frame,
                              uint32_t now_us)
{
    uint8_t slot = queue->next_in;
    if (slot_after(queue, slot) == queue->next_out) {
        queue->has_lost = true;
        return false;
    }
    copy_frame(&queue->slots[slot].frame, frame);
    queue->slots[slot].arrived_us = now_us;
    queue->next_in = slot_after(queue, slot);
    return true;
}

/* Later frames wait for the next call, so that a busy bus cannot keep poll from running. */
static void deliver_waiting(movifb_canopen_queue *queue, movifb_canopen_node *node)
{
    for (uint8_t end = queue->next_in, slot = queue->next_out; slot != end;) {
        movifb_can_frame frame;
        copy_frame(&frame, &queue->slots[slot].frame);
        queue->age_us = port_now_us(node->link.port) - queue->slots[slot].arrived_us;
        slot = slot_after(queue, slot);
        queue->next_out = slot;
        movifb_canopen_node_receive(node, &frame);
    }
    queue->age_us = 0;
}

void movifb_canopen_queue_deliver(movifb_canopen_queue *queue, movifb_canopen_node *node)
{
    deliver_waiting(queue, node);
    if (queue->has_lost) {
        queue->has_lost = false;
        deliver_waiting(queue, node); /* a run that came before a lost stop must not outlast it */
        movifb_canopen_node_report(node, MOVIFB_CAN_OVERRUN);
    }
}
