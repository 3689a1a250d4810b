/* An axis whose control loop the test steps by hand. Its motor has no inertia unless told. */
#ifndef MOVIFB_TEST_AXIS_RIG_H
#define MOVIFB_TEST_AXIS_RIG_H

#include "movifb/core/axis.h"

enum {
    RIG_OVERCURRENT, /* fault 7 */
    RIG_OVERLOAD,    /* fault 300 */
    RIG_FAULTS = 10  /* the others are 12 to 19, without a class or a text */
};

/* Its parameters are 10 the source, 20 the reference speed, which needs inhibit, 21 an I8,
 * 22 a U8 enumeration, 23 a U32, 24 a float, 25 an array of 3 I16, 26 a string, 27 a U64, and
 * 2100 a U16. */
typedef struct axis_rig {
    struct axis_values {
        uint8_t source, choice;
        int8_t trim;
        uint16_t reference_rpm, far;
        uint32_t ramp_ms;
        float gain;
        int16_t presets[3];
        char name[5];
        uint64_t energy;
    } values;
    movifb_storage storage;
    movifb_params params;
    movifb_drive drive;
    movifb_fault faults[RIG_FAULTS];
    movifb_axis_config config;
    movifb_axis axis;

    movifb_axis_command command;   /* the last that the loop took */
    movifb_axis_feedback feedback; /* what it gives */
    bool keeps_speed;              /* the test sets the speed and the standstill itself */
    movifb_result store_result;
    movifb_access stored; /* the last */
    unsigned store_count;
    int event; /* the last, or -1 */
    uint8_t event_source;
} axis_rig;

/* Returns the one rig, as new, with this source in command. It has not been initialised. */
axis_rig *axis_rig_prepare(uint8_t source);

/* The same, initialised, and after one cycle. */
axis_rig *axis_rig_start(uint8_t source);

/* Polls, runs one cycle of the control loop, and polls again. Returns the action that it took. */
uint8_t axis_rig_cycle(axis_rig *rig);

/* Raises a fault whose cause is gone at once. */
void axis_rig_trip(axis_rig *rig, unsigned fault);

/* The readiness goes and comes back between two polls. */
void axis_rig_dip(axis_rig *rig);

#endif
