/* The MW500's set-up, its deferred changes, and records 47 and 48. */
#include "mw500_rig.h"
#include "text_file.h"
#include "typed_drive.h"

#define READY                       "00 0C 00 02 FFF0"
#define READ_48                     "5E 00 30 F0"
#define WRITTEN_48                  "5F 00 30 00"
#define exchange(request, response) ds47_exchange(master, DP_MS1, request, response)
#define expect_param(index, value)  assert_int_equal(mw500_get(&rig, index), value)

static mw500_rig rig;
static dp_master *const master = &rig.master;
static dp_master *const tool = &rig.tool;

static int start(void **state)
{
    (void)state;
    mw500_rig_start(&rig);
    dp_set_up(master, MW500_PRM, "F1");
    return 0;
}

static void the_manuals_examples(void **state)
{
    (void)state;
    ds47_write(master, DP_MS1, "01 01 00 02 10 01 0002 0000 10 01 0003 0000", "5F 00 2F 00");
    ds47_read(master, DP_MS1, "01 01 00 02 42 01 0064 42 01 0032");
    exchange("01 01 00 02 10 01 0002 0000 10 01 0004 0000", "01 81 00 02 42 01 0064 44 01 0000");
    exchange("01 02 00 01 10 01 0086 0000 42 01 03E8", "01 02 00 01");
    exchange("01 02 00 01 10 01 0086 0000 42 01 1389", "01 82 00 01 44 01 0002");
    assert_true(rig.values.maximum == 1000 && rig.drive.stores == 1);
}

static void record_47_keeps_to_the_manuals_error_numbers(void **state)
{
    (void)state;
    fake_drive_set_inputs(&rig.drive, "0100 1000");
    exchange("01 02 00 01 10 00 0002 0000 42 01 0001", "01 82 00 01 44 01 0001");
    exchange("01 02 00 01 10 00 0139 0000 42 01 0000", "01 82 00 01 44 01 0001");
    exchange("01 01 00 01 10 00 0002 0001", "01 81 00 01 44 01 0004");
    exchange("01 01 00 01 10 00 0002 0100", "01 81 00 01 44 01 0004");
    exchange("01 01 00 01 10 00 0139 0001", "01 81 00 01 44 01 0004");
    exchange("01 02 00 01 10 01 0086 0001 42 01 03E8", "01 82 00 01 44 01 0004");
    exchange("01 01 00 01 10 00 0004 0001", "01 81 00 01 44 01 0000");
    exchange("01 01 00 01 10 02 0002 0000", "01 81 00 01 44 01 0004");
    exchange("01 02 00 01 10 00 0086 0000 43 01 00000001", "01 82 00 01 44 01 0005");
    exchange("01 01 00 01 20 00 0002 0000", "01 81 00 01 44 01 0009");
    exchange("01 01 00 01 30 00 0002 0000", "01 81 00 01 44 01 000F");
    exchange("01 01 00 01 40 00 0002 0000", "01 81 00 01 44 01 0016");
    exchange("01 01 01 01 10 00 0002 0000", "01 81 01 01 44 01 0016");
    exchange("01 02 00 01 10 00 0086 0000 50 01 0001", "01 82 00 01 44 01 0017");
    exchange("01 02 00 01 10 00 0086 0000 42 02 0001 0001", "01 82 00 01 44 01 0018");
    rig.drive.access_result = MOVIFB_ERR_INVALID_VALUE;
    exchange("01 02 00 01 10 00 0086 0000 42 01 0001", "01 82 00 01 44 01 0002");
    rig.drive.access_result = MOVIFB_ERR_NOT_STORED;
    exchange("01 02 00 01 10 00 0086 0000 42 01 0001", "01 82 00 01 44 01 0016");
    assert_int_equal(rig.drive.changes, 0);
}

