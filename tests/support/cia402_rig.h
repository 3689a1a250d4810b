/* CiA 402 node 10 with every mode, on the axis of axis_rig.h, and a master for it. */
#ifndef MOVIFB_TEST_CIA402_RIG_H
#define MOVIFB_TEST_CIA402_RIG_H

#include "axis_rig.h"
#include "can_bus.h"

#include "movifb/devices/cia402_node.h"

#define MS UINT64_C(1000)

enum {
    PP = 1,
    VL = 2,
    PV = 3,
    TQ = 4,
    HM = 6,
    CSP = 8,
    CSV = 9,
    CST = 10
};

/* The statusword's states, as cia402_state() gives them. */
enum {
    NOT_READY = 0x00,
    DISABLED = 0x40,
    READY = 0x21,
    ON = 0x23,
    ENABLED = 0x27,
    QUICK_STOP = 0x07,
    REACTING = 0x0F,
    FAULT = 0x08
};

typedef struct cia402_rig {
    axis_rig *motor;
    can_bus bus;
    movifb_cia402_node can;
    movifb_cia402_node_config config;
} cia402_rig;

extern cia402_rig cia402;

/* Starts the axis with CANopen in command, and fills in the configuration. The first mode is pv. */
void cia402_configure(void);

/* Initialises the node, and takes its boot-up. It is then pre-operational. */
void cia402_boot(void);

/* Both, for cmocka. */
int cia402_set_up(void **state);

/* These go by SDO, and drop what the node has sent before. */
#define cia402_read(index, subindex) (cia402_drop_frames(), sdo_read(&cia402.bus, index, subindex))
#define cia402_write(index, subindex, bytes, value)                                                \
    (cia402_drop_frames(), sdo_write(&cia402.bus, index, subindex, bytes, (uint32_t)(value)))
#define cia402_refuse(index, subindex, bytes, value, code)                                         \
    (cia402_drop_frames(), sdo_refuse(&cia402.bus, index, subindex, bytes, (uint32_t)(value), code))
#define cia402_control(word) cia402_write(0x6040, 0, 2, word)
#define cia402_status()      cia402_read(0x6041, 0)

void cia402_drop_frames(void);
unsigned cia402_state(void);

/* Sets the mode, and writes 0006, 0007 and 000F. */
void cia402_enable(int mode);

/* Runs at 1000 rpm in pv, with a motor that then keeps its speed until cia402_stand(). */
void cia402_run(void);
void cia402_stand(void);

/* Runs one cycle of the control loop, and returns the action that it was told. */
uint8_t cia402_cycle(void);

#endif
