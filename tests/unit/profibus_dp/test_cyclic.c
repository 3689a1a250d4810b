/* Data exchange: the watchdog, Global_Control, fail-safe, diagnosis and sizes. */
#include "dp_rig.h"

#define CLEARED "0000 0000 0000, clear"
#define LOST    "0000 0000 0000, lost"

static void watches_for_the_time_in_set_prm(void **state)
{
    (void)state;
    static const struct {
        const char *prm;
        uint32_t time_ms;
    } cases[] = {
        {"88 01 01 00 6003 00 000000", 10},
        {"88 07 03 00 6003 00 040000", 21},
        {"88 FF FF 00 6003 00 000000", 650250},
    };
    FOR_EACH (i, cases) {
        dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
        dp_request(&rig->master, DP_SET_PRM, cases[i].prm, "SC");
        assert_int_equal(rig->slave.status.watchdog_ms, cases[i].time_ms);
        for (int cycle = 0; cycle < 8; cycle++) {
            dp_wait_us(&rig->master, cases[i].time_ms * 1000 - 1);
            dp_exchange(&rig->master, DP_RUN, DP_INPUTS);
            expect_drive(&rig->drive, DP_RUN);
        }
        dp_wait_us(&rig->master, cases[i].time_ms * 1000);
        expect_drive(&rig->drive, LOST);
    }
}

static void only_the_owners_services_feed_the_watchdog(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
    dp_wait_us(&rig->master, DP_WATCHDOG_US - 1);
    dp_broadcast(&rig->master, "00 00");
    dp_raw(&rig->master, "10 08 02 49 53 16", "10 02 08 00 0A 16");
    dp_raw(&rig->master, "10 09 02 5D 68 16", "");
    dp_raw(&rig->master, "10 08 02 5D 00 16", "");
    dp_request(&rig->other, DP_RD_OUTP, "", DP_RUN);
    dp_wait_us(&rig->master, 1);
    expect_drive(&rig->drive, LOST);
}

static void replays_nothing_when_the_bus_returns(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
    dp_broadcast(&rig->master, "28 00");
    dp_exchange(&rig->master, "0006 1111 0000", DP_INPUTS);
    dp_wait_us(&rig->master, DP_WATCHDOG_US);
    expect_drive(&rig->drive, LOST);
    dp_retry(&rig->master, "RS");
    dp_set_up(&rig->master, DP_PRM, "F2");
    dp_expect_diag(&rig->master, DP_DIAG_DATA_EXCH);
    dp_broadcast(&rig->master, "10 00");
    dp_request(&rig->master, DP_RD_OUTP, "", "00*6");
    expect_drive(&rig->drive, "");
}

static void runs_on_without_a_watchdog(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
    dp_request(&rig->master, DP_SET_PRM, DP_PRM_UNWATCHED, "SC");
    dp_wait_us(&rig->master, UINT32_MAX);
    assert_false(rig->slave.status.hears_bus);
    assert_int_equal(rig->slave.status.watchdog_ms, 0);
    dp_expect_diag(&rig->master, "00 04 00 02 6003");
    expect_drive(&rig->drive, "");
}

static void holds_outputs_if_told_to(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_prepare();
    rig->config.hold_outputs = true;
    dp_rig_start(rig);
    dp_rig_enter(rig, MOVIFB_DP_DATA_EXCH);
    dp_broadcast(&rig->master, "02 00");
    dp_wait_us(&rig->master, DP_WATCHDOG_US);
    expect_drive(&rig->drive, "clear, lost");
}

static void clear_lasts_until_a_command_without_it(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
    dp_broadcast(&rig->master, "02 00");
    dp_exchange(&rig->master, DP_RUN, DP_INPUTS);
    dp_broadcast(&rig->master, "02 00");
    dp_request(&rig->master, DP_RD_OUTP, "", "00*6");
    assert_true(rig->slave.status.is_cleared);
    dp_broadcast(&rig->master, "00 00");
    assert_false(rig->slave.status.is_cleared);
    expect_drive(&rig->drive, CLEARED);
    dp_exchange(&rig->master, DP_RUN, DP_INPUTS);
    expect_drive(&rig->drive, "online, " DP_RUN);
}

