#include <movifb/devices/dfe11b.h>
#include <stdlib.h>

#include "buses/modbus.h"
#include "drives/movidrive.h"
#include "views/views.h"

enum {
    BUS_TYPE_ETHERNET = 7,
    LINK_RATE = 100000000
};

static movifb_dfe11b card;
static sim_storage card_storage;
static movidrive unit;

static int init(const sim_options *options, movifb_posix_loop *loop)
{
    (void)loop;
    static movifb_dfe11b_config config;
    if (!movidrive_init(&unit, 0)) {
        return EXIT_FAILURE;
    }
    unit.values.word_count = MOVIFB_DFE11B_WORDS;
    unit.values.bus_type = BUS_TYPE_ETHERNET;
    unit.values.bus_rate = LINK_RATE;
    storage_init(&card_storage, NULL, 0);
    config = (movifb_dfe11b_config){
        .port = modbus_bus_port(&card.slave.server),
        .drive = &unit.drive,
        .storage = &card_storage.callbacks,
        .mac = {0x02, 0, 0, 0, 0, 0x01}, /* locally administered */
        .any_unit = (options->given & OPTION_ANY_UNIT) != 0,
    };
    if (status_of_init(movifb_dfe11b_init(&card, &config)) != EXIT_SUCCESS) {
        return EXIT_FAILURE;
    }
    /* The card's address is only shown: --listen says where the simulator is. */
    movifb_dfe11b_network network = {.bits_per_second = LINK_RATE};
    movifb_dfe11b_get_address(&card, &network.settings);
    movifb_dfe11b_report(&card, &network);
    card_storage.params = card.parameters.params;
    return storage_verify(&card_storage) ? EXIT_SUCCESS : EXIT_FAILURE;
}

static void on_started(void)
{
    unit.is_starting = false;
}

static uint32_t poll_card(void)
{
    movidrive_update(&unit);
    modbus_bus_explain();
    return motor_idle_us(&unit.shaft, movifb_dfe11b_poll(&card));
}

static const char *run(const sim_command *command)
{
    movidrive_run(&unit, command);
    return NULL;
}

static void show(sim_view *view)
{
    view_dfe11b(view, &card, &unit);
}

const sim_device sim_dfe11b = {
    .name = "dfe11b",
    .title = "SEW MOVIDRIVE with DFE11B, on Modbus/TCP",
    .bus = &modbus_bus,
    .parameters = &card.parameters,
    .init = init,
    .on_started = on_started,
    .poll = poll_card,
    .run = run,
    .view = show,
};
