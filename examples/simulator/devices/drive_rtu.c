#include <stdlib.h>

#include "buses/rtu.h"
#include "drive.h"
#include "views/views.h"

typedef struct rtu_drive {
    generic_drive unit;
    movifb_profidrive_axis profile;
    movifb_modbus_drive_config config;
    bool is_server; /* so tcp_slave runs, in place of slave */
    movifb_modbus_rtu_drive slave;
    movifb_modbus_drive tcp_slave;
    movifb_modbus_connection connections[DRIVE_TCP_CONNECTIONS];
} rtu_drive;

static int init(void *self, sim_station *station)
{
    rtu_drive *own = self;
    movifb_modbus_drive_config *config = &own->config;
    if (!drive_init(own, station, MOVIFB_SOURCE_RTU)) {
        return EXIT_FAILURE;
    }
    movifb_result result =
        movifb_profidrive_axis_init(&own->profile, &own->unit.axis, MOVIFB_SOURCE_RTU);
    if (result != MOVIFB_OK) {
        return status_of_init(result);
    }
    own->is_server = rtu_bus_has_server(station->options);
    *config = drive_modbus_config;
    config->drive = &own->profile.drive;
    config->connections = own->connections;
    config->line = rtu_bus_line(station);
    if (own->is_server) {
        config->port = rtu_bus_server_port(station, &own->tcp_slave.server);
        return drive_modbus_status(config, movifb_modbus_drive_init(&own->tcp_slave, config));
    }
    config->port = rtu_bus_port(station, &own->slave.server);
    return drive_modbus_status(config, movifb_modbus_rtu_drive_init(&own->slave, config));
}

static uint32_t poll_bus(void *self)
{
    rtu_drive *own = self;
    generic_update(&own->unit);
    return generic_poll(&own->unit, own->is_server ? movifb_modbus_drive_poll(&own->tcp_slave)
                                                   : movifb_modbus_rtu_drive_poll(&own->slave));
}

static void show(void *self, sim_view *view)
{
    rtu_drive *own = self;
    view_generic_profidrive(view, &own->unit, &own->profile);
    view_rtu_slave(view, &own->unit,
                   own->is_server ? &own->tcp_slave.server.counters : &own->slave.server.counters,
                   own->slave.server.is_listen_only);
    view_fact(&view->bus, "Address", "%u", own->config.line->address);
    view_fact(&view->bus, "Line", "%s", rtu_bus_wire());
    view_fact(&view->bus, "Timeout", "%u ms", own->config.timeout_us / 1000);
}

const sim_device sim_drive_rtu = {
    DRIVE_DEVICE,
    .title = "A generic drive, on Modbus RTU",
    .bus = &rtu_bus,
    .options = OPTION_BUS,
    .lowest_address = 1,
    .highest_address = 247,
    .default_address = DRIVE_ADDRESS,
    .instance_bytes = sizeof(rtu_drive),
    .init = init,
    .poll = poll_bus,
    .view = show,
};
