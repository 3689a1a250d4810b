#include <movifb/devices/dfe11b.h>
#include <stdlib.h>

#include "buses/modbus.h"
#include "drives/movidrive.h"
#include "views/views.h"

enum {
    FIRST_PROCESS_REGISTER = 4,
    BUS_TYPE_ETHERNET = 7,
    LINK_RATE = 100000000
};

typedef struct dfe11b {
    const sim_station *station;
    movifb_dfe11b card;
    movifb_dfe11b_config config;
    sim_storage card_storage;
    movidrive unit;
    movifb_dfe11b_network network;
} dfe11b;

static void report_link(dfe11b *own)
{
    own->network.bits_per_second = own->station->cable.is_cut ? 0 : LINK_RATE;
    movifb_dfe11b_report(&own->card, &own->network);
}

static int init(void *self, sim_station *station)
{
    dfe11b *own = self;
    const sim_options *options = station->options;
    own->station = station;
    station->parameters = &own->card.parameters;
    if (!movidrive_init(&own->unit, &station->state, 0)) {
        return EXIT_FAILURE;
    }
    own->unit.values.word_count = MOVIFB_DFE11B_WORDS;
    own->unit.values.bus_type = BUS_TYPE_ETHERNET;
    own->unit.values.bus_rate = LINK_RATE;
    storage_init(&own->card_storage, &station->state, NULL, 0);
    own->config = (movifb_dfe11b_config){
        .port = modbus_bus_port(station, &own->card.slave.server),
        .drive = &own->unit.drive,
        .storage = &own->card_storage.callbacks,
        .mac = {0x02, 0, 0, 0, 0, 0x01}, /* locally administered */
        .any_unit = (options->given & OPTION_ANY_UNIT) != 0,
    };
    if (status_of_init(movifb_dfe11b_init(&own->card, &own->config)) != EXIT_SUCCESS) {
        return EXIT_FAILURE;
    }
    /* The card's address is only shown: --listen says where the simulator is. */
    movifb_dfe11b_get_address(&own->card, &own->network.settings);
    report_link(own);
    own->card_storage.params = own->card.parameters.params;
    return storage_verify(&own->card_storage) ? EXIT_SUCCESS : EXIT_FAILURE;
}

static uint32_t poll_card(void *self)
{
    dfe11b *own = self;
    report_link(own);
    movidrive_update(&own->unit);
    return motor_idle_us(&own->unit.shaft, movifb_dfe11b_poll(&own->card));
}

static const char *run(void *self, const sim_command *command)
{
    dfe11b *own = self;
    movidrive_run(&own->unit, command);
    return NULL;
}

static void show(void *self, sim_view *view)
{
    dfe11b *own = self;
    view_dfe11b(view, &own->card, &own->unit);
}

const sim_device sim_dfe11b = {
    .name = "dfe11b",
    .title = "SEW MOVIDRIVE with DFE11B, on Modbus/TCP",
    .bus = &modbus_bus,
    .faults = movidrive_faults,
    .first_register = FIRST_PROCESS_REGISTER,
    .instance_bytes = sizeof(dfe11b),
    .init = init,
    .poll = poll_card,
    .run = run,
    .view = show,
};
