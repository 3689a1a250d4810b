/* The profile's parameters, through DS47 on PROFIBUS. */
#include "profidrive_rig.h"

static profidrive_rig *rig;
static dp_master *master;

#define ask(request, response) ds47_exchange(master, DP_MS1, request, response)

static void start(const char *identifiers)
{
    rig = profidrive_rig_start();
    master = profidrive_rig_connect(rig, identifiers);
}

static void command(const char *outputs)
{
    dp_exchange(master, outputs, "xx xx xx xx");
}

static void the_drive_says_what_it_is(void **state)
{
    (void)state;
    movifb_flaw flaw;
    start("F1");
    assert_false(movifb_params_find_flaw(&rig->drive.params.table, &flaw));
    ask("02 01 01 01 10 02 03C5 0000", "02 01 01 01 0A 02 03 29");
    ask("02 01 00 01 10 00 03C5 0000", "02 01 00 01 0A 02 03 29");
    ask("02 01 02 01 10 00 03C5 0000", "02 81 02 01 44 01 0019");
    ask("01 01 01 01 10 06 03C4 0000", "01 01 01 01 06 06 0123 0064 0193 07EA 06A9 0001");
    ask("01 01 01 01 10 08 03CF 0000", "01 01 01 01 06 08 0123 0064 0193 07EA 06A9 0001 0001 0001");
    ask("01 01 01 01 10 03 03CE 0000", "01 01 01 01 06 03 00F0 0027 0064");
    ask("01 01 01 03 10 00 0396 0000 10 00 03A2 0000 10 00 03C3 0000",
        "01 01 01 03 06 01 0008 06 01 0001 06 01 00FF");
    ask("01 01 01 01 10 01 03C4 0006", "01 81 01 01 44 01 0003");
    ask("01 01 01 01 10 01 0396 0001", "01 81 01 01 44 01 0004");
    ask("01 02 01 01 10 01 039A 0000 06 01 0002", "01 82 01 01 44 01 0001");
    ask("01 01 01 01 20 01 03B3 0002", "01 01 01 01 06 01 0040");
    ask("01 01 01 01 20 01 03C5 0001", "01 01 01 01 06 01 030A");
    ask("01 01 01 01 20 01 0395 0001", "01 81 01 01 44 01 0000");
}

static void the_rate_has_its_code(void **state)
{
    (void)state;
    static const struct {
        uint32_t rate, code;
    } rows[] = {{9600, 0},    {19200, 1},   {93750, 2},   {187500, 3},   {500000, 4},
                {1500000, 6}, {3000000, 7}, {6000000, 8}, {12000000, 9}, {45450, 11}};
    FOR_EACH (i, rows) {
        rig = profidrive_rig_start();
        rig->config.bits_per_second = rows[i].rate;
        assert_int_equal(movifb_profidrive_dp_init(&rig->drive, &rig->config), MOVIFB_OK);
        dp_send(&rig->master, DP_SLAVE_DIAG, ""); /* the rate shows once a master is heard */
        movifb_access access = {.index = 963, .service = MOVIFB_READ};
        assert_int_equal(movifb_drive_access(&rig->drive.bus_side, &access), MOVIFB_OK);
        assert_int_equal(access.value, rows[i].code);
    }
}

static void the_words_and_their_signals_can_be_read(void **state)
{
    (void)state;
    start("F1");
    rig->motor->feedback.warning = 9;
    command("047E 0000");
    ask("01 01 01 03 10 00 03C7 0000 10 00 03C8 0000 10 00 03B9 0000",
        "01 01 01 03 06 01 047E 06 01 02B1 06 01 0009");
    ask("01 01 01 02 10 03 0393 0000 10 03 0394 0000",
        "01 01 01 02 06 03 0001 0005 0000 06 03 0002 0006 0000");
    start("E3 D3");
    ask("01 01 01 02 10 04 0393 0000 10 04 0394 0000",
        "01 01 01 02 06 04 0001 0007 0007 0003 06 04 0002 0008 0008 0004");
}

static void the_list_has_every_number_in_order(void **state)
{
    (void)state;
    start("F1");
    ask("01 01 01 01 10 22 03D4 0000",
        "01 01 01 01 06 22 000A 0014 0015 0016 0017 0018 0019 001A 001B 0393 0394 0396 039A 039F "
        "03A2 03B0 03B1 03B3 03B8 03B9 03C3 03C4 03C5 03C7 03C8 03CA 03CB 03CE 03CF 03D1 0834 EA60 "
        "0000 0000");
    ask("01 01 01 03 10 01 03D4 0001 10 01 03D4 00FD 10 01 03D5 0000",
        "01 01 01 03 06 01 0014 06 01 0000 06 01 0000");
}

