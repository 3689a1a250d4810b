#include "profile_params.h"

#include "../core/axis.h"
#include "../core/deadline.h"
#include "../core/drive_calls.h"
#include "../core/table.h"
#include "axis_source.h"
#include "ds47_parts.h"
#include "fault_buffer.h"
#include "profile_table.h"
#include "reference_speed.h"
#include "signals.h"

/* The code of a MOVIFB_ERR_VENDOR that is a DS47 error, which is its low byte. */
#define PROFILE_ERROR UINT32_C(0xFFFFFF00)

#define WAIT_UNIT_US (10 * US_PER_MS)

enum {
    MAY_ONLY_BE_RESET = 0x06,
    NO_RIGHT_TO_CHANGE = 0x0B
};

static movifb_axis *axis_of(const movifb_profidrive_params *params)
{
    return params->profile->source.axis;
}

static const movifb_params *vendors_table(const movifb_profidrive_params *params)
{
    return params->profile->drive.params;
}

static bool is_list(unsigned index)
{
    return index >= P_FIRST_LIST && index <= P_LAST_LIST;
}

/* The next number of either table, or 0. */
static uint16_t number_after(const movifb_profidrive_params *params, uint16_t number)
{
    do {
        uint16_t own = movifb_params_next_index(&params->table, number);
        uint16_t vendors = movifb_params_next_index(vendors_table(params), number);
        number = own == 0 || (vendors != 0 && vendors < own) ? vendors : own;
    } while (is_list(number));
    return number;
}

/* It goes on from the last read, or a whole list would take time by the square of its length. */
static uint16_t nth_number(movifb_profidrive_params *params, unsigned count)
{
    if (count < params->listed_count) {
        params->listed_count = params->last_listed = 0;
    }
    for (; params->listed_count < count; params->listed_count++) {
        uint16_t next = number_after(params, params->last_listed);
        if (next == 0) {
            return 0;
        }
        params->last_listed = next;
    }
    return params->last_listed;
}

/* A 0 ends all the lists, so a full one ends with the number of the next. */
static uint16_t listed_number(movifb_profidrive_params *params, const movifb_access *access)
{
    uint16_t number = nth_number(
        params, (access->index - (unsigned)P_FIRST_LIST) * NUMBERS_IN_LIST + access->subindex + 1);
    if (access->subindex < NUMBERS_IN_LIST || number == 0) {
        return number;
    }
    return access->index < P_LAST_LIST ? (uint16_t)(access->index + 1) : 0;
}

static movifb_result read_own(movifb_profidrive_params *params, movifb_access *access)
{
    const movifb_axis *axis = axis_of(params);
    params->status = movifb_profidrive_axis_status(params->profile);
    params->control = params->profile->machine.control;
    params->warning = axis->feedback->warning;
    uint32_t reference = movifb_reference_speed_read(axis);
    memcpy(&params->reference_rpm, &reference, sizeof reference);

    movifb_result result = movifb_params_access(&params->table, access);
    if (result == MOVIFB_OK && access->service == MOVIFB_READ && is_list(access->index)) {
        access->value = listed_number(params, access);
    }
    return result;
}

static movifb_result refuse(movifb_access *access, uint8_t error)
{
    access->value = PROFILE_ERROR | error;
    return MOVIFB_ERR_VENDOR;
}

static movifb_result run_command(const movifb_axis *axis, movifb_access *access, uint8_t service)
{
    if (access->value == 0) {
        return MOVIFB_OK;
    }
    if (service == MOVIFB_FACTORY_RESET && axis_is_powered(axis)) {
        return MOVIFB_ERR_NEEDS_INHIBIT;
    }
    access->service = service;
    return movifb_axis_access(axis, access);
}

static movifb_result write_own(movifb_profidrive_params *params, movifb_access *access)
{
    movifb_axis *axis = axis_of(params);
    movifb_access trial = *access;
    trial.service = MOVIFB_TRY_WRITE;
    movifb_result result = movifb_params_access(&params->table, &trial);
    if (result != MOVIFB_OK) {
        return result;
    }
    movifb_axis_poll(axis);
    switch (access->index) {
    case P_MAY_CHANGE:
        params->may_change = (uint16_t)access->value;
        return MOVIFB_OK;
    case P_SITUATIONS:
        if (access->value != 0) {
            return refuse(access, MAY_ONLY_BE_RESET);
        }
        movifb_fault_buffer_clear(&params->faults, axis->fault);
        return MOVIFB_OK;
    case P_FACTORY_SETTINGS:
        return run_command(axis, access, MOVIFB_FACTORY_RESET);
    case P_REFERENCE_SPEED:
        return movifb_reference_speed_write(axis, access);
    default:
        return run_command(axis, access, MOVIFB_SAVE_ALL);
    }
}

movifb_result movifb_profile_params_access(movifb_profidrive_params *params, movifb_access *access)
{
    bool is_own = movifb_params_first(vendors_table(params), access->index) == NULL &&
                  movifb_params_first(&params->table, access->index) != NULL;
    if (is_write(access->service) && !params->may_change && access->index != P_MAY_CHANGE) {
        return refuse(access, NO_RIGHT_TO_CHANGE);
    }
    if (!is_own) {
        return movifb_axis_access(axis_of(params), access);
    }
    return is_write(access->service) ? write_own(params, access) : read_own(params, access);
}

uint16_t movifb_profile_params_error(uint8_t request_id, movifb_ds47_error error,
                                     movifb_result result, uint32_t code)
{
    (void)request_id;
    bool is_own = result == MOVIFB_ERR_VENDOR && (code & PROFILE_ERROR) == PROFILE_ERROR;
    return is_own ? (uint8_t)code : (uint16_t)error;
}

void movifb_profile_params_show_signals(movifb_profidrive_params *params, unsigned output_words,
                                        unsigned input_words)
{
    const telegram_signals *signals = movifb_signals_of(params->profile->telegram);
    for (unsigned i = 0; i < MOST_TELEGRAM_WORDS; i++) {
        params->output_signals[i] = i < output_words ? signals->outputs[i] : 0;
        params->input_signals[i] = i < input_words ? signals->inputs[i] : 0;
    }
}

static uint16_t longest_wait_10ms(const movifb_drive *drive)
{
    uint32_t units = (access_limit_us(drive) + WAIT_UNIT_US - 1) / WAIT_UNIT_US;
    return units < UINT16_MAX ? (uint16_t)units : UINT16_MAX;
}

void movifb_profile_params_init(movifb_profidrive_params *params, movifb_profidrive_axis *profile,
                                const profile_identity *identity)
{
    /* One drive object. It is an axis of class 1 alone, with the id 1. */
    const uint16_t drive_object[] = {identity->manufacturer,
                                     identity->device_type,
                                     identity->version,
                                     identity->year,
                                     identity->day_month,
                                     1,
                                     1,
                                     1};
    params->profile = profile;
    memcpy(params->unit, drive_object, sizeof params->unit);
    memcpy(params->drive_object, drive_object, sizeof params->drive_object);
    params->access_limits[0] = MOVIFB_DS47_MAX_BYTES;
    params->access_limits[1] = MAX_PARAMETERS;
    params->access_limits[2] = longest_wait_10ms(&profile->drive);
    movifb_profile_table_init(params);
    movifb_profidrive_axis_keep_faults(profile, &params->faults);
}
