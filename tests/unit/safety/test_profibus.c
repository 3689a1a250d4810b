/* Sequences on PROFIBUS that must stop the motor, or must not upset the line. */
#include "dp_rig.h"

#define PRM_1_S    "B8 64 01 00 6003 01 000000"
#define ZEROS      "0000 0000 0000"
#define SLAVE_DIAG "68 05 05 68 88 82 6D 3C 3E F1 16"
#define DIAGNOSIS  "68 0B 0B 68 82 88 08 3E 3C 02 05 00 FF 60 03 F5 16"
#define TOKEN      "DC 03 02"

static void start_up(dp_master *master, const char *prm)
{
    master->control = 0;
    dp_expect_diag(master, "xx xx 00 xx 6003");
    dp_set_up(master, prm, "F2");
}

static void a_master_that_only_repeats_its_start_up_stops_the_motor(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_WAIT_PRM);
    start_up(&rig->master, PRM_1_S);
    dp_exchange(&rig->master, DP_RUN, DP_INPUTS);
    expect_drive(&rig->drive, "online, " DP_RUN);
    for (unsigned round = 0; round < 10; round++) {
        dp_wait_us(&rig->master, 500000);
        start_up(&rig->master, PRM_1_S);
        expect_drive(&rig->drive, round == 0 ? DP_STOPPED : "");
    }
}

static void a_slave_that_is_not_polled_leaves_data_exchange(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
    rig->master.skips_poll = true;
    for (unsigned telegram = 0; telegram < 500; telegram++) {
        dp_exchange(&rig->master, ZEROS, DP_INPUTS);
    }
    dp_exchange(&rig->master, ZEROS, "RS");
    start_up(&rig->master, DP_PRM);
    dp_expect_diag(&rig->master, DP_DIAG_WAIT_PRM);
    dp_exchange(&rig->master, ZEROS, "RS");
}

static void a_new_start_up_ends_the_sync_of_the_old_one(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
    dp_broadcast(&rig->master, "20 00");
    dp_wait_us(&rig->master, 100000);
    start_up(&rig->master, DP_PRM);
    dp_exchange(&rig->master, ZEROS, DP_INPUTS);
    expect_drive(&rig->drive, DP_STOPPED ", online, " ZEROS);
    dp_expect_diag(&rig->master, DP_DIAG_DATA_EXCH);
}

static void a_run_that_waited_through_a_stall_starts_nothing(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_WAIT_PRM);
    start_up(&rig->master, DP_PRM);
    rig->master.skips_poll = true;
    dp_exchange(&rig->master, DP_RUN, DP_INPUTS);
    rig->port.now_us += 1000000;
    dp_wait_us(&rig->master, 0);
    expect_drive(&rig->drive, "lost");
    dp_expect_diag(&rig->master, DP_DIAG_WAIT_PRM);
}

static void an_overdue_reply_is_dropped(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_prepare();
    rig->config.bits_per_second = 19200;
    dp_rig_start(rig);
    dp_raw(&rig->master, SLAVE_DIAG, "");
    rig->port.now_us += 1000000;
    dp_wait_us(&rig->master, 1000);
    expect_silence(&rig->port);

    dp_raw(&rig->master, SLAVE_DIAG, "");
    dp_wait_us(&rig->master, 1000);
    expect_sent(&rig->port, 0, DIAGNOSIS);
}

static void keep_reply_delay(void *user, uint8_t bits)
{
    (void)user, (void)bits;
}

static void a_reply_that_other_traffic_has_followed_is_dropped(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_prepare();
    rig->config.bits_per_second = 19200;
    rig->port.port.set_reply_delay = keep_reply_delay;
    dp_rig_start(rig);
    dp_raw(&rig->master, SLAVE_DIAG TOKEN, "");
    dp_raw(&rig->master, SLAVE_DIAG SLAVE_DIAG SLAVE_DIAG, DIAGNOSIS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_master_that_only_repeats_its_start_up_stops_the_motor),
        cmocka_unit_test(a_slave_that_is_not_polled_leaves_data_exchange),
        cmocka_unit_test(a_new_start_up_ends_the_sync_of_the_old_one),
        cmocka_unit_test(a_run_that_waited_through_a_stall_starts_nothing),
        cmocka_unit_test(an_overdue_reply_is_dropped),
        cmocka_unit_test(a_reply_that_other_traffic_has_followed_is_dropped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
