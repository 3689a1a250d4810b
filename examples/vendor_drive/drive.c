#include "drive.h"

#include <movifb/profidrive/control.h>

enum {
    P_COMMAND_SOURCE = 10
};

static movifb_profidrive machine;
static uint16_t setpoint;

/*! [table] */
static struct values {
    uint8_t command_source;
    uint16_t rated_rpm, limit_rpm;
    int16_t speed_rpm;
} values;

static const movifb_param table[] = {
    {.index = 1, .type = MOVIFB_U32, .flags = MOVIFB_CONSTANT, .initial = 100, .name = "Firmware"},
    {.index = P_COMMAND_SOURCE,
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

/* This motor has no inertia. A real one would ramp here, by the machine's action. */
static void update(void)
{
    movifb_profidrive_update(&machine, &(movifb_profidrive_feedback){.standstill = true});
    int32_t rpm = movifb_speed_of_word(setpoint, MOVIFB_PROFIDRIVE_NOMINAL, values.rated_rpm);
    rpm = rpm > values.limit_rpm    ? values.limit_rpm
          : rpm < -values.limit_rpm ? -values.limit_rpm
                                    : rpm;
    values.speed_rpm = (int16_t)(machine.action == MOVIFB_PROFIDRIVE_RUN ? rpm : 0);
}

/*! [words] */
/* Only the selected bus commands. When it is lost, its zeros stop the motor. */
static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    (void)count;
    if (*(const bus *)user != values.command_source) {
        return;
    }
    movifb_profidrive_receive(&machine, words[0]);
    if (words[0] & MOVIFB_STW1_CONTROL_BY_PLC) {
        setpoint = words[1];
    }
    update();
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    (void)user, (void)count;
    update();
    words[0] = machine.status;
    words[1] = movifb_word_of_speed(values.speed_rpm, MOVIFB_PROFIDRIVE_NOMINAL, values.rated_rpm);
}
/*! [words] */

static bool is_inhibited(void *user)
{
    (void)user;
    return machine.action == MOVIFB_PROFIDRIVE_COAST;
}

/* A new master must switch the drive on itself. */
static void forget_command(void)
{
    machine = (movifb_profidrive){0};
    update();
}

static void on_change(void *user, const movifb_access *access)
{
    (void)user;
    if (access->index == P_COMMAND_SOURCE) {
        forget_command();
    }
}

/* A CANopen reset loads the table anew, and with it the command source. */
static void on_event(void *user, movifb_event event)
{
    (void)user;
    if (event == MOVIFB_EVENT_RESET) {
        forget_command();
    }
}

/*! [drive] */
static const movifb_params params = {.entries = table,
                                     .count = MOVIFB_COUNT(table),
                                     .values = &values,
                                     .is_inhibited = is_inhibited,
                                     .changed = on_change};

static bus names[BUS_COUNT] = {BUS_MODBUS, BUS_PROFIBUS, BUS_CANOPEN};

#define DRIVE(name)                                                                                \
    {                                                                                              \
        .user = &names[name], .set_outputs = set_outputs, .get_inputs = get_inputs,                \
        .on_event = on_event, .params = &params                                                    \
    }

const movifb_drive drives[BUS_COUNT] = {DRIVE(BUS_MODBUS), DRIVE(BUS_PROFIBUS), DRIVE(BUS_CANOPEN)};

movifb_result drive_init(void)
{
    return movifb_params_load(&params);
}
/*! [drive] */
