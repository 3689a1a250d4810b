/* A master takes the slave from an owner that has been silent for 10 s. */
#include "dp_rig.h"

#define OWNED_BY_2 "00 04 00 02 6003"
#define OWNED_BY_3 "00 04 00 03 6003"
#define FREE       "02 05 00 FF 6003"

static dp_rig *rig;
static dp_master *master, *other;

static int set_up(void **state)
{
    (void)state;
    rig = dp_rig_in(MOVIFB_DP_WAIT_PRM);
    master = &rig->master;
    other = &rig->other;
    dp_set_up(master, DP_PRM_UNWATCHED, "F2");
    dp_exchange(master, DP_RUN, DP_INPUTS);
    expect_drive(&rig->drive, "online, " DP_RUN);
    return 0;
}

static void a_dead_owner_is_replaced_after_10_s(void **state)
{
    (void)state;
    dp_wait_us(master, 9999999);
    dp_set_up(other, DP_PRM_UNWATCHED, "F2");
    dp_expect_diag(other, OWNED_BY_2);
    dp_wait_us(master, 1);
    dp_expect_diag(other, FREE);
    expect_drive(&rig->drive, "");

    dp_set_up(other, DP_PRM_UNWATCHED, "F2");
    dp_expect_diag(other, OWNED_BY_3);
    dp_exchange(master, DP_RUN, "RS");
    expect_drive(&rig->drive, "0000 0000 0000, lost");
    dp_exchange(other, "0002 0000 0000", DP_INPUTS);
    expect_drive(&rig->drive, "online, 0002 0000 0000");
}

static void an_owner_that_speaks_first_keeps_the_slave(void **state)
{
    (void)state;
    dp_wait_us(master, 20000000);
    master->skips_poll = other->skips_poll = true;
    dp_expect_diag(master, OWNED_BY_2);
    dp_set_up(other, DP_PRM_UNWATCHED, "F2");
    dp_poll(master);
    dp_expect_diag(other, OWNED_BY_2);
    expect_drive(&rig->drive, "");
}

static void only_a_lock_with_the_right_ident_takes_over(void **state)
{
    (void)state;
    static const char *const others[] = {
        "B0 00 00 00 6003",
        "30 00 00 00 6003 01 000000",
        "F0 00 00 00 6003 01 000000",
        "B0 00 00 00 6004 01 000000",
    };
    dp_wait_us(master, 10000000);
    FOR_EACH (i, others) {
        dp_request(other, DP_SET_PRM, others[i], "SC");
    }
    dp_set_up(master, DP_PRM_UNWATCHED, "F2");
    expect_drive(&rig->drive, DP_STOPPED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_dead_owner_is_replaced_after_10_s, set_up),
        cmocka_unit_test_setup(an_owner_that_speaks_first_keeps_the_slave, set_up),
        cmocka_unit_test_setup(only_a_lock_with_the_right_ident_takes_over, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
