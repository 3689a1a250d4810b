/* What only a serial line has: times, character errors, an echo and listen-only mode. */
#include "modbus/rtu_times.h"
#include "rtu_rig.h"

#define WRITE "0A 06 0004 0012 497D"
#define READ  "0A 03 0004 0001 C4B0"
#define VALUE "0A 03 02 0012 9D88"

static rtu_link kind;
static rtu_rig *rig;

static int set_up(void **state)
{
    (void)state;
    rig = rtu_rig_prepare(kind);
    rig->bank.registers[4] = 0x0012;
    rtu_start_server();
    return 0;
}

static void expect_reply_after_us(uint32_t silence_us, const char *reply)
{
    rtu_wait_us(silence_us - 1);
    rtu_expect("");
    rtu_wait_us(1);
    rtu_expect(reply);
}

/* zephyr #78183, minimalmodbus #25 */
static void a_reply_waits_for_three_and_a_half_characters(void **state)
{
    (void)state;
    static const uint32_t times[][2] = {
        {300, 128334}, {9600, 4011}, {19200, 2006}, {38400, 1750}, {921600, 1750}};
    FOR_EACH (i, times) {
        rig->line.bits_per_second = times[i][0];
        rtu_start_server();
        rtu_hear(WRITE);
        expect_reply_after_us(times[i][1], WRITE);
    }
}

static void silence_drops_half_a_frame(void **state)
{
    (void)state;
    const uint32_t silence_us = kind == RTU_BY_SILENCE ? 4011 : 50000;
    assert_int_equal(rtu_hear("0A 06 0004"), silence_us);
    rtu_wait_us(silence_us - 1);
    rtu_exchange("0012 497D", WRITE);
    rtu_hear("0A 06 0004");
    rig->port.now_us += silence_us; /* with no poll */
    rtu_exchange("0012 497D", "");
    rig->line.silence_us = 1;
    assert_int_equal(rtu_hear("0A"), 4011);
}

static void a_gap_spoils_a_frame_if_it_is_checked(void **state)
{
    (void)state;
    /* The rate, and the longest time between the ends of two characters: t1.5 and a character. */
    static const uint32_t times[][2] = {{9600, 1719 + 1145}, {115200, 750 + 95}};
    FOR_EACH (i, times) {
        rig->line = (movifb_modbus_line){
            .address = 10, .bits_per_second = times[i][0], .checks_gaps = true};
        rtu_start_server();
        for (uint32_t excess_us = 0; excess_us < 2; excess_us++) {
            rtu_hear("0A 06 0004");
            rtu_wait_us(times[i][1] + excess_us);
            rtu_exchange("0012 497D", excess_us == 0 ? WRITE : "");
        }
    }
}

static void queued_bytes_are_timed_by_their_age(void **state)
{
    (void)state;
    const hex_bytes frame = hex(WRITE);
    rig->port.now_us += 20000;
    for (uint32_t i = 0; i < frame.count; i++) {
        fake_port_age_input(&rig->port, 1000 + (7 - i) * 1146);
        movifb_modbus_rtu_receive(rig->serial, frame.bytes + i, 1);
    }
    expect_reply_after_us(3011, WRITE);
}

static void a_character_error_anywhere_spoils_the_frame(void **state)
{
    (void)state;
    const hex_bytes frame = hex(WRITE);
    for (size_t at = 0; at < frame.count; at++) {
        rtu_hear_bytes(frame.bytes, at);
        movifb_modbus_rtu_report(rig->serial,
                                 at < 3 ? MOVIFB_MODBUS_OVERRUN : MOVIFB_MODBUS_BAD_CHARACTER);
        rtu_hear_bytes(frame.bytes + at, frame.count - at);
        rtu_wait_us(RTU_PAUSE_US);
    }
    assert_int_equal(rig->bank.writes, 0);
    rtu_exchange("0A 08 000C 0000 2173", "0A 08 000C 0008 20B5");
    rtu_exchange("0A 08 0012 0000 4175", "0A 08 0012 0003 0174");
    rtu_exchange("0A 08 0014 0000 A174", "0A 08 0014 0000 A174");
    assert_true(rig->counters->overruns == 0 && rig->counters->damaged == 8);
}

