/* Runs of parameters: holes, word order, and blocks that are written whole or not at all. */
#include "modbus_rig.h"
#include "typed_drive.h"

#define exchange(request, reply) modbus_exchange(&rig->master, 0, request, reply)
#define FIELD(type, member)      MOVIFB_FIELD(type, run_values, member)

/* Either value would do with the old other one, but the two cross. */
#define CROSSED     "10 0020 0002 04 0032 0028"
#define WIDER       "10 0020 0002 04 0005 00C8"
#define READ_LIMITS "03 0020 0002"
#define OLD_LIMITS  "03 04 000A 0064"

typedef struct run_values {
    uint32_t ramp, first, second;
    uint16_t key, least, most, last;
} run_values;

static const movifb_param entries[] = {
    {0x1F, FIELD(MOVIFB_U16, key), .flags = MOVIFB_WRITABLE | MOVIFB_WRITE_ONLY},
    {0x20, FIELD(MOVIFB_U16, least), .flags = MOVIFB_SETTING, .initial = 10},
    {0x21, FIELD(MOVIFB_U16, most), .flags = MOVIFB_SETTING, .maximum = 1000, .initial = 100},
    {0x22, FIELD(MOVIFB_U32, ramp), .flags = MOVIFB_SETTING, .initial = 70000},
    {0x26, FIELD(MOVIFB_U32, first), .initial = 0x11112222, .flags = MOVIFB_WRITABLE},
    {0x27, FIELD(MOVIFB_U32, second), .initial = 0x33334444, .flags = MOVIFB_WRITABLE},
    {0x29, FIELD(MOVIFB_U16, last), .flags = MOVIFB_CONSTANT, .initial = 9},
};

static modbus_rig *rig;
static run_values values;
static typed_table table;

static movifb_result keep_limits_in_order(void *user, const movifb_access *access)
{
    (void)user;
    bool crosses = (access->index == 0x20 && access->value > values.most) ||
                   (access->index == 0x21 && access->value < values.least);
    return crosses ? MOVIFB_ERR_INVALID_VALUE : MOVIFB_OK;
}

static int set_up(void **state)
{
    (void)state;
    rig = modbus_rig_prepare();
    rig->drive.params.entries = entries;
    rig->drive.params.count = MOVIFB_COUNT(entries);
    rig->drive.params.values = &values;
    assert_int_equal(movifb_params_load(&rig->drive.params), MOVIFB_OK);
    rig->drive.params.check = keep_limits_in_order;
    modbus_rig_start(rig);
    return 0;
}

static void finish_store(void)
{
    assert_true(movifb_access_complete(&rig->drive.held, MOVIFB_OK));
    modbus_wait_us(&rig->master, 1000);
}

static void reconnect(void)
{
    movifb_modbus_server_close(&rig->slave.server, 0);
    assert_int_equal(movifb_modbus_server_open(&rig->slave.server), 0);
}

static void any_run_is_read_and_whole_values_are_written(void **state)
{
    (void)state;
    exchange("03 0020 0004", "03 08 000A 0064 0001 1170");
    exchange("10 0020 0004 08 0001 0012 0003 0004", "10 0020 0004");
    exchange("16 0021 00F2 0025", "16 0021 00F2 0025");
    exchange("03 0021 0002", "03 04 0017 0003");
    exchange("03 0023 0001", "03 02 0004");
    rig->drive.drive.access = NULL;
    exchange("03 0023 0001", "03 02 0004");
    assert_int_equal(rig->drive.stores, 4);
}

static void a_hole_half_a_value_or_a_bad_value_writes_nothing(void **state)
{
    (void)state;
    exchange("10 0020 0003 06 0001 0002 0003", "90 02");
    exchange("10 0020 0005 0A 0001 0002 0003 0004 0005", "90 02");
    exchange("10 0027 0003 06 0001 0002 0003", "90 02");
    exchange("06 0022 0001", "86 02");
    exchange("16 0023 0000 0001", "96 02");
    exchange("17 0020 0001 0020 0001 02 0001", "97 02");
    exchange("10 0020 0002 04 0001 03E9", "90 03");
    exchange("10 0020 0002 04 0001 0002", "90 03"); /* each is tried against the old values */
    assert_int_equal(rig->drive.changes + rig->drive.stores, 0);
}

static void a_setting_makes_holes_inside_the_map_read_zero(void **state)
{
    (void)state;
    exchange("03 0022 0003", "83 02");
    rig->config.holes_read_zero = true;
    exchange("03 001F 0009", "03 12 0000 000A 0064 0001 1170 0000 0000 1111 2222");
    exchange("03 0023 0002", "03 04 1170 0000");
    exchange("03 001E 0002", "83 02");
    exchange("03 0029 0002", "83 02");
    exchange("06 0024 0000", "86 02");
    exchange("16 001F FFFF 0000", "96 02");
    rig->config.params_offset = 0x100;
    exchange("03 0024 0001", "83 02");
    rig->config.params_offset = 0;
    rig->config.process_address = 0x2A;
    exchange("03 0029 0002", "83 02");
    rig->config.process_address = 0x25;
    rig->config.input_words = rig->config.output_words = 1;
    rig->drive.drive.access = NULL;
    exchange("03 0024 0002", "83 02");
    rig->config.process_address = 0x23;
    exchange("03 0022 0002", "03 04 0001 1170");
}

