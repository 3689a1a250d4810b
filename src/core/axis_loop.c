/* The calls of an axis that may come from another context than poll's. */
#include "handover.h"

void movifb_axis_take_command(movifb_axis *axis, movifb_axis_command *command)
{
    *command = axis->commands[movifb_handover_read(&axis->down)];
    command->resets_faults = command->resets != axis->taken_resets;
    command->has_new_target = command->targets != axis->taken_targets;
    axis->taken_resets = command->resets;
    axis->taken_targets = command->targets;
}

void movifb_axis_give_feedback(movifb_axis *axis, const movifb_axis_feedback *feedback)
{
    unsigned slot = movifb_handover_begin_write(&axis->up);
    axis->feedbacks[slot] = *feedback;
    axis->feedbacks[slot].resets = axis->taken_resets;
    axis->feedbacks[slot].targets = axis->taken_targets;
    movifb_handover_end_write(&axis->up, slot);
    if (!feedback->is_ready) {
        store_shared(&axis->was_unready, true);
    }
}

static bool is_listed(const movifb_axis_config *config, const movifb_fault *fault)
{
    for (size_t i = 0; i < config->fault_count; i++) {
        if (&config->faults[i] == fault) {
            return true;
        }
    }
    return false;
}

void movifb_axis_set_fault(movifb_axis *axis, movifb_fault *fault, bool is_present)
{
    if (is_present == (load_shared(&fault->is_present) != 0)) {
        return;
    }
    store_shared(&fault->is_present, is_present);
    if (is_present) {
        movifb_fault *raised = is_listed(axis->config, fault) ? fault : &axis->unlisted;
        store_shared(&raised->was_raised, true);
        store_shared(&axis->has_fault_news, true);
    }
}
