/* A vendor's own drive: one axis and one table, with PROFIdrive's words on each bus. */
#ifndef MOVIFB_EXAMPLES_VENDOR_DRIVE_DRIVE_H
#define MOVIFB_EXAMPLES_VENDOR_DRIVE_DRIVE_H

#include <movifb/profidrive/telegrams.h>

enum {
    DRIVE_WORDS = 2 /* STW1 and the setpoint; ZSW1 and the speed */
};

/* The values of parameter 10, which says who commands. */
enum {
    BUS_MODBUS,
    BUS_PROFIBUS,
    BUS_CANOPEN,
    BUS_COUNT
};

extern movifb_profidrive_axis profiles[BUS_COUNT];

movifb_result drive_init(void);
void control_motor(void);

#endif
