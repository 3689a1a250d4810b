#include <movifb/canopen/eds.h>
#include <stdlib.h>

#include "buses/can.h"
#include "drive.h"
#include "flaw.h"
#include "views/views.h"

enum {
    PDOS_EACH_WAY = 4,
    HISTORY_LENGTH = 8,
    EMCY_GENERIC_ERROR = 0x1000
};

static movifb_canopen_node node;
static uint16_t words[2 * GENERIC_WORDS];
static movifb_canopen_pdo pdos[2 * PDOS_EACH_WAY];
static movifb_canopen_consumer consumer;
static uint32_t history[HISTORY_LENGTH];
static uint8_t download_buffer[GENERIC_NAME_CHARS];

movifb_canopen_node_config drive_canopen_config = {
    .drive = &drive_unit.bus_side,
    .identity = {.name = GENERIC_MODEL, .software_version = SIM_VERSION},
    .words = words,
    .output_words = GENERIC_WORDS,
    .input_words = GENERIC_WORDS,
    .pdos = pdos,
    .rpdo_count = PDOS_EACH_WAY,
    .tpdo_count = PDOS_EACH_WAY,
    .consumers = &consumer,
    .consumer_count = 1,
    .history = history,
    .history_length = HISTORY_LENGTH,
    .download_buffer = download_buffer,
    .download_bytes = sizeof download_buffer,
    .params_offset = 0x2000,
};

static int init(const sim_options *options, movifb_posix_loop *loop)
{
    (void)loop;
    if (!generic_init(&drive_unit)) {
        return EXIT_FAILURE;
    }
    drive_canopen_config.port = can_bus_port(&node, options);
    drive_canopen_config.node_id = options->address;
    movifb_result result = movifb_canopen_node_init(&node, &drive_canopen_config);
    movifb_flaw flaw;
    if (result != MOVIFB_OK && movifb_canopen_node_find_flaw(&drive_canopen_config, &flaw)) {
        log_flaw(&flaw);
    }
    return status_of_init(result);
}

static uint32_t poll_bus(void)
{
    static movifb_canopen_error fault = {
        .emcy = {.code = EMCY_GENERIC_ERROR, .error_register = MOVIFB_CANOPEN_ANY_ERROR}};
    movifb_canopen_node_set_error(&node, &fault, drive_unit.fault != 0);
    return generic_poll(&drive_unit, movifb_canopen_node_poll(&node));
}

static movifb_result describe(const movifb_writer *writer)
{
    movifb_flaw flaw = {0};
    movifb_result result = movifb_canopen_write_eds(
        &node, &(movifb_eds_info){.vendor = GENERIC_VENDOR, .flaw = &flaw}, writer);
    if (flaw.cause != NULL) {
        log_flaw(&flaw);
    }
    return result;
}

static void show(sim_view *view)
{
    view_generic(view, &drive_unit);
    view_fact(&view->bus, "Node id", "%u", drive_canopen_config.node_id);
    view_canopen_node(view, &node);
}

const sim_device sim_drive_canopen = {
    DRIVE_DEVICE,
    .title = "A generic drive, on CANopen",
    .bus = &can_bus,
    .options = OPTION_BUS,
    .lowest_address = 1,
    .highest_address = 127,
    .default_address = DRIVE_ADDRESS,
    .init = init,
    .poll = poll_bus,
    .view = show,
    .describe = describe,
};
