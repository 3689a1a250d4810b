#include <movifb/devices/xfp11a.h>
#include <stdlib.h>

#include "buses/profibus.h"
#include "drives/moviaxis.h"
#include "views/views.h"

enum {
    XFP11A_IDENT = 0x6006
};

typedef struct xfp11a {
    sim_station *station;
    movifb_xfp11a card;
    movifb_xfp11a_config config;
    moviaxis unit;
} xfp11a;

static int init(void *self, sim_station *station)
{
    xfp11a *own = self;
    const sim_options *options = station->options;
    own->station = station;
    station->parameters = &own->card.parameters;
    if (!moviaxis_init(&own->unit, &station->state)) {
        return EXIT_FAILURE;
    }
    own->config = (movifb_xfp11a_config){
        .port = profibus_bus_port(station, &own->card.slave),
        .drive = &own->unit.drive,
        .address = station->address,
        .ident = options->ident != 0 ? options->ident : XFP11A_IDENT,
        .bits_per_second = profibus_bus_rate(options),
    };
    return status_of_init(movifb_xfp11a_init(&own->card, &own->config));
}

static uint32_t poll_card(void *self)
{
    xfp11a *own = self;
    moviaxis_update(&own->unit);
    uint32_t idle_us = movifb_xfp11a_poll(&own->card);
    profibus_bus_explain(own->station, own->config.ident,
                         "00, then 00 or C0 87 87, then C0 x x with x = C0 to CF or DF");
    return motor_idle_us(&own->unit.shaft, idle_us);
}

static const char *run(void *self, const sim_command *command)
{
    xfp11a *own = self;
    moviaxis_run(&own->unit, command);
    return NULL;
}

static movifb_result describe(void *self, const movifb_writer *writer)
{
    xfp11a *own = self;
    return own->station->options->given & OPTION_DPV0
               ? movifb_xfp11a_write_dpv0_gsd(&own->card, writer)
               : movifb_xfp11a_write_gsd(&own->card, writer);
}

static void show(void *self, sim_view *view)
{
    xfp11a *own = self;
    view_xfp11a(view, &own->card, own->config.ident, &own->unit);
}

const sim_device sim_xfp11a = {
    .name = "xfp11a",
    .title = "SEW MOVIAXIS with XFP11A, on PROFIBUS DP-V1",
    .bus = &profibus_bus,
    .options = OPTION_DPV0,
    .highest_address = 125,
    .default_address = 4,
    .faults = moviaxis_faults,
    .instance_bytes = sizeof(xfp11a),
    .init = init,
    .poll = poll_card,
    .run = run,
    .view = show,
    .describe = describe,
};
