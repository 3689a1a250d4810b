#include <movifb/devices/dfp21a.h>
#include <stdlib.h>

#include "buses/profibus.h"
#include "drives/movidrive.h"
#include "views/views.h"

enum {
    DFP21A_IDENT = 0x6003,
    DFP11A_IDENT = 0x6000
};

static movifb_dfp21a card;
static movifb_dfp21a_config config;
static movidrive unit;

static int init(const sim_options *options, movifb_posix_loop *loop)
{
    (void)loop;
    if (!movidrive_init(&unit, 0)) {
        return EXIT_FAILURE;
    }
    unit.card_parameters = &card.parameters;
    config = (movifb_dfp21a_config){
        .port = profibus_bus_port(&card.slave, options),
        .drive = &unit.drive,
        .address = options->address,
        .ident = options->ident != 0 ? options->ident : DFP21A_IDENT,
        .is_dfp11a = options->ident == DFP11A_IDENT,
        .bits_per_second = profibus_bus_rate(options),
    };
    return status_of_init(movifb_dfp21a_init(&card, &config));
}

static void on_started(void)
{
    unit.is_starting = false;
}

static uint32_t poll_card(void)
{
    uint32_t idle_us = movifb_dfp21a_poll(&card);
    profibus_bus_explain(config.ident,
                         "F0 to F9 for 1 to 10 words, after F3 for the parameter channel");
    return motor_idle_us(&unit.shaft, idle_us);
}

static const char *run(const sim_command *command)
{
    movidrive_run(&unit, command);
    return NULL;
}

static movifb_result describe(const movifb_writer *writer)
{
    return movifb_dfp21a_write_gsd(&card, writer);
}

static void show(sim_view *view)
{
    view_dfp21a(view, &card, config.ident, &unit);
}

const sim_device sim_dfp21a = {
    .name = "dfp21a",
    .title = "SEW MOVIDRIVE with DFP21A, on PROFIBUS DP-V0",
    .bus = &profibus_bus,
    .highest_address = 125,
    .default_address = 4,
    .parameters = &card.parameters,
    .init = init,
    .on_started = on_started,
    .poll = poll_card,
    .run = run,
    .view = show,
    .describe = describe,
};
