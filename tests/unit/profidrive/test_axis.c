/* PROFIdrive's words on an axis, without a bus. */
#include "axis_rig.h"
#include "hex.h"

#include "movifb/profidrive/telegrams.h"

static axis_rig *rig;
static movifb_profidrive_axis plc, other;

static void start(void)
{
    rig = axis_rig_start(1);
    assert_int_equal(movifb_profidrive_axis_init(&plc, &rig->axis, 1), MOVIFB_OK);
    assert_int_equal(movifb_profidrive_axis_init(&other, &rig->axis, 2), MOVIFB_OK);
}

/* Returns the action that the control loop then takes. */
static uint8_t send(const movifb_profidrive_axis *profile, const char *text)
{
    hex_bytes bytes = hex(text);
    uint16_t words[10] = {0};
    for (size_t i = 0; i < bytes.count / 2; i++) {
        words[i] = (uint16_t)(bytes.bytes[2 * i] << 8 | bytes.bytes[2 * i + 1]);
    }
    profile->drive.set_outputs(profile->drive.user, words, bytes.count / 2);
    return axis_rig_cycle(rig);
}

#define expect_inputs(profile, text) expect_inputs_at(HERE, profile, text)
static void expect_inputs_at(place where, const movifb_profidrive_axis *profile, const char *text)
{
    uint16_t words[12] = {0};
    size_t count = hex(text).count / 2;
    profile->drive.get_inputs(profile->drive.user, words, count);
    assert_words_at(where, words, count, text);
}

static void start_running(void)
{
    start();
    send(&plc, "047E 0000");
    assert_int_equal(send(&plc, "047F 2000"), MOVIFB_AXIS_RUN);
}

enum {
    S1 = MOVIFB_S1_INHIBITED,
    S2 = MOVIFB_S2_READY,
    S3 = MOVIFB_S3_SWITCHED_ON,
    S4 = MOVIFB_S4_OPERATION,
    RAMP = MOVIFB_S5_RAMP_STOP,
    QUICK = MOVIFB_S5_QUICK_STOP
};

/* The profile's table, followed to its end, for a motor that turns. */
static void every_state_takes_every_command(void **state)
{
    (void)state;
    static const char *const ways[][3] = {
        [S1] = {"0000", "0000", "0000"},   [S2] = {"047E", "047E", "047E"},
        [S3] = {"047E", "0477", "0477"},   [S4] = {"047E", "047F", "047F"},
        [RAMP] = {"047E", "047F", "047E"}, [QUICK] = {"047E", "047F", "047B"}};
    /* By STW1's bits 0 to 3: ON, no OFF2, no OFF3, enable operation. */
    static const uint8_t next[][16] = {
        [S1] = {S1, S1, S1, S1, S1, S1, S2, S1, S1, S1, S1, S1, S1, S1, S2, S1},
        [S2] = {S1, S1, S1, S1, S1, S1, S2, S3, S1, S1, S1, S1, S1, S1, S2, S4},
        [S3] = {S1, S1, S1, S1, S1, S1, S2, S3, S1, S1, S1, S1, S1, S1, S2, S4},
        [S4] = {S1, S1, S1, S1, S1, S1, S2, S3, S1, S1, QUICK, QUICK, S1, S1, RAMP, S4},
        [RAMP] = {S1, S1, S1, S1, S1, S1, S2, S3, S1, S1, QUICK, QUICK, S1, S1, RAMP, S4},
        [QUICK] = {S1, S1, S1, S1, S1, S1, S2, S1, S1, S1, QUICK, QUICK, S1, S1, QUICK, QUICK}};
    static const struct {
        uint8_t status, action; /* ZSW1 & 47 */
    } shown[] = {[S1] = {0x40, MOVIFB_AXIS_COAST},       [S2] = {0x01, MOVIFB_AXIS_COAST},
                 [S3] = {0x03, MOVIFB_AXIS_COAST},       [S4] = {0x07, MOVIFB_AXIS_RUN},
                 [RAMP] = {0x03, MOVIFB_AXIS_RAMP_DOWN}, [QUICK] = {0x03, MOVIFB_AXIS_QUICK_STOP}};
    for (unsigned from = S1; from <= QUICK; from++) {
        for (uint16_t bits = 0; bits < 16; bits++) {
            start();
            rig->keeps_speed = true;
            rig->feedback.is_standing = false;
            FOR_EACH (i, ways[from]) {
                send(&plc, ways[from][i]);
            }
            assert_int_equal(plc.machine.state, from);
            uint16_t word = 0x0470 | bits;
            unsigned to = next[from][bits];
            plc.drive.set_outputs(plc.drive.user, &word, 1);
            assert_int_equal(axis_rig_cycle(rig), shown[to].action);
            assert_int_equal(rig->command.is_switching_off, to == RAMP || to == QUICK);
            plc.drive.get_inputs(plc.drive.user, &word, 1);
            assert_int_equal(plc.machine.state, to);
            assert_int_equal(word & 0x47, shown[to].status);
        }
    }
}

