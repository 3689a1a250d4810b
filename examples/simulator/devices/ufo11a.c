#include <stdlib.h>

#include "buses/can.h"
#include "buses/sbus.h"
#include "ufo11a_map.h"
#include "views/views.h"

typedef struct ufo11a {
    movifb_ufo11a gateway;
    movifb_ufo11a_config config;
    stored_map map;
    sim_storage storage;
    sbus_line sbus;
    bool had_lost_master;
    bool has_explained_rpdos;
    bool was_missing[MOVIFB_SBUS_MAX_ADDRESS + 1];
} ufo11a;

static int init(void *self, sim_station *station)
{
    ufo11a *own = self;
    const sim_options *options = station->options;
    station->parameters = &own->gateway.parameters;
    if (!sbus_open(&own->sbus, station)) {
        return EXIT_FAILURE;
    }
    storage_init(&own->storage, &station->state, NULL, 0);
    own->config = (movifb_ufo11a_config){
        .port = can_bus_port(station, &own->gateway.node),
        .storage = &own->storage.callbacks,
        .node_id = station->address,
        .process_words = options->process_words,
        .drives = &own->sbus.master,
        .drive_at = movifb_sbus_master_drive,
        .user = &station->state,
        .store_map_v2 = map_store,
    };
    if (!map_load(&station->state, &own->map, &own->config)) {
        return EXIT_FAILURE;
    }
    movifb_result result = movifb_ufo11a_init(&own->gateway, &own->config);
    if (result == MOVIFB_ERR_MAPPING) {
        map_complain(&station->state);
        return EXIT_FAILURE;
    }
    own->storage.params = own->gateway.parameters.params;
    return status_of_init(result) == EXIT_SUCCESS && storage_verify(&own->storage) ? EXIT_SUCCESS
                                                                                   : EXIT_FAILURE;
}

static void on_started(void *self)
{
    ufo11a *own = self;
    if (own->config.map == NULL && own->config.map_v2 == NULL) {
        movifb_ufo11a_autosetup(&own->gateway);
    }
}

static void explain(ufo11a *own)
{
    const movifb_canopen_node *node = &own->gateway.node;
    if (node->counters.dropped_rpdos != 0 && !own->has_explained_rpdos) {
        own->has_explained_rpdos = true;
        log_event("an RPDO was ignored: expected at least the words that 160x.0 gives, and no bus "
                  "timeout; further ones are not logged");
    }
    if (node->has_lost_master && !own->had_lost_master && node->can_state != MOVIFB_CAN_BUS_OFF) {
        log_event("bus timeout: expected a guard request within 100C x 100D, or a heartbeat as "
                  "1016.1 says; index 8610 decides whether the drives stop");
    }
    own->had_lost_master = node->has_lost_master;
}

static void explain_missing_drives(ufo11a *own)
{
    for (unsigned i = 0; i < own->gateway.map_v2.count; i++) {
        uint8_t address = own->gateway.map_v2.routes[i].address;
        bool is_missing = sbus_misses(&own->sbus, address);
        if (is_missing && !own->was_missing[address]) {
            log_event("drive %u: fault 91: it is in the gateway's map, but does not answer; the "
                      "command autosetup makes a new map",
                      address);
        }
        own->was_missing[address] = is_missing;
    }
}

/* Requests go down to the drives, and their answers come back up, within one call. */
static uint32_t poll_gateway(void *self)
{
    ufo11a *own = self;
    sbus_poll(&own->sbus);
    uint32_t gateway_idle_us = movifb_ufo11a_poll(&own->gateway);
    uint32_t sbus_idle_us = sbus_poll(&own->sbus);
    explain(own);
    explain_missing_drives(own);
    return gateway_idle_us < sbus_idle_us ? gateway_idle_us : sbus_idle_us;
}

static const char *run(void *self, const sim_command *command)
{
    ufo11a *own = self;
    if (command->kind == COMMAND_AUTOSETUP) {
        movifb_result result = movifb_ufo11a_autosetup(&own->gateway);
        return result == MOVIFB_OK ? NULL : movifb_result_text(result);
    }
    if (command->address == 0) {
        movifb_ufo11a_set_fault(&own->gateway, command->kind == COMMAND_FAULT ? command->fault : 0);
        return NULL;
    }
    sbus_station *station = sbus_station_at(&own->sbus, command->address);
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

static bool is_busy(void *self)
{
    ufo11a *own = self;
    return own->gateway.is_in_autosetup;
}

static movifb_result describe(void *self, const movifb_writer *writer)
{
    ufo11a *own = self;
    return movifb_ufo11a_write_eds(&own->gateway, writer);
}

static void show(void *self, sim_view *view)
{
    ufo11a *own = self;
    view_ufo11a(view, &own->gateway, &own->sbus);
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
    .faults = ufo11a_faults,
    .drive_faults = movidrive_faults,
    .instance_bytes = sizeof(ufo11a),
    .init = init,
    .on_started = on_started,
    .poll = poll_gateway,
    .run = run,
    .view = show,
    .is_busy = is_busy,
    .describe = describe,
};
