/* Cyclic synchronous torque mode: the master closes the loops, and sends a torque a cycle. */
#include "cyclic.h"
#include "quantities.h"
#include "shared_objects.h"

static const movifb_cia402_object objects[] = {
    OBJECT(0x60B2, 0, I16, OUTPUT, targets.torque_offset, "Torque offset"),
    TORQUE_OBJECTS,
    CYCLE_OBJECTS,
    STOP_RAMP_OBJECTS,
};

static movifb_axis_action run(movifb_cia402 *profile, movifb_axis_command *command)
{
    const movifb_cia402_targets *targets = &profile->targets;
    command->torque_permille =
        movifb_cia402_limit_torque(profile, (int32_t)targets->torque + targets->torque_offset);
    command->cycle_us = profile->cycle_us;
    return MOVIFB_AXIS_RUN;
}

const movifb_cia402_mode movifb_cia402_cst = {.number = MODE_CST,
                                              .axis_mode = MOVIFB_AXIS_CYCLIC_TORQUE,
                                              .objects = objects,
                                              .object_count = MOVIFB_COUNT(objects),
                                              .run = run,
                                              .deceleration = movifb_cia402_deceleration,
                                              .status = cyclic_status};
