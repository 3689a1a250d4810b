#include <movifb/modbus/options.h>
#include <stdlib.h>

#include "buses/modbus.h"
#include "drive.h"
#include "flaw.h"
#include "views/views.h"

enum {
    TIMEOUT_MS = 500,
    SERVER_ID = 1
};

static const movifb_modbus_object identity[] = {
    {0, GENERIC_VENDOR}, {1, GENERIC_MODEL}, {2, SIM_VERSION}};

static const movifb_modbus_option functions[] = {
    MOVIFB_MODBUS_DRIVE_BITS,
    MOVIFB_MODBUS_INPUT_REGISTERS(NULL, NULL),
    MOVIFB_MODBUS_DIAGNOSTICS(NULL),
    MOVIFB_MODBUS_SERVER_ID(SERVER_ID, GENERIC_VENDOR " " GENERIC_MODEL, NULL, NULL),
};

typedef struct modbus_drive {
    generic_drive unit;
    movifb_profidrive_axis profile;
    movifb_modbus_drive slave;
    movifb_modbus_drive_config config;
    movifb_modbus_connection connections[DRIVE_TCP_CONNECTIONS];
} modbus_drive;

const movifb_modbus_drive_config drive_modbus_config = {
    .connection_count = DRIVE_TCP_CONNECTIONS,
    .identity = {.objects = identity, .count = MOVIFB_COUNT(identity)},
    MOVIFB_PROFIDRIVE_WORDS,
    .params_offset = 1000,
    .timeout_us = TIMEOUT_MS * 1000,
    .keeps_place_for_master = true,
    .options = functions,
    .option_count = MOVIFB_COUNT(functions),
    .holes_read_zero = true,
};

int drive_modbus_status(const movifb_modbus_drive_config *config, movifb_result result)
{
    movifb_flaw flaw;
    if (result != MOVIFB_OK && movifb_modbus_drive_find_flaw(config, &flaw)) {
        log_flaw(&flaw);
    }
    return status_of_init(result);
}

static int init(void *self, sim_station *station)
{
    modbus_drive *own = self;
    movifb_modbus_drive_config *config = &own->config;
    if (!drive_init(own, station, MOVIFB_SOURCE_MODBUS)) {
        return EXIT_FAILURE;
    }
    movifb_result result =
        movifb_profidrive_axis_init(&own->profile, &own->unit.axis, MOVIFB_SOURCE_MODBUS);
    if (result != MOVIFB_OK) {
        return status_of_init(result);
    }
    *config = drive_modbus_config;
    config->port = modbus_bus_port(station, &own->slave.server);
    config->drive = &own->profile.drive;
    config->connections = own->connections;
    return drive_modbus_status(config, movifb_modbus_drive_init(&own->slave, config));
}

static uint32_t poll_bus(void *self)
{
    modbus_drive *own = self;
    generic_update(&own->unit);
    return generic_poll(&own->unit, movifb_modbus_drive_poll(&own->slave));
}

static void show(void *self, sim_view *view)
{
    modbus_drive *own = self;
    view_generic_profidrive(view, &own->unit, &own->profile);
    view_modbus_server(view, &own->slave.server, own->unit.has_lost_bus);
    view_fact(&view->bus, "Timeout", "%d ms", TIMEOUT_MS);
}

const sim_device sim_drive_modbus = {
    DRIVE_DEVICE,
    .title = "A generic drive, on Modbus/TCP",
    .bus = &modbus_bus,
    .options = OPTION_BUS,
    .instance_bytes = sizeof(modbus_drive),
    .init = init,
    .poll = poll_bus,
    .view = show,
};
