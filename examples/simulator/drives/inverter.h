/* A virtual WEG inverter with a four-pole motor, for the MW500's card. */
#ifndef MOVIFB_SIM_DRIVES_INVERTER_H
#define MOVIFB_SIM_DRIVES_INVERTER_H

#include <movifb/core/drive.h>

#include "device.h"
#include "motor.h"
#include "storage.h"

enum {
    INVERTER_RPM_PER_HERTZ = 30,
    /* The value of a source parameter that selects the bus. */
    SOURCE_BUS_RAMP = 5,
    SOURCE_BUS_MODE = 10,
    SOURCE_BUS_REFERENCE = 11,
    SOURCE_BUS_DIRECTION = 9,
    SOURCE_BUS_RUN = 4,
    SOURCE_BUS_JOG = 5,
    SOURCE_ALWAYS_REMOTE = 1,
    SOURCE_SECOND_RAMP = 1
};

typedef struct inverter_sources {
    uint16_t reference, direction, run, jog;
} inverter_sources;

typedef struct inverter_values {
    uint16_t speed_rpm, current, alarm, fault;
    uint16_t ramps[4]; /* up and down, twice */
    uint16_t ramp_source, maximum_decihertz, control_type, mode_source, rated_hertz;
    inverter_sources local, remote;
    uint16_t analog_functions[3], digital_functions[5], digital_outputs;
    int16_t analog_outputs[3];
    uint16_t relative_current, relative_torque, relative_power, fault_word;
} inverter_values;

typedef struct inverter {
    movifb_drive drive;
    movifb_params params;
    const movifb_drive *card_parameters; /* where P0313 is */
    sim_storage storage;
    inverter_values values;
    motor shaft;
    bool has_card_fault, has_failed_card; /* a fault in P0049; alarm 140 */
    uint16_t control, reference, status;
    uint16_t kept_control, kept_reference; /* the last ones in remote */
} inverter;

/* Logs why the state file does not fit. */
bool inverter_init(inverter *unit, sim_state *state, const movifb_drive *card_parameters);

/* Brings the motor and the values up to the present. */
void inverter_update(inverter *unit);

extern const movifb_param inverter_table[];
extern const size_t inverter_table_count;

#endif
