/* Cyclic synchronous position mode: the master makes the profile, and sends a position a cycle. */
#include "cyclic.h"
#include "quantities.h"
#include "shared_objects.h"

static const movifb_cia402_object objects[] = {
    OBJECT(0x60B0, 0, I32, OUTPUT, targets.position_offset, "Position offset"),
    POSITION_OBJECTS,
    CYCLE_OBJECTS,
    STOP_RAMP_OBJECTS,
};

/* Without limits the axis may be endless, and the sum wraps as its position does. */
static int32_t target_of(movifb_cia402 *profile)
{
    int64_t sum = (int64_t)profile->targets.position + profile->targets.position_offset;
    return movifb_cia402_limit_position(
        profile, has_position_limits(&profile->settings) ? sum : wrap((uint32_t)sum));
}

/* The motor stands until a target is written in this mode, in operation, and after any halt. */
static void on_outputs(movifb_cia402 *profile, unsigned risen)
{
    const movifb_cia402_targets *targets = &profile->targets;
    movifb_cia402_progress *progress = &profile->progress;
    (void)risen;
    if (is_halted(profile) || !targets->has_position) {
        progress->has_job = false;
    } else if (targets->is_position_new || progress->has_job) {
        int32_t position = target_of(profile);
        progress->is_job_new = targets->is_position_new || position != progress->move.position;
        progress->has_job = true;
        progress->move.position = position;
    }
}

/* The target counts, not the controller's demand, so that a jump never reaches the motor. */
static bool lags(const movifb_cia402 *profile)
{
    const movifb_cia402_progress *progress = &profile->progress;
    return progress->has_job && !is_within(progress->move.position, feedback_of(profile)->position,
                                           profile->settings.following_window);
}

static movifb_axis_action run(movifb_cia402 *profile, movifb_axis_command *command)
{
    if (!profile->progress.has_job) {
        return MOVIFB_AXIS_RAMP_DOWN;
    }
    announce_job(profile);
    command->position = profile->progress.move.position;
    command->cycle_us = profile->cycle_us;
    return MOVIFB_AXIS_RUN;
}

const movifb_cia402_mode movifb_cia402_csp = {.number = MODE_CSP,
                                              .axis_mode = MOVIFB_AXIS_CYCLIC_POSITION,
                                              .objects = objects,
                                              .object_count = MOVIFB_COUNT(objects),
                                              .on_outputs = on_outputs,
                                              .lags = lags,
                                              .run = run,
                                              .deceleration = movifb_cia402_deceleration,
                                              .status = cyclic_status};
