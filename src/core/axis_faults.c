#include "axis_faults.h"

#include "handover.h"

enum {
    HIGHEST_NUMBER = 32767
};

static bool is_sound(const movifb_fault *faults, size_t position)
{
    const movifb_fault *fault = &faults[position];
    for (size_t i = 0; i < position; i++) {
        if (faults[i].number == fault->number) {
            return false;
        }
    }
    return fault->number != 0 && fault->number <= HIGHEST_NUMBER &&
           fault->fault_class <= MOVIFB_FAULT_SETTINGS;
}

movifb_result movifb_axis_init_faults(const movifb_axis_config *config)
{
    if ((config->faults == NULL) != (config->fault_count == 0)) {
        return MOVIFB_ERR_SETTING;
    }
    for (size_t i = 0; i < config->fault_count; i++) {
        if (!is_sound(config->faults, i)) {
            return MOVIFB_ERR_SETTING;
        }
    }
    for (size_t i = 0; i < config->fault_count; i++) {
        movifb_fault *fault = &config->faults[i];
        fault->is_present = fault->was_raised = false;
    }
    return MOVIFB_OK;
}

void movifb_axis_latch(movifb_axis *axis, movifb_fault *fault)
{
    movifb_fault **end = &axis->latched;
    fault->is_acknowledged = false;
    for (; *end != NULL; end = &(*end)->next) {
        if (*end == fault) {
            return;
        }
    }
    fault->next = NULL;
    *end = fault;
    axis->fault = axis->latched;
    axis->may_start_locally = false;
    for (unsigned i = 0; i < MOVIFB_AXIS_MAX_BUSES; i++) {
        movifb_axis_source *bus = axis->buses[i];
        if (bus != NULL && bus->calls->on_fault != NULL) {
            bus->calls->on_fault(bus, fault);
        }
    }
}

static void gather(movifb_axis *axis, movifb_fault *fault)
{
    if (load_shared(&fault->was_raised)) {
        store_shared(&fault->was_raised, false);
        movifb_axis_latch(axis, fault);
    }
}

/* Each flag is cleared before what it announces is read, so no fault slips between the two. */
void movifb_axis_gather_faults(movifb_axis *axis)
{
    store_shared(&axis->has_fault_news, false);
    for (size_t i = 0; i < axis->config->fault_count; i++) {
        gather(axis, &axis->config->faults[i]);
    }
    gather(axis, &axis->unlisted);
}

static bool is_over(const movifb_fault *fault)
{
    return fault->is_acknowledged && !load_shared(&fault->is_present);
}

void movifb_axis_end_acknowledgement(movifb_axis *axis)
{
    for (movifb_fault **link = &axis->latched; *link != NULL;) {
        if (is_over(*link)) {
            *link = (*link)->next;
        } else {
            link = &(*link)->next;
        }
    }
    axis->fault = axis->latched;
    axis->is_acknowledging = false;
    for (unsigned i = 0; i < MOVIFB_AXIS_MAX_BUSES; i++) {
        movifb_axis_source *bus = axis->buses[i];
        if (bus != NULL && bus->calls->on_acknowledged != NULL) {
            bus->calls->on_acknowledged(bus);
        }
    }
}

void movifb_axis_begin_acknowledgement(movifb_axis *axis)
{
    bool are_all_over = true;
    for (movifb_fault *fault = axis->latched; fault != NULL; fault = fault->next) {
        fault->is_acknowledged = true;
        are_all_over &= is_over(fault);
    }
    axis->command.resets++;
    axis->is_acknowledging = axis->latched != NULL;
    if (axis->is_acknowledging && are_all_over) {
        movifb_axis_end_acknowledgement(axis);
    }
}
