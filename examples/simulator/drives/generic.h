/* The generic drive's motor and parameters, behind PROFIdrive's telegram 1. It knows no bus. */
#ifndef MOVIFB_SIM_DRIVES_GENERIC_H
#define MOVIFB_SIM_DRIVES_GENERIC_H

#include <movifb/core/drive.h>
#include <movifb/profidrive/control.h>

#include "generic_params.h"
#include "motor.h"
#include "storage.h"

#define GENERIC_VENDOR "movifb"
#define GENERIC_MODEL  "Generic drive"

enum {
    GENERIC_WORDS = 2,
    GENERIC_REFERENCE_RPM = 1500
};

typedef struct generic_drive {
    movifb_drive bus_side;
    movifb_drive keypad; /* its writes are stored even while those of the bus are not */
    movifb_params params;
    sim_storage storage;
    generic_values values;
    movifb_profidrive machine;
    motor shaft;
    uint16_t setpoint;
    uint8_t fault;
    bool is_online, has_lost_bus;
    double uncounted_ws; /* the energy's fraction */
} generic_drive;

/* Loads the parameters, or logs why not. */
bool generic_init(generic_drive *drive, sim_state *state);

/* Moves on to the present. Returns how long it may then rest, at most `idle_us`. */
uint32_t generic_poll(generic_drive *drive, uint32_t idle_us);

/* Runs a command for every device. */
void generic_run(generic_drive *drive, const sim_command *command);

uint16_t generic_status_word(const generic_drive *drive);
uint16_t generic_speed_word(const generic_drive *drive);

#endif
