/* Who commands an axis, and what reaches its control loop. */
#include "axis.h"

#include "axis_faults.h"
#include "drive_calls.h"
#include "handover.h"

/* Nothing announces feedback or a fault from another context, so poll must look. */
#define POWERED_POLL_US   (2 * US_PER_MS)
#define UNPOWERED_POLL_US (20 * US_PER_MS)

static bool is_stop(movifb_axis_action action)
{
    return action < MOVIFB_AXIS_RUN;
}

void movifb_axis_act(movifb_axis *axis, movifb_axis_action action, bool is_switching_off)
{
    movifb_axis_command *command = &axis->command;
    if (!axis->feedback->is_ready || (axis->fault != NULL && !is_stop(action))) {
        action = MOVIFB_AXIS_COAST;
    }
    bool was_holding = axis->is_holding;
    axis->is_holding = action == MOVIFB_AXIS_HOLD;
    if (is_stop(action)) {
        command->speed_mrpm = command->torque_permille = 0;
    } else if (axis->is_holding) {
        axis->held_mrpm = was_holding ? axis->held_mrpm : axis->feedback->speed_mrpm;
        command->speed_mrpm = axis->held_mrpm;
        action = axis->config->can_hold ? MOVIFB_AXIS_HOLD : MOVIFB_AXIS_RUN;
    }
    command->action = (uint8_t)action;
    command->is_switching_off = is_switching_off;

    unsigned slot = movifb_handover_begin_write(&axis->down);
    axis->commands[slot] = *command;
    movifb_handover_end_write(&axis->down, slot);
}

static void switch_off(movifb_axis_source *source)
{
    if (source != NULL) {
        source->calls->switch_off(source);
    }
}

static bool is_bus_number(unsigned number)
{
    return number != MOVIFB_SOURCE_LOCAL && number <= MOVIFB_AXIS_MAX_BUSES;
}

static uint8_t chosen_source(const movifb_axis *axis)
{
    return axis->config->source != NULL ? *axis->config->source : axis->first_bus;
}

static void change_source(movifb_axis *axis)
{
    movifb_axis_source *old = axis->commander;
    axis->source = chosen_source(axis);
    axis->commander = is_bus_number(axis->source) ? axis->buses[axis->source - 1] : NULL;
    axis->may_start_locally = false;
    axis->command =
        (movifb_axis_command){.resets = axis->command.resets, .targets = axis->command.targets};
    movifb_axis_act(axis, MOVIFB_AXIS_COAST, false);
    switch_off(old);
    switch_off(axis->commander);
}

static void update_local(movifb_axis *axis)
{
    const movifb_axis_command *command = &axis->command;
    bool has_stopped = command->is_switching_off && axis->feedback->is_standing;
    axis->may_start_locally &= axis_may_run(axis);
    if (has_stopped || !axis_may_run(axis)) {
        movifb_axis_act(axis, MOVIFB_AXIS_COAST, false);
    }
}

static void update_commander(movifb_axis *axis)
{
    if (axis->commander != NULL) {
        axis->commander->calls->update(axis->commander);
    } else {
        update_local(axis);
    }
}

/* Newer feedback may have replaced the one that said "not ready". The source must still see it. */
static void replay_unreadiness(movifb_axis *axis, movifb_axis_feedback *feedback)
{
    store_shared(&axis->was_unready, false);
    if (feedback->is_ready) {
        feedback->is_ready = false;
        update_commander(axis);
        feedback->is_ready = true;
    }
}

uint32_t movifb_axis_poll(movifb_axis *axis)
{
    movifb_axis_feedback *feedback = &axis->feedbacks[movifb_handover_read(&axis->up)];
    bool has_fault_news = load_shared(&axis->has_fault_news);
    bool has_news = has_fault_news || feedback != axis->feedback;
    axis->feedback = feedback;
    if (axis->source != chosen_source(axis)) {
        change_source(axis);
    }
    if (has_fault_news) {
        movifb_axis_gather_faults(axis);
    }
    if (has_news) {
        if (load_shared(&axis->was_unready)) {
            replay_unreadiness(axis, feedback);
        }
        if (axis->is_acknowledging && feedback->resets == axis->command.resets) {
            movifb_axis_end_acknowledgement(axis);
        }
        update_commander(axis);
    }
    return axis_is_powered(axis) ? POWERED_POLL_US : UNPOWERED_POLL_US;
}

