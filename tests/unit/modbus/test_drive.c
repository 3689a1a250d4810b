#include "fake_drive.h"
#include "modbus_master.h"

#include "movifb/modbus/drive.h"

#define exchange(request, reply)       modbus_exchange(&master, 0, request, reply)
#define exchange_other(request, reply) modbus_exchange(&master, 1, request, reply)

static modbus_master master;
static fake_drive fake;
static movifb_modbus_drive slave;
static movifb_modbus_drive_config config;
static movifb_modbus_connection connections[2];

static size_t receive(uint8_t connection, const uint8_t *bytes, size_t count)
{
    return movifb_modbus_drive_receive(&slave, connection, bytes, count);
}

static uint32_t poll_slave(void)
{
    return movifb_modbus_drive_poll(&slave);
}

static void start(void)
{
    assert_int_equal(movifb_modbus_drive_init(&slave, &config), MOVIFB_OK);
    assert_int_equal(movifb_modbus_server_open(&slave.server), 0);
    assert_int_equal(movifb_modbus_server_open(&slave.server), 1);
}

static int set_up(void **state)
{
    (void)state;
    modbus_master_init(&master, receive, poll_slave);
    fake_drive_init(&fake);
    fake_drive_set_inputs(&fake, "1111 2222 3333");
    config = (movifb_modbus_drive_config){
        .port = &master.port.port,
        .drive = &fake.drive,
        .connections = connections,
        .connection_count = 2,
        .output_words = 2,
        .input_words = 3,
        .process_address = 0x10,
    };
    start();
    return 0;
}

static void run_motor(void)
{
    exchange("10 0010 0002 04 0006 05DC", "10 0010 0002");
    expect_drive(&fake, "online, 0006 05DC");
}

static void serves_inputs_outputs_and_the_read_back(void **state)
{
    (void)state;
    exchange("03 0011 0002", "03 04 2222 3333");
    exchange("03 0012 0001", "03 02 3333");
    run_motor();
    exchange("17 0010 0003 0011 0001 02 0001", "17 06 1111 2222 3333");
    exchange("17 0110 0002 0010 0001 02 0002", "17 04 0002 0001");
    expect_drive(&fake, "0006 0001, 0002 0001");
}

static void a_request_with_one_bad_part_writes_nothing(void **state)
{
    (void)state;
    exchange("10 0010 0003 06 0006 0001 0002", "90 02");
    exchange("10 0012 0001 02 0006", "90 02");
    exchange("10 0110 0001 02 0006", "90 02");
    exchange("17 0010 0004 0010 0001 02 0006", "97 02");
    exchange("17 0110 0003 0010 0001 02 0006", "97 02");
    exchange("17 2116 0002 0010 0001 02 0006", "97 02");
    exchange("17 0010 0001 2134 0001 02 0006", "97 02");
    expect_drive(&fake, "");
    assert_int_equal(fake.changes, 0);
}

static void a_silent_master_is_lost_after_500_ms_by_default(void **state)
{
    (void)state;
    run_motor();
    assert_int_equal(modbus_wait_us(&master, 499999), 1);
    expect_drive(&fake, "");
    assert_int_equal(modbus_wait_us(&master, 1), MOVIFB_MAX_IDLE_US);
    expect_drive(&fake, "0000 0000, lost");
}

static void the_longest_timeout_holds_across_the_wrap(void **state)
{
    (void)state;
    config.timeout_us = 1800000000;
    config.hold_outputs = true;
    start();
    run_motor();
    modbus_wait_s(&master, 1799);
    expect_drive(&fake, "");
    modbus_wait_s(&master, 1);
    expect_drive(&fake, "lost");
}

static void old_words_do_not_return_even_if_poll_was_late(void **state)
{
    (void)state;
    run_motor();
    master.port.now_us += 500000;
    exchange("10 0010 0001 02 0006", "10 0010 0001");
    expect_drive(&fake, "0000 0000, lost, online, 0006 0000");
}

