/* A virtual MOVIAXIS: the simulator's own words, and the parameters of the manual's examples. */
#ifndef MOVIFB_SIM_DRIVES_MOVIAXIS_H
#define MOVIFB_SIM_DRIVES_MOVIAXIS_H

#include <movifb/devices/sew_card.h>

#include "device.h"
#include "motor.h"
#include "sew.h"
#include "storage.h"

typedef struct moviaxis_values {
    int32_t torque_limit, deceleration, acceleration, speed_millirpm;
    uint16_t setpoint_source, control_source, timeout_reaction, outputs_enabled;
} moviaxis_values;

typedef struct moviaxis {
    movifb_drive drive;
    movifb_params params;
    sim_storage storage;
    moviaxis_values values;
    motor shaft;
    uint16_t outputs[MOVIFB_SEW_CARD_WORDS];
    uint16_t last_control;
    uint8_t fault, fault_reaction; /* until a reset */
    uint8_t warning_reaction;      /* REACTION_NONE, or that to a lost bus until it returns */
} moviaxis;

/* Logs why the state file does not fit. */
bool moviaxis_init(moviaxis *unit, sim_state *state);

/* Brings the motor and the values up to the present. */
void moviaxis_update(moviaxis *unit);

/* Runs a command for every device. */
void moviaxis_run(moviaxis *unit, const sim_command *command);

#endif