static void release_ends_clear(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
    dp_broadcast(&rig->master, "02 00");
    dp_request(&rig->master, DP_SET_PRM, "40 00 00 00 6003 00", "SC");
    expect_drive(&rig->drive, CLEARED ", " DP_STOPPED);
    dp_rig_enter(rig, MOVIFB_DP_DATA_EXCH);
}

static void fail_safe_stops_the_drive_and_stays_in_data_exchange(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
    for (int cycle = 0; cycle < 3; cycle++) {
        dp_wait_us(&rig->master, DP_WATCHDOG_US - 1);
        dp_exchange(&rig->master, "", DP_INPUTS);
    }
    dp_broadcast(&rig->master, "00 00");
    assert_true(rig->slave.status.is_cleared);
    expect_drive(&rig->drive, CLEARED);
    dp_exchange(&rig->master, DP_RUN, DP_INPUTS);
    assert_false(rig->slave.status.is_cleared);
    expect_drive(&rig->drive, "online, " DP_RUN);
}

static void sync_holds_outputs_until_the_next_command(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
    dp_master *master = &rig->master;
    dp_broadcast(master, "20 00");
    dp_exchange(master, "1111 1111 1111", DP_INPUTS);
    dp_exchange(master, "2222 2222 2222", DP_INPUTS);
    dp_broadcast(master, "00 00");
    dp_request(master, DP_RD_OUTP, "", DP_RUN);
    dp_expect_diag(master, "00 2C 00 02 6003");
    expect_drive(&rig->drive, "");
    dp_broadcast(master, "20 00");
    dp_exchange(master, "3333 3333 3333", DP_INPUTS);
    expect_drive(&rig->drive, "2222 2222 2222");
    dp_broadcast(master, "30 00");
    dp_exchange(master, "4444 4444 4444", DP_INPUTS);
    expect_drive(&rig->drive, "3333 3333 3333, 4444 4444 4444");
    dp_expect_diag(master, DP_DIAG_DATA_EXCH);
}

static void clear_acts_at_once_under_sync(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
    dp_broadcast(&rig->master, "20 00");
    dp_exchange(&rig->master, "1111 1111 1111", DP_INPUTS);
    dp_broadcast(&rig->master, "22 00");
    expect_drive(&rig->drive, CLEARED);
    dp_broadcast(&rig->master, "20 00");
    expect_drive(&rig->drive, "");
}

static void freeze_repeats_one_sample(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
    dp_master *master = &rig->master;
    dp_broadcast(master, "08 00");
    fake_drive_set_inputs(&rig->drive, "1111 1111 1111");
    dp_expect_diag(master, "00 1C 00 02 6003");
    dp_exchange(master, DP_RUN, DP_INPUTS);
    dp_request(master, DP_RD_INP, "", DP_INPUTS);
    dp_broadcast(master, "08 00");
    fake_drive_set_inputs(&rig->drive, "2222 2222 2222");
    dp_poll(master);
    dp_exchange(master, DP_RUN, "1111 1111 1111");
    dp_broadcast(master, "0C 00");
    dp_exchange(master, DP_RUN, "2222 2222 2222");
    dp_expect_diag(master, DP_DIAG_DATA_EXCH);
}

static void set_prm_ends_only_the_modes_that_it_drops(void **state)
{
    (void)state;
    dp_master *master = &dp_rig_in(MOVIFB_DP_DATA_EXCH)->master;
    dp_broadcast(master, "28 00");
    dp_request(master, DP_SET_PRM, DP_PRM, "SC");
    dp_expect_diag(master, "00 3C 00 02 6003");
    dp_request(master, DP_SET_PRM, "88 1E 01 00 6003 01 000000", "SC");
    dp_expect_diag(master, DP_DIAG_DATA_EXCH);
}

static void obeys_only_commands_that_select_it(void **state)
{
    (void)state;
    static const struct {
        unsigned destination, control;
        int sap;
        const char *data, *drive;
    } cases[] = {
        {127, 0x46, 58, "02 01", CLEARED}, {127, 0x46, 58, "02 81", CLEARED},
        {127, 0x44, 58, "02 00", CLEARED}, {8, 0x46, 58, "02 00", CLEARED},
        {127, 0x46, 58, "02 FE", ""},      {9, 0x46, 58, "02 00", ""},
        {127, 0x46, 57, "02 00", ""},      {127, 0x46, 58, "02", ""},
        {127, 0x46, 58, "02 00 00", ""},   {127, 0x6D, 58, "02 00", ""},
    };
    FOR_EACH (i, cases) {
        dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
        dp_put(&rig->master, dp_frame(cases[i].destination, 2, cases[i].control, cases[i].sap, 62,
                                      cases[i].data));
        expect_silence(&rig->port);
        expect_drive(&rig->drive, cases[i].drive);
    }
}

