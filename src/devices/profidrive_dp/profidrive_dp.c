/* Joins the profile's words and parameters to a DP slave. */
#include "movifb/devices/profidrive_dp.h"

#include "../../core/drive_calls.h"
#include "../../core/gate.h"
#include "../../profidrive/pkw.h"
#include "../../profidrive/profile_params.h"
#include "dp_faults.h"
#include "dp_modules.h"
#include "movifb/devices/ds47_records.h"

enum {
    PROFIDRIVE_PROFILE_ID = 0x3A00,
    UNKNOWN_RATE = 255
};

static size_t pkw_words(const movifb_profidrive_dp *drive)
{
    return drive->slave.status.cfg_tag & CFG_HAS_PKW ? PKW_WORDS : 0;
}

static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    movifb_profidrive_dp *drive = user;
    const movifb_drive *profile = &drive->profile.drive;
    /* A stop's zeros are no request, and may be of the layout before the present one. */
    bool is_stop = !gate_is_flowing(&drive->slave.gate);
    size_t skipped = is_stop ? 0 : pkw_words(drive);
    drive->profile.telegram = telegram_of(drive->slave.status.cfg_tag);
    profile->set_outputs(profile->user, words + skipped, count - skipped);
    if (is_stop) {
        movifb_pkw_lose(&drive->pkw);
    } else if (skipped != 0) {
        movifb_pkw_receive(&drive->pkw, words);
    } else {
        movifb_pkw_withdraw(&drive->pkw);
    }
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    movifb_profidrive_dp *drive = user;
    const movifb_drive *profile = &drive->profile.drive;
    size_t skipped = pkw_words(drive);
    drive->profile.telegram = telegram_of(drive->slave.status.cfg_tag);
    if (skipped != 0) {
        movifb_pkw_poll(&drive->pkw, port_now_us(drive->slave_config.port), &drive->idle_us);
        memcpy(words, drive->pkw.response, sizeof drive->pkw.response);
    }
    profile->get_inputs(profile->user, words + skipped, count - skipped);
}

static void on_event(void *user, movifb_event event)
{
    movifb_profidrive_dp *drive = user;
    /* The next run of the master's program must not get the answer to this one's last write. */
    if (event == MOVIFB_EVENT_CLEAR) {
        movifb_pkw_withdraw(&drive->pkw);
    }
    tell_drive(&drive->profile.drive, event);
}

/* P963. */
static uint16_t rate_code(uint32_t bits_per_second)
{
    static const uint32_t rates[] = {9600,    19200,   93750,   187500,   500000, 0,
                                     1500000, 3000000, 6000000, 12000000, 31250,  45450};
    for (size_t code = 0; bits_per_second != 0 && code < MOVIFB_COUNT(rates); code++) {
        if (rates[code] == bits_per_second) {
            return (uint16_t)code;
        }
    }
    return UNKNOWN_RATE;
}

static movifb_result access_parameter(void *user, movifb_access *access)
{
    movifb_profidrive_dp *drive = user;
    const movifb_dp_status *status = &drive->slave.status;
    unsigned skipped = (unsigned)pkw_words(drive);
    drive->params.address = status->address;
    drive->params.rate = rate_code(status->bits_per_second);
    drive->params.telegram = drive->profile.telegram = telegram_of(status->cfg_tag);
    movifb_profile_params_show_signals(&drive->params, status->output_bytes / 2U - skipped,
                                       status->input_bytes / 2U - skipped);
    return movifb_profile_params_access(&drive->params, access);
}

static void start_parameters(movifb_profidrive_dp *drive, const movifb_profidrive_dp_config *config)
{
    static const movifb_dpv1_im0 unknown;
    const movifb_dpv1_im0 *im0 = config->im0 != NULL ? config->im0 : &unknown;
    const profile_identity identity = {
        .manufacturer = im0->manufacturer,
        .device_type = config->device_type,
        .version = (uint16_t)(im0->software_revision[0] * 100U + im0->software_revision[1]),
        .year = config->firmware_year,
        .day_month = config->firmware_day_month};
    movifb_profile_params_init(&drive->params, &drive->profile, &identity);
    drive->ds47_config = (movifb_ds47_config){.drive = &drive->bus_side,
                                              .map_error = movifb_profile_params_error,
                                              .more_params = &drive->params.table};
    /* The axis has checked the table, so neither fails. */
    movifb_ds47_init(drive->executors, MOVIFB_COUNT(drive->executors), &drive->ds47_config);
    movifb_ds47_init(&drive->pkw.executor, 1, &drive->ds47_config);
}

static movifb_result start_slave(movifb_profidrive_dp *drive,
                                 const movifb_profidrive_dp_config *config)
{
    drive->dpv1_config = (movifb_dpv1_config){
        .connections = drive->connections,
        .connection_count = MOVIFB_COUNT(drive->connections),
        .profile = PROFIDRIVE_PROFILE_ID,
        MOVIFB_DPV1_IM0(config->im0),
        MOVIFB_DS47_RECORDS(drive->executors),
    };
    movifb_profidrive_dp_offer(drive, config);
    drive->slave_config.drive = &drive->bus_side;
    drive->slave_config.ident = config->ident;
    drive->slave_config.address = config->address;
    drive->slave_config.dpv1 = &drive->dpv1;
    movifb_result result = movifb_dpv1_init(&drive->dpv1, &drive->dpv1_config);
    return result != MOVIFB_OK ? result : movifb_dp_slave_init(&drive->slave, &drive->slave_config);
}

movifb_result movifb_profidrive_dp_init(movifb_profidrive_dp *drive,
                                        const movifb_profidrive_dp_config *config)
{
    if (config->axis == NULL) {
        return MOVIFB_ERR_DRIVE;
    }
    memset(drive, 0, sizeof *drive);
    movifb_result result = movifb_profidrive_axis_init(
        &drive->profile, config->axis,
        config->source != 0 ? config->source : (uint8_t)MOVIFB_SOURCE_PROFIBUS);
    if (result != MOVIFB_OK) {
        return result;
    }
    drive->bus_side = (movifb_drive){.user = drive,
                                     .set_outputs = set_outputs,
                                     .get_inputs = get_inputs,
                                     .on_event = on_event,
                                     .params = drive->profile.drive.params,
                                     .access = access_parameter,
                                     .access_limit_us = drive->profile.drive.access_limit_us};
    start_parameters(drive, config);
    return start_slave(drive, config);
}

void movifb_profidrive_dp_receive(movifb_profidrive_dp *drive, const uint8_t *bytes, size_t count)
{
    movifb_dp_slave_receive(&drive->slave, bytes, count);
}

uint32_t movifb_profidrive_dp_poll(movifb_profidrive_dp *drive)
{
    drive->idle_us = MOVIFB_MAX_IDLE_US;
    uint32_t idle_us = movifb_dp_slave_poll(&drive->slave);
    wake_within(&idle_us, drive->idle_us);
    movifb_profidrive_dp_diagnose(&drive->slave, drive->profile.source.axis->fault);
    return idle_us;
}
