#include "inverter.h"

#define WORD(number, member, label)                                                                \
    .index = (number), MOVIFB_FIELD(MOVIFB_U16, inverter_values, member), .name = (label)
#define CHOICE(number, member, label, most, first)                                                 \
    {                                                                                              \
        WORD(number, member, label), .flags = MOVIFB_SETTING, .maximum = (most),                   \
                                     .initial = (first)                                            \
    }
#define RAMP(number, member, label)                                                                \
    {                                                                                              \
        WORD(number, member, label), .flags = MOVIFB_SETTING, .minimum = 1, .maximum = 9990,       \
                                     .initial = 100, .quantity = MOVIFB_SECONDS, .exponent = -1    \
    }
#define ANALOG(number, member, label)                                                              \
    {                                                                                              \
        .index = (number), MOVIFB_FIELD(MOVIFB_I16, inverter_values, member), .name = (label),     \
        .flags = MOVIFB_WRITABLE                                                                   \
    }

const movifb_param inverter_table[] = {
    {WORD(2, speed_rpm, "Motor speed"), .quantity = MOVIFB_RPM},
    {WORD(3, current, "Motor current"), .quantity = MOVIFB_AMPERES, .exponent = -1},
    {WORD(48, alarm, "Present alarm")},
    {WORD(49, fault, "Present fault")},
    RAMP(100, ramps[0], "Acceleration time"),
    RAMP(101, ramps[1], "Deceleration time"),
    RAMP(102, ramps[2], "Second acceleration time"),
    RAMP(103, ramps[3], "Second deceleration time"),
    CHOICE(105, ramp_source, "Source of the ramp choice", 6, SOURCE_BUS_RAMP),
    {WORD(134, maximum_decihertz, "Maximum frequency"), .flags = MOVIFB_SETTING, .maximum = 5000,
     .initial = 660, .quantity = MOVIFB_HERTZ, .exponent = -1},
    CHOICE(202, control_type, "Control type", 5, 0),
    CHOICE(220, mode_source, "Source of local or remote", 11, SOURCE_BUS_MODE),
    CHOICE(221, local.reference, "Local reference source", 17, 0),
    CHOICE(222, remote.reference, "Remote reference source", 17, SOURCE_BUS_REFERENCE),
    CHOICE(223, local.direction, "Local direction source", 12, 0),
    CHOICE(224, local.run, "Local run source", 5, 0),
    CHOICE(225, local.jog, "Local jog source", 6, 0),
    CHOICE(226, remote.direction, "Remote direction source", 12, SOURCE_BUS_DIRECTION),
    CHOICE(227, remote.run, "Remote run source", 5, SOURCE_BUS_RUN),
    CHOICE(228, remote.jog, "Remote jog source", 6, SOURCE_BUS_JOG),
    CHOICE(251, analog_functions[0], "Function of analog output 1", 28, 0),
    CHOICE(254, analog_functions[1], "Function of analog output 2", 28, 0),
    CHOICE(257, analog_functions[2], "Function of analog output 3", 28, 0),
    CHOICE(275, digital_functions[0], "Function of digital output 1", 44, 0),
    CHOICE(276, digital_functions[1], "Function of digital output 2", 44, 0),
    CHOICE(277, digital_functions[2], "Function of digital output 3", 44, 0),
    CHOICE(278, digital_functions[3], "Function of digital output 4", 44, 0),
    CHOICE(279, digital_functions[4], "Function of digital output 5", 44, 0),
    {WORD(403, rated_hertz, "Rated frequency"), .flags = MOVIFB_SETTING, .minimum = 1,
     .maximum = 500, .initial = 60, .quantity = MOVIFB_HERTZ},
    {WORD(695, digital_outputs, "Digital outputs"), .flags = MOVIFB_WRITABLE, .maximum = 0x1F},
    ANALOG(696, analog_outputs[0], "Analog output value 1"),
    ANALOG(697, analog_outputs[1], "Analog output value 2"),
    ANALOG(698, analog_outputs[2], "Analog output value 3"),
    {WORD(760, relative_current, "Current, 16384 = rated")},
    {WORD(761, relative_power, "Power, 16384 = rated")},
    {WORD(762, relative_torque, "Torque, 16384 = rated")},
    {WORD(763, fault_word, "Fault word")},
    {.index = 765, .type = MOVIFB_U16, .flags = MOVIFB_CONSTANT, .name = "Reserved"},
};

const size_t inverter_table_count = MOVIFB_COUNT(inverter_table);