static void record_errors(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"5E 01 2F F0", "DE 80 B0 00"},
        {"5F 01 30 02 0002", "DF 80 B0 00"},
        {"5E 00 31 F0", "DE 80 B2 00"},
        {"5F 00 30 04 0139 0000", "DF 80 B5 00"},
        {"5F 00 30 04 0002 0000", "DF 80 B6 00"},
        {"5F 00 30 04 0064 0000", "DF 80 B7 00"},
        {"5F 00 30 04 0086 1389", "DF 80 B7 00"},
        {"5F 00 30 04 03E8 0001", "DF 80 B7 00"},
        {"5F 00 30 03 0086 00", "DF 80 B7 00"},
        {"5F 00 2F 04 01 01 00 01", "DF 80 B7 00"},
        {"5F 00 2F 0A 01 40 00 01 10 00 0002 0000", "DF 80 B7 00"},
        {"5F 00 30 04 0001 0000", "DF 80 B8 00"},
        {"5F 00 30 02 0001", "DF 80 B8 00"},
        {READ_48, "DE 80 C3 00"},
        {DPV1_READ_47, "DE 80 C3 00"},
    };
    fake_drive_set_inputs(&rig.drive, "0100 1000");
    dp_poll(master);
    FOR_EACH (i, cases) {
        dpv1_job(master, DP_MS1, cases[i][0], cases[i][1]);
    }
    assert_int_equal(rig.drive.changes, 0);
}

static void the_short_form_selects_for_one_read_on_one_connection(void **state)
{
    (void)state;
    dpv1_connect(tool, 48);
    dpv1_job(master, DP_MS1, "5F 00 30 02 0086", WRITTEN_48);
    dpv1_job(tool, 48, READ_48, "DE 80 C3 00");
    dpv1_job(tool, 48, "5F 00 30 04 0086 03E8", WRITTEN_48);
    dpv1_job(tool, 48, READ_48, "DE 80 C3 00");
    dpv1_job(master, DP_MS1, "5E 00 30 01", "DE 80 B7 00");
    dpv1_job(master, DP_MS1, READ_48, "5E 00 30 02 03E8");
    dpv1_job(master, DP_MS1, READ_48, "DE 80 C3 00");
    dpv1_job(tool, 48, "5F 00 30 02 0086", WRITTEN_48);
    dp_request(tool, 48, "58 00 20", "SC");
    dpv1_connect(tool, 48);
    dpv1_job(tool, 48, READ_48, "DE 80 C3 00");
}

static void the_short_form_carries_no_part_of_a_float_or_a_wider_value(void **state)
{
    (void)state;
    static typed_table table;
    typed_drive_install(&rig.drive, &table);
    dpv1_job(master, DP_MS1, "5F 00 30 02 0200", "DF 80 B7 00");
    dpv1_job(master, DP_MS1, "5F 00 30 02 0210", "DF 80 B7 00");
    dpv1_job(master, DP_MS1, "5F 00 30 02 0230", "DF 80 B7 00");
    dpv1_job(master, DP_MS1, "5F 00 30 02 0221", WRITTEN_48);
    dpv1_job(master, DP_MS1, READ_48, "5E 00 30 02 0001");
}

static void the_bus_may_write_the_commands(void **state)
{
    (void)state;
    dpv1_job(master, DP_MS1, "5F 00 30 04 02AD F000", WRITTEN_48);
    exchange("01 02 00 01 10 00 02AC 0000 42 01 0017", "01 02 00 01");
    expect_drive(&rig.drive, "0000 F000, online, 0017 F000");
}

static void a_slow_change_is_confirmed_late_or_not_at_all(void **state)
{
    (void)state;
    rig.drive.store_result = MOVIFB_PENDING;
    dp_request(master, DP_MS1, "5F 00 30 04 0086 03E8", "SC");
    dp_request(master, DP_MS1, "", "SC");
    dp_exchange(master, "0017 1000", "0000 0000");
    assert_true(movifb_access_complete(&rig.drive.held, MOVIFB_OK));
    dp_poll(master);
    dp_request(master, DP_MS1, "", WRITTEN_48);
    ds47_write(master, DP_MS1, "01 02 00 01 10 00 0086 0000 42 01 0001", "5F 00 2F 00");
    ds47_write(master, DP_MS1, "01 01 00 01 10 00 0086 0000", "DF 80 B5 00");
    dpv1_job(master, DP_MS1, DPV1_READ_47, "DE 80 C3 00");

    rig.drive.drive.access_limit_us = 1500000;
    assert_int_equal(movifb_mw500_init(&rig.card, &rig.config), MOVIFB_OK);
    dpv1_connect(tool, 48);
    dp_request(tool, 48, "5F 00 30 04 0086 0002", "SC");
    dp_wait_us(tool, 1500000);
    dp_request(tool, 48, "", "DF 80 B5 00");
    assert_false(movifb_access_complete(&rig.drive.held, MOVIFB_OK));
    assert_int_equal(rig.values.maximum, 2); /* What is stored is in effect. */
}