static void a_long_list_goes_on_in_the_next_and_a_shared_number_is_the_vendors(void **state)
{
    (void)state;
    static movifb_param entries[300];
    FOR_EACH (i, entries) {
        entries[i] = (movifb_param){.index = (uint16_t)(619 + i),
                                    .type = MOVIFB_U16,
                                    .flags = MOVIFB_CONSTANT,
                                    .initial = 77};
    }
    start("F1");
    rig->motor->params.entries = entries;
    rig->motor->params.count = MOVIFB_COUNT(entries);
    ask("01 01 01 02 10 02 03D4 00FC 10 01 03D5 0000", "01 01 01 02 06 02 0367 03D5 06 01 0368");
    ask("01 01 01 01 10 01 03D5 00FD", "01 01 01 01 06 01 0000");
    ask("01 01 01 01 10 03 03D5 002D", "01 01 01 01 06 03 0395 0396 039A");
    ask("01 01 01 01 10 00 0396 0000", "01 01 01 01 06 01 004D");
    /* No parameter holds the reference speed now. */
    ask("01 02 01 01 10 01 EA60 0000 08 01 44BB8000", "01 02 01 01");
    ask("01 02 01 01 10 01 EA60 0000 08 01 453B8000", "01 82 01 01 44 01 0001");
}

static void the_reference_speed_is_the_vendors_parameter(void **state)
{
    (void)state;
    start("F1");
    ask("01 01 01 01 10 01 EA60 0000", "01 01 01 01 08 01 44BB8000");
    ask("01 02 01 01 10 01 EA60 0000 08 01 453B8000", "01 02 01 01");
    assert_int_equal(rig->motor->stored.index, 20);
    assert_int_equal(rig->motor->stored.value, 3000);
    ask("01 02 01 01 10 01 EA60 0000 08 01 44BB9000", "01 82 01 01 44 01 0014"); /* 1500.5 */
    ask("01 02 01 01 10 01 EA60 0000 08 01 7FC00000", "01 82 01 01 44 01 0014"); /* NaN */
    ask("01 02 01 01 10 01 EA60 0000 08 01 461C4000", "01 82 01 01 44 01 0002"); /* 10000 */
    ask("01 02 01 01 10 01 EA60 0000 08 01 C4BB8000", "01 82 01 01 44 01 0002"); /* -1500 */
    ask("01 02 01 01 10 01 EA60 0000 06 01 05DC", "01 82 01 01 44 01 0005");
    command("047E 0000");
    command("047F 2000");
    assert_int_equal(rig->motor->command.speed_mrpm, 1500000);
    ask("01 02 01 01 10 01 EA60 0000 08 01 44BB8000", "01 82 01 01 44 01 0011");
    ask("01 01 01 01 10 01 EA60 0000", "01 01 01 01 08 01 453B8000");
    rig->motor->values.reference_rpm = 0;
    ask("01 01 01 01 10 01 EA60 0000", "01 01 01 01 08 01 00000000");
}

static void the_fault_buffer_keeps_eight_situations(void **state)
{
    (void)state;
    start("F1");
    axis_rig_trip(rig->motor, RIG_OVERCURRENT);
    ask("03 01 01 01 10 02 03B3 0000", "03 01 01 01 06 02 0007 0000");
    movifb_axis_set_fault(&rig->motor->axis, &rig->motor->faults[RIG_OVERLOAD], true);
    ask("01 01 01 03 10 03 03B1 0000 10 00 03B0 0000 10 00 03B8 0000",
        "01 01 01 03 06 03 0007 012C 0000 06 01 0002 06 01 0001");

    command("04FE 0000"); /* the overload remains */
    ask("01 01 01 02 10 0B 03B3 0000 10 00 03B8 0000",
        "01 01 01 02 06 0B 012C 00*14 0007 012C 0000 06 01 0002");
    movifb_axis_set_fault(&rig->motor->axis, &rig->motor->faults[RIG_OVERLOAD], false);
    for (unsigned fault = 2; fault < 8; fault++) {
        command("047E 0000");
        command("04FE 0000");
        axis_rig_trip(rig->motor, fault);
    }
    ask("01 01 01 03 10 01 03B3 0000 10 01 03B3 0030 10 02 03B3 0038",
        "01 01 01 03 06 01 0011 06 01 012C 06 02 0007 012C");
    command("047E 0000");
    command("04FE 0000");
    command("047E 0000");
    command("04FE 0000"); /* with no fault, it moves nothing */
    ask("01 01 01 02 10 09 03B3 0000 10 02 03B3 0038",
        "01 01 01 02 06 09 00*16 0011 06 02 012C 0000");
}

