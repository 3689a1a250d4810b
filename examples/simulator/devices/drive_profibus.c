#include <movifb/devices/profidrive_dp.h>
#include <movifb/version.h>
#include <stdlib.h>

#include "buses/profibus.h"
#include "drive.h"
#include "views/views.h"

enum {
    PLACEHOLDER_IDENT = 0x7FF2
};

static const movifb_dpv1_im0 im0 = {
    .order_number = "MOVIFB-SIM-DRIVE",
    .serial_number = "1",
    .hardware_revision = 1,
    .software_revision = {MOVIFB_VERSION_MAJOR, MOVIFB_VERSION_MINOR, MOVIFB_VERSION_PATCH}};

typedef struct profibus_drive {
    generic_drive unit;
    sim_station *station;
    movifb_profidrive_dp dp;
    movifb_profidrive_dp_config config;
} profibus_drive;

static int init(void *self, sim_station *station)
{
    profibus_drive *own = self;
    const sim_options *options = station->options;
    if (!drive_init(own, station, MOVIFB_SOURCE_PROFIBUS)) {
        return EXIT_FAILURE;
    }
    own->station = station;
    own->config = (movifb_profidrive_dp_config){
        .axis = &own->unit.axis,
        .port = profibus_bus_port(station, &own->dp.slave),
        .ident = options->ident != 0 ? options->ident : PLACEHOLDER_IDENT,
        .address = station->address,
        .im0 = &im0,
        .bits_per_second = profibus_bus_rate(options),
    };
    return status_of_init(movifb_profidrive_dp_init(&own->dp, &own->config));
}

static uint32_t poll_bus(void *self)
{
    profibus_drive *own = self;
    generic_update(&own->unit);
    uint32_t idle_us = movifb_profidrive_dp_poll(&own->dp);
    profibus_bus_explain(own->station, own->config.ident,
                         "one module of the GSD file, such as F1 for telegram 1");
    return generic_poll(&own->unit, idle_us);
}

static movifb_result describe(void *self, const movifb_writer *writer)
{
    static const movifb_gsd_info info = {.vendor = GENERIC_VENDOR, .model = GENERIC_MODEL};
    profibus_drive *own = self;
    return movifb_profidrive_dp_write_gsd(&own->dp, &info, writer);
}

static void show(void *self, sim_view *view)
{
    profibus_drive *own = self;
    view_generic_profidrive(view, &own->unit, &own->dp.profile);
    view_dp_slave(view, &own->dp.slave, own->config.ident);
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
