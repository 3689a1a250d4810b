/* The vendor's parameters on a CiA 402 node. */
#include "cia402_rig.h"

static can_bus *const bus = &cia402.bus;

static void volatile_writes_count_from_the_next_request(void **state)
{
    (void)state;
    axis_rig *motor = cia402.motor;
    motor->drive.volatile_writes = true;
    sdo_write(bus, 0x2017, 0, 4, 5);
    assert_true(motor->values.ramp_ms == 5 && motor->store_count == 0);
    motor->drive.volatile_writes = false;
    sdo_write(bus, 0x2017, 0, 4, 6);
    assert_true(motor->values.ramp_ms == 6 && motor->store_count == 1);
}

static unsigned access_count;

static movifb_result count_access(void *user, movifb_access *access)
{
    const axis_rig *motor = user;
    access_count++;
    return movifb_params_access(&motor->params, access);
}

static void a_pdo_goes_through_access_only_if_the_vendor_has_one(void **state)
{
    static const movifb_param table[] = {{.index = 1,
                                          MOVIFB_FIELD(MOVIFB_U16, struct axis_values, far),
                                          .flags = MOVIFB_WRITABLE | MOVIFB_MAPPABLE}};
    (void)state;
    for (unsigned has_access = 0; has_access < 2; has_access++) {
        cia402_configure();
        cia402.motor->params.entries = table;
        cia402.motor->params.count = MOVIFB_COUNT(table);
        cia402.motor->drive.access = has_access ? count_access : NULL;
        cia402_boot();
        pdo_remap(bus, 0x1400, 0x20A, (const uint32_t[]){0x20010010, 0});
        pdo_remap(bus, 0x1800, 0x18A, (const uint32_t[]){0x20010010, 0});
        can_exchange(bus, "000: 01 0A", "18A: 3412");
        access_count = 0;
        can_exchange(bus, "20A: CDAB", "18A: CDAB");
        assert_int_equal(cia402.motor->values.far, 0xABCD);
        assert_int_equal(access_count != 0, has_access);
        assert_int_equal(cia402.can.node_config.drive->access != NULL, has_access);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(volatile_writes_count_from_the_next_request, cia402_set_up),
        cmocka_unit_test_setup(a_pdo_goes_through_access_only_if_the_vendor_has_one, cia402_set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