static void a_parameter_is_one_register_or_two(void **state)
{
    (void)state;
    exchange("03 206C 0002", "03 04 3191 41CF");
    exchange("03 206C 0001", "03 02 3191");
    exchange("03 206D 0001", "03 02 41CF");
    exchange("03 2134 0001", "03 02 FFFB");
    exchange("03 2137 0001", "03 02 00C8");
    exchange("03 21A2 0001", "03 02 0007");
    exchange("10 2116 0002 04 0001 86A0", "10 2116 0002");
    exchange("10 2134 0001 02 FC18", "10 2134 0001");
    exchange("10 2136 0001 02 FFFF", "10 2136 0001");
    exchange("10 21A2 0001 02 0002", "10 21A2 0001");
    assert_true(fake.values.ramp_ms == 100000 && fake.values.trim == -1000);
    assert_true(fake.values.presets[0] == 0xFFFF && fake.values.reaction == 2);
    assert_int_equal(fake.stores, 3);
}

static void a_refused_parameter_has_its_exception(void **state)
{
    (void)state;
    exchange("03 0001 0001", "83 02");
    exchange("03 2135 0001", "83 02");
    exchange("03 2116 0003", "83 02");
    exchange("03 2136 0003", "83 02");
    exchange("03 21A9 0001", "83 02");
    exchange("10 0001 0001 02 0001", "90 02");
    exchange("10 206C 0002 04 0000 0001", "90 02");
    exchange("10 2116 0001 02 0001", "90 02");
    exchange("10 2134 0002 04 0000 0001", "90 02");
    exchange("10 2134 0001 02 FC17", "90 03");
    exchange("10 21A2 0001 02 0101", "90 03");
    exchange("10 210D 0001 02 0001", "90 04");
    fake.access_result = MOVIFB_ERR_INVALID_VALUE;
    exchange("10 2134 0001 02 0001", "90 03");
    fake.access_result = MOVIFB_ERR_BUSY;
    exchange("03 2134 0001", "83 06");
    assert_int_equal(fake.changes, 0);
}

static void a_signed_byte_takes_the_registers_sign(void **state)
{
    (void)state;
    static const movifb_param entry = {1, .type = MOVIFB_I8, .flags = MOVIFB_WRITABLE};
    int8_t value = 0;
    fake.params = (movifb_params){.entries = &entry, .count = 1, .values = &value};
    exchange("10 0001 0001 02 FF80", "10 0001 0001");
    exchange("10 0001 0001 02 0080", "90 03");
    exchange("10 0001 0001 02 FF7F", "90 03");
    exchange("03 0001 0001", "03 02 FF80");
}

static void parameters_may_be_moved_or_hidden(void **state)
{
    (void)state;
    config.params_offset = 0x1000;
    start();
    exchange("03 306C 0002", "03 04 3191 41CF");
    exchange("03 206C 0002", "83 02");
    fake.drive.params = NULL; /* leaves the drive's callback */
    start();
    exchange("03 306C 0002", "03 04 3191 41CF");
    fake.accesses = 0;
    exchange("03 0FFF 0001", "83 02");
    config.no_params = true;
    exchange("03 306C 0002", "83 02");
    assert_int_equal(fake.accesses, 0);
}

static void process_data_flows_during_a_slow_write(void **state)
{
    (void)state;
    fake.store_result = MOVIFB_PENDING;
    modbus_send(&master, 1, "10 2134 0001 02 0009");
    assert_int_equal(modbus_wait_us(&master, 100), 1000);
    run_motor();
    exchange("03 206C 0002", "03 04 3191 41CF");
    exchange("10 2116 0002 04 0000 0001", "90 06");
    assert_true(movifb_access_complete(&fake.held, MOVIFB_OK));
    modbus_wait_us(&master, 0);
    modbus_expect(&master, 1, "10 2134 0001");
    exchange("03 2134 0001", "03 02 0009");
    assert_int_equal(fake.stores, 1);
}