static void a_ninth_fault_overwrites_the_eighth_and_a_zero_clears_the_past(void **state)
{
    (void)state;
    start("F1");
    for (unsigned fault = 0; fault < 9; fault++) {
        axis_rig_trip(rig->motor, fault);
    }
    ask("01 01 01 01 10 09 03B3 0000",
        "01 01 01 01 06 09 0007 012C 000C 000D 000E 000F 0010 0012 0000");
    command("04FE 0000");
    axis_rig_trip(rig->motor, RIG_OVERLOAD);
    ask("01 02 01 01 10 01 03B8 0000 06 01 0001", "01 82 01 01 44 01 0006");
    ask("01 02 01 01 10 01 03B8 0000 06 01 0000", "01 02 01 01");
    ask("01 01 01 02 10 09 03B3 0000 10 00 03B8 0000", "01 01 01 02 06 09 012C 00*16 06 01 0001");

    assert_int_equal(movifb_profidrive_dp_init(&rig->drive, &rig->config), MOVIFB_OK);
    profidrive_rig_connect(rig, "F1");
    ask("01 01 01 01 10 02 03B3 0000", "01 01 01 01 06 02 012C 0000");
}

static void p927_locks_all_but_itself(void **state)
{
    (void)state;
    start("F1");
    ask("01 02 01 01 10 01 039F 0000 06 01 0000", "01 02 01 01");
    ask("01 02 01 02 10 01 0014 0000 10 01 03B8 0000 06 01 03E8 06 01 0000",
        "01 82 01 02 44 01 000B 44 01 000B");
    ask("01 01 01 01 10 01 0014 0000", "01 01 01 01 06 01 05DC");
    ask("01 02 01 01 10 01 039F 0000 06 01 0002", "01 82 01 01 44 01 0002");
    ask("01 02 01 02 10 01 039F 0000 10 01 0014 0000 06 01 0001 06 01 03E8", "01 02 01 02");
}

static void the_commands_store_and_reset_the_vendors_table(void **state)
{
    (void)state;
    start("F1");
    ask("01 02 01 01 10 01 03CB 0000 06 01 0000", "01 02 01 01");
    assert_int_equal(rig->motor->store_count, 0);
    ask("01 02 01 02 10 01 03CB 0000 10 01 03D1 0000 06 01 0001 06 01 0001", "01 02 01 02");
    assert_int_equal(rig->motor->store_count, 2);
    assert_int_equal(rig->motor->stored.service, MOVIFB_SAVE_ALL);
    ask("01 01 01 01 10 01 03CB 0000", "01 01 01 01 06 01 0000");

    rig->motor->values.trim = 3;
    command("047E 0000");
    command("047F 0000");
    ask("01 02 01 01 10 01 03CA 0000 06 01 0001", "01 82 01 01 44 01 0011");
    command("047C 0000");
    ask("01 02 01 01 10 01 03CA 0000 06 01 0001", "01 02 01 01");
    assert_int_equal(rig->motor->values.trim, -5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_drive_says_what_it_is),
        cmocka_unit_test(the_rate_has_its_code),
        cmocka_unit_test(the_words_and_their_signals_can_be_read),
        cmocka_unit_test(the_list_has_every_number_in_order),
        cmocka_unit_test(a_long_list_goes_on_in_the_next_and_a_shared_number_is_the_vendors),
        cmocka_unit_test(the_reference_speed_is_the_vendors_parameter),
        cmocka_unit_test(the_fault_buffer_keeps_eight_situations),
        cmocka_unit_test(a_ninth_fault_overwrites_the_eighth_and_a_zero_clears_the_past),
        cmocka_unit_test(p927_locks_all_but_itself),
        cmocka_unit_test(the_commands_store_and_reset_the_vendors_table),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