static void a_stop_ends_at_the_standstill_without_another_word(void **state)
{
    (void)state;
    start_running();
    assert_int_equal(send(&plc, "047E 2000"), MOVIFB_AXIS_RAMP_DOWN);
    assert_int_equal(rig->command.speed_mrpm, 0);
    assert_int_equal(axis_rig_cycle(rig), MOVIFB_AXIS_COAST);
    expect_inputs(&plc, "0231 0000");
}

static void speeds_are_shares_of_the_reference(void **state)
{
    (void)state;
    start_running();
    send(&plc, "047F E000");
    assert_int_equal(rig->command.speed_mrpm, -750000);
    expect_inputs(&plc, "0737 E000");

    plc.telegram = 2;
    send(&plc, "047F E000 0000 1000");
    assert_int_equal(rig->command.speed_mrpm, -750000);
    expect_inputs(&plc, "0737 E000 0000 0000");
    send(&plc, "047F 0000 8000 0000");
    assert_int_equal(rig->command.speed_mrpm, 46); /* 1500 rpm / 32768 */

    rig->keeps_speed = true;
    rig->feedback.speed_mrpm = 3000000;
    axis_rig_cycle(rig);
    expect_inputs(&plc, "0237 7FFF FFFF 0000");
    plc.telegram = 1;
    expect_inputs(&plc, "0237 7FFF");
}

static void the_tolerance_is_a_hundredth_of_the_reference(void **state)
{
    (void)state;
    static const struct {
        int32_t speed_mrpm;
        const char *status;
    } rows[] = {{734999, "0237"}, {735000, "0737"}, {765000, "0737"}, {765001, "0237"}};
    start_running();
    rig->keeps_speed = true;
    FOR_EACH (i, rows) {
        rig->feedback.speed_mrpm = rows[i].speed_mrpm;
        axis_rig_cycle(rig);
        expect_inputs(&plc, rows[i].status);
    }
}

static void further_inputs_carry_the_fault_and_the_load(void **state)
{
    (void)state;
    start();
    rig->feedback.warning = 0x0123;
    rig->feedback.current_permille = 1000;
    rig->feedback.torque_permille = -500;
    rig->feedback.power_permille = 250;
    axis_rig_trip(rig, RIG_OVERLOAD);
    axis_rig_cycle(rig);
    axis_rig_trip(rig, RIG_OVERCURRENT);
    expect_inputs(&plc, "02C8 0000 012C 0123 4000 E000 1000 0048 0000 0000 0000");
    plc.telegram = 20;
    expect_inputs(&plc, "02C8 0000 4000 E000 1000 0048");
}

static void the_ramp_bits_and_jogs_become_actions(void **state)
{
    (void)state;
    static const struct {
        const char *words;
        uint8_t action, without_capability;
        int32_t speed_mrpm;
    } rows[] = {{"045F 4000", MOVIFB_AXIS_HOLD, MOVIFB_AXIS_RUN, 750000},
                {"046F 4000", MOVIFB_AXIS_QUICK_STOP, MOVIFB_AXIS_QUICK_STOP, 0},
                {"043F 4000", MOVIFB_AXIS_RAMP_DOWN, MOVIFB_AXIS_RAMP_DOWN, 0},
                {"053F 4000", MOVIFB_AXIS_JOG_1, MOVIFB_AXIS_RAMP_DOWN, 0},
                {"063F 4000", MOVIFB_AXIS_JOG_2, MOVIFB_AXIS_RAMP_DOWN, 0}};
    for (unsigned is_capable = 0; is_capable <= 1; is_capable++) {
        FOR_EACH (i, rows) {
            start_running();
            rig->config.can_hold = rig->config.can_jog = is_capable;
            assert_int_equal(send(&plc, rows[i].words),
                             is_capable ? rows[i].action : rows[i].without_capability);
            assert_int_equal(rig->command.speed_mrpm, rows[i].speed_mrpm);
            assert_false(rig->command.is_switching_off);
        }
    }
}

