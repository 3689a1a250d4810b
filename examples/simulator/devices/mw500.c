#include <movifb/devices/mw500.h>
#include <stdlib.h>

#include "buses/profibus.h"
#include "drives/inverter.h"
#include "views/views.h"

enum {
    PLACEHOLDER_IDENT = 0xFFF0,
    ALARM_UNREACHABLE = 140,
    P_FAULT = 49,
    P_PROFILE = 741,
    P_ADDRESS = 918
};

typedef struct mw500 {
    sim_station *station;
    movifb_mw500 card;
    movifb_mw500_config config;
    sim_storage card_storage;
    inverter unit;
    bool uses_profidrive;
} mw500;

static int init(void *self, sim_station *station)
{
    mw500 *own = self;
    const sim_options *options = station->options;
    own->station = station;
    station->parameters = &own->card.parameters;
    storage_init(&own->card_storage, &station->state, NULL, 0);
    own->config = (movifb_mw500_config){
        .port = profibus_bus_port(station, &own->card.slave),
        .drive = &own->unit.drive,
        .storage = &own->card_storage.callbacks,
        .ident = options->ident != 0 ? options->ident : PLACEHOLDER_IDENT,
        .bits_per_second = profibus_bus_rate(options),
    };
    if (!inverter_init(&own->unit, &station->state, &own->card.parameters) ||
        status_of_init(movifb_mw500_init(&own->card, &own->config)) != EXIT_SUCCESS) {
        return EXIT_FAILURE;
    }
    own->card_storage.params = own->card.parameters.params;
    if (!storage_verify(&own->card_storage)) {
        return EXIT_FAILURE;
    }
    if (options->given & OPTION_ADDRESS) {
        movifb_drive_access(&own->card.parameters,
                            &(movifb_access){.index = P_ADDRESS,
                                             .service = MOVIFB_WRITE_VOLATILE,
                                             .value = station->address});
    }
    return EXIT_SUCCESS;
}

static uint32_t poll_card(void *self)
{
    mw500 *own = self;
    uint32_t idle_us = movifb_mw500_poll(&own->card);
    own->unit.has_card_fault = view_peek(&own->card.parameters, P_FAULT) != own->unit.values.fault;
    inverter_update(&own->unit);
    /* A new profile waits until there is no data exchange. */
    if (own->card.slave.status.state != MOVIFB_DP_DATA_EXCH) {
        own->uses_profidrive = view_peek(&own->card.parameters, P_PROFILE) == 0;
    }
    profibus_bus_explain(own->station, own->config.ident, "as many words each way as P0922 says");
    return motor_idle_us(&own->unit.shaft, idle_us);
}

static const char *run(void *self, const sim_command *command)
{
    mw500 *own = self;
    if (command->kind == COMMAND_RESET) {
        own->unit.values.fault = 0;
        movifb_mw500_reset(&own->card);
    } else if (command->fault == ALARM_UNREACHABLE) {
        own->unit.has_failed_card = true;
        movifb_mw500_fail(&own->card);
    } else if (!motor_obey(&own->unit.shaft, command)) {
        own->unit.values.fault = command->fault;
    }
    inverter_update(&own->unit);
    return NULL;
}

static movifb_result describe(void *self, const movifb_writer *writer)
{
    mw500 *own = self;
    static const movifb_gsd_info with_warning = {
        .vendor = "WEG",
        .model = "MW500",
        .comment = "Written by movifb, not by WEG. The ident number is a placeholder."};
    return own->config.ident == PLACEHOLDER_IDENT
               ? movifb_dp_write_gsd(&own->card.slave, &with_warning, writer)
               : movifb_mw500_write_gsd(&own->card, writer);
}

static void show(void *self, sim_view *view)
{
    mw500 *own = self;
    view_mw500(view, &own->card, own->config.ident, &own->unit, own->uses_profidrive,
               profibus_bus_sent_word(own->station, 1));
}

const sim_device sim_mw500 = {
    .name = "mw500",
    .title = "WEG MW500, on PROFIBUS DP-V1",
    .bus = &profibus_bus,
    .lowest_address = 1,
    .highest_address = 126,
    .faults = mw500_faults,
    .instance_bytes = sizeof(mw500),
    .init = init,
    .poll = poll_card,
    .run = run,
    .view = show,
    .describe = describe,
};