static void im0_names_weg_unless_it_is_replaced(void **state)
{
    (void)state;
    static const movifb_dpv1_im0 own = {.manufacturer = 0x1234};
    dpv1_job(master, DP_MS1, "5F 00 FF 04 0800FDE8", "5F 00 FF 04");
    dpv1_job(
        master, DP_MS1, "5E 00 FF F0",
        "5E 00 FF 44 0800FDE8 00*10 016F 4D57353030 20*31 0000 56010000 0000 3A00 0000 0101 0000");
    rig.config.im0 = &own;
    assert_int_equal(movifb_mw500_init(&rig.card, &rig.config), MOVIFB_OK);
    dpv1_connect(tool, 48);
    dpv1_job(tool, 48, "5F 00 FF 04 0800FDE8", "5F 00 FF 04");
    dpv1_job(tool, 48, "5E 00 FF 10", "5E 00 FF 10 0800FDE8 00*10 1234");
}

static void p0740_tells_how_the_set_up_went(void **state)
{
    (void)state;
    static const struct {
        const char *prm, *cfg;
        uint16_t state;
    } cases[] = {
        {"80 00 00 00 FFF0 00", "F1", 6},
        {MW500_PRM, "E1 D1", 6},
        {MW500_PRM, "F0 F0", 6},
        {MW500_PRM, "C3 C1 C1 FD 00 01", 6},
        {MW500_PRM, "F2", 3},
        {MW500_PRM, "E1 D5", 3},
        {MW500_PRM "00", "F1", 4},
        {"80 00 00 00 FFF0 00 80", "F1", 4},
        {"80 00 00 00 FFF1 00", "F1", 4},
        {"81 00 00 00 FFF0 00", "F1", 4},
        {MW500_PRM, "F1", 6},
        {MW500_UNLOCK, "F1", 2},
    };
    FOR_EACH (i, cases) {
        dp_set_up(master, cases[i].prm, cases[i].cfg);
        expect_param(740, cases[i].state);
    }
    dp_set_up(master, MW500_PRM, "F1");
    dp_exchange(master, "0017", "RS");
    expect_param(740, 2);
}

static void p0963_tells_the_rate(void **state)
{
    (void)state;
    static const uint32_t cases[][2] = {{9600, 0},     {19200, 1},   {93750, 2},   {187500, 3},
                                        {500000, 4},   {1500000, 6}, {3000000, 7}, {6000000, 8},
                                        {12000000, 9}, {45450, 11}};
    FOR_EACH (i, cases) {
        rig.config.bits_per_second = cases[i][0];
        assert_int_equal(movifb_mw500_init(&rig.card, &rig.config), MOVIFB_OK);
        expect_param(963, 5);
        movifb_mw500_receive(&rig.card, hex("10 01 02 49 4C 16").bytes, 6);
        expect_param(963, cases[i][1]);
    }
}

static void changes_wait_for_the_end_of_data_exchange(void **state)
{
    (void)state;
    exchange("01 02 00 03 10 00 02E5 0000 10 00 0396 0000 10 00 039A 0000 42 01 0000 42 01 007E 42 "
             "01 0003",
             "01 02 00 03");
    expect_param(918, 126);
    dp_exchange(master, "0017 1000", "0000 0000");
    expect_drive(&rig.drive, "online, 0017 1000");
    dp_request(master, DP_SET_PRM, MW500_UNLOCK, "SC");
    dp_expect_diag(master, "");
    expect_drive(&rig.drive, "0016 1000, stopped, 0004 0000");
    master->station = 126;
    master->control = 0;
    dp_request(master, DP_GET_CFG, "", "F2");
    dp_set_up(master, MW500_PRM, "F2");
    dp_expect_diag(master, READY);
    dp_exchange(master, "047E 0000 0000", "00C0 0000 0000");
}

