/* Reset node, on a drive whose `access` callback cannot say beforehand whether a write is allowed.
 */
#include "canopen_rig.h"

static canopen_rig rig;
static can_bus *const bus = &rig.bus;
static movifb_result trial_result, write_result;
static unsigned writes;

static movifb_result serve(void *user, movifb_access *access)
{
    (void)user;
    if (access->service == MOVIFB_TRY_WRITE) {
        return trial_result;
    }
    if (access->service == MOVIFB_WRITE_VOLATILE) {
        writes++;
        if (write_result != MOVIFB_OK) {
            return write_result;
        }
    }
    return movifb_params_access(&rig.drive.params, access);
}

static int set_up(void **state)
{
    (void)state;
    canopen_rig_configure(&rig);
    rig.drive.drive.access = serve;
    canopen_rig_boot(&rig);
    trial_result = MOVIFB_ERR_UNSUPPORTED;
    write_result = MOVIFB_OK;
    writes = 0;
    return 0;
}

static void reset_node(void)
{
    can_exchange(bus, "000: 81 0A", "70A: 00");
    assert_int_equal(rig.drive.stores, 0);
}

static void the_callback_gets_the_write_itself(void **state)
{
    (void)state;
    rig.drive.values.trim = 9;
    reset_node();
    assert_int_equal(rig.drive.values.trim, -5);
    assert_int_equal(writes, 1);
    assert_int_equal(rig.drive.changes, 1);
}

static void a_write_that_the_callback_refuses_leaves_the_value(void **state)
{
    (void)state;
    rig.drive.values.trim = 9;
    write_result = MOVIFB_ERR_WRONG_STATE;
    reset_node();
    assert_int_equal(rig.drive.values.trim, 9);
}

static void a_busy_drive_keeps_the_value(void **state)
{
    (void)state;
    rig.drive.values.trim = 9;
    trial_result = MOVIFB_ERR_BUSY;
    reset_node();
    assert_int_equal(rig.drive.values.trim, 9);
    assert_int_equal(writes, 0);
}

static void a_write_only_parameter_is_not_run_as_a_command(void **state)
{
    (void)state;
    rig.drive.values.reset = 1;
    reset_node();
    assert_int_equal(writes, 0);
    assert_int_equal(rig.drive.changes, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(the_callback_gets_the_write_itself, set_up),
        cmocka_unit_test_setup(a_write_that_the_callback_refuses_leaves_the_value, set_up),
        cmocka_unit_test_setup(a_busy_drive_keeps_the_value, set_up),
        cmocka_unit_test_setup(a_write_only_parameter_is_not_run_as_a_command, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
