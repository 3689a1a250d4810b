/* Profile torque mode: the drive ramps to a target torque. */
#include "quantities.h"
#include "shared_objects.h"

static const movifb_cia402_object objects[] = {
    OBJECT(0x6087, 0, U32, SETTING, settings.torque_permille_per_s, "Torque slope"),
    TORQUE_OBJECTS,
    STOP_RAMP_OBJECTS,
};

static movifb_axis_action run(movifb_cia402 *profile, movifb_axis_command *command)
{
    command->torque_permille = movifb_cia402_limit_torque(profile, profile->targets.torque);
    command->torque_permille_per_s = profile->settings.torque_permille_per_s;
    return MOVIFB_AXIS_RUN;
}

static unsigned status(movifb_cia402 *profile)
{
    bool is_reached = feedback_of(profile)->demanded_torque_permille == profile->targets.torque;
    return is_following(profile) && is_reached ? STATUS_TARGET_REACHED : 0;
}

const movifb_cia402_mode movifb_cia402_tq = {.number = MODE_TQ,
                                             .axis_mode = MOVIFB_AXIS_TORQUE,
                                             .objects = objects,
                                             .object_count = MOVIFB_COUNT(objects),
                                             .run = run,
                                             .deceleration = movifb_cia402_deceleration,
                                             .status = status};
