/* PROFIdrive on PROFIBUS. The test drive gives the axis its parameters, and gets a copy of the
 * words that reach the profile, so that the judge of PROFIBUS follows them.
 *
 *   event 02   a fault comes and goes      event 04   the drive is ready, or no longer
 *   event 03   its cause comes or goes     event 05   the source changes */
#include <movifb/devices/profidrive_dp.h>

#include "profibus.h"

enum {
    IDENT = 0x1234,
    ON_BITS = 0x000F,
    BY_PLC = 0x0400
};

static test_drive *const drive = &bench.drives[0];
static movifb_fault fault = {.number = 7};
static movifb_axis axis;
static movifb_profidrive_dp profibus;
static void (*set_profile_outputs)(void *user, const uint16_t *words, size_t count);

static struct plant {
    uint8_t source;
    bool is_ready, has_cause;
    bool was_switched_off; /* since the last fault, loss, change of source or lack of readiness */
} plant;

static void copy_outputs(void *user, const uint16_t *words, size_t count)
{
    drive->object.set_outputs(drive->object.user, words, count);
    set_profile_outputs(user, words, count);
    if (words[0] == 0 || (words[0] & (BY_PLC | 7)) == (BY_PLC | 6)) {
        plant.was_switched_off = words[0] != 0;
    }
}

static void power_up(const movifb_port *port, uint32_t bits_per_second, uint8_t variant)
{
    static const movifb_dpv1_im0 im0 = {.manufacturer = 1, .order_number = "A-1"};
    static movifb_axis_config axis_config;
    static movifb_profidrive_dp_config config;
    plant = (struct plant){.source = MOVIFB_SOURCE_PROFIBUS, .is_ready = true};
    axis_config = (movifb_axis_config){.drive = &drive->object,
                                       .source = &plant.source,
                                       .reference_rpm = &drive->state.values.ramp,
                                       .faults = &fault,
                                       .fault_count = 1,
                                       .can_hold = variant & 1,
                                       .can_jog = variant & 2};
    config = (movifb_profidrive_dp_config){.axis = &axis,
                                           .port = port,
                                           .ident = IDENT,
                                           .address = 8,
                                           .im0 = variant & 4 ? &im0 : NULL,
                                           .bits_per_second = bits_per_second};
    REQUIRE(movifb_axis_init(&axis, &axis_config) == MOVIFB_OK);
    REQUIRE(movifb_profidrive_dp_init(&profibus, &config) == MOVIFB_OK);
    set_profile_outputs = profibus.profile.drive.set_outputs;
    profibus.profile.drive.set_outputs = copy_outputs;
}

static void receive(const uint8_t *bytes, size_t count)
{
    movifb_profidrive_dp_receive(&profibus, bytes, count);
}

static void control_motor(void)
{
    movifb_axis_command command;
    movifb_axis_take_command(&axis, &command);
    movifb_axis_give_feedback(&axis, &(movifb_axis_feedback){.is_ready = plant.is_ready,
                                                             .is_standing = command.speed_mrpm == 0,
                                                             .speed_mrpm = command.speed_mrpm});
    movifb_axis_poll(&axis);
}

static uint32_t poll_all(void)
{
    control_motor();
    uint32_t idle_us = movifb_profidrive_dp_poll(&profibus);
    if (axis.command.action >= MOVIFB_AXIS_RUN) {
        REQUIRE(plant.was_switched_off && plant.is_ready && !plant.has_cause);
        REQUIRE(plant.source == MOVIFB_SOURCE_PROFIBUS);
        REQUIRE((drive->state.outputs[0] & ON_BITS) == ON_BITS);
    }
    return idle_us;
}

static void on_event(uint8_t number, span data)
{
    (void)data;
    if (number == 2 || number == 3) {
        movifb_axis_set_fault(&axis, &fault, true);
        plant.has_cause ^= number == 3;
        movifb_axis_set_fault(&axis, &fault, plant.has_cause);
    } else if (number == 4) {
        plant.is_ready = !plant.is_ready;
    } else {
        plant.source ^= MOVIFB_SOURCE_PROFIBUS;
    }
    control_motor();
    /* A master whose word in force is "off" has switched off already. */
    plant.was_switched_off &= !(profibus.profile.machine.control & 1);
}

void fuzz_profidrive_dp(span input)
{
    const station subject = {
        .slave = &profibus.slave,
        .ident = IDENT,
        .user_prm = BYTES("\x80\0\0"),
        .power_up = power_up,
        .receive = receive,
        .poll = poll_all,
        .event = on_event,
        .judged.has_pkw = true,
    };
    profibus_run(&subject, input);
}
