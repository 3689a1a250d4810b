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

typedef struct canopen_drive {
    generic_drive unit;
    movifb_canopen_node node;
    movifb_canopen_node_config config;
    movifb_canopen_error fault;
    uint16_t words[2 * GENERIC_WORDS];
    movifb_canopen_pdo pdos[2 * PDOS_EACH_WAY];
    movifb_canopen_consumer consumer;
    uint32_t history[HISTORY_LENGTH];
    uint8_t download_buffer[GENERIC_NAME_CHARS];
} canopen_drive;

const movifb_canopen_node_config drive_canopen_config = {
    .identity = {.name = GENERIC_MODEL, .software_version = SIM_VERSION},
    .output_words = GENERIC_WORDS,
    .input_words = GENERIC_WORDS,
    .rpdo_count = PDOS_EACH_WAY,
    .tpdo_count = PDOS_EACH_WAY,
    .consumer_count = 1,
    .history_length = HISTORY_LENGTH,
    .download_bytes = GENERIC_NAME_CHARS,
    .params_offset = 0x2000,
};

static int init(void *self, sim_station *station)
{
    canopen_drive *own = self;
    movifb_canopen_node_config *config = &own->config;
    if (!drive_init(own, station)) {
        return EXIT_FAILURE;
    }
    own->fault.emcy.code = EMCY_GENERIC_ERROR;
    own->fault.emcy.error_register = MOVIFB_CANOPEN_ANY_ERROR;
    *config = drive_canopen_config;
    config->port = can_bus_port(station, &own->node);
    config->drive = &own->unit.bus_side;
    config->node_id = station->address;
    config->words = own->words;
    config->pdos = own->pdos;
    config->consumers = &own->consumer;
    config->history = own->history;
    config->download_buffer = own->download_buffer;
    movifb_result result = movifb_canopen_node_init(&own->node, config);
    movifb_flaw flaw;
    if (result != MOVIFB_OK && movifb_canopen_node_find_flaw(config, &flaw)) {
        log_flaw(&flaw);
    }
    return status_of_init(result);
}

static uint32_t poll_bus(void *self)
{
    canopen_drive *own = self;
    movifb_canopen_node_set_error(&own->node, &own->fault, own->unit.fault != 0);
    return generic_poll(&own->unit, movifb_canopen_node_poll(&own->node));
}

static movifb_result describe(void *self, const movifb_writer *writer)
{
    canopen_drive *own = self;
    movifb_flaw flaw = {0};
    movifb_result result = movifb_canopen_write_eds(
        &own->node, &(movifb_eds_info){.vendor = GENERIC_VENDOR, .flaw = &flaw}, writer);
    if (flaw.cause != NULL) {
        log_flaw(&flaw);
    }
    return result;
}

static void show(void *self, sim_view *view)
{
    canopen_drive *own = self;
    view_generic(view, &own->unit);
    view_fact(&view->bus, "Node id", "%u", own->config.node_id);
    view_canopen_node(view, &own->node);
}

const sim_device sim_drive_canopen = {
    DRIVE_DEVICE,
    .title = "A generic drive, on CANopen",
    .bus = &can_bus,
    .options = OPTION_BUS,
    .lowest_address = 1,
    .highest_address = 127,
    .default_address = DRIVE_ADDRESS,
    .instance_bytes = sizeof(canopen_drive),
    .init = init,
    .poll = poll_bus,
    .view = show,
    .describe = describe,
};
