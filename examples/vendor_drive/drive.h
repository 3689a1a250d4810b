/* A vendor's own drive: PROFIdrive's words, one parameter table, and a drive object for each bus.
 */
#ifndef MOVIFB_EXAMPLES_VENDOR_DRIVE_DRIVE_H
#define MOVIFB_EXAMPLES_VENDOR_DRIVE_DRIVE_H

#include <movifb/core/drive.h>

enum {
    DRIVE_WORDS = 2 /* STW1 and the setpoint; ZSW1 and the speed */
};

/* The values of parameter 10, which says who commands. */
typedef enum bus {
    BUS_MODBUS,
    BUS_PROFIBUS,
    BUS_CANOPEN,
    BUS_COUNT
} bus;

extern const movifb_drive drives[BUS_COUNT];

movifb_result drive_init(void);

#endif
