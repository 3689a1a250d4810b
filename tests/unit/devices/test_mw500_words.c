/* The MW500's cyclic data in both profiles, and what bus errors do to them. */
#include "mw500_rig.h"

#define ANY_INPUTS "xx xx xx xx"
#define RUN        "0017 1000"
#define TURNING    "1700 1000" /* remote, forward, enabled, running, at 30 Hz */

enum {
    PROFIDRIVE,
    WEG
};

static mw500_rig rig;
static dp_master *const master = &rig.master;

#define set(index, value)          assert_int_equal(mw500_set(&rig, index, value), MOVIFB_OK)
#define expect_param(index, value) assert_int_equal(mw500_get(&rig, index), value)
#define expect_command(words)      assert_words(rig.drive.outputs, rig.drive.output_count, words)
#define command(outputs)           dp_exchange(master, outputs, ANY_INPUTS)

static void report(const char *inputs)
{
    fake_drive_set_inputs(&rig.drive, inputs);
    dp_poll(master);
}

static void go_online(uint16_t profile, uint16_t action)
{
    mw500_rig_start(&rig);
    set(741, profile);
    set(313, action);
    report("1000 0000");
    dp_set_up(master, MW500_PRM, "F1");
}

static void run_up(uint16_t profile, uint16_t action)
{
    go_online(profile, action);
    if (profile == PROFIDRIVE) {
        command("047E 2000");
    }
    command(profile == WEG ? RUN : "047F 2000");
    report(TURNING);
    expect_command(RUN);
    fake_drive_forget(&rig.drive);
}

static void lose_and_regain_the_bus(void)
{
    dp_wait_us(master, MW500_WATCHDOG_US);
    dp_set_up(master, MW500_PRM, "F1");
}

static void wegs_words_pass_through(void **state)
{
    (void)state;
    run_up(WEG, 1);
    dp_exchange(master, "007F F000", TURNING);
    expect_drive(&rig.drive, "007F F000");
    expect_param(680, 0x1700);
    expect_param(681, 0x1000);
    expect_param(684, 0x007F);
    expect_param(685, 0xF000);
    rig.values.alarm = 46;
    rig.values.fault = 70;
    expect_param(48, 46);
    expect_param(49, 70);
}

static void profidrive_is_translated(void **state)
{
    (void)state;
    /* Outputs; the command that they give; what the inverter then reports; ZSW1. */
    static const struct {
        const char *outputs, *command, *inputs;
        uint16_t zsw1;
    } trace[] = {
        {"047F 2000", "0014 1000", "1000 0000", 0x0270},
        {"047E 2000", "0014 1000", "1000 0000", 0x0231},
        {"0477 2000", "0014 1000", "1000 0000", 0x0233},
        {"047F 2000", RUN, "1700 0800", 0x0237},
        {"FE5F 2000", RUN, TURNING, 0x0637}, /* bits 5, 9 and 11 to 15 are reserved */
        {"047F E000", "0017 F000", TURNING, 0x0237},
        {"043F 2000", "0016 0000", TURNING, 0x0237},
        {"044F 2000", "0016 1000", "1700 0800", 0x0237},
        {"050F 0000", "001E 0000", TURNING, 0x0237},
        {"060F 0000", "0016 0000", TURNING, 0x0237},
        {"047E 0000", "0016 0000", TURNING, 0x0233},
        {"047A 0000", "0056 0000", TURNING, 0x0213},
        {"047F 0000", "0056 0000", "1200 0000", 0x0270},
        {"047E 0000", "0014 0000", "9080 0000", 0x02F8},
        {"04FE 0000", "0094 0000", "1000 0000", 0x0231},
        {"007F 4000", "0084 0000", "0000 0000", 0x0031},
        {"0000 0000", "0004 0000", "0000 0000", 0x0040},
    };
    go_online(PROFIDRIVE, 1);
    FOR_EACH (i, trace) {
        command(trace[i].outputs);
        expect_command(trace[i].command);
        report(trace[i].inputs);
        expect_param(968, trace[i].zsw1);
    }
}

static void profidrives_speed_follows_p0134(void **state)
{
    (void)state;
    run_up(PROFIDRIVE, 1);
    set(134, 300);
    report("1700 0200");
    dp_exchange(master, "047F 0800", "0237 0800");
    dp_exchange(master, "047F 0800", "0637 0800");
    expect_param(685, 0x0200);
    expect_param(967, 0x047F);
    rig.drive.params.count = 2; /* 66 Hz and 60 Hz stand in */
    command("047F 4000");
    expect_param(685, 9011);
}

