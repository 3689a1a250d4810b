/* What the generic drive's buses share. */
#ifndef MOVIFB_SIM_DEVICES_DRIVE_H
#define MOVIFB_SIM_DEVICES_DRIVE_H

#include <movifb/canopen/node.h>
#include <movifb/modbus/drive.h>

#include "device.h"
#include "drives/generic.h"

enum {
    DRIVE_ADDRESS = 8
};

extern generic_drive drive_unit;
extern const sim_device *const drive_variants[];

/* The parameter list takes its addresses from these, whichever bus runs. */
extern movifb_modbus_drive_config drive_modbus_config;
extern movifb_canopen_node_config drive_canopen_config;

/* As status_of_init(), for a stack on drive_modbus_config. */
int drive_modbus_status(movifb_result result);

const char *drive_run(const sim_command *command);
movifb_result drive_list_parameters(const movifb_writer *writer);

/* The members of a sim_device that are the same on every bus. */
#define DRIVE_DEVICE                                                                               \
    .name = "drive", .variants = drive_variants, .parameters = &drive_unit.keypad,                 \
    .run = drive_run, .list_parameters = drive_list_parameters

#endif
