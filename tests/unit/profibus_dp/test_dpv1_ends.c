/* What ends a DP-V1 link against its master's will: a start-up, a stall, or a long silence. */
#include "dp_rig.h"
#include "dpv1_master.h"

#include "movifb/profibus_dp/dpv1.h"

#define PRM_DPV1 "B0 00 00 00 6003 01 800000"
#define WRITE    "5F 01 07 01 AA"
#define WRITTEN  "5F 01 07 01"
/* A Send_Timeout of a minute, so that the connection outlives the 10 s of a dead peer. */
#define PATIENT_INITIATE "57 000000 1770 0100 0000 0000 00 02 00 02 0000 0000"

enum {
    MS2 = 48
};

static dp_rig *rig;
static dp_master *master, *tool;
static unsigned writes, closed;

static movifb_dpv1_error on_record(void *user, movifb_dpv1_record *record)
{
    (void)user, (void)record;
    writes++;
    return MOVIFB_DPV1_OK;
}

static void on_close(void *user, uint8_t connection)
{
    (void)user;
    closed |= 1U << connection;
}

static int set_up(void **state)
{
    (void)state;
    static movifb_dpv1 dpv1;
    static movifb_dpv1_connection connections[2];
    static const movifb_dpv1_config config = {.connections = connections,
                                              .connection_count = 2,
                                              .on_record = on_record,
                                              .on_close = on_close};
    writes = closed = 0;
    rig = dp_rig_prepare();
    master = &rig->master;
    tool = &rig->other;
    assert_int_equal(movifb_dpv1_init(&dpv1, &config), MOVIFB_OK);
    rig->config.dpv1 = &dpv1;
    dp_rig_start(rig);
    dp_set_up(master, PRM_DPV1, "F2");
    return 0;
}

static void connect_patient_tool(void)
{
    dp_request(tool, DP_RESOURCE_MANAGER, PATIENT_INITIATE, "56 30 0064");
    dp_request(tool, MS2, "", "57 F0 xx*14");
}

static void chk_cfg_ends_ms1_and_leaves_ms2(void **state)
{
    (void)state;
    dpv1_connect(tool, MS2);
    dp_request(master, DP_MS1, WRITE, "SC");
    dp_request(master, DP_CHK_CFG, "F2", "SC");
    assert_int_equal(closed, 1 << 0);
    dp_request(master, DP_MS1, "", "SC");
    dpv1_job(tool, MS2, WRITE, WRITTEN);
}

static void an_ms1_request_that_waited_through_a_stall_is_not_run(void **state)
{
    (void)state;
    rig->port.now_us += 1999999;
    dpv1_job(master, DP_MS1, WRITE, WRITTEN);
    rig->port.now_us += 2000000;
    dpv1_job(master, DP_MS1, WRITE, "SC");
    assert_int_equal(writes, 1);
    assert_int_equal(closed, 1 << 0);
}

static void an_ms2_request_that_waited_through_a_stall_ends_its_connection(void **state)
{
    (void)state;
    connect_patient_tool();
    rig->port.now_us += 2000000;
    dpv1_job(tool, MS2, WRITE, "RS");
    assert_int_equal(writes, 0);
    assert_int_equal(closed, 1 << 1);
}

static void a_long_sleep_does_not_count_against_an_initiate(void **state)
{
    (void)state;
    rig->port.now_us += 5000000;
    dpv1_connect(tool, MS2);
    dpv1_job(tool, MS2, WRITE, WRITTEN);
}

static void a_dead_ms2_connection_gives_way_after_10_s(void **state)
{
    (void)state;
    connect_patient_tool();
    dp_wait_us(master, 9999999);
    dp_request(master, DP_RESOURCE_MANAGER, DPV1_INITIATE_1S, "RS");
    dp_wait_us(master, 1);
    assert_int_equal(closed, 0);
    dpv1_connect(master, MS2);
    assert_int_equal(closed, 1 << 1);
    dp_request(tool, MS2, WRITE, "RS");
    dpv1_job(master, MS2, WRITE, WRITTEN);
}

static void an_ms2_master_that_speaks_first_keeps_its_connection(void **state)
{
    (void)state;
    connect_patient_tool();
    dp_wait_us(master, 20000000);
    dpv1_job(tool, MS2, WRITE, WRITTEN);
    dp_request(master, DP_RESOURCE_MANAGER, DPV1_INITIATE_1S, "RS");
    assert_int_equal(closed, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(chk_cfg_ends_ms1_and_leaves_ms2, set_up),
        cmocka_unit_test_setup(an_ms1_request_that_waited_through_a_stall_is_not_run, set_up),
        cmocka_unit_test_setup(an_ms2_request_that_waited_through_a_stall_ends_its_connection,
                               set_up),
        cmocka_unit_test_setup(a_long_sleep_does_not_count_against_an_initiate, set_up),
        cmocka_unit_test_setup(a_dead_ms2_connection_gives_way_after_10_s, set_up),
        cmocka_unit_test_setup(an_ms2_master_that_speaks_first_keeps_its_connection, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
