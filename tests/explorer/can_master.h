/* The CANopen master 1, on the wire of node 8. */
#ifndef MOVIFB_TEST_EXPLORER_CAN_MASTER_H
#define MOVIFB_TEST_EXPLORER_CAN_MASTER_H

#include "judge_canopen.h"
#include "rig.h"

#include "movifb/canopen/node.h"

enum {
    NODE_ID = 8
};

/* It is the first member of its target's state. */
typedef struct can_wire {
    judge_canopen judge;
    movifb_canopen_node *node;
    uint32_t age_us;
    uint8_t queued;
    struct waiting_frame {
        uint64_t arrived_us;
        movifb_can_frame frame;
    } queue[4]; /* The port's, while the loop is stalled. */
} can_wire;

extern const movifb_port can_port;

/* What every node understands: NMT, SYNC, RPDO 1, guarding, heartbeats and bus errors. */
extern const event can_events[];

/* Fills in the parts of a bus that only concern the wire, and adds it to the rig. */
const movifb_drive *can_add_bus(bus added);

/* After the node's init, which has given its RPDOs their defaults. */
void can_start(movifb_canopen_node *node, const movifb_canopen_pdo *rpdos, size_t count,
               judge_node described);

/* Hands the node the oldest queued frame. False if there is none. */
bool can_offer_frame(void);

/* Each frame is two bytes of identifier and its data, and a comma comes between them. 8000 in the
 * identifier makes it a remote frame. */
bool can_send(const char *frames);

#endif
