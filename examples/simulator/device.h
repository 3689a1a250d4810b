/* What the simulator needs of a device and of its bus. */
#ifndef MOVIFB_SIM_DEVICE_H
#define MOVIFB_SIM_DEVICE_H

#include <movifb/core/drive.h>
#include <movifb/core/writer.h>
#include <movifb/posix/stream.h>

#include "command.h"
#include "faults.h"
#include "log.h"
#include "station.h"
#include "views/view.h"

typedef struct sim_bus {
    const char *name, *option_name;
    const char *description_format; /* "gsd", "eds" or NULL */
    uint16_t tcp_port;
    unsigned options;
    uint32_t lowest_rate, highest_rate; /* for --baud; without them it takes PROFIBUS's rates */
    /* Opens the transport and names it in `place`, or logs why not. */
    bool (*open)(const sim_options *options, movifb_posix_loop *loop, text *place);
    /* Optional: called after the stations' polls. Returns true if they need another at once. */
    bool (*poll)(void);
    /* Optional: a station has finished starting. */
    void (*on_running)(sim_station *station);
} sim_bus;

/* A kind of device. Each station has its own instance, which the functions get as `self`. */
typedef struct sim_device {
    const char *name, *title;
    const sim_bus *bus;
    /* Optional: the same device on each bus that --bus may name. Ends with NULL. */
    const struct sim_device *const *variants;
    unsigned options;
    uint8_t lowest_address, highest_address, default_address;
    bool may_start_unconfigured; /* Its address may also be 255, and then 254 and so on for more. */
    bool is_gateway; /* only then may a command name an address, or be more than fault and reset */
    /* Optional: the faults that have a name, and those of the drives behind a gateway. */
    const sim_fault *faults, *drive_faults;
    uint16_t first_register; /* of the process data on Modbus/TCP */
    size_t instance_bytes;
    /* Starts a zeroed instance, again after each loss of power, and sets the station's
     * `parameters`. Returns the exit status: 0, or another after logging why. */
    int (*init)(void *self, sim_station *station);
    uint32_t (*poll)(void *self);
    /* Returns NULL, or why not. A speed has been checked against the view. */
    const char *(*run)(void *self, const sim_command *command);
    /* Fills in a zeroed view. */
    void (*view)(void *self, sim_view *view);
    /* Optional: true while starting or a command is still under way. */
    bool (*is_busy)(void *self);
    /* Optional: the settings of the command line have been applied. */
    void (*on_started)(void *self);
    /* Writes the GSD or EDS file, if the bus has one. */
    movifb_result (*describe)(void *self, const movifb_writer *writer);
    /* Optional: writes the parameter list. */
    movifb_result (*list_parameters)(void *self, const movifb_writer *writer);
} sim_device;

/* Ends with NULL. */
extern const sim_device *const sim_devices[];

extern const sim_device sim_dfe11b, sim_dfp21a, sim_xfp11a, sim_mw500, sim_ufo11a;
extern const sim_device sim_drive_modbus, sim_drive_rtu, sim_drive_profibus, sim_drive_canopen;

/* The named faults of the unit with this SBus address, which is 0 for the device itself. */
const sim_fault *faults_at(const sim_device *device, uint8_t address);

/* The exit status for the result of a device's init, which is logged if it is a failure. */
int status_of_init(movifb_result result);

#endif
