#include "drive.h"

/*! [table] */
static struct values {
    uint8_t command_source;
    uint16_t rated_rpm, limit_rpm;
    int16_t speed_rpm;
} values;

static const movifb_param table[] = {
    {.index = 1, .type = MOVIFB_U32, .flags = MOVIFB_CONSTANT, .initial = 100, .name = "Firmware"},
    {.index = 10,
     MOVIFB_FIELD(MOVIFB_U8, struct values, command_source),
     .flags = MOVIFB_SETTING | MOVIFB_NEEDS_INHIBIT,
     .maximum = BUS_COUNT - 1,
     .name = "Command source"},
    {.index = 20,
     MOVIFB_FIELD(MOVIFB_U16, struct values, rated_rpm),
     .flags = MOVIFB_SETTING,
     .minimum = 100,
     .maximum = 6000,
     .initial = 1500,
     .quantity = MOVIFB_RPM,
     .name = "Rated speed"},
    {.index = 21,
     MOVIFB_FIELD(MOVIFB_U16, struct values, limit_rpm),
     .flags = MOVIFB_SETTING | MOVIFB_MAPPABLE,
     .maximum = 12000,
     .initial = 3000,
     .quantity = MOVIFB_RPM,
     .name = "Speed limit"},
    {.index = 30,
     MOVIFB_FIELD(MOVIFB_I16, struct values, speed_rpm),
     .flags = MOVIFB_MAPPABLE,
     .quantity = MOVIFB_RPM,
     .name = "Speed"},
};
/*! [table] */

static uint8_t source;
static movifb_axis axis;
movifb_profidrive_axis profiles[BUS_COUNT];

/*! [control] */
/* This motor has no inertia. A real one would ramp here, by the command's action. */
void control_motor(void)
{
    movifb_axis_command command;
    movifb_axis_take_command(&axis, &command);
    int32_t limit_mrpm = values.limit_rpm * INT32_C(1000);
    int32_t mrpm = command.speed_mrpm > limit_mrpm    ? limit_mrpm
                   : command.speed_mrpm < -limit_mrpm ? -limit_mrpm
                                                      : command.speed_mrpm;
    values.speed_rpm = (int16_t)(mrpm / 1000);
    movifb_axis_give_feedback(
        &axis,
        &(movifb_axis_feedback){.is_ready = true, .is_standing = mrpm == 0, .speed_mrpm = mrpm});
    movifb_axis_poll(&axis);
}
/*! [control] */

static bool is_inhibited(void *user)
{
    (void)user;
    return axis.command.action == MOVIFB_AXIS_COAST;
}

/* The axis counts its buses from 1. */
static void follow_source(void *user, const movifb_access *access)
{
    (void)user, (void)access;
    source = (uint8_t)(values.command_source + 1);
}

/*! [drive] */
static const movifb_params params = {.entries = table,
                                     .count = MOVIFB_COUNT(table),
                                     .values = &values,
                                     .is_inhibited = is_inhibited,
                                     .changed = follow_source};
static const movifb_drive drive = {.params = &params};
static const movifb_axis_config config = {
    .drive = &drive, .source = &source, .reference_rpm = &values.rated_rpm};

movifb_result drive_init(void)
{
    movifb_result result = movifb_params_load(&params);
    follow_source(NULL, NULL);
    if (result == MOVIFB_OK) {
        result = movifb_axis_init(&axis, &config);
    }
    for (unsigned bus = 0; result == MOVIFB_OK && bus < BUS_COUNT; bus++) {
        result = movifb_profidrive_axis_init(&profiles[bus], &axis, (uint8_t)(bus + 1));
    }
    return result;
}
/*! [drive] */
