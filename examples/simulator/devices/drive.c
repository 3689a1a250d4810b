#include "drive.h"

#include <movifb/devices/param_list.h>

const sim_device *const drive_variants[] = {&sim_drive_modbus, &sim_drive_rtu, &sim_drive_profibus,
                                            &sim_drive_canopen, NULL};

bool drive_init(void *self, sim_station *station, uint8_t source)
{
    generic_drive *unit = self;
    station->parameters = &unit->keypad;
    return generic_init(unit, &station->state, source);
}

const char *drive_run(void *self, const sim_command *command)
{
    generic_run(self, command);
    return NULL;
}

movifb_result drive_list_parameters(void *self, const movifb_writer *writer)
{
    generic_drive *unit = self;
    movifb_modbus_drive_config modbus = drive_modbus_config;
    movifb_canopen_node_config canopen = {.params_offset = 0x2000}; /* as a CiA 402 node has it */
    modbus.drive = canopen.drive = &unit->bus_side;
    const movifb_param_list_buses buses = {
        .modbus = &modbus, .canopen = &canopen, .has_ds47 = true};
    return movifb_write_param_list(&unit->params, &buses, writer);
}
