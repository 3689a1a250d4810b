/* Generic node 10, with six words and three PDOs each way, on the fake drive. */
#ifndef MOVIFB_TEST_CANOPEN_RIG_H
#define MOVIFB_TEST_CANOPEN_RIG_H

#include "can_bus.h"
#include "fake_drive.h"

#include "movifb/canopen/node.h"

#define MS UINT64_C(1000)

/* For canopen_rig_run(): the first RPDO, what the drive gets for it, and what a stop gives. */
#define CAN_RUN      "20A: 0600 DC05"
#define CAN_STOP     "20A: 0000 0000"
#define CAN_RUNNING  "0006 05DC"
#define CAN_ZEROS    "0000 0000"
#define CAN_NO_ERROR "08A: 0000 00 00*5"

typedef struct canopen_rig {
    can_bus bus;
    fake_drive drive;
    movifb_canopen_node node;
    movifb_canopen_node_config config;
    movifb_param table[16]; /* The fake drive's, with speed, source, trim and reset mappable. */
    uint16_t words[12];
    movifb_canopen_pdo pdos[10];
    movifb_canopen_consumer consumers[2];
    uint32_t history[3];
} canopen_rig;

/* Fills in the configuration, which a test may then change. */
void canopen_rig_configure(canopen_rig *rig);

/* Initialises the node, and takes its boot-up. */
void canopen_rig_boot(canopen_rig *rig);

/* Enters operational, and drops the first TPDOs. */
void canopen_rig_start(canopen_rig *rig);

/* Configures and boots a node that has only two output words. */
void canopen_rig_boot_small(canopen_rig *rig);

/* Starts that node, runs the motor with CAN_RUN and a SYNC, and clears the drive's log. */
void canopen_rig_run(canopen_rig *rig);

#endif
