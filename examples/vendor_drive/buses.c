#include "buses.h"

#include <movifb/devices/ds47_records.h>

#include "drive.h"

#define VENDOR "Example Drives"
#define MODEL  "EX100"

/* Placeholders. A product gets its ident number from PI, and its vendor id from CiA. */
enum {
    IDENT_NUMBER = 0x7FF1,
    VENDOR_ID = 0,
    STATION_ADDRESS = 8
};

/*! [modbus] */
movifb_modbus_drive modbus;

movifb_result start_modbus(const movifb_port *port)
{
    static const movifb_modbus_object objects[] = {{0, VENDOR}, {1, MODEL}, {2, "1.0"}};
    static movifb_modbus_connection connections[4];
    static movifb_modbus_drive_config config = {
        .drive = &profiles[BUS_MODBUS].drive,
        .identity = {.objects = objects, .count = MOVIFB_COUNT(objects)},
        .connections = connections,
        .connection_count = MOVIFB_COUNT(connections),
        .output_words = DRIVE_WORDS,
        .input_words = DRIVE_WORDS,
        .params_offset = 1000,
    };
    config.port = port;
    return movifb_modbus_drive_init(&modbus, &config);
}
/*! [modbus] */

/*! [dpv1] */
static movifb_dpv1 dpv1;

static movifb_result start_parameter_access(void)
{
    static movifb_dpv1_connection connections[2];
    static movifb_ds47 executors[MOVIFB_COUNT(connections)];
    static const movifb_ds47_config ds47_config = {.drive = &profiles[BUS_PROFIBUS].drive};
    static const movifb_dpv1_config config = {
        .connections = connections,
        .connection_count = MOVIFB_COUNT(connections),
        MOVIFB_DS47_RECORDS(executors),
    };
    movifb_result result = movifb_ds47_init(executors, MOVIFB_COUNT(executors), &ds47_config);
    return result != MOVIFB_OK ? result : movifb_dpv1_init(&dpv1, &config);
}
/*! [dpv1] */

/*! [profibus] */
movifb_dp_slave profibus;

static const movifb_dp_module modules[] = {MOVIFB_DP_MODULE("Telegram 1", 0xF1)};

movifb_result start_profibus(const movifb_port *port)
{
    static const uint8_t user_prm[] = {MOVIFB_DP_PRM_DPV1, 0, 0};
    static uint16_t memory[MOVIFB_DP_MEMORY_WORDS(2 * DRIVE_WORDS, 1, 0)];
    static movifb_dp_slave_config config = {
        .drive = &profiles[BUS_PROFIBUS].drive,
        .ident = IDENT_NUMBER,
        .address = STATION_ADDRESS,
        .modules = modules,
        .module_count = MOVIFB_COUNT(modules),
        .max_output_bytes = 2 * DRIVE_WORDS,
        .max_input_bytes = 2 * DRIVE_WORDS,
        .max_cfg_bytes = 1,
        .memory = memory,
        .memory_words = MOVIFB_COUNT(memory),
        .user_prm = user_prm,
        .user_prm_length = sizeof user_prm,
        .has_status_bytes = true,
        .dpv1 = &dpv1,
    };
    config.port = port;
    movifb_result result = start_parameter_access();
    return result != MOVIFB_OK ? result : movifb_dp_slave_init(&profibus, &config);
}
/*! [profibus] */

/*! [canopen] */
movifb_canopen_node canopen;

movifb_result start_canopen(const movifb_port *port)
{
    static uint16_t words[2 * DRIVE_WORDS];
    static movifb_canopen_pdo pdos[4];
    static movifb_canopen_consumer consumer;
    static uint32_t history[4];
    static movifb_canopen_node_config config = {
        .drive = &profiles[BUS_CANOPEN].drive,
        .identity = {.vendor_id = VENDOR_ID, .product_code = 100, .name = MODEL},
        .node_id = STATION_ADDRESS,
        .words = words,
        .output_words = DRIVE_WORDS,
        .input_words = DRIVE_WORDS,
        .pdos = pdos,
        .rpdo_count = 2,
        .tpdo_count = 2,
        .consumers = &consumer,
        .consumer_count = 1,
        .history = history,
        .history_length = MOVIFB_COUNT(history),
        .params_offset = 0x2000,
    };
    config.port = port;
    return movifb_canopen_node_init(&canopen, &config);
}
/*! [canopen] */

static uint32_t sooner(uint32_t one_us, uint32_t other_us)
{
    return one_us < other_us ? one_us : other_us;
}

uint32_t poll_buses(void)
{
    uint32_t idle_us = movifb_modbus_drive_poll(&modbus);
    idle_us = sooner(idle_us, movifb_canopen_node_poll(&canopen));
    return sooner(idle_us, movifb_dp_slave_poll(&profibus));
}

/*! [files] */
movifb_result write_gsd(const movifb_writer *writer)
{
    return movifb_dp_write_gsd(&profibus, &(movifb_gsd_info){.vendor = VENDOR, .model = MODEL},
                               writer);
}

movifb_result write_eds(const movifb_writer *writer)
{
    return movifb_canopen_write_eds(&canopen, &(movifb_eds_info){.vendor = VENDOR}, writer);
}
/*! [files] */