static void a_slow_access_ends_with_its_limit_or_its_connection(void **state)
{
    (void)state;
    fake.access_result = MOVIFB_PENDING;
    modbus_send(&master, 1, "03 2134 0001");
    modbus_wait_us(&master, 1000000);
    modbus_expect(&master, 1, "83 04");

    modbus_send(&master, 1, "03 2134 0001");
    movifb_modbus_server_close(&slave.server, 1);
    fake.access_result = MOVIFB_OK;
    exchange("03 21A2 0001", "03 02 0007");
    assert_false(fake_drive_finish(&fake));
}

static movifb_modbus_exception serve_register_1(void *user, movifb_modbus_request *request,
                                                uint16_t *words)
{
    ++*(unsigned *)user;
    if (request->read_address != 1) {
        return MOVIFB_MODBUS_PASS;
    }
    words[0] = 0xABCD;
    return MOVIFB_MODBUS_OK;
}

static void the_hook_sees_each_request_first_and_once(void **state)
{
    (void)state;
    unsigned calls = 0;
    config.user = &calls;
    config.on_request = serve_register_1;
    exchange("03 0001 0001", "03 02 ABCD");
    exchange_other("2B 0E 01 00", "AB 01");
    fake.access_result = MOVIFB_PENDING;
    modbus_send(&master, 0, "03 2134 0001");
    fake_drive_finish(&fake);
    modbus_wait_us(&master, 0);
    modbus_expect(&master, 0, "03 02 FFFB");
    assert_int_equal(calls, 3);
}

#define assert_refused(change, result)                                                             \
    (set_up(NULL), (change), assert_int_equal(movifb_modbus_drive_init(&slave, &config), result))

static void a_bad_configuration_is_refused_by_its_cause(void **state)
{
    (void)state;
    static const movifb_param clash[] = {{1, 1, .type = MOVIFB_U8}, {2, .type = MOVIFB_U8}};
    const movifb_params clashing = {.entries = clash, .count = 2, .values = &fake.values};
    assert_refused(config.drive = NULL, MOVIFB_ERR_DRIVE);
    assert_refused(config.port = NULL, MOVIFB_ERR_PORT);
    assert_refused(config.output_words = 33, MOVIFB_ERR_SETTING);
    assert_refused(config.input_words = 33, MOVIFB_ERR_SETTING);
    assert_refused(config.timeout_us = 1800000001, MOVIFB_ERR_SETTING);
    assert_refused(config.process_address = FAKE_RAMP - 2, MOVIFB_ERR_MAPPING);
    assert_refused(config.process_address = FAKE_RAMP - 0x100, MOVIFB_ERR_MAPPING);
    assert_refused(config.process_address = 0xFEFF, MOVIFB_ERR_MAPPING);
    assert_refused(config.params_offset = 0x10000 - FAKE_RESET, MOVIFB_ERR_MAPPING);
    assert_refused((fake.drive.params = &clashing, config.moved_params_address = 2),
                   MOVIFB_ERR_MAPPING);
    config.no_params = true;
    config.timeout_us = MOVIFB_MODBUS_NO_TIMEOUT;
    start();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(serves_inputs_outputs_and_the_read_back, set_up),
        cmocka_unit_test_setup(a_request_with_one_bad_part_writes_nothing, set_up),
        cmocka_unit_test_setup(a_silent_master_is_lost_after_500_ms_by_default, set_up),
        cmocka_unit_test_setup(the_longest_timeout_holds_across_the_wrap, set_up),
        cmocka_unit_test_setup(old_words_do_not_return_even_if_poll_was_late, set_up),
        cmocka_unit_test_setup(a_parameter_is_one_register_or_two, set_up),
        cmocka_unit_test_setup(a_refused_parameter_has_its_exception, set_up),
        cmocka_unit_test_setup(a_signed_byte_takes_the_registers_sign, set_up),
        cmocka_unit_test_setup(parameters_may_be_moved_or_hidden, set_up),
        cmocka_unit_test_setup(process_data_flows_during_a_slow_write, set_up),
        cmocka_unit_test_setup(a_slow_access_ends_with_its_limit_or_its_connection, set_up),
        cmocka_unit_test_setup(the_hook_sees_each_request_first_and_once, set_up),
        cmocka_unit_test_setup(a_bad_configuration_is_refused_by_its_cause, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