static void a_command_that_it_cannot_follow_releases_it(void **state)
{
    (void)state;
    static const char *const commands[] = {"01 00", "40 00", "80 00", "20 00", "08 00"};
    FOR_EACH (i, commands) {
        dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
        dp_request(&rig->master, DP_SET_PRM, "88 1E 01 00 6003 01 000000", "SC");
        dp_broadcast(&rig->master, "3C 00");
        expect_drive(&rig->drive, "");
        dp_broadcast(&rig->master, commands[i]);
        expect_drive(&rig->drive, DP_STOPPED);
        dp_expect_diag(&rig->master, "12 05 00 FF 6003");
        assert_int_equal(rig->slave.status.refusal, MOVIFB_DP_BAD_CONTROL);
    }
}

static void diagnose(dp_rig *rig, uint16_t flags, const char *blocks)
{
    hex_bytes bytes = hex(blocks);
    assert_int_equal(movifb_dp_slave_diagnose(&rig->slave, flags, bytes.bytes, bytes.count),
                     MOVIFB_OK);
}

static void announces_a_diagnosis_until_the_owner_has_read_it(void **state)
{
    (void)state;
    static const struct {
        uint16_t flags;
        const char *blocks, *diag;
    } steps[] = {
        {MOVIFB_DP_DIAG_EXT_DIAG, "04 010203", "08 0C 00 02 6003 04 010203"},
        {MOVIFB_DP_DIAG_EXT_DIAG, "04 010204", "08 0C 00 02 6003 04 010204"},
        {0xFFFF, "04 010204", "08 0E 00 02 6003 04 010204"},
        {0xFFFF, "", "08 0E 00 02 6003"},
        {0, "", DP_DIAG_DATA_EXCH},
    };
    dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
    FOR_EACH (i, steps) {
        diagnose(rig, steps[i].flags, steps[i].blocks);
        dp_exchange(&rig->master, DP_RUN, "DH " DP_INPUTS);
        dp_expect_diag(&rig->other, steps[i].diag);
        dp_exchange(&rig->master, DP_RUN, "DH " DP_INPUTS);
        dp_expect_diag(&rig->master, steps[i].diag);
        diagnose(rig, steps[i].flags, steps[i].blocks);
        dp_exchange(&rig->master, DP_RUN, DP_INPUTS);
    }
    assert_int_equal(movifb_dp_slave_diagnose(&rig->slave, 0xFFFF, hex("05*5").bytes, 5),
                     MOVIFB_ERR_MEMORY);
    dp_exchange(&rig->master, DP_RUN, DP_INPUTS);
    dp_expect_diag(&rig->master, DP_DIAG_DATA_EXCH);
}

static void serves_odd_lengths_in_one_direction(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
    dp_request(&rig->master, DP_CHK_CFG, "22", "SC");
    dp_exchange(&rig->master, "11 22 33", "SC");
    expect_drive(&rig->drive, DP_STOPPED ", online, 1122 3300");
    diagnose(rig, MOVIFB_DP_DIAG_EXT_DIAG, "");
    dp_exchange(&rig->master, "11 22 33", "DH 00");
    dp_expect_diag(&rig->master, "08 0C 00 02 6003");

    fake_drive_set_inputs(&rig->drive, "ABCD");
    dp_request(&rig->master, DP_CHK_CFG, "10", "SC");
    dp_exchange(&rig->master, "", "AB");
    expect_drive(&rig->drive, "1122 3300, 0000 0000, stopped, online");
}