static void the_half_of_a_slow_value_never_reads_as_a_hole(void **state)
{
    (void)state;
    rig->config.holes_read_zero = true;
    rig->drive.access_result = MOVIFB_PENDING;
    modbus_send(&rig->master, 0, "03 0023 0001");
    assert_true(fake_drive_finish(&rig->drive));
    modbus_wait_us(&rig->master, 0);
    modbus_expect(&rig->master, 0, "83 02");
}

static void neighbours_of_32_bits_overlap_unless_a_setting_moves_one(void **state)
{
    (void)state;
    exchange("03 0026 0004", "03 08 1111 2222 4444 0009");
    exchange("03 0027 0002", "03 04 3333 4444");
    rig->config.no_overlap = true;
    modbus_rig_start(rig);
    exchange("03 C000 0002", "03 04 1111 2222");
    exchange("03 0026 0001", "83 02");
}

static void the_word_order_is_a_setting(void **state)
{
    (void)state;
    typed_drive_install(&rig->drive, &table);
    exchange("10 0200 0002 04 42F6 E979", "10 0200 0002");
    assert_int_equal(bits_of(table.values.gain), bits_of(123.456F));
    rig->config.low_word_first = true;
    exchange("03 0200 0002", "03 04 E979 42F6");
    exchange("10 0200 0004 08 0000 3FC0 E979 42F6", "10 0200 0004");
    assert_int_equal(bits_of(table.values.offset), bits_of(123.456F));
    exchange("10 0210 0008 10 0001 0000 0000 0000 0004 0003 0002 0001", "10 0210 0008");
    assert_true(table.values.position == 1 && table.values.energy == 0x0001000200030004);
    exchange("03 0271 0003", "03 06 0506 0304 0102");
    exchange("03 0230 0002", "03 04 5075 6D70");
}

static movifb_result serve_own(void *user, movifb_access *access)
{
    (void)user;
    access->type = access->index == 0x100 ? MOVIFB_U16 : MOVIFB_U32;
    access->value = access->index;
    return MOVIFB_OK;
}

static void a_drives_own_parameters_are_read_in_runs_and_written_one_by_one(void **state)
{
    (void)state;
    rig->drive.drive.access = serve_own;
    exchange("03 0100 0003", "03 06 0100 0000 0101");
    exchange("03 0023 0002", "03 04 0000 0023");
    exchange("10 0101 0002 04 0000 0001", "10 0101 0002");
    exchange("10 0100 0003 06 0001 0000 0001", "90 02");
    exchange("03 0020 0001", "83 02"); /* wider than the table says */
}

static void a_block_is_taken_back_if_check_refuses_only_its_second_value(void **state)
{
    (void)state;
    exchange(CROSSED, "90 03");
    exchange(READ_LIMITS, OLD_LIMITS);
    rig->drive.store_result = MOVIFB_PENDING;
    modbus_send(&rig->master, 0, CROSSED);
    finish_store();
    expect_silence(&rig->master.port);
    finish_store();
    modbus_expect(&rig->master, 0, "90 03");
    exchange(READ_LIMITS, OLD_LIMITS);
    assert_int_equal(rig->drive.stored.value, 10);
}

static void so_it_is_if_its_client_hangs_up(void **state)
{
    (void)state;
    rig->drive.store_result = MOVIFB_PENDING;
    modbus_send(&rig->master, 0, CROSSED);
    reconnect();
    finish_store();
    exchange(WIDER, "90 06");
    finish_store();
    exchange(READ_LIMITS, OLD_LIMITS);
}

static void a_store_that_ends_after_its_limit_is_taken_back_too(void **state)
{
    (void)state;
    rig->drive.store_result = MOVIFB_PENDING;
    modbus_send(&rig->master, 0, WIDER);
    finish_store();
    rig->drive.store_result = MOVIFB_ERR_BUSY;
    modbus_wait_s(&rig->master, 2);
    assert_false(movifb_access_complete(&rig->drive.held, MOVIFB_OK));
    rig->drive.store_result = MOVIFB_OK;
    modbus_wait_us(&rig->master, 1000);
    modbus_expect(&rig->master, 0, "90 04");
    exchange(READ_LIMITS, OLD_LIMITS);
}

