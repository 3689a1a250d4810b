/* The PKW channel, in PPO 1. */
#include "profidrive_rig.h"

static profidrive_rig *rig;
static dp_master *master;

#define ANY "xx*12"
/* The second telegram brings the answer to the first. */
#define ask(request, response)                                                                     \
    (dp_exchange(master, request "047E 0000", ANY),                                                \
     dp_exchange(master, request "047E 0000", response "xx*4"))

static void start(void)
{
    rig = profidrive_rig_start();
    master = profidrive_rig_connect(rig, "F3 F1");
}

static void every_request_has_its_response(void **state)
{
    (void)state;
    start();
    ask("1396 0000 0000 0000", "1396 0000 0000 0008");
    ask("63C4 0200 0000 0000", "43C4 0200 0000 0193");
    ask("0396 0000 0000 0000", "0000 0000 0000 0000");
    ask("1B96 0000 0000 0000", "1396 0000 0000 0008");
    ask("13C5 0000 0000 0000", "13C5 0000 0000 0329");
    ask("1017 0000 0000 0000", "2017 0000 0001 86A0");
    ask("6018 0000 0000 0000", "5018 0000 3FC0 0000");
    ask("1064 0080 0000 0000", "1064 0080 0000 1234");
    ask("2014 0000 0000 03E8", "1014 0000 0000 03E8");
    ask("3017 0000 0002 0001", "2017 0000 0002 0001");
    ask("8018 0000 4000 0000", "5018 0000 4000 0000");
    ask("7019 0200 FFFF FC18", "4019 0200 0000 FC18");
    ask("9019 0000 0000 0000", "6019 0000 0000 0003");
    ask("4014 0800 0000 0000", "3014 0800 0000 1770");
    assert_int_equal(rig->motor->values.reference_rpm, 1000);
    assert_int_equal(rig->motor->values.ramp_ms, 0x20001);
    assert_true(rig->motor->values.gain == 2.0F);
    assert_int_equal(rig->motor->values.presets[2], -1000);
}

static void a_byte_travels_in_a_word(void **state)
{
    (void)state;
    start();
    ask("1015 0000 0000 0000", "1015 0000 0000 FFFB");
    ask("2015 0000 0000 FF80", "1015 0000 0000 FF80");
    ask("2015 0000 0000 FF7F", "7015 0000 0000 0002");
    ask("2015 0000 0000 0080", "7015 0000 0000 0002");
    assert_int_equal(rig->motor->values.trim, -128);
    ask("2016 0000 0000 0104", "7016 0000 0000 0002");
    ask("2016 0000 0000 0004", "1016 0000 0000 0004");
    assert_int_equal(rig->motor->values.choice, 4);
}

static void a_refusal_has_its_number_and_changes_nothing(void **state)
{
    (void)state;
    start();
    ask("2014 0000 0000 FFFF", "7014 0000 0000 0002");
    ask("1001 0000 0000 0000", "7001 0000 0000 0000");
    ask("1014 0010 0000 0000", "7014 0010 0000 0000");
    ask("2396 0000 0000 0009", "7396 0000 0000 0001");
    ask("6019 0300 0000 0000", "7019 0300 0000 0003");
    ask("6014 0100 0000 0000", "7014 0100 0000 0004");
    ask("9014 0000 0000 0000", "7014 0000 0000 0004");
    ask("3014 0000 0000 03E8", "7014 0000 0000 0005");
    ask("2017 0000 0000 03E8", "7017 0000 0000 0005");
    ask("201A 0000 0000 0041", "701A 0000 0000 0005");
    ask("101B 0000 0000 0000", "701B 0000 0000 0005");
    ask("23B8 0000 0000 0001", "73B8 0000 0000 0006");
    ask("5014 0100 0000 0000", "7014 0100 0000 0007");
    ask("101A 0000 0000 0000", "701A 0000 0000 000D");
    ask("4014 0600 0000 0000", "7014 0600 0000 000E");
    ask("A014 0000 0000 0000", "7014 0000 0000 0012");
    ask("2016 0000 0000 0003", "7016 0000 0000 0002");
    assert_int_equal(rig->motor->store_count, 0);
    rig->motor->store_result = MOVIFB_ERR_NOT_STORED;
    ask("2014 0000 0000 03E8", "7014 0000 0000 0012");
}

static void a_write_runs_once_and_a_read_follows_the_value(void **state)
{
    (void)state;
    start();
    ask("2014 0000 0000 03E8", "1014 0000 0000 03E8");
    ask("2014 0000 0000 03E8", "1014 0000 0000 03E8");
    dp_wait_us(master, 300000);
    profidrive_rig_connect(rig, "F3 F1");
    ask("2014 0000 0000 03E8", "1014 0000 0000 03E8");
    assert_int_equal(rig->motor->store_count, 1);
    ask("0000 0000 0000 0000", "0000 0000 0000 0000");
    ask("2014 0000 0000 03E8", "1014 0000 0000 03E8");
    assert_int_equal(rig->motor->store_count, 2);

    ask("1014 0000 0000 0000", "1014 0000 0000 03E8");
    rig->motor->values.reference_rpm = 500;
    ask("1014 0000 0000 0000", "1014 0000 0000 01F4");
}