static void carries_244_bytes_of_everything(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_prepare();
    hex_bytes identifiers = hex("30*244");
    const movifb_dp_module module = {.identifiers = identifiers.bytes, .length = 244};
    rig->config.modules = &module;
    rig->config.module_count = 1;
    rig->config.max_output_bytes = rig->config.max_input_bytes = rig->config.max_cfg_bytes = 244;
    rig->config.max_block_bytes = 238;
    rig->config.user_prm_length = 237;
    fake_drive_set_inputs(&rig->drive, "01 A5*242 02");
    dp_rig_start(rig);
    diagnose(rig, 0, "02*238");
    dp_set_up(&rig->master, "B8 1E 01 00 6003 01 00*237", "30*244");
    dp_expect_diag(&rig->master, DP_DIAG_DATA_EXCH " 02*238");
    dp_broadcast(&rig->master, "28 00");
    dp_exchange(&rig->master, "03 5A*242 04", "01 A5*242 02");
    dp_broadcast(&rig->master, "14 00");
    assert_words(rig->drive.outputs, rig->drive.output_count, "03 5A*242 04");
    dp_request(&rig->other, DP_RD_INP, "", "01 A5*242 02");
    dp_request(&rig->other, DP_RD_OUTP, "", "03 5A*242 04");
    dp_request(&rig->other, DP_GET_CFG, "", "30*244");
    dp_exchange(&rig->master, "00*246", "RR");
}

/* The longest reply is Rd_Inp or the diagnosis, by turns, and each sum is odd and even. */
static void stays_within_the_memory_that_it_asks_for(void **state)
{
    (void)state;
    static const struct {
        const char *cfg, *data, *blocks, *diag;
    } cases[] = {
        {"30", "11", "", DP_DIAG_DATA_EXCH},    {"30", "11", "01*9", DP_DIAG_DATA_EXCH "01*9"},
        {"3E", "11*15", "", DP_DIAG_DATA_EXCH}, {"3E", "11*15", "01", DP_DIAG_DATA_EXCH "01"},
        {"3F", "11*16", "", DP_DIAG_DATA_EXCH}, {"3F", "11*16", "01", DP_DIAG_DATA_EXCH "01"},
    };
    FOR_EACH (i, cases) {
        dp_rig *rig = dp_rig_prepare();
        hex_bytes identifier = hex(cases[i].cfg);
        const movifb_dp_module module = {.identifiers = identifier.bytes, .length = 1};
        rig->config.modules = &module;
        rig->config.module_count = rig->config.max_cfg_bytes = 1;
        rig->config.max_output_bytes = rig->config.max_input_bytes =
            (uint8_t)hex(cases[i].data).count;
        rig->config.max_block_bytes = (uint8_t)hex(cases[i].blocks).count;
        fake_drive_set_inputs(&rig->drive, "11*16");
        dp_rig_start(rig);
        diagnose(rig, 0, cases[i].blocks);
        dp_set_up(&rig->master, DP_PRM, cases[i].cfg);
        dp_expect_diag(&rig->master, cases[i].diag);
        dp_broadcast(&rig->master, "08 00");
        dp_exchange(&rig->master, cases[i].data, cases[i].data);
        dp_request(&rig->master, DP_RD_INP, "", cases[i].data);
        dp_request(&rig->master, DP_GET_CFG, "", cases[i].cfg);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(watches_for_the_time_in_set_prm),
        cmocka_unit_test(only_the_owners_services_feed_the_watchdog),
        cmocka_unit_test(replays_nothing_when_the_bus_returns),
        cmocka_unit_test(runs_on_without_a_watchdog),
        cmocka_unit_test(holds_outputs_if_told_to),
        cmocka_unit_test(clear_lasts_until_a_command_without_it),
        cmocka_unit_test(release_ends_clear),
        cmocka_unit_test(fail_safe_stops_the_drive_and_stays_in_data_exchange),
        cmocka_unit_test(sync_holds_outputs_until_the_next_command),
        cmocka_unit_test(clear_acts_at_once_under_sync),
        cmocka_unit_test(freeze_repeats_one_sample),
        cmocka_unit_test(set_prm_ends_only_the_modes_that_it_drops),
        cmocka_unit_test(obeys_only_commands_that_select_it),
        cmocka_unit_test(a_command_that_it_cannot_follow_releases_it),
        cmocka_unit_test(announces_a_diagnosis_until_the_owner_has_read_it),
        cmocka_unit_test(serves_odd_lengths_in_one_direction),
        cmocka_unit_test(carries_244_bytes_of_everything),
        cmocka_unit_test(stays_within_the_memory_that_it_asks_for),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
