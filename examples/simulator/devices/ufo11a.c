#include <movifb/movilink/words.h>
#include <stdlib.h>

#include "buses/can.h"
#include "buses/sbus.h"
#include "ufo11a_map.h"
#include "views/views.h"

static movifb_ufo11a gateway;
static movifb_ufo11a_config config;
static movifb_ufo11a_map stored_map;
static sim_storage storage;

static int init(const sim_options *options, movifb_posix_loop *loop)
{
    map_presence presence = map_load(&stored_map);
    movifb_sbus_master *master = presence != MAP_DAMAGED ? sbus_open(options, loop) : NULL;
    if (master == NULL) {
        return EXIT_FAILURE;
    }
    storage_init(&storage, NULL, 0);
    config = (movifb_ufo11a_config){
        .port = can_bus_port(&gateway.node, options),
        .storage = &storage.callbacks,
        .map = presence == MAP_PRESENT ? &stored_map : NULL,
        .node_id = options->address,
        .process_words = options->process_words,
        .drives = master,
        .drive_at = movifb_sbus_master_drive,
        .store_map = map_store,
    };
    movifb_result result = movifb_ufo11a_init(&gateway, &config);
    if (result == MOVIFB_ERR_MAPPING) {
        map_complain();
        return EXIT_FAILURE;
    }
    storage.params = gateway.parameters.params;
    return status_of_init(result) == EXIT_SUCCESS && storage_verify(&storage) ? EXIT_SUCCESS
                                                                              : EXIT_FAILURE;
}

static void on_started(void)
{
    for (uint8_t address = 1; address <= MOVIFB_SBUS_MAX_ADDRESS; address++) {
        sbus_station *station = sbus_station_at(address);
        if (station != NULL) {
            station->unit.is_starting = false;
        }
    }
    if (config.map == NULL) {
        movifb_ufo11a_autosetup(&gateway);
    }
}

static void explain(void)
{
    static bool had_lost_master;
    static bool has_explained_rpdos;
    const movifb_canopen_node *node = &gateway.node;
    if (node->counters.dropped_rpdos != 0 && !has_explained_rpdos) {
        has_explained_rpdos = true;
        log_event("an RPDO was ignored: expected at least the words that 160x.0 gives, and no bus "
                  "timeout; further ones are not logged");
    }
    if (node->has_lost_master && !had_lost_master && node->can_state != MOVIFB_CAN_BUS_OFF) {
        log_event("bus timeout: expected a guard request within 100C x 100D, or a heartbeat as "
                  "1016.1 says; index 8610 decides whether the drives stop");
    }
    had_lost_master = node->has_lost_master;
}

static void explain_missing_drives(void)
{
    static bool was_missing[MOVIFB_SBUS_MAX_ADDRESS + 1];
    for (unsigned i = 0; i < gateway.map.count; i++) {
        uint8_t address = gateway.map.routes[i].address;
        const movifb_drive *drive = config.drive_at(config.drives, address);
        uint16_t status = 0;
        drive->get_inputs(drive->user, &status, 1);
        bool is_missing = movifb_sew_fault_of(status) == MOVIFB_SEW_FAULT_SBUS_TIMEOUT;
        if (is_missing && !was_missing[address]) {
            log_event("drive %u: fault 91: it is in the gateway's map, but does not answer; the "
                      "command autosetup makes a new map",
                      address);
        }
        was_missing[address] = is_missing;
    }
}

/* Requests go down to the drives, and their answers come back up, within one call. */
static uint32_t poll_gateway(void)
{
    sbus_poll();
    uint32_t gateway_idle_us = movifb_ufo11a_poll(&gateway);
    uint32_t sbus_idle_us = sbus_poll();
    explain();
    explain_missing_drives();
    return gateway_idle_us < sbus_idle_us ? gateway_idle_us : sbus_idle_us;
}

static const char *run(const sim_command *command)
{
    if (command->kind == COMMAND_AUTOSETUP) {
        movifb_result result = movifb_ufo11a_autosetup(&gateway);
        return result == MOVIFB_OK ? NULL : movifb_result_text(result);
    }
    if (command->address == 0) {
        movifb_ufo11a_set_fault(&gateway, command->kind == COMMAND_FAULT ? command->fault : 0);
        return NULL;
    }
    sbus_station *station = sbus_station_at(command->address);
    if (station == NULL) {
        return "no virtual drive has this address";
    }
    if (command->kind == COMMAND_OFFLINE || command->kind == COMMAND_ONLINE) {
        station->is_offline = command->kind == COMMAND_OFFLINE;
    } else {
        movidrive_run(&station->unit, command);
    }
    return NULL;
}

static bool is_busy(void)
{
    return gateway.is_in_autosetup;
}

static movifb_result describe(const movifb_writer *writer)
{
    return movifb_ufo11a_write_eds(&gateway, writer);
}

static void show(sim_view *view)
{
    view_ufo11a(view, &gateway);
}

const sim_device sim_ufo11a = {
    .name = "ufo11a",
    .title = "SEW UFO11A gateway with MOVIDRIVEs, on CANopen",
    .bus = &can_bus,
    .options = OPTION_SBUS | OPTION_PD | OPTION_DRIVES,
    .lowest_address = 1,
    .highest_address = 63,
    .default_address = 63,
    .is_gateway = true,
    .parameters = &gateway.parameters,
    .init = init,
    .on_started = on_started,
    .poll = poll_gateway,
    .run = run,
    .view = show,
    .is_busy = is_busy,
    .describe = describe,
};
