#include <movifb/canopen/eds.h>
#include <stdlib.h>

#include "buses/can.h"
#include "drive.h"
#include "drive_services.h"
#include "flaw.h"
#include "views/views.h"

enum {
    SHORTEST_SLEEP_US = 100
};

typedef struct canopen_drive {
    generic_drive unit;
    movifb_cia402_node can;
    movifb_cia402_node_config config;
    drive_services services;
    const sim_options *options;
} canopen_drive;

static void set_defaults(void *user, movifb_cia402_settings *settings)
{
    (void)user;
    settings->vl_max_rpm = GENERIC_LIMIT_RPM;
    settings->profile_velocity = 600;
    settings->following_window = (uint32_t)(25 * INCREMENTS_PER_TURN);
    settings->position_window = 10;
    settings->max_torque_permille = 2000;
    settings->rated_torque_mnm = 4775; /* 750 W at 1500 rpm */
    settings->homing_method = 37;
    settings->homing_speed = 300;
    settings->homing_creep_speed = 60;
}

static int init(void *self, sim_station *station)
{
    canopen_drive *own = self;
    if (!drive_init(own, station, MOVIFB_SOURCE_CANOPEN)) {
        return EXIT_FAILURE;
    }
    own->options = station->options;
    own->config = (movifb_cia402_node_config){
        .axis = &own->unit.axis,
        .port = services_port(&own->services, can_bus_port(station, &own->can.node)),
        .node_id = station->address <= HIGHEST_NODE_ID ? station->address : (uint8_t)DRIVE_ADDRESS,
        .identity = {.serial_number = station->address,
                     .name = GENERIC_MODEL,
                     .software_version = SIM_VERSION},
        .modes = {&movifb_cia402_vl, &movifb_cia402_pp, &movifb_cia402_pv, &movifb_cia402_tq,
                  &movifb_cia402_hm, &movifb_cia402_csp, &movifb_cia402_csv, &movifb_cia402_cst},
        .homing_methods = slide_homing_methods,
        .bit_mapping = &movifb_canopen_bit_mapping,
        .setup_settings = set_defaults,
    };
    movifb_result result = movifb_cia402_node_init(&own->can, &own->config);
    movifb_flaw flaw;
    if (result != MOVIFB_OK && movifb_canopen_node_find_flaw(&own->can.node_config, &flaw)) {
        log_flaw(&flaw);
    }
    if (result == MOVIFB_OK) {
        result = services_add(&own->services, &own->can.node, station);
    }
    return status_of_init(result);
}

static uint32_t poll_bus(void *self)
{
    canopen_drive *own = self;
    generic_update(&own->unit);
    uint32_t idle_us = movifb_cia402_node_poll(&own->can);
    /* The loop would round an upload's gap up to a millisecond. */
    return generic_poll(&own->unit, idle_us >= SHORTEST_SLEEP_US ? idle_us : 0);
}

static movifb_result describe(void *self, const movifb_writer *writer)
{
    canopen_drive *own = self;
    movifb_flaw flaw = {0};
    const movifb_eds_info info = {.vendor = GENERIC_VENDOR,
                                  .flaw = &flaw,
                                  .floats_as_bits = own->options->given & OPTION_FLOAT_BITS};
    movifb_result result = movifb_canopen_write_eds(&own->can.node, &info, writer);
    if (flaw.cause != NULL) {
        log_flaw(&flaw);
    }
    return result;
}

static void show(void *self, sim_view *view)
{
    canopen_drive *own = self;
    view_generic_cia402(view, &own->unit, &own->can);
    view_fact(&view->bus, "Node id", "%u", own->services.lss.node_id);
    view_canopen_node(view, &own->can.node);
}

const sim_device sim_drive_canopen = {
    DRIVE_DEVICE,
    .title = "A generic drive, on CANopen",
    .bus = &can_bus,
    .options = OPTION_BUS | OPTION_FLOAT_BITS,
    .lowest_address = 1,
    .highest_address = HIGHEST_NODE_ID,
    .may_start_unconfigured = true,
    .default_address = DRIVE_ADDRESS,
    .instance_bytes = sizeof(canopen_drive),
    .init = init,
    .poll = poll_bus,
    .view = show,
    .describe = describe,
};
