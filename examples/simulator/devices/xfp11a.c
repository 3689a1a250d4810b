#include <movifb/devices/xfp11a.h>
#include <stdlib.h>

#include "buses/profibus.h"
#include "drives/moviaxis.h"
#include "views/views.h"

enum {
    XFP11A_IDENT = 0x6006
};

static movifb_xfp11a card;
static movifb_xfp11a_config config;
static moviaxis unit;

static int init(const sim_options *options, movifb_posix_loop *loop)
{
    (void)loop;
    if (!moviaxis_init(&unit)) {
        return EXIT_FAILURE;
    }
    config = (movifb_xfp11a_config){
        .port = profibus_bus_port(&card.slave, options),
        .drive = &unit.drive,
        .address = options->address,
        .ident = options->ident != 0 ? options->ident : XFP11A_IDENT,
        .bits_per_second = profibus_bus_rate(options),
    };
    return status_of_init(movifb_xfp11a_init(&card, &config));
}

static uint32_t poll_card(void)
{
    uint32_t idle_us = movifb_xfp11a_poll(&card);
    profibus_bus_explain(config.ident,
                         "00, then 00 or C0 87 87, then C0 x x with x = C0 to CF or DF");
    return motor_idle_us(&unit.shaft, idle_us);
}

static const char *run(const sim_command *command)
{
    unit.fault = command->kind == COMMAND_FAULT ? command->fault : 0;
    return NULL;
}

static movifb_result describe(const movifb_writer *writer)
{
    return movifb_xfp11a_write_gsd(&card, writer);
}

static void show(sim_view *view)
{
    view_xfp11a(view, &card, config.ident, &unit);
}

const sim_device sim_xfp11a = {
    .name = "xfp11a",
    .title = "SEW MOVIAXIS with XFP11A, on PROFIBUS DP-V1",
    .bus = &profibus_bus,
    .highest_address = 125,
    .default_address = 4,
    .parameters = &card.parameters,
    .init = init,
    .poll = poll_card,
    .run = run,
    .view = show,
    .describe = describe,
};