static void every_action_on_every_error_in_both_profiles(void **state)
{
    (void)state;
    static const char *const commands[][6] = {
        [PROFIDRIVE] = {RUN, "0016 1000", "0014 1000", "0007 1000", "0007 1000", "0014 1000"},
        [WEG] = {RUN, "0016 1000", "0015 1000", "0007 1000", "0007 1000", "0014 1000"},
    };
    static const uint16_t stw1[] = {0x047F, 0x047E, 0x047D, 0x007F, 0x007F, 0x047D};
    static const uint16_t bus_states[] = {5, 2, 1};
    for (unsigned i = 0; i < 2 * 6 * 3; i++) {
        uint16_t profile = i % 2;
        uint16_t action = (uint16_t)(i / 2 % 6);
        unsigned error = 138U + i / 12;
        run_up(profile, action);
        if (error == 138) {
            dp_broadcast(master, "02 00");
        } else if (error == 139) {
            dp_wait_us(master, MW500_WATCHDOG_US);
        } else {
            movifb_mw500_fail(&rig.card);
        }
        expect_command(commands[profile][action]);
        expect_param(967, profile == PROFIDRIVE ? stw1[action] : 0);
        expect_param(740, bus_states[error - 138]);
        expect_param(48, action == 5 ? 0 : error);
        expect_param(49, action == 5 ? error + 100 : 0);
        expect_param(680, action == 5 ? 0x9700 : 0x1780);
    }
}

static void alarms_clear_by_themselves_and_never_show_at_power_up(void **state)
{
    (void)state;
    mw500_rig_start(&rig);
    dp_wait_us(master, 20000000);
    expect_param(48, 0);
    expect_drive(&rig.drive, "");
    run_up(WEG, 1);
    for (int i = 0; i < 2; i++) {
        dp_broadcast(master, "02 00");
        expect_param(48, 138);
        dp_broadcast(master, "00 00");
        expect_param(48, 0);
    }
    expect_drive(&rig.drive, "0016 1000, clear");
    command("001A 0000");
    lose_and_regain_the_bus();
    expect_drive(&rig.drive, "online, 001A 0000, 0012 0000, lost");
    expect_param(48, 139);
    command(RUN);
    expect_param(48, 0);
    dp_request(master, DP_SET_PRM, MW500_UNLOCK, "SC");
    expect_drive(&rig.drive, "online, " RUN ", 0016 1000, stopped");
    expect_param(48, 139);
}

static void a_fault_needs_a_reset(void **state)
{
    (void)state;
    run_up(WEG, 5);
    dp_broadcast(master, "02 00");
    lose_and_regain_the_bus();
    command(RUN);
    expect_command("0014 1000");
    expect_param(49, 238);
    command("0097 1000");
    expect_command("0097 1000");
    lose_and_regain_the_bus();
    command("0097 1000");
    expect_param(49, 239);
    dp_wait_us(master, MW500_WATCHDOG_US);
    movifb_mw500_reset(&rig.card);
    expect_param(49, 0);
    expect_command("0094 1000");

    run_up(PROFIDRIVE, 5);
    lose_and_regain_the_bus();
    command("04FF 2000");
    expect_param(49, 0);
    expect_command("0094 1000");
    command("047E 2000");
    command("047F 2000");
    expect_command(RUN);
}

static void error_140_stays(void **state)
{
    (void)state;
    run_up(WEG, 5);
    dp_broadcast(master, "02 00");
    dp_broadcast(master, "00 00");
    fake_drive_forget(&rig.drive);
    movifb_mw500_fail(&rig.card);
    movifb_mw500_fail(&rig.card);
    movifb_mw500_reset(&rig.card);
    command("0097 1000");
    dpv1_job(master, DP_MS1, "5F 00 30 04 02AC 0097", "DF 80 C3 00");
    expect_drive(&rig.drive, "0014 1000, lost");
    expect_param(49, 240);
}

static void p0313s_off1_does_not_lift_the_inhibit(void **state)
{
    (void)state;
    go_online(PROFIDRIVE, 1);
    command("047F 2000");
    lose_and_regain_the_bus();
    command("047F 2000");
    expect_command("0014 1000");

    /* A fault comes and goes while the bus is away. */
    run_up(PROFIDRIVE, 1);
    lose_and_regain_the_bus();
    report("9000 0000");
    report("1000 0000");
    command("047F 2000");
    expect_command("0014 1000");

    /* A quick stop ends while the bus is away. */
    run_up(PROFIDRIVE, 1);
    command("047B 2000");
    command("047F 2000");
    lose_and_regain_the_bus();
    report("1000 0000");
    dpv1_job(master, DP_MS1, "5F 00 30 04 03C7 007E", "5F 00 30 00");
    expect_param(968, 0x0270);
    dpv1_job(master, DP_MS1, "5F 00 30 04 03C7 047E", "5F 00 30 00");
    expect_param(968, 0x0231);
}

static void after_a_plain_ramp_stop_the_returning_master_runs_it_again(void **state)
{
    (void)state;
    run_up(PROFIDRIVE, 1);
    lose_and_regain_the_bus();
    report("1000 0000");
    expect_param(968, 0x02B1);
    command("047F 2000");
    expect_command(RUN);
}

static void p0313_also_stops_after_a_word_without_bit_10(void **state)
{
    (void)state;
    run_up(PROFIDRIVE, 1);
    command("007F 2000");
    expect_command("0007 1000");
    dp_wait_us(master, MW500_WATCHDOG_US);
    expect_command("0006 1000");
}