static void a_slow_write_delays_no_stop_and_answers_no_newer_request(void **state)
{
    (void)state;
    start();
    rig->motor->store_result = MOVIFB_PENDING;
    dp_exchange(master, "0000 0000 0000 0000 047E 2000", ANY);
    dp_exchange(master, "3017 0000 0000 0001 047F 2000", ANY);
    assert_int_equal(rig->motor->command.action, MOVIFB_AXIS_RUN);
    dp_exchange(master, "3017 0000 0000 0002 047D 2000", "00*8 0737 2000");
    assert_int_equal(rig->motor->command.action, MOVIFB_AXIS_COAST);

    movifb_access_complete(&rig->motor->stored, MOVIFB_OK);
    ask("3017 0000 0000 0002", "0000 0000 0000 0000");
    assert_int_equal(rig->motor->values.ramp_ms, 1);
    movifb_access_complete(&rig->motor->stored, MOVIFB_OK);
    ask("3017 0000 0000 0002", "2017 0000 0000 0002");

    rig->motor->drive.access_limit_us = rig->drive.bus_side.access_limit_us = 100000;
    ask("3017 0000 0000 0003", "0000 0000 0000 0000");
    dp_wait_us(master, 100000);
    dp_exchange(master, "3017 0000 0000 0003 047E 0000", "7017 0000 0000 0012 xx*4");
}

static void a_stop_comes_before_the_request_beside_it(void **state)
{
    (void)state;
    start();
    dp_exchange(master, "0000 0000 0000 0000 047E 2000", ANY);
    dp_exchange(master, "2014 0000 0000 03E8 047F 2000", ANY);
    dp_exchange(master, "2014 0000 0000 03E9 047D 2000", "7014 0000 0000 0011 xx*4");
    dp_exchange(master, "2014 0000 0000 03E9 047D 2000", "1014 0000 0000 03E9 xx*4");
}

static void the_pages_reach_the_reference_speed(void **state)
{
    (void)state;
    start();
    ask("1000 0074 0000 0000", "2000 0074 44BB 8000");
    ask("3000 0074 453B 8000", "2000 0074 453B 8000");
    assert_int_equal(rig->motor->values.reference_rpm, 3000);
    ask("1014 0001 0000 0000", "7014 0001 0000 0000");
}

static void a_write_that_waited_through_a_loss_runs_only_if_it_is_sent_again(void **state)
{
    (void)state;
    start();
    rig->motor->store_result = MOVIFB_PENDING;
    dp_exchange(master, "3017 0000 0000 0001 047E 0000", ANY);
    dp_exchange(master, "3017 0000 0000 0002 047E 0000", ANY);
    dp_wait_us(master, 300000);
    rig->motor->store_result = MOVIFB_OK;
    movifb_access_complete(&rig->motor->stored, MOVIFB_OK);
    profidrive_rig_connect(rig, "F3 F1");
    assert_int_equal(rig->motor->values.ramp_ms, 1);
    ask("3017 0000 0000 0002", "2017 0000 0000 0002");
    assert_int_equal(rig->motor->values.ramp_ms, 2);
}

static void a_stopped_program_or_a_module_without_pkw_is_request_0(void **state)
{
    (void)state;
    start();
    ask("2014 0000 0000 03E8", "1014 0000 0000 03E8");
    dp_broadcast(master, "02 00"); /* Clear */
    dp_exchange(master, "00*12", "00*8 xx*4");
    rig->motor->values.reference_rpm = 500;
    dp_broadcast(master, "00 00");
    ask("2014 0000 0000 03E8", "1014 0000 0000 03E8");
    assert_int_equal(rig->motor->values.reference_rpm, 1000);

    profidrive_rig_connect(rig, "F1");
    dp_exchange(master, "047E 0000", "xx*4");
    rig->motor->values.reference_rpm = 500;
    profidrive_rig_connect(rig, "F3 F1");
    ask("2014 0000 0000 03E8", "1014 0000 0000 03E8");
    assert_int_equal(rig->motor->values.reference_rpm, 1000);
}

static void a_master_that_returns_gets_no_value_from_before(void **state)
{
    (void)state;
    start();
    ask("1014 0000 0000 0000", "1014 0000 0000 05DC");
    dp_wait_us(master, 300000);
    rig->motor->values.reference_rpm = 500;
    profidrive_rig_connect(rig, "F3 F1");
    dp_exchange(master, "1014 0000 0000 0000 047E 0000", "00*8 xx*4");
    dp_exchange(master, "1014 0000 0000 0000 047E 0000", "1014 0000 0000 01F4 xx*4");
}

static void a_slow_factory_reset_changes_nothing_once_the_motor_runs(void **state)
{
    (void)state;
    start();
    rig->motor->values.reference_rpm = 500;
    rig->motor->store_result = MOVIFB_PENDING;
    dp_exchange(master, "23CA 0000 0000 0001 047E 4000", ANY);
    dp_exchange(master, "23CA 0000 0000 0001 047F 4000", ANY);
    movifb_access_complete(&rig->motor->stored, MOVIFB_OK);
    dp_poll(master);
    dp_exchange(master, "23CA 0000 0000 0001 047F 4000", "73CA 0000 0000 0011 xx*4");
    assert_int_equal(rig->motor->command.speed_mrpm, 500000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_request_has_its_response),
        cmocka_unit_test(a_byte_travels_in_a_word),
        cmocka_unit_test(a_refusal_has_its_number_and_changes_nothing),
        cmocka_unit_test(a_write_runs_once_and_a_read_follows_the_value),
        cmocka_unit_test(a_slow_write_delays_no_stop_and_answers_no_newer_request),
        cmocka_unit_test(a_stop_comes_before_the_request_beside_it),
        cmocka_unit_test(the_pages_reach_the_reference_speed),
        cmocka_unit_test(a_write_that_waited_through_a_loss_runs_only_if_it_is_sent_again),
        cmocka_unit_test(a_stopped_program_or_a_module_without_pkw_is_request_0),
        cmocka_unit_test(a_master_that_returns_gets_no_value_from_before),
        cmocka_unit_test(a_slow_factory_reset_changes_nothing_once_the_motor_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
