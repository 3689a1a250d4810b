#include <movifb/devices/dfp21a.h>
#include <stdlib.h>

#include "buses/profibus.h"
#include "drives/movidrive.h"
#include "views/views.h"

enum {
    DFP21A_IDENT = 0x6003,
    DFP11A_IDENT = 0x6000
};

typedef struct dfp21a {
    sim_station *station;
    movifb_dfp21a card;
    movifb_dfp21a_config config;
    movidrive unit;
} dfp21a;

static int init(void *self, sim_station *station)
{
    dfp21a *own = self;
    const sim_options *options = station->options;
    own->station = station;
    station->parameters = &own->card.parameters;
    if (!movidrive_init(&own->unit, &station->state, 0)) {
        return EXIT_FAILURE;
    }
    own->unit.card_parameters = &own->card.parameters;
    own->config = (movifb_dfp21a_config){
        .port = profibus_bus_port(station, &own->card.slave),
        .drive = &own->unit.drive,
        .address = station->address,
        .ident = options->ident != 0 ? options->ident : DFP21A_IDENT,
        .is_dfp11a = options->ident == DFP11A_IDENT,
        .bits_per_second = profibus_bus_rate(options),
    };
    return status_of_init(movifb_dfp21a_init(&own->card, &own->config));
}

static uint32_t poll_card(void *self)
{
    dfp21a *own = self;
    movidrive_update(&own->unit);
    uint32_t idle_us = movifb_dfp21a_poll(&own->card);
    profibus_bus_explain(own->station, own->config.ident,
                         "F0 to F9 for 1 to 10 words, after F3 for the parameter channel");
    return motor_idle_us(&own->unit.shaft, idle_us);
}

static const char *run(void *self, const sim_command *command)
{
    dfp21a *own = self;
    movidrive_run(&own->unit, command);
    return NULL;
}

static movifb_result describe(void *self, const movifb_writer *writer)
{
    dfp21a *own = self;
    return movifb_dfp21a_write_gsd(&own->card, writer);
}

static void show(void *self, sim_view *view)
{
    dfp21a *own = self;
    view_dfp21a(view, &own->card, own->config.ident, &own->unit);
}

const sim_device sim_dfp21a = {
    .name = "dfp21a",
    .title = "SEW MOVIDRIVE with DFP21A, on PROFIBUS DP-V0",
    .bus = &profibus_bus,
    .highest_address = 125,
    .default_address = 4,
    .faults = movidrive_faults,
    .instance_bytes = sizeof(dfp21a),
    .init = init,
    .poll = poll_card,
    .run = run,
    .view = show,
    .describe = describe,
};
