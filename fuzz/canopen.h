/* A CANopen master, and the checks that every node must pass. The node id is 0A.
 *
 *   send  ID DATA    two bytes of identifier; 8000 makes it remote, and 4000 extended
 *   raw   BYTES      an SDO request, padded to eight bytes
 *   event 00 to 03   a movifb_can_state; higher numbers go to the device */
#ifndef MOVIFB_FUZZ_CANOPEN_H
#define MOVIFB_FUZZ_CANOPEN_H

#include <movifb/canopen/lss.h>

#include "bench.h"
#include "judge_canopen.h"

enum {
    NODE_ID = 0x0A,
    NODE_PDOS = 6
};

typedef struct can_device {
    movifb_canopen_node *node;
    void (*power_up)(const movifb_port *port, uint8_t variant);
    void (*receive)(const movifb_can_frame *frame);
    uint32_t (*poll)(void);
    void (*event)(uint8_t number, span data);
    void (*check)(void);            /* optional: what the judge cannot see */
    void (*mend)(void);             /* optional: ends what its events began */
    const movifb_drive *parameters; /* optional: a gateway's own */
    const movifb_canopen_pdo *pdos; /* optional: NODE_PDOS of them */
    const movifb_canopen_lss *lss;  /* optional: it has every service, and its id may change */
} can_device;

extern judge_canopen can_judge;

/* For power_up, once the node has been initialised. */
void can_start_judge(judge_node node, const movifb_canopen_pdo *rpdos, size_t count);
/* Sends a frame, written as for `send`, and polls. */
void can_exchange(span frame);
movifb_can_frame can_frame_of(span data);
void canopen_run(const can_device *subject, span input);

#endif