/* pymodbus #2415 */
static void the_echo_is_dropped_however_it_is_cut(void **state)
{
    (void)state;
    const hex_bytes echo = hex(WRITE);
    rig->line.hears_echo = true;
    for (size_t at = 0; at < echo.count; at++) {
        rtu_hear(WRITE);
        expect_reply_after_us(4011, WRITE);
        rtu_hear_bytes(echo.bytes, at);
        rtu_wait_us(kind == RTU_BY_SILENCE ? 1146 : 16000);
        rtu_hear_bytes(echo.bytes + at, echo.count - at);
        rtu_wait_us(4011);
        rtu_expect("");
        assert_int_equal(rig->bank.writes, at + 1);
    }
}

static void the_echo_is_dropped_after_a_handler_that_took_long(void **state)
{
    (void)state;
    rig->line.hears_echo = true;
    rig->bank.answer = MOVIFB_MODBUS_PENDING;
    rtu_exchange(WRITE, "");
    rig->bank.answer = MOVIFB_MODBUS_OK;
    rig->bank.handler_us = 100000;
    rtu_wait_us(0);
    rtu_expect(WRITE);
    rtu_exchange(WRITE, "");
    assert_int_equal(rig->bank.writes, 1);
}

static void a_mismatch_or_silence_ends_the_wait_for_the_echo(void **state)
{
    (void)state;
    rig->line.hears_echo = true;
    rtu_hear(WRITE);
    expect_reply_after_us(4011, WRITE);
    rtu_exchange("0A 06 0004 0013 88BD", "0A 06 0004 0013 88BD");
    rtu_wait_us(RTU_PAUSE_US);
    rtu_exchange("0A 06 0004 0013 88BD", "0A 06 0004 0013 88BD");
    assert_int_equal(rig->bank.writes, 3);
}

static void any_byte_abandons_a_pending_request_or_an_unsent_reply(void **state)
{
    (void)state;
    rig->bank.answer = MOVIFB_MODBUS_PENDING;
    rtu_exchange(WRITE, "");
    rtu_hear("0B");
    rig->bank.answer = MOVIFB_MODBUS_OK;
    rtu_wait_us(RTU_PAUSE_US);
    assert_true(rig->bank.writes == 0 && rig->bank.partings == 1);
    rig->port.room = 0;
    rtu_exchange(WRITE, "");
    rig->port.room = FAKE_PORT_UNLIMITED;
    rtu_exchange(READ, VALUE);
    assert_true(rig->counters->unanswered == 2 && rig->bank.partings == 1);
}

static void listen_only_mode_obeys_nothing_but_a_restart(void **state)
{
    (void)state;
    rtu_exchange("0A 08 0004 0000 A0B1", "");
    rtu_exchange(WRITE, "");
    rtu_exchange("0A 08 000A 0000 C172", "");
    rtu_exchange("00 08 0001 0000 B01A", "");
    rtu_exchange("0A 08 0001 1234 BDC7", "");
    assert_true(rig->serial->is_listen_only && rig->bank.writes == 0 && rig->bank.partings == 1);
    rtu_exchange("0A 08 0001 0000 B0B0", "");
    rtu_exchange("0A 08 000F 0000 D173", "0A 08 000F 0000 D173");
}

static void a_request_that_may_lie_inside_a_reply_waits_for_the_silence(void **state)
{
    (void)state;
    rig->line.framing = &movifb_modbus_by_length;
    rtu_hear("0B 03 2000 0001 8F60" READ);
    expect_reply_after_us(50000, VALUE);
    rtu_hear("0B 03 2000 0001 8F60"
             "0B 03 02 0012 A048" READ);
    expect_reply_after_us(4011, VALUE);
}

static void a_link_without_bit_timing_answers_at_once(void **state)
{
    (void)state;
    rig->line = (movifb_modbus_line){.address = 10, .framing = &movifb_modbus_by_length};
    rtu_start_server();
    rtu_hear(READ WRITE);
    expect_sent(&rig->port, 0, VALUE);
    rtu_expect(WRITE);
}

static void prepare(rtu_link link)
{
    rig = rtu_rig_prepare(link);
}

