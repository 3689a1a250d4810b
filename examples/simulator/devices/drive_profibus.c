#include <movifb/devices/ds47_records.h>
#include <movifb/profibus_dp/gsd.h>
#include <stdlib.h>

#include "buses/profibus.h"
#include "drive.h"
#include "views/views.h"

enum {
    PLACEHOLDER_IDENT = 0x7FF2,
    CONNECTIONS = 3, /* one of class 1, and two of class 2 */
    DATA_BYTES = 2 * GENERIC_WORDS
};

static const movifb_dp_module modules[] = {MOVIFB_DP_MODULE("Telegram 1", 0xF1)};
static const uint8_t user_prm[] = {MOVIFB_DP_PRM_DPV1, 0, 0};

typedef struct profibus_drive {
    generic_drive unit;
    sim_station *station;
    movifb_dp_slave slave;
    movifb_dp_slave_config config;
    uint16_t memory[MOVIFB_DP_MEMORY_WORDS(DATA_BYTES, 1, 0)];
    movifb_dpv1 dpv1;
    movifb_dpv1_config dpv1_config;
    movifb_dpv1_connection connections[CONNECTIONS];
    movifb_ds47 executors[CONNECTIONS];
    movifb_ds47_config ds47_config;
} profibus_drive;

static movifb_result init_parameter_access(profibus_drive *own)
{
    own->ds47_config.drive = &own->unit.bus_side;
    own->dpv1_config = (movifb_dpv1_config){
        .connections = own->connections,
        .connection_count = CONNECTIONS,
        MOVIFB_DS47_RECORDS(own->executors),
    };
    movifb_result result = movifb_ds47_init(own->executors, CONNECTIONS, &own->ds47_config);
    return result != MOVIFB_OK ? result : movifb_dpv1_init(&own->dpv1, &own->dpv1_config);
}

static int init(void *self, sim_station *station)
{
    profibus_drive *own = self;
    const sim_options *options = station->options;
    if (!drive_init(own, station)) {
        return EXIT_FAILURE;
    }
    own->station = station;
    own->config = (movifb_dp_slave_config){
        .port = profibus_bus_port(station, &own->slave),
        .drive = &own->unit.bus_side,
        .ident = options->ident != 0 ? options->ident : PLACEHOLDER_IDENT,
        .address = station->address,
        .bits_per_second = profibus_bus_rate(options),
        .modules = modules,
        .module_count = MOVIFB_COUNT(modules),
        .max_output_bytes = DATA_BYTES,
        .max_input_bytes = DATA_BYTES,
        .max_cfg_bytes = 1,
        .memory = own->memory,
        .memory_words = MOVIFB_COUNT(own->memory),
        .user_prm = user_prm,
        .user_prm_length = sizeof user_prm,
        .has_status_bytes = true,
        .dpv1 = &own->dpv1,
    };
    movifb_result result = init_parameter_access(own);
    return status_of_init(result != MOVIFB_OK ? result
                                              : movifb_dp_slave_init(&own->slave, &own->config));
}

static uint32_t poll_bus(void *self)
{
    profibus_drive *own = self;
    uint32_t idle_us = movifb_dp_slave_poll(&own->slave);
    profibus_bus_explain(own->station, own->config.ident, "telegram 1, which is F1");
    return generic_poll(&own->unit, idle_us);
}

static movifb_result describe(void *self, const movifb_writer *writer)
{
    static const movifb_gsd_info info = {.vendor = GENERIC_VENDOR, .model = GENERIC_MODEL};
    profibus_drive *own = self;
    return movifb_dp_write_gsd(&own->slave, &info, writer);
}

static void show(void *self, sim_view *view)
{
    profibus_drive *own = self;
    view_generic(view, &own->unit);
    view_dp_slave(view, &own->slave, own->config.ident);
}

const sim_device sim_drive_profibus = {
    DRIVE_DEVICE,
    .title = "A generic drive, on PROFIBUS DP-V1",
    .bus = &profibus_bus,
    .options = OPTION_BUS,
    .highest_address = 125,
    .default_address = DRIVE_ADDRESS,
    .instance_bytes = sizeof(profibus_drive),
    .init = init,
    .poll = poll_bus,
    .view = show,
    .describe = describe,
};
