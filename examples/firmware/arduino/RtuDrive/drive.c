/* The drive's words, parameters and configuration. This tab is compiled as C, whose initializers
 * may skip fields: the AVR's C++ compiler refuses that. An Uno has too little RAM for the axis, so
 * this is a plain drive object with PROFIdrive's state machine. */
#include "drive.h"

#include <movifb/profidrive/control.h>

static struct values {
    uint8_t full_duty;
} values;

static const movifb_param table[] = {
    {.index = 1,
     MOVIFB_FIELD(MOVIFB_U8, struct values, full_duty),
     .flags = MOVIFB_WRITABLE,
     .initial = 255},
};

static movifb_profidrive machine;
static int32_t speed; /* in 1/0x4000 of full speed */

/* There is no ramp and no encoder: a stop ends at once, and the setpoint passes for the speed. */
static const movifb_profidrive_feedback feedback = {.standstill = true};

/* A lost bus delivers zeros here. A word without "control by PLC" stops the motor too. */
static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    (void)user, (void)count;
    const int32_t full = MOVIFB_PROFIDRIVE_NOMINAL;
    movifb_profidrive_receive(&machine, words[0] & MOVIFB_STW1_CONTROL_BY_PLC ? words[0] : 0);
    movifb_profidrive_update(&machine, &feedback);
    speed = machine.action == MOVIFB_PROFIDRIVE_RUN ? (int16_t)words[1] : 0;
    speed = speed > full ? full : speed < -full ? -full : speed;
    set_bridge(machine.action != MOVIFB_PROFIDRIVE_COAST, (int)(speed * values.full_duty / full));
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    (void)user, (void)count;
    movifb_profidrive_update(&machine, &feedback);
    words[0] = machine.status;
    words[1] = (uint16_t)speed;
}

static const movifb_params params = {
    .entries = table, .count = MOVIFB_COUNT(table), .values = &values};
static const movifb_drive motor = {
    .set_outputs = set_outputs, .get_inputs = get_inputs, .params = &params};

/* Serial does not tell when each byte came, so a frame ends by its length. */
static const movifb_modbus_line line = {
    .address = 8, .bits_per_second = BITS_PER_SECOND, .framing = &movifb_modbus_by_length};

static movifb_modbus_drive_config config = {
    .drive = &motor,
    .output_words = 2,
    .input_words = 2,
    .params_offset = 1000,
    .timeout_us = 2000000, /* long enough for a master that is run by hand; by default 500 ms */
    .line = &line,
};

movifb_modbus_rtu_drive drive;

movifb_result drive_init(const movifb_port *port)
{
    config.port = port;
    movifb_result result = movifb_params_load(&params);
    return result != MOVIFB_OK ? result : movifb_modbus_rtu_drive_init(&drive, &config);
}