static void mapped_words_are_volatile_and_fail_one_by_one(void **state)
{
    (void)state;
    static const uint16_t settings[][2] = {{922, 8},   {742, 3},   {743, 1199}, {745, 100},
                                           {746, 740}, {747, 134}, {750, 1199}, {751, 2},
                                           {753, 134}, {755, 100}};
    mw500_rig_start(&rig);
    FOR_EACH (i, settings) {
        set(settings[i][0], settings[i][1]);
    }
    assert_int_equal(mw500_set(&rig, 742, 1200), MOVIFB_ERR_TOO_LARGE);
    rig.drive.stores = 0;
    dp_set_up(master, MW500_PRM, "F7");
    dp_exchange(master, RUN "0001 0001 0001 1389 0001 0032",
                "0000 0000 0032 0000 0000 0064 0006 0258");
    dp_exchange(master, RUN "0001 0001 0001 1389 0001 0032",
                "0000 0000 0032 0000 0000 0032 0006 0258");
    expect_command(RUN);
    rig.drive.changes = 0;
    dp_broadcast(master, "02 00");
    assert_true(rig.drive.stores == 0 && rig.drive.changes == 0);
}

static void telegram_20_has_six_words_each_way(void **state)
{
    (void)state;
    mw500_rig_start(&rig);
    set(741, PROFIDRIVE);
    set(922, 6);
    for (uint16_t i = 0; i < 4; i++) {
        set(742 + i, 760 + i);
    }
    dp_set_up(master, MW500_PRM, "F5");
    dp_exchange(master, "047E 00*10", "0040 0000 02F8 02F9 02FA 02FB");
}

static void sync_and_freeze(void **state)
{
    (void)state;
    run_up(WEG, 1);
    dp_broadcast(master, "28 00");
    report("1700 0800");
    dp_exchange(master, "0017 0400", TURNING);
    expect_command(RUN);
    dp_broadcast(master, "14 00");
    expect_command("0017 0400");
    dp_exchange(master, "0017 0400", "1700 0800");
}

static void what_the_keypad_may_not_change(void **state)
{
    (void)state;
    run_up(WEG, 1);
    movifb_access trial = {.index = 684, .service = MOVIFB_TRY_WRITE};
    assert_int_equal(movifb_drive_access(&rig.card.parameters, &trial), MOVIFB_ERR_READ_ONLY);
    assert_int_equal(mw500_set(&rig, 684, 0), MOVIFB_ERR_READ_ONLY);
    assert_int_equal(mw500_set(&rig, 685, 0), MOVIFB_ERR_READ_ONLY);
    assert_int_equal(mw500_set(&rig, 967, 0), MOVIFB_ERR_READ_ONLY);
    assert_int_equal(mw500_set(&rig, 313, 0), MOVIFB_ERR_NEEDS_INHIBIT);
    report("1000 0001");
    assert_int_equal(mw500_set(&rig, 313, 0), MOVIFB_ERR_NEEDS_INHIBIT);
    report("1000 0000");
    assert_int_equal(mw500_set(&rig, 313, 6), MOVIFB_ERR_TOO_LARGE);
    set(313, 0);
}

static void each_mapped_word_has_its_own_parameter(void **state)
{
    (void)state;
    static const char *const exchanges[][2] = {
        {RUN "0123 00*10", ANY_INPUTS "0123 00*10"},
        {RUN "00*2 0123 00*8", ANY_INPUTS "00*2 0123 00*8"},
        {RUN "00*4 0123 00*6", ANY_INPUTS "00*4 0123 00*6"},
        {RUN "00*6 0123 00*4", ANY_INPUTS "00*6 0123 00*4"},
        {RUN "00*8 0123 00*2", ANY_INPUTS "00*8 0123 00*2"},
        {RUN "00*10 0123", ANY_INPUTS "00*10 0123"},
    };
    FOR_EACH (i, exchanges) {
        mw500_rig_start(&rig);
        set(922, 8);
        set((uint16_t)(742 + i), 134);
        set((uint16_t)(750 + i), 134);
        dp_set_up(master, MW500_PRM, "F7");
        dp_exchange(master, exchanges[i][0], "xx*16");
        dp_exchange(master, exchanges[i][0], exchanges[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wegs_words_pass_through),
        cmocka_unit_test(profidrive_is_translated),
        cmocka_unit_test(profidrives_speed_follows_p0134),
        cmocka_unit_test(every_action_on_every_error_in_both_profiles),
        cmocka_unit_test(alarms_clear_by_themselves_and_never_show_at_power_up),
        cmocka_unit_test(a_fault_needs_a_reset),
        cmocka_unit_test(error_140_stays),
        cmocka_unit_test(p0313s_off1_does_not_lift_the_inhibit),
        cmocka_unit_test(after_a_plain_ramp_stop_the_returning_master_runs_it_again),
        cmocka_unit_test(p0313_also_stops_after_a_word_without_bit_10),
        cmocka_unit_test(mapped_words_are_volatile_and_fail_one_by_one),
        cmocka_unit_test(telegram_20_has_six_words_each_way),
        cmocka_unit_test(sync_and_freeze),
        cmocka_unit_test(what_the_keypad_may_not_change),
        cmocka_unit_test(each_mapped_word_has_its_own_parameter),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