#define assert_refused(change, result)                                                             \
    (prepare(RTU_BY_LENGTH), (change),                                                             \
     assert_int_equal(movifb_modbus_rtu_init(&serial, &rig->config), result))
#define assert_refused_over_tcp(change)                                                            \
    (prepare(RTU_OVER_TCP), (change),                                                              \
     assert_int_equal(movifb_modbus_server_init(&tcp, &rig->config), MOVIFB_ERR_SETTING))

static void a_bad_configuration_is_refused_by_its_cause(void **state)
{
    (void)state;
    static const movifb_modbus_option for_a_drive[4] = {MOVIFB_MODBUS_DRIVE_BITS};
    movifb_modbus_rtu serial;
    movifb_modbus_server tcp;
    assert_refused(rig->config.line = NULL, MOVIFB_ERR_ADDRESS);
    assert_refused(rig->line.address = 0, MOVIFB_ERR_ADDRESS);
    assert_refused(rig->line.address = 248, MOVIFB_ERR_ADDRESS);
    assert_refused(rig->line.bits_per_second = 299, MOVIFB_ERR_SETTING);
    assert_refused(rig->line = (movifb_modbus_line){.address = 1}, MOVIFB_ERR_SETTING);
    assert_refused(rig->line.silence_us = 1000001, MOVIFB_ERR_SETTING);
    assert_refused(rig->line.checks_gaps = true, MOVIFB_ERR_SETTING);
    assert_refused(rig->line.framing = &movifb_modbus_over_tcp, MOVIFB_ERR_SETTING);
    assert_refused(rig->port.port.send = NULL, MOVIFB_ERR_PORT);
    assert_refused(rig->config.options = NULL, MOVIFB_ERR_DRIVE);
    assert_refused(rig->config.options = for_a_drive, MOVIFB_ERR_DRIVE);
    assert_refused(rig->config.options = for_a_drive + 1, MOVIFB_ERR_DRIVE);
    assert_refused_over_tcp(rig->line.framing = NULL);
    assert_refused_over_tcp(rig->line.framing = &movifb_modbus_by_length);
    assert_refused_over_tcp(rig->line.hears_echo = true);
    assert_refused_over_tcp(rig->line.checks_gaps = true);
}

static void over_tcp_the_ages_of_queued_bytes_show_a_silence(void **state)
{
    (void)state;
    static const struct {
        uint32_t second_age_us;
        const char *second;
    } cases[] = {{199000, "0012 497D"}, {100000, WRITE}};
    FOR_EACH (i, cases) {
        rig = rtu_rig_prepare(RTU_OVER_TCP);
        rtu_start_server();
        rig->port.now_us += 300000;
        fake_port_age_input(&rig->port, 200000);
        rtu_hear("0A 06 0004");
        fake_port_age_input(&rig->port, cases[i].second_age_us);
        rtu_hear(cases[i].second);
        rtu_expect(WRITE);
    }
}

static void the_handler_is_told_the_unit_id(void **state)
{
    (void)state;
    rtu_exchange(WRITE, WRITE);
    assert_int_equal(rig->bank.asked.unit, 10);
    rtu_exchange("00 06 0004 0006 49D8", "");
    assert_int_equal(rig->bank.asked.unit, 0);
}

static void many_requests_that_could_each_begin_a_long_reply_hide_none_of_ours(void **state)
{
    (void)state;
    for (unsigned count = 1; count <= 20; count++) {
        rig = rtu_rig_prepare(RTU_BY_LENGTH);
        rtu_start_server();
        for (unsigned i = 0; i < count; i++) {
            rtu_hear("0B 03 2000 0001 8F60");
        }
        rtu_exchange(WRITE, WRITE);
        assert_int_equal(rig->counters->foreign, count);
    }
}

static void a_character_error_ends_the_wait_for_the_echo(void **state)
{
    (void)state;
    rig = rtu_rig_prepare(RTU_BY_SILENCE);
    rig->line.hears_echo = true;
    rtu_start_server();
    rtu_hear(WRITE);
    expect_reply_after_us(4011, WRITE);
    movifb_modbus_rtu_report(rig->serial, MOVIFB_MODBUS_BAD_CHARACTER);
    rtu_wait_us(4011);
    rtu_exchange(WRITE, WRITE);
}

