/* A virtual MOVIDRIVE: SEW's words and parameters on the motor. */
#ifndef MOVIFB_SIM_DRIVES_MOVIDRIVE_H
#define MOVIFB_SIM_DRIVES_MOVIDRIVE_H

#include <movifb/core/drive.h>

#include "device.h"
#include "motor.h"
#include "sew.h"
#include "storage.h"

enum {
    MOVIDRIVE_WORDS = 10,
    MOVIDRIVE_ASSIGNED_WORDS = 3,
    MOVIDRIVE_INDEX_STATUS = 8310,
    MOVIDRIVE_INDEX_RESET = 8617,
    MOVIDRIVE_INDEX_FACTORY_SETTING = 8594
};

enum movidrive_meaning {
    MEANS_NOTHING = 0,
    MEANS_SPEED = 1,
    MEANS_CURRENT = 2,
    MEANS_STATUS = 6,
    MEANS_RAMP = 8,
    MEANS_CONTROL = 9
};

typedef struct movidrive_values {
    uint16_t outputs[MOVIDRIVE_WORDS], inputs[MOVIDRIVE_ASSIGNED_WORDS];
    uint16_t output_meanings[MOVIDRIVE_ASSIGNED_WORDS], input_meanings[MOVIDRIVE_ASSIGNED_WORDS];
    uint16_t status, word_count, bus_type, bus_address, setpoint_source, control_source;
    uint16_t factory_setting, reset, timeout_reaction, outputs_enabled;
    int32_t speed_millirpm, ramp_up_ms, ramp_down_ms, rapid_stop_ms, maximum_millirpm;
    int32_t bus_rate, sbus_timeout_ms, bus_timeout_ms;
} movidrive_values;

enum {
    MOVIDRIVE_PARAMS = 31
};

typedef struct movidrive {
    movifb_drive drive;
    const movifb_drive *card_parameters; /* where P819 shows */
    movifb_params params;
    movifb_param table[MOVIDRIVE_PARAMS];
    sim_storage storage;
    movidrive_values values;
    motor shaft;
    uint8_t sbus_address;              /* 0 with a fieldbus card */
    uint8_t fault, fault_reaction;     /* until a reset */
    uint8_t warning, warning_reaction; /* until the bus returns */
    uint16_t last_control;
} movidrive;

/* Logs why the state file does not fit. */
bool movidrive_init(movidrive *unit, sim_state *state, uint8_t sbus_address);

/* Brings the motor and the values up to the present. */
void movidrive_update(movidrive *unit);

/* Runs a command for every device. */
void movidrive_run(movidrive *unit, const sim_command *command);

/* The parameters, with the defaults for a drive with a card or behind the gateway. */
void movidrive_fill_table(movifb_param *table, bool on_sbus);

/* Refuses the gaps in a parameter's range, and a factory setting that would get round inhibit. */
movifb_result movidrive_check(void *user, const movifb_access *access);

#endif
