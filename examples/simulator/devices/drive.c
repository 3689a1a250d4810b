#include "drive.h"

#include <movifb/devices/param_list.h>

generic_drive drive_unit;

const sim_device *const drive_variants[] = {&sim_drive_modbus, &sim_drive_rtu, &sim_drive_profibus,
                                            &sim_drive_canopen, NULL};

const char *drive_run(const sim_command *command)
{
    generic_set_fault(&drive_unit, command->kind == COMMAND_FAULT ? command->fault : 0);
    return NULL;
}

movifb_result drive_list_parameters(const movifb_writer *writer)
{
    const movifb_param_list_buses buses = {
        .modbus = &drive_modbus_config, .canopen = &drive_canopen_config, .has_ds47 = true};
    return movifb_write_param_list(&drive_unit.params, &buses, writer);
}
