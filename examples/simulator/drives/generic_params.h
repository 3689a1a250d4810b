/* The generic drive's parameters, one of each type. */
#ifndef MOVIFB_SIM_DRIVES_GENERIC_PARAMS_H
#define MOVIFB_SIM_DRIVES_GENERIC_PARAMS_H

#include <movifb/core/params.h>

enum {
    GENERIC_PRESETS = 8,
    GENERIC_NAME_CHARS = 16,
    GENERIC_LIMIT_RPM = 3000
};

typedef enum stop_mode {
    STOP_ON_RAMP = 0,
    STOP_BY_COASTING = 1,
    STOP_BY_BRAKING = 4
} stop_mode;

/* Bit numbers of the direction lock. */
enum {
    LOCK_FORWARD,
    LOCK_REVERSE
};

typedef struct generic_values {
    uint16_t ramp_up_ms, ramp_down_ms;
    float speed_gain;
    uint8_t stop_mode;
    int16_t presets_rpm[GENERIC_PRESETS];
    char name[GENERIC_NAME_CHARS + 1];
    uint64_t energy_ws;
    int16_t speed_rpm;
    bool inverts_setpoint;
    uint16_t direction_lock;
    int64_t user_value;
    bool volatile_bus_writes;
    uint16_t reference_rpm;
} generic_values;

extern const movifb_param generic_table[];
extern const size_t generic_table_count;

#endif
