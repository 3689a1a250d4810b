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

static movifb_dp_slave slave;
static movifb_dpv1 dpv1;
static uint16_t memory[MOVIFB_DP_MEMORY_WORDS(DATA_BYTES, 1, 0)];

static movifb_dp_slave_config config = {
    .drive = &drive_unit.bus_side,
    .modules = modules,
    .module_count = MOVIFB_COUNT(modules),
    .max_output_bytes = DATA_BYTES,
    .max_input_bytes = DATA_BYTES,
    .max_cfg_bytes = 1,
    .memory = memory,
    .memory_words = MOVIFB_COUNT(memory),
    .user_prm = user_prm,
    .user_prm_length = sizeof user_prm,
    .has_status_bytes = true,
    .dpv1 = &dpv1,
};

static movifb_result init_parameter_access(void)
{
    static movifb_dpv1_connection connections[CONNECTIONS];
    static movifb_ds47 executors[CONNECTIONS];
    static const movifb_ds47_config ds47_config = {.drive = &drive_unit.bus_side};
    static const movifb_dpv1_config dpv1_config = {
        .connections = connections,
        .connection_count = CONNECTIONS,
        MOVIFB_DS47_RECORDS(executors),
    };
    movifb_result result = movifb_ds47_init(executors, CONNECTIONS, &ds47_config);
    return result != MOVIFB_OK ? result : movifb_dpv1_init(&dpv1, &dpv1_config);
}

static int init(const sim_options *options, movifb_posix_loop *loop)
{
    (void)loop;
    if (!generic_init(&drive_unit)) {
        return EXIT_FAILURE;
    }
    config.port = profibus_bus_port(&slave, options);
    config.ident = options->ident != 0 ? options->ident : PLACEHOLDER_IDENT;
    config.address = options->address;
    config.bits_per_second = profibus_bus_rate(options);
    movifb_result result = init_parameter_access();
    return status_of_init(result != MOVIFB_OK ? result : movifb_dp_slave_init(&slave, &config));
}

static uint32_t poll_bus(void)
{
    uint32_t idle_us = movifb_dp_slave_poll(&slave);
    profibus_bus_explain(config.ident, "telegram 1, which is F1");
    return generic_poll(&drive_unit, idle_us);
}

static movifb_result describe(const movifb_writer *writer)
{
    static const movifb_gsd_info info = {.vendor = GENERIC_VENDOR, .model = GENERIC_MODEL};
    return movifb_dp_write_gsd(&slave, &info, writer);
}

static void show(sim_view *view)
{
    view_generic(view, &drive_unit);
    view_dp_slave(view, &slave, config.ident);
}

const sim_device sim_drive_profibus = {
    DRIVE_DEVICE,           .title = "A generic drive, on PROFIBUS DP-V1",
    .bus = &profibus_bus,   .options = OPTION_BUS,
    .highest_address = 125, .default_address = DRIVE_ADDRESS,
    .init = init,           .poll = poll_bus,
    .view = show,           .describe = describe,
};
