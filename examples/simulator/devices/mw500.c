#include <movifb/devices/mw500.h>
#include <stdlib.h>

#include "buses/profibus.h"
#include "drives/inverter.h"
#include "views/views.h"

enum {
    PLACEHOLDER_IDENT = 0xFFF0,
    ALARM_UNREACHABLE = 140,
    P_PROFILE = 741,
    P_ADDRESS = 918
};

static movifb_mw500 card;
static movifb_mw500_config config;
static sim_storage card_storage;
static inverter unit;
static bool uses_profidrive;

static int init(const sim_options *options, movifb_posix_loop *loop)
{
    (void)loop;
    storage_init(&card_storage, NULL, 0);
    config = (movifb_mw500_config){
        .port = profibus_bus_port(&card.slave, options),
        .drive = &unit.drive,
        .storage = &card_storage.callbacks,
        .ident = options->ident != 0 ? options->ident : PLACEHOLDER_IDENT,
        .bits_per_second = profibus_bus_rate(options),
    };
    if (!inverter_init(&unit, &card.parameters) ||
        status_of_init(movifb_mw500_init(&card, &config)) != EXIT_SUCCESS) {
        return EXIT_FAILURE;
    }
    card_storage.params = card.parameters.params;
    if (!storage_verify(&card_storage)) {
        return EXIT_FAILURE;
    }
    if (options->given & OPTION_ADDRESS) {
        movifb_drive_access(&card.parameters, &(movifb_access){.index = P_ADDRESS,
                                                               .service = MOVIFB_WRITE_VOLATILE,
                                                               .value = options->address});
    }
    return EXIT_SUCCESS;
}

static uint32_t poll_card(void)
{
    uint32_t idle_us = movifb_mw500_poll(&card);
    /* A new profile waits until there is no data exchange. */
    if (card.slave.status.state != MOVIFB_DP_DATA_EXCH) {
        uses_profidrive = view_peek(&card.parameters, P_PROFILE) == 0;
    }
    profibus_bus_explain(config.ident, "as many words each way as P0922 says");
    return motor_idle_us(&unit.shaft, idle_us);
}

static const char *run(const sim_command *command)
{
    if (command->kind == COMMAND_RESET) {
        unit.values.fault = 0;
        movifb_mw500_reset(&card);
    } else if (command->fault == ALARM_UNREACHABLE) {
        movifb_mw500_fail(&card);
    } else {
        unit.values.fault = command->fault;
    }
    return NULL;
}

static movifb_result describe(const movifb_writer *writer)
{
    static const movifb_gsd_info with_warning = {
        .vendor = "WEG",
        .model = "MW500",
        .comment = "Written by movifb, not by WEG. The ident number is a placeholder."};
    return config.ident == PLACEHOLDER_IDENT
               ? movifb_dp_write_gsd(&card.slave, &with_warning, writer)
               : movifb_mw500_write_gsd(&card, writer);
}

static void show(sim_view *view)
{
    view_mw500(view, &card, config.ident, &unit, uses_profidrive);
}

const sim_device sim_mw500 = {
    .name = "mw500",
    .title = "WEG MW500, on PROFIBUS DP-V1",
    .bus = &profibus_bus,
    .lowest_address = 1,
    .highest_address = 126,
    .parameters = &card.parameters,
    .init = init,
    .poll = poll_card,
    .run = run,
    .view = show,
    .describe = describe,
};