static void by_length_each_function_is_answered_without_waiting_for_silence(void **state)
{
    (void)state;
    static const char *const requests[] = {"0A 01 0000 0001 FCB1",
                                           "0A 02 0000 0001 B8B1",
                                           "0A 03 0000 0001 8571",
                                           "0A 04 0000 0001 30B1",
                                           "0A 05 0000 FF00 8D41",
                                           "0A 06 0004 0012 497D",
                                           "0A 08 0000 1234 EC07",
                                           "0A 0F 0000 0009 02 0101 561C",
                                           "0A 10 0000 0002 04 0001 0002 068A",
                                           "0A 11 C71C",
                                           "0A 16 0004 00F2 0025 265D",
                                           "0A 17 0000 0001 0000 0002 04 0001 0002 AC49",
                                           "0A 2B 0E 01 00 D5B6"};
    FOR_EACH (i, requests) {
        rig = rtu_rig_prepare(RTU_BY_LENGTH);
        rtu_start_server();
        rtu_hear(requests[i]);
        rtu_wait_us(4011);
        assert_int_equal(fake_port_take(&rig->port, HERE).bytes[1] & 0x7F,
                         hex(requests[i]).bytes[1]);
    }
}

static void characters_take_no_time_on_a_line_without_a_rate(void **state)
{
    (void)state;
    const movifb_modbus_line line = {.address = 10, .silence_us = 5000};
    assert_int_equal(movifb_rtu_characters_us(&line, 8), 0);
}

static void an_echo_request_that_has_lost_the_zero_of_its_crc_is_not_answered(void **state)
{
    (void)state;
    rtu_exchange("0A 08 0000 00BE 61", "");
    rtu_exchange("0A 08 0000 00BE 6100", "0A 08 0000 00BE 6100");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_reply_waits_for_three_and_a_half_characters, set_up),
        cmocka_unit_test_setup(silence_drops_half_a_frame, set_up),
        cmocka_unit_test_setup(a_gap_spoils_a_frame_if_it_is_checked, set_up),
        cmocka_unit_test_setup(queued_bytes_are_timed_by_their_age, set_up),
        cmocka_unit_test_setup(a_character_error_anywhere_spoils_the_frame, set_up),
        cmocka_unit_test_setup(the_echo_is_dropped_however_it_is_cut, set_up),
        cmocka_unit_test_setup(the_echo_is_dropped_after_a_handler_that_took_long, set_up),
        cmocka_unit_test_setup(a_mismatch_or_silence_ends_the_wait_for_the_echo, set_up),
        cmocka_unit_test_setup(any_byte_abandons_a_pending_request_or_an_unsent_reply, set_up),
        cmocka_unit_test_setup(listen_only_mode_obeys_nothing_but_a_restart, set_up),
        cmocka_unit_test_setup(a_request_that_may_lie_inside_a_reply_waits_for_the_silence, set_up),
        cmocka_unit_test_setup(a_link_without_bit_timing_answers_at_once, set_up),
        cmocka_unit_test_setup(a_bad_configuration_is_refused_by_its_cause, set_up),
        cmocka_unit_test_setup(over_tcp_the_ages_of_queued_bytes_show_a_silence, set_up),
        cmocka_unit_test_setup(the_handler_is_told_the_unit_id, set_up),
        cmocka_unit_test_setup(many_requests_that_could_each_begin_a_long_reply_hide_none_of_ours,
                               set_up),
        cmocka_unit_test_setup(a_character_error_ends_the_wait_for_the_echo, set_up),
        cmocka_unit_test_setup(by_length_each_function_is_answered_without_waiting_for_silence,
                               set_up),
        cmocka_unit_test_setup(characters_take_no_time_on_a_line_without_a_rate, set_up),
        cmocka_unit_test_setup(an_echo_request_that_has_lost_the_zero_of_its_crc_is_not_answered,
                               set_up),
    };
    int failures = 0;
    for (kind = RTU_BY_SILENCE; kind != RTU_OVER_TCP; kind++) {
        failures += cmocka_run_group_tests(tests, NULL, NULL);
    }
    return failures;
}
