#include "generic_params.h"

#define FIELD(type, member) MOVIFB_FIELD(type, generic_values, member)
#define MAPPABLE_SETTING    (MOVIFB_SETTING | MOVIFB_MAPPABLE)

#define RAMP(number, member, title)                                                                \
    {                                                                                              \
        .index = (number), FIELD(MOVIFB_U16, member), .flags = MAPPABLE_SETTING,                   \
        .quantity = MOVIFB_SECONDS, .exponent = -3, .minimum = 10, .maximum = 60000,               \
        .initial = 1000, .name = (title)                                                           \
    }

static const movifb_text stop_modes[] = {
    {STOP_ON_RAMP, "Ramp"}, {STOP_BY_COASTING, "Coast"}, {STOP_BY_BRAKING, "Brake"}};

static const movifb_text locks[] = {{LOCK_FORWARD, "No forward"}, {LOCK_REVERSE, "No reverse"}};

const movifb_param generic_table[] = {
    RAMP(100, ramp_up_ms, "Ramp up"),
    RAMP(101, ramp_down_ms, "Ramp down"),
    {.index = 102,
     FIELD(MOVIFB_FLOAT, speed_gain),
     .flags = MAPPABLE_SETTING,
     .name = "Speed gain",
     MOVIFB_DETAILS(.real = {.maximum = 100, .initial = 1.5F})},
    {.index = 104,
     FIELD(MOVIFB_U8, stop_mode),
     .flags = MAPPABLE_SETTING,
     .name = "Stop mode",
     MOVIFB_DETAILS(.texts = stop_modes, .text_count = MOVIFB_COUNT(stop_modes))},
    {.index = 110,
     FIELD(MOVIFB_I16, presets_rpm[0]),
     .flags = MAPPABLE_SETTING,
     .quantity = MOVIFB_RPM,
     .minimum = -GENERIC_LIMIT_RPM,
     .maximum = GENERIC_LIMIT_RPM,
     .initial = 100,
     .name = "Preset speeds",
     MOVIFB_DETAILS(.count = GENERIC_PRESETS)},
    {.index = 120,
     FIELD(MOVIFB_STRING, name[0]),
     .flags = MOVIFB_SETTING,
     .name = "Name",
     MOVIFB_DETAILS(.count = GENERIC_NAME_CHARS + 1, .initial = "Drive")},
    {.index = 130, FIELD(MOVIFB_U64, energy_ws), .name = "Energy in Ws"},
    {.index = 140,
     FIELD(MOVIFB_I16, speed_rpm),
     .flags = MOVIFB_MAPPABLE,
     .quantity = MOVIFB_RPM,
     .name = "Speed"},
    {.index = 200,
     FIELD(MOVIFB_BOOL, inverts_setpoint),
     .flags = MAPPABLE_SETTING,
     .name = "Invert setpoint"},
    {.index = 201,
     FIELD(MOVIFB_U16, direction_lock),
     .flags = MAPPABLE_SETTING,
     .name = "Direction lock",
     MOVIFB_DETAILS(.names_bits = true, .texts = locks, .text_count = MOVIFB_COUNT(locks))},
    {.index = 210, FIELD(MOVIFB_I64, user_value), .flags = MAPPABLE_SETTING, .name = "User value"},
    {.index = 220,
     .type = MOVIFB_U8,
     .flags = MOVIFB_WRITABLE,
     .name = "Save all",
     MOVIFB_DETAILS(.command = MOVIFB_SAVE_ALL)},
    {.index = 221,
     .type = MOVIFB_U8,
     .flags = MOVIFB_WRITABLE | MOVIFB_NEEDS_INHIBIT,
     .name = "Factory reset",
     MOVIFB_DETAILS(.command = MOVIFB_FACTORY_RESET)},
    {.index = 222,
     FIELD(MOVIFB_BOOL, volatile_bus_writes),
     .flags = MOVIFB_SETTING,
     .name = "Volatile writes"},
    {.index = 230,
     FIELD(MOVIFB_U16, reference_rpm),
     .flags = MOVIFB_SETTING | MOVIFB_NEEDS_INHIBIT,
     .quantity = MOVIFB_RPM,
     .minimum = 100,
     .maximum = GENERIC_LIMIT_RPM,
     .initial = 1500,
     .name = "Reference speed"},
};

const size_t generic_table_count = MOVIFB_COUNT(generic_table);
