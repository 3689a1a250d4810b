#include <movifb/modbus/options.h>
#include <stdlib.h>

#include "buses/modbus.h"
#include "drive.h"
#include "flaw.h"
#include "views/views.h"

enum {
    CONNECTIONS = 8,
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

static movifb_modbus_drive slave;
static movifb_modbus_connection connections[CONNECTIONS];

movifb_modbus_drive_config drive_modbus_config = {
    .drive = &drive_unit.bus_side,
    .connections = connections,
    .connection_count = CONNECTIONS,
    .identity = {.objects = identity, .count = MOVIFB_COUNT(identity)},
    .output_words = GENERIC_WORDS,
    .input_words = GENERIC_WORDS,
    .params_offset = 1000,
    .timeout_us = TIMEOUT_MS * 1000,
    .keeps_place_for_master = true,
    .options = functions,
    .option_count = MOVIFB_COUNT(functions),
    .holes_read_zero = true,
};

int drive_modbus_status(movifb_result result)
{
    movifb_flaw flaw;
    if (result != MOVIFB_OK && movifb_modbus_drive_find_flaw(&drive_modbus_config, &flaw)) {
        log_flaw(&flaw);
    }
    return status_of_init(result);
}

static int init(const sim_options *options, movifb_posix_loop *loop)
{
    (void)options, (void)loop;
    if (!generic_init(&drive_unit)) {
        return EXIT_FAILURE;
    }
    drive_modbus_config.port = modbus_bus_port(&slave.server);
    return drive_modbus_status(movifb_modbus_drive_init(&slave, &drive_modbus_config));
}

static uint32_t poll_bus(void)
{
    modbus_bus_explain();
    return generic_poll(&drive_unit, movifb_modbus_drive_poll(&slave));
}

static void show(sim_view *view)
{
    view_generic(view, &drive_unit);
    view_modbus_server(view, &slave.server, drive_unit.has_lost_bus);
    view_fact(&view->bus, "Timeout", "%d ms", TIMEOUT_MS);
}

const sim_device sim_drive_modbus = {
    DRIVE_DEVICE,       .title = "A generic drive, on Modbus/TCP",
    .bus = &modbus_bus, .options = OPTION_BUS,
    .init = init,       .poll = poll_bus,
    .view = show,
};
