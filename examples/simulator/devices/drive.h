/* What the generic drive's buses share. */
#ifndef MOVIFB_SIM_DEVICES_DRIVE_H
#define MOVIFB_SIM_DEVICES_DRIVE_H

#include <movifb/modbus/drive.h>

#include "device.h"
#include "drives/generic.h"

enum {
    DRIVE_ADDRESS = 8,
    DRIVE_TCP_CONNECTIONS = 8
};

extern const sim_device *const drive_variants[];

/* What all Modbus stations have in common, without their drive, port and memory. */
extern const movifb_modbus_drive_config drive_modbus_config;

/* As status_of_init(), for a Modbus stack. */
int drive_modbus_status(const movifb_modbus_drive_config *config, movifb_result result);

/* On every bus the instance begins with the generic_drive, so these take it as `self`. */
bool drive_init(void *self, sim_station *station, uint8_t source);
const char *drive_run(void *self, const sim_command *command);
movifb_result drive_list_parameters(void *self, const movifb_writer *writer);

/* The members of a sim_device that are the same on every bus. */
#define DRIVE_DEVICE                                                                               \
    .name = "drive", .variants = drive_variants, .faults = generic_faults, .run = drive_run,       \
    .list_parameters = drive_list_parameters

#endif
