/* What the simulator needs of a device and of its bus. There is one of each in a process. */
#ifndef MOVIFB_SIM_DEVICE_H
#define MOVIFB_SIM_DEVICE_H

#include <movifb/core/drive.h>
#include <movifb/core/writer.h>
#include <movifb/posix/stream.h>

#include "log.h"
#include "options.h"
#include "views/view.h"

typedef struct sim_bus {
    const char *name, *option_name;
    const char *description_format; /* "gsd", "eds" or NULL */
    uint16_t tcp_port;
    unsigned options;
    uint32_t lowest_rate, highest_rate; /* for --baud; without them it takes PROFIBUS's rates */
    /* Opens the transport and names it in `place`, or logs why not. */
    bool (*open)(const sim_options *options, movifb_posix_loop *loop, text *place);
} sim_bus;

typedef enum command_kind {
    COMMAND_FAULT,
    COMMAND_RESET,
    COMMAND_OFFLINE,
    COMMAND_ONLINE,
    COMMAND_AUTOSETUP
} command_kind;

typedef struct sim_command {
    command_kind kind;
    uint8_t fault;
    uint8_t address; /* on the SBus; 0 for the device itself */
} sim_command;

typedef struct sim_device {
    const char *name, *title;
    const sim_bus *bus;
    /* Optional: the same device on each bus that --bus may name. Ends with NULL. */
    const struct sim_device *const *variants;
    unsigned options;
    uint8_t lowest_address, highest_address, default_address;
    bool is_gateway; /* only then may a command name an address, or be more than fault and reset */
    const movifb_drive *parameters; /* for the console and the page */
    /* Returns the exit status: 0, or another after logging why. */
    int (*init)(const sim_options *options, movifb_posix_loop *loop);
    uint32_t (*poll)(void);
    /* Returns NULL, or why not. */
    const char *(*run)(const sim_command *command);
    /* Fills in a zeroed view. */
    void (*view)(sim_view *view);
    /* Optional: true while starting or a command is still under way. */
    bool (*is_busy)(void);
    /* Optional: the settings of the command line have been applied. */
    void (*on_started)(void);
    /* Writes the GSD or EDS file, if the bus has one. */
    movifb_result (*describe)(const movifb_writer *writer);
    /* Optional: writes the parameter list. */
    movifb_result (*list_parameters)(const movifb_writer *writer);
} sim_device;

/* Ends with NULL. */
extern const sim_device *const sim_devices[];

extern const sim_device sim_dfe11b, sim_dfp21a, sim_xfp11a, sim_mw500, sim_ufo11a;
extern const sim_device sim_drive_modbus, sim_drive_rtu, sim_drive_profibus, sim_drive_canopen;

/* Runs a command if it applies to the device. Returns NULL, or why not. */
const char *run_command(const sim_device *device, const sim_command *command);

/* The exit status for the result of a device's init, which is logged if it is a failure. */
int status_of_init(movifb_result result);

#endif
