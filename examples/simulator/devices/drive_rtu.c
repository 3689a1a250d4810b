#include <stdlib.h>

#include "buses/rtu.h"
#include "drive.h"
#include "views/views.h"

/* One of the two runs. */
static movifb_modbus_rtu_drive slave;
static movifb_modbus_drive tcp_slave;
static bool is_tcp;

static int init(const sim_options *options, movifb_posix_loop *loop)
{
    (void)loop;
    movifb_modbus_drive_config *config = &drive_modbus_config;
    if (!generic_init(&drive_unit)) {
        return EXIT_FAILURE;
    }
    is_tcp = rtu_bus_is_tcp(options);
    config->line = rtu_bus_line(options);
    config->port = is_tcp ? rtu_bus_tcp_port(&tcp_slave.server) : rtu_bus_port(&slave.server);
    return drive_modbus_status(is_tcp ? movifb_modbus_drive_init(&tcp_slave, config)
                                      : movifb_modbus_rtu_drive_init(&slave, config));
}

static const movifb_modbus_counters *counters(void)
{
    return is_tcp ? &tcp_slave.server.counters : &slave.server.counters;
}

static uint32_t poll_bus(void)
{
    uint32_t idle_us =
        is_tcp ? movifb_modbus_drive_poll(&tcp_slave) : movifb_modbus_rtu_drive_poll(&slave);
    rtu_bus_explain(counters(), slave.server.is_listen_only);
    return generic_poll(&drive_unit, idle_us);
}

static void show(sim_view *view)
{
    view_generic(view, &drive_unit);
    view_rtu_slave(view, &drive_unit, counters(), slave.server.is_listen_only);
    view_fact(&view->bus, "Address", "%u", drive_modbus_config.line->address);
    view_fact(&view->bus, "Line", "%s", rtu_bus_wire());
    view_fact(&view->bus, "Timeout", "%u ms", drive_modbus_config.timeout_us / 1000);
}

const sim_device sim_drive_rtu = {
    DRIVE_DEVICE,
    .title = "A generic drive, on Modbus RTU",
    .bus = &rtu_bus,
    .options = OPTION_BUS,
    .lowest_address = 1,
    .highest_address = 247,
    .default_address = DRIVE_ADDRESS,
    .init = init,
    .poll = poll_bus,
    .view = show,
};