static void a_tool_hears_its_result_before_the_address_changes(void **state)
{
    (void)state;
    dp_request(master, DP_SET_PRM, MW500_UNLOCK, "SC");
    dpv1_connect(tool, 48);
    ds47_exchange(tool, 48, "01 02 00 01 10 00 0396 0000 42 01 0009", "01 02 00 01");
    dp_expect_diag(master, "");
    assert_int_equal(rig.card.slave.status.address, 9);

    assert_int_equal(movifb_mw500_init(&rig.card, &rig.config), MOVIFB_OK);
    assert_int_equal(rig.card.slave.status.address, 9);
    rig.config.address = 7;
    assert_int_equal(movifb_mw500_init(&rig.card, &rig.config), MOVIFB_OK);
    expect_param(918, 7);
}

static void init_names_what_is_wrong(void **state)
{
    (void)state;
    static const movifb_dpv1_im0 bad_im0 = {.serial_number = "\n"};
    rig.config.address = 127;
    assert_int_equal(movifb_mw500_init(&rig.card, &rig.config), MOVIFB_ERR_ADDRESS);
    rig.config.address = 0;
    rig.config.ident = 0;
    assert_int_equal(movifb_mw500_init(&rig.card, &rig.config), MOVIFB_ERR_IDENTITY);
    rig.config.ident = 1;
    rig.config.im0 = &bad_im0;
    assert_int_equal(movifb_mw500_init(&rig.card, &rig.config), MOVIFB_ERR_IDENTITY);
    rig.config.storage = &(const movifb_storage){0};
    assert_int_equal(movifb_mw500_init(&rig.card, &rig.config), MOVIFB_ERR_PARAMS);
    rig.config.drive = NULL;
    assert_int_equal(movifb_mw500_init(&rig.card, &rig.config), MOVIFB_ERR_DRIVE);
}

static void the_gsd_file(void **state)
{
    (void)state;
    static text_file file;
    rig.drive.drive.access_limit_us = 100000000;
    assert_int_equal(movifb_mw500_init(&rig.card, &rig.config), MOVIFB_OK);
    assert_int_equal(movifb_mw500_write_gsd(&rig.card, text_file_open(&file)), MOVIFB_OK);
    expect_lines(&file, "; Written by movifb. This is not the manufacturer's file.");
    expect_lines(&file, "Ident_Number=0xFFF0");
    expect_lines(&file, "Freeze_Mode_supp=1\nSync_Mode_supp=1");
    expect_lines(&file, "C1_Response_Timeout=6554");
    expect_lines(&file, "User_Prm_Data=0x80,0x00,0x00");
    expect_lines(&file, "Module=\"Telegram 1 (2 words)\" 0xF1");
    expect_lines(&file, "Module=\"Telegram 108 (8 words)\" 0xF7");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(the_manuals_examples, start),
        cmocka_unit_test_setup(record_47_keeps_to_the_manuals_error_numbers, start),
        cmocka_unit_test_setup(record_errors, start),
        cmocka_unit_test_setup(the_short_form_selects_for_one_read_on_one_connection, start),
        cmocka_unit_test_setup(the_short_form_carries_no_part_of_a_float_or_a_wider_value, start),
        cmocka_unit_test_setup(the_bus_may_write_the_commands, start),
        cmocka_unit_test_setup(a_slow_change_is_confirmed_late_or_not_at_all, start),
        cmocka_unit_test_setup(im0_names_weg_unless_it_is_replaced, start),
        cmocka_unit_test_setup(p0740_tells_how_the_set_up_went, start),
        cmocka_unit_test_setup(p0963_tells_the_rate, start),
        cmocka_unit_test_setup(changes_wait_for_the_end_of_data_exchange, start),
        cmocka_unit_test_setup(a_tool_hears_its_result_before_the_address_changes, start),
        cmocka_unit_test_setup(init_names_what_is_wrong, start),
        cmocka_unit_test_setup(the_gsd_file, start),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
