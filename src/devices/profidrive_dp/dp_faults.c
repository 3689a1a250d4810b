/* Faults in the diagnosis, and the GSD file that names them. */
#include "dp_faults.h"

#include "dp_modules.h"

/* The errors of a channel block. */
enum {
    HARDWARE_OR_SOFTWARE = 16,
    MAINS,
    DC_LINK,
    POWER_STAGE,
    OVERHEATED,
    EARTH,
    MOTOR_OVERLOAD,
    BUS,
    SAFETY,
    FEEDBACK,
    BRAKE_CHOPPER = 28,
    EXTERNAL,
    APPLICATION,
    SETTINGS
};

enum {
    BOTH_DIRECTIONS = 0xC0,
    STATUS_MESSAGE_BYTES = 6,
    STATUS_MESSAGE = 0x81,
    FAULT_NUMBER_BIT = 24 /* after the message's type, slot and specifier */
};

static const uint8_t channel_errors[] = {
    [MOVIFB_FAULT_OTHER] = APPLICATION,
    [MOVIFB_FAULT_CONTROLLER] = HARDWARE_OR_SOFTWARE,
    [MOVIFB_FAULT_MAINS] = MAINS,
    [MOVIFB_FAULT_OVERVOLTAGE] = DC_LINK,
    [MOVIFB_FAULT_UNDERVOLTAGE] = DC_LINK,
    [MOVIFB_FAULT_OVERCURRENT] = POWER_STAGE,
    [MOVIFB_FAULT_POWER_STAGE] = POWER_STAGE,
    [MOVIFB_FAULT_OVERHEATED] = OVERHEATED,
    [MOVIFB_FAULT_EARTH] = EARTH,
    [MOVIFB_FAULT_MOTOR_OVERLOAD] = MOTOR_OVERLOAD,
    [MOVIFB_FAULT_BUS] = BUS,
    [MOVIFB_FAULT_SAFETY] = SAFETY,
    [MOVIFB_FAULT_ENCODER] = FEEDBACK,
    [MOVIFB_FAULT_BRAKE_CHOPPER] = BRAKE_CHOPPER,
    [MOVIFB_FAULT_EXTERNAL] = EXTERNAL,
    [MOVIFB_FAULT_FOLLOWING_ERROR] = APPLICATION,
    [MOVIFB_FAULT_SETTINGS] = SETTINGS,
};

void movifb_profidrive_dp_diagnose(movifb_dp_slave *slave, const movifb_fault *fault)
{
    if (fault == NULL || !(slave->status.prm_tag & PRM_REPORTS_FAULTS)) {
        movifb_dp_slave_diagnose(slave, 0, NULL, 0);
        return;
    }
    const uint8_t blocks[DIAGNOSIS_BYTES] = {MOVIFB_DP_CHANNEL_BLOCK,
                                             BOTH_DIRECTIONS,
                                             channel_errors[fault->fault_class],
                                             MOVIFB_DP_DEVICE_BLOCK | STATUS_MESSAGE_BYTES,
                                             STATUS_MESSAGE,
                                             0,
                                             0,
                                             (uint8_t)(fault->number >> 8),
                                             (uint8_t)fault->number};
    movifb_dp_slave_diagnose(slave, MOVIFB_DP_DIAG_EXT_DIAG, blocks, sizeof blocks);
}

movifb_result movifb_profidrive_dp_write_gsd(const movifb_profidrive_dp *drive,
                                             const movifb_gsd_info *info,
                                             const movifb_writer *writer)
{
    static const movifb_gsd_switch diagnosis = {
        .name = "Faults in the diagnosis", .texts = {"off", "on"}, .offset = PRM_OPTIONS};
    static const movifb_text channel_texts[] = {
        {HARDWARE_OR_SOFTWARE, "Hardware or software"},
        {MAINS, "Mains"},
        {DC_LINK, "DC link"},
        {POWER_STAGE, "Power stage"},
        {OVERHEATED, "Electronics overheated"},
        {EARTH, "Earth fault"},
        {MOTOR_OVERLOAD, "Motor overload"},
        {BUS, "Bus"},
        {SAFETY, "Safety channel"},
        {FEEDBACK, "Speed or position feedback"},
        {BRAKE_CHOPPER, "Brake chopper"},
        {EXTERNAL, "External fault"},
        {APPLICATION, "Application"},
        {SETTINGS, "Settings"},
    };
    const movifb_axis_config *axis = drive->profile.source.axis->config;
    const movifb_dpv1_im0 *im0 = drive->dpv1_config.im0;
    const movifb_gsd_diagnosis texts = {.channel_texts = channel_texts,
                                        .channel_text_count = MOVIFB_COUNT(channel_texts),
                                        .faults = axis->faults,
                                        .fault_count = axis->fault_count,
                                        .fault_number_bit = FAULT_NUMBER_BIT};
    const movifb_gsd_info whole = {.vendor = info->vendor,
                                   .model = info->model,
                                   .revision = info->revision,
                                   .comment = info->comment,
                                   .switches = &diagnosis,
                                   .switch_count = 1,
                                   .order_number = im0 != NULL ? im0->order_number : NULL,
                                   .diagnosis = &texts};
    return movifb_dp_write_gsd(&drive->slave, &whole, writer);
}