static void a_held_speed_does_not_drift_with_the_load(void **state)
{
    (void)state;
    start_running();
    rig->config.can_hold = false;
    send(&plc, "045F 4000");
    rig->keeps_speed = true;
    rig->feedback.speed_mrpm = 800000;
    send(&plc, "04DF 4000");
    send(&plc, "045F 4000");
    assert_int_equal(rig->command.speed_mrpm, 750000);
}

static void a_word_without_bit_10_can_only_stop(void **state)
{
    (void)state;
    static const struct {
        const char *words;
        uint8_t action;
    } rows[] = {{"007F 4000", MOVIFB_AXIS_RUN},        {"005F 4000", MOVIFB_AXIS_RUN},
                {"007E 4000", MOVIFB_AXIS_RAMP_DOWN},  {"007D 4000", MOVIFB_AXIS_COAST},
                {"007B 4000", MOVIFB_AXIS_QUICK_STOP}, {"0077 4000", MOVIFB_AXIS_COAST},
                {"016F 4000", MOVIFB_AXIS_QUICK_STOP}, {"013F 4000", MOVIFB_AXIS_RAMP_DOWN}};
    FOR_EACH (i, rows) {
        start_running();
        send(&plc, "057F 2000"); /* a jog bit that does not count yet */
        assert_int_equal(send(&plc, rows[i].words), rows[i].action);
        assert_int_equal(rig->command.speed_mrpm, rows[i].action == MOVIFB_AXIS_RUN ? 750000 : 0);
    }
    start();
    send(&plc, "047F 2000");
    send(&plc, "007E 2000");
    assert_int_equal(send(&plc, "047F 2000"), MOVIFB_AXIS_COAST);
    send(&plc, "047E 2000");
    assert_int_equal(send(&plc, "007F 2000"), MOVIFB_AXIS_COAST);
}

static void expect_fresh_switch_on(const movifb_profidrive_axis *profile)
{
    assert_int_equal(send(profile, "047F 2000"), MOVIFB_AXIS_COAST);
    assert_int_equal(send(profile, "047F 2000"), MOVIFB_AXIS_COAST);
    send(profile, "047E 2000");
    assert_int_equal(send(profile, "047F 2000"), MOVIFB_AXIS_RUN);
}

static void only_a_fresh_switch_on_reaches_operation(void **state)
{
    (void)state;
    start();
    expect_fresh_switch_on(&plc);

    assert_int_equal(send(&plc, "0000 0000"), MOVIFB_AXIS_COAST);
    expect_fresh_switch_on(&plc);

    axis_rig_trip(rig, RIG_OVERCURRENT);
    assert_int_equal(axis_rig_cycle(rig), MOVIFB_AXIS_COAST);
    assert_int_equal(send(&plc, "04FF 2000"), MOVIFB_AXIS_COAST);
    assert_true(rig->command.resets_faults);
    expect_inputs(&plc, "0270 0000 0000");
    expect_fresh_switch_on(&plc);

    rig->feedback.is_ready = false;
    axis_rig_cycle(rig);
    expect_inputs(&plc, "0270");
    rig->feedback.is_ready = true;
    expect_fresh_switch_on(&plc);

    axis_rig_dip(rig);
    assert_int_equal(axis_rig_cycle(rig), MOVIFB_AXIS_COAST);
    expect_fresh_switch_on(&plc);

    send(&plc, "047E 2000");
    axis_rig_dip(rig); /* an off that is in force still counts */
    assert_int_equal(send(&plc, "047F 2000"), MOVIFB_AXIS_RUN);

    send(&other, "047E 2000");
    rig->values.source = 2;
    assert_int_equal(axis_rig_cycle(rig), MOVIFB_AXIS_COAST);
    expect_fresh_switch_on(&other);
    rig->values.source = 1;
    expect_fresh_switch_on(&plc);

    assert_int_equal(movifb_profidrive_axis_init(&plc, &rig->axis, 1), MOVIFB_OK);
    assert_int_equal(axis_rig_cycle(rig), MOVIFB_AXIS_COAST);
    expect_fresh_switch_on(&plc);
}