void movifb_axis_acknowledge(movifb_axis *axis)
{
    movifb_axis_poll(axis);
    movifb_axis_begin_acknowledgement(axis);
    /* The pulse goes down even if the source has nothing else to say. */
    movifb_axis_act(axis, axis->is_holding ? MOVIFB_AXIS_HOLD : axis->command.action,
                    axis->command.is_switching_off);
    update_commander(axis);
}

void movifb_axis_run_locally(movifb_axis *axis, bool is_on, int32_t speed_mrpm)
{
    movifb_axis_poll(axis);
    if (axis->source != MOVIFB_SOURCE_LOCAL) {
        return;
    }
    if (!is_on) {
        axis->may_start_locally = axis_may_run(axis);
        if (axis_is_powered(axis)) {
            movifb_axis_act(axis, MOVIFB_AXIS_RAMP_DOWN, true);
            update_local(axis);
        }
    } else if (axis->may_start_locally) {
        axis->command.speed_mrpm = speed_mrpm;
        movifb_axis_act(axis, MOVIFB_AXIS_RUN, false);
    }
}

movifb_result movifb_axis_init(movifb_axis *axis, const movifb_axis_config *config)
{
    movifb_result result =
        config->drive != NULL ? movifb_drive_check_params(config->drive) : MOVIFB_OK;
    if (result == MOVIFB_OK) {
        result = movifb_axis_init_faults(config);
    }
    if (result == MOVIFB_OK) {
        memset(axis, 0, sizeof *axis);
        axis->config = config;
        axis->feedback = &axis->feedbacks[0];
        /* Its cause is a mistake in the firmware, which no acknowledgement removes. */
        axis->unlisted = (movifb_fault){
            .number = UINT16_MAX, .fault_class = MOVIFB_FAULT_CONTROLLER, .is_present = true};
        axis->source = chosen_source(axis);
    }
    return result;
}

void movifb_axis_tell(const movifb_axis_source *source, movifb_event event)
{
    movifb_axis *axis = source->axis;
    for (uint8_t number = 1; number <= MOVIFB_AXIS_MAX_BUSES; number++) {
        if (axis->buses[number - 1] == source) {
            axis->event_source = number;
        }
    }
    if (axis->config->drive != NULL) {
        tell_drive(axis->config->drive, event);
    }
}

movifb_result movifb_axis_access(const movifb_axis *axis, movifb_access *access)
{
    const movifb_drive *drive = axis->config->drive;
    return drive != NULL ? movifb_drive_access(drive, access) : MOVIFB_ERR_NO_INDEX;
}

static movifb_result pass_access(void *user, movifb_access *access)
{
    const movifb_axis_source *source = user;
    return movifb_axis_access(source->axis, access);
}

movifb_result movifb_axis_attach(movifb_axis *axis, movifb_axis_source *source, uint8_t number,
                                 const movifb_axis_source_calls *calls, movifb_drive *drive)
{
    const movifb_drive *vendors = axis->config->drive;
    if (!is_bus_number(number)) {
        return MOVIFB_ERR_SETTING;
    }
    for (unsigned i = 0; i < MOVIFB_AXIS_MAX_BUSES; i++) {
        bool is_its_place = i + 1 == number;
        if (axis->buses[i] != NULL && (axis->buses[i] == source) != is_its_place) {
            return MOVIFB_ERR_SETTING;
        }
    }
    *source = (movifb_axis_source){.calls = calls, .axis = axis};
    drive->user = source;
    if (vendors != NULL) {
        drive->params = vendors->params;
        drive->access = pass_access;
        drive->access_limit_us = vendors->access_limit_us;
    }
    axis->buses[number - 1] = source;
    if (axis->first_bus == 0) {
        axis->first_bus = number;
    }
    if (chosen_source(axis) == number) {
        change_source(axis);
    }
    for (const movifb_fault *fault = axis->fault; fault != NULL && calls->on_fault != NULL;
         fault = fault->next) {
        calls->on_fault(source, fault);
    }
    return MOVIFB_OK;
}