static void a_block_that_cannot_be_taken_back_gets_exception_4(void **state)
{
    (void)state;
    exchange("10 001F 0003 06 0001 0032 0028", "90 04");
    exchange(READ_LIMITS, OLD_LIMITS);
    rig->drive.store_result = MOVIFB_PENDING;
    modbus_send(&rig->master, 0, CROSSED);
    rig->drive.store_result = MOVIFB_ERR_BUSY;
    finish_store();
    modbus_wait_us(&rig->master, 9999999);
    expect_silence(&rig->master.port);
    modbus_wait_us(&rig->master, 1);
    modbus_expect(&rig->master, 0, "90 04");
}

static void a_block_is_refused_if_the_old_values_are_not_at_hand(void **state)
{
    (void)state;
    rig->drive.access_result = MOVIFB_PENDING;
    exchange(WIDER, "90 06");
    assert_int_equal(rig->drive.held.index, 0);
}

/* --- Callbacks that close the connection */

static void close_on_change(void *user, const movifb_access *access)
{
    (void)user;
    (void)access;
    movifb_modbus_server_close(&rig->slave.server, 0);
    rig->drive.params.changed = NULL;
    rig->drive.store_result = MOVIFB_PENDING;
}

static void the_next_client_does_not_inherit_a_block(void **state)
{
    (void)state;
    rig->drive.params.changed = close_on_change;
    modbus_send(&rig->master, 0, WIDER);
    assert_int_equal(movifb_modbus_server_open(&rig->slave.server), 0);
    exchange(CROSSED, "90 06");
    finish_store();
    exchange(READ_LIMITS, "03 04 0005 00C8");
}

static movifb_modbus_exception close_and_pass(void *user, movifb_modbus_request *request,
                                              uint16_t *words)
{
    (void)user;
    words[MOVIFB_MODBUS_MAX_WORDS - 1] = 0;
    movifb_modbus_server_close(&rig->slave.server, request->connection);
    rig->config.on_request = NULL;
    return MOVIFB_MODBUS_PASS;
}

static void a_request_whose_connection_is_closed_goes_no_further(void **state)
{
    (void)state;
    static const char *const requests[] = {"16 0004 0000 0006", WIDER};
    FOR_EACH (i, requests) {
        rig->config.on_request = close_and_pass;
        modbus_send(&rig->master, 0, requests[i]);
        assert_int_equal(movifb_modbus_server_open(&rig->slave.server), 0);
        exchange(READ_LIMITS, OLD_LIMITS);
        expect_drive(&rig->drive, "");
    }
}

static void only_the_commanding_clients_requests_keep_the_outputs_alive(void **state)
{
    (void)state;
    rig->config.any_request_keeps_alive = true;
    modbus_rig_run(rig);
    modbus_wait_us(&rig->master, 400000);
    exchange("11", "91 01");
    modbus_wait_us(&rig->master, 499999);
    modbus_exchange(&rig->master, 1, MODBUS_READ, MODBUS_STATUS);
    modbus_exchange(&rig->master, 1, "16 0004 0000 0000", "96 06");
    expect_drive(&rig->drive, "");
    modbus_wait_us(&rig->master, 1);
    expect_drive(&rig->drive, MODBUS_LOST);
}

static void an_empty_table_has_no_holes(void **state)
{
    (void)state;
    rig->drive.params.count = 0;
    rig->config.holes_read_zero = true;
    modbus_rig_start(rig);
    exchange("03 0020 0001", "83 02");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(any_run_is_read_and_whole_values_are_written, set_up),
        cmocka_unit_test_setup(a_hole_half_a_value_or_a_bad_value_writes_nothing, set_up),
        cmocka_unit_test_setup(a_setting_makes_holes_inside_the_map_read_zero, set_up),
        cmocka_unit_test_setup(the_half_of_a_slow_value_never_reads_as_a_hole, set_up),
        cmocka_unit_test_setup(neighbours_of_32_bits_overlap_unless_a_setting_moves_one, set_up),
        cmocka_unit_test_setup(the_word_order_is_a_setting, set_up),
        cmocka_unit_test_setup(a_drives_own_parameters_are_read_in_runs_and_written_one_by_one,
                               set_up),
        cmocka_unit_test_setup(a_block_is_taken_back_if_check_refuses_only_its_second_value,
                               set_up),
        cmocka_unit_test_setup(so_it_is_if_its_client_hangs_up, set_up),
        cmocka_unit_test_setup(a_store_that_ends_after_its_limit_is_taken_back_too, set_up),
        cmocka_unit_test_setup(a_block_that_cannot_be_taken_back_gets_exception_4, set_up),
        cmocka_unit_test_setup(a_block_is_refused_if_the_old_values_are_not_at_hand, set_up),
        cmocka_unit_test_setup(the_next_client_does_not_inherit_a_block, set_up),
        cmocka_unit_test_setup(a_request_whose_connection_is_closed_goes_no_further, set_up),
        cmocka_unit_test_setup(only_the_commanding_clients_requests_keep_the_outputs_alive, set_up),
        cmocka_unit_test_setup(an_empty_table_has_no_holes, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