static void another_bus_watches_and_disturbs_nothing(void **state)
{
    (void)state;
    start();
    send(&other, "047E 4000");
    assert_int_equal(send(&other, "047F 4000"), MOVIFB_AXIS_COAST);
    expect_inputs(&other, "0040 0000");

    start_running();
    send(&other, "0000 0000");
    other.drive.on_event(other.drive.user, MOVIFB_EVENT_LOST);
    assert_int_equal(send(&other, "047F 4000"), MOVIFB_AXIS_RUN);
    assert_int_equal(rig->command.speed_mrpm, 750000);
    assert_int_equal(rig->event, MOVIFB_EVENT_LOST);
    expect_inputs(&other, "0037 2000");

    axis_rig_trip(rig, RIG_OVERCURRENT);
    send(&other, "04FE 0000");
    expect_inputs(&other, "0048 0000 0007");
    rig->values.source = 2;
    send(&other, "04FE 0000"); /* no edge */
    send(&other, "007E 0000");
    send(&other, "04FE 0000");
    expect_inputs(&other, "0278 0000 0007");
    send(&other, "047E 0000");
    send(&other, "04FE 0000");
    expect_inputs(&other, "0231 0000 0000");
}

static void a_hold_does_not_outlast_a_stop_without_bit_10(void **state)
{
    (void)state;
    static const char *const holds[] = {"045F 2000", "041F 2000", "051F 2000"};
    FOR_EACH (i, holds) {
        start_running();
        send(&plc, holds[i]);
        assert_int_equal(send(&plc, "001F 2000"), MOVIFB_AXIS_RAMP_DOWN);
    }
    start_running();
    send(&plc, "051F 2000"); /* nor is the speed of a jog that has ended held */
    assert_int_equal(send(&plc, "007F 2000"), MOVIFB_AXIS_RAMP_DOWN);
    start_running();
    send(&plc, "045F 4000");
    assert_int_equal(send(&plc, "007F 4000"), MOVIFB_AXIS_HOLD);
}

static void a_jog_is_never_shown_as_at_its_setpoint(void **state)
{
    (void)state;
    start_running();
    send(&plc, "053F 2000");
    expect_inputs(&plc, "0237 0000");
}

static void the_drive_can_tell_whose_event_it_hears(void **state)
{
    (void)state;
    start_running();
    other.drive.on_event(other.drive.user, MOVIFB_EVENT_LOST);
    assert_int_equal(rig->event_source, 2);
    plc.drive.on_event(plc.drive.user, MOVIFB_EVENT_LOST);
    assert_int_equal(rig->event_source, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_state_takes_every_command),
        cmocka_unit_test(a_stop_ends_at_the_standstill_without_another_word),
        cmocka_unit_test(speeds_are_shares_of_the_reference),
        cmocka_unit_test(the_tolerance_is_a_hundredth_of_the_reference),
        cmocka_unit_test(further_inputs_carry_the_fault_and_the_load),
        cmocka_unit_test(the_ramp_bits_and_jogs_become_actions),
        cmocka_unit_test(a_held_speed_does_not_drift_with_the_load),
        cmocka_unit_test(a_word_without_bit_10_can_only_stop),
        cmocka_unit_test(only_a_fresh_switch_on_reaches_operation),
        cmocka_unit_test(another_bus_watches_and_disturbs_nothing),
        cmocka_unit_test(a_hold_does_not_outlast_a_stop_without_bit_10),
        cmocka_unit_test(a_jog_is_never_shown_as_at_its_setpoint),
        cmocka_unit_test(the_drive_can_tell_whose_event_it_hears),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
