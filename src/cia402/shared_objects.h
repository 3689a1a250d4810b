/* The rows of the objects that several modes have. */
#ifndef MOVIFB_SRC_CIA402_SHARED_OBJECTS_H
#define MOVIFB_SRC_CIA402_SHARED_OBJECTS_H

#include "mode.h"

#define STOP_RAMP_OBJECTS                                                                          \
    OBJECT(0x6084, 0, U32, SETTING, settings.deceleration, "Profile deceleration"),                \
        OBJECT(0x6085, 0, U32, SETTING, settings.quick_stop_deceleration,                          \
               "Quick stop deceleration")

#define ACCELERATION_OBJECT                                                                        \
    OBJECT(0x6083, 0, U32, SETTING, settings.acceleration, "Profile acceleration")

#define VELOCITY_WINDOW_OBJECTS                                                                    \
    OBJECT(0x606D, 0, U16, OPTION, settings.velocity_window, "Velocity window"),                   \
        OBJECT(0x606E, 0, U16, OPTION, settings.velocity_window_ms, "Velocity window time")

#define TARGET_VELOCITY_OBJECT OBJECT(0x60FF, 0, I32, OUTPUT, targets.velocity, "Target velocity")

#define POSITION_OBJECTS                                                                           \
    OBJECT(0x6065, 0, U32, OPTION, settings.following_window, "Following error window"),           \
        OBJECT(0x607A, 0, I32, OUTPUT, targets.position, "Target position"),                       \
        RECORD(0x607D, 2, "Software position limit"),                                              \
        OBJECT(0x607D, 1, I32, OPTION, settings.min_position, "Min position limit"),               \
        OBJECT(0x607D, 2, I32, OPTION, settings.max_position, "Max position limit"),               \
        OBJECT(0x60F4, 0, I32, ACTUAL, actuals.following_error, "Following error actual value")

#define TORQUE_OBJECTS                                                                             \
    OBJECT(0x6071, 0, I16, OUTPUT, targets.torque, "Target torque"),                               \
        OBJECT(0x6072, 0, U16, SETTING, settings.max_torque_permille, "Max torque"),               \
        OBJECT(0x6074, 0, I16, ACTUAL, actuals.torque_demand, "Torque demand"),                    \
        OBJECT(0x6076, 0, U32, OPTION, settings.rated_torque_mnm, "Motor rated torque"),           \
        OBJECT(0x6077, 0, I16, ACTUAL, actuals.torque, "Torque actual value")

#define CYCLE_OBJECTS                                                                              \
    RECORD(0x60C2, 2, "Interpolation time period"),                                                \
        OBJECT(0x60C2, 1, U8, OPTION, settings.cycle_value, "Interpolation time period value"),    \
        OBJECT(0x60C2, 2, I8, OPTION, settings.cycle_exponent, "Interpolation time index")

#endif
