/* Cyclic synchronous velocity mode: the master makes the ramp, and sends a velocity a cycle. */
#include "cyclic.h"
#include "quantities.h"
#include "shared_objects.h"

static const movifb_cia402_object objects[] = {
    OBJECT(0x60B1, 0, I32, OUTPUT, targets.velocity_offset, "Velocity offset"),
    TARGET_VELOCITY_OBJECT,
    CYCLE_OBJECTS,
    STOP_RAMP_OBJECTS,
};

static movifb_axis_action run(movifb_cia402 *profile, movifb_axis_command *command)
{
    const movifb_cia402_targets *targets = &profile->targets;
    command->speed_mrpm =
        movifb_cia402_to_mrpm(profile, (int64_t)targets->velocity + targets->velocity_offset);
    command->cycle_us = profile->cycle_us;
    return MOVIFB_AXIS_RUN;
}

const movifb_cia402_mode movifb_cia402_csv = {.number = MODE_CSV,
                                              .axis_mode = MOVIFB_AXIS_CYCLIC_SPEED,
                                              .objects = objects,
                                              .object_count = MOVIFB_COUNT(objects),
                                              .run = run,
                                              .deceleration = movifb_cia402_deceleration,
                                              .status = cyclic_status};
