/* The generic drive: an axis, with its parameters, faults and controller. It knows no bus. */
#ifndef MOVIFB_SIM_DRIVES_GENERIC_H
#define MOVIFB_SIM_DRIVES_GENERIC_H

#include "controller.h"
#include "generic_params.h"
#include "storage.h"

#define GENERIC_VENDOR "movifb"
#define GENERIC_MODEL  "Generic drive"

typedef struct generic_drive {
    movifb_axis axis;
    movifb_axis_config config;
    movifb_fault faults[UINT8_MAX]; /* from number 1 on */
    uint8_t source, bus_source;
    movifb_drive bus_side;
    movifb_drive keypad; /* its writes are stored even while those of the bus are not */
    movifb_params params;
    sim_storage storage;
    generic_values values;
    controller loop;
    bool is_online, has_lost_bus;
    double uncounted_ws; /* the energy's fraction */
} generic_drive;

/* Loads the parameters and starts the axis with this bus in command, or logs why not. */
bool generic_init(generic_drive *drive, sim_state *state, uint8_t bus_source);

/* Moves on to the present. Call it before the bus's poll, and the next one after it. */
void generic_update(generic_drive *drive);

/* Takes up what the bus has commanded. Returns how long it may then rest, at most `idle_us`. */
uint32_t generic_poll(generic_drive *drive, uint32_t idle_us);

/* Runs a command for every device. */
void generic_run(generic_drive *drive, const sim_command *command);

#endif
