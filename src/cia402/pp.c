/* Profile position mode: set-points come by a handshake, and one can wait behind the running move.
 */
#include "quantities.h"
#include "shared_objects.h"

enum {
    CONTROL_NEW_SET_POINT = 0x0010,
    CONTROL_AT_ONCE = 0x0020,
    CONTROL_RELATIVE = 0x0040,
    CONTROL_WITHOUT_STOP = 0x0200,
    STATUS_ACKNOWLEDGED = 0x1000
};

static const movifb_cia402_object objects[] = {
    OBJECT(0x6067, 0, U32, OPTION, settings.position_window, "Position window"),
    OBJECT(0x6068, 0, U16, OPTION, settings.position_window_ms, "Position window time"),
    OBJECT(0x6081, 0, U32, SETTING, settings.profile_velocity, "Profile velocity"),
    POSITION_OBJECTS,
    ACCELERATION_OBJECT,
    STOP_RAMP_OBJECTS,
};

static int64_t target_of(const movifb_cia402 *profile)
{
    const movifb_cia402_progress *progress = &profile->progress;
    int64_t previous = progress->has_job ? progress->move.position : feedback_of(profile)->position;
    return profile->targets.position +
           (profile->last_controlword & CONTROL_RELATIVE ? previous : 0);
}

static void begin_next_move(movifb_cia402_progress *progress)
{
    progress->move = progress->next;
    progress->has_job = progress->is_job_new = true;
    progress->has_next = false;
}

static bool has_arrived(const movifb_cia402 *profile)
{
    return is_job_answered(profile) && feedback_of(profile)->has_arrived;
}

static bool goes_straight_on(int32_t from, int32_t via, int32_t to)
{
    return (from < via && via < to) || (from > via && via > to);
}

static void take_set_point(movifb_cia402 *profile)
{
    const movifb_cia402_settings *settings = &profile->settings;
    movifb_cia402_progress *progress = &profile->progress;
    progress->next = (movifb_cia402_move){
        .position = movifb_cia402_limit_position(profile, target_of(profile)),
        .speed_mrpm = movifb_cia402_to_mrpm(profile, settings->profile_velocity),
        .acceleration_rpm_per_s = movifb_cia402_to_rpm_per_s(profile, settings->acceleration),
        .deceleration_rpm_per_s = movifb_cia402_deceleration(profile, false)};
    progress->has_next = true;
    progress->blends = (profile->last_controlword & CONTROL_WITHOUT_STOP) &&
                       goes_straight_on(feedback_of(profile)->position, progress->move.position,
                                        progress->next.position);
    if (!progress->has_job || has_arrived(profile) ||
        (profile->last_controlword & CONTROL_AT_ONCE)) {
        begin_next_move(progress);
    }
}

static void end_handshake(movifb_cia402 *profile)
{
    if (!(profile->last_controlword & CONTROL_NEW_SET_POINT) && !profile->progress.has_next) {
        profile->progress.is_acknowledged = false;
    }
}

static void on_outputs(movifb_cia402 *profile, unsigned risen)
{
    movifb_cia402_progress *progress = &profile->progress;
    if ((risen & CONTROL_NEW_SET_POINT) && !progress->is_acknowledged) {
        progress->is_acknowledged = true;
        /* A target that was never written, or has been forgotten, leads nowhere. */
        if (profile->targets.has_position) {
            take_set_point(profile);
        }
    }
    end_handshake(profile);
    if (is_halted(profile) && !has_arrived(profile)) {
        progress->is_job_new = progress->has_job; /* the move begins anew after the halt */
    }
}

static bool lags(const movifb_cia402 *profile)
{
    const movifb_axis_feedback *feedback = feedback_of(profile);
    return profile->progress.has_job && is_job_answered(profile) &&
           !is_within(feedback->demanded_position, feedback->position,
                      profile->settings.following_window);
}

static movifb_axis_action run(movifb_cia402 *profile, movifb_axis_command *command)
{
    movifb_cia402_progress *progress = &profile->progress;
    if (!progress->has_job) {
        return MOVIFB_AXIS_RAMP_DOWN;
    }
    if (progress->has_next && has_arrived(profile)) {
        begin_next_move(progress);
        end_handshake(profile);
    }
    announce_job(profile);
    command->position = progress->move.position;
    command->speed_mrpm = progress->move.speed_mrpm;
    command->acceleration_rpm_per_s = progress->move.acceleration_rpm_per_s;
    command->deceleration_rpm_per_s = progress->move.deceleration_rpm_per_s;
    command->has_next_move = progress->has_next && progress->blends;
    return MOVIFB_AXIS_RUN;
}

static bool is_at_target(const movifb_cia402 *profile)
{
    const movifb_cia402_progress *progress = &profile->progress;
    const movifb_axis_feedback *feedback = feedback_of(profile);
    if (!progress->has_job) {
        return feedback->is_standing;
    }
    return has_arrived(profile) && is_within(feedback->position, progress->move.position,
                                             profile->settings.position_window);
}

static unsigned status(movifb_cia402 *profile)
{
    movifb_cia402_progress *progress = &profile->progress;
    bool is_reached = movifb_cia402_has_settled(
        profile, &progress->at_target, is_following(profile) && is_at_target(profile),
        progress->has_job ? profile->settings.position_window_ms : 0);
    return (is_reached ? STATUS_TARGET_REACHED : 0U) |
           (progress->is_acknowledged ? STATUS_ACKNOWLEDGED : 0U);
}

const movifb_cia402_mode movifb_cia402_pp = {.number = MODE_PP,
                                             .axis_mode = MOVIFB_AXIS_MOVE,
                                             .objects = objects,
                                             .object_count = MOVIFB_COUNT(objects),
                                             .on_outputs = on_outputs,
                                             .lags = lags,
                                             .run = run,
                                             .deceleration = movifb_cia402_deceleration,
                                             .status = status};
