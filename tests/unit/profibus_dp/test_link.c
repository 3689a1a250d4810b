/* The slave on its line: retries, damage, minTsdr and the search for the rate. */
#include <string.h>

#include "dp_rig.h"

#define DATA_EXCHANGE "68 09 09 68 08 02 6D 00 06 05 DC 00 00 5E 16"
#define INPUTS_REPLY  "68 09 09 68 02 08 08 00 07 05 DC 00 00 FA 16"
#define FDL_STATUS    "10 08 02 49 53 16"
#define STATUS_REPLY  "10 02 08 00 0A 16"

static uint32_t port_rate;
static uint8_t port_delay_bits;

static void set_rate(void *user, uint32_t bits_per_second)
{
    (void)user;
    port_rate = bits_per_second;
}

static void set_reply_delay(void *user, uint8_t bits)
{
    (void)user;
    port_delay_bits = bits;
}

static void receive(dp_rig *rig, const char *text)
{
    hex_bytes bytes = hex(text);
    movifb_dp_slave_receive(&rig->slave, bytes.bytes, bytes.count);
    dp_poll(&rig->master);
}

static void resends_a_retry_without_running_it(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
    fake_drive_set_inputs(&rig->drive, "1111 1111 1111");
    dp_raw(&rig->master, FDL_STATUS, STATUS_REPLY);
    dp_broadcast(&rig->master, "00 00");
    dp_retry(&rig->master, DP_INPUTS);
    dp_retry(&rig->master, DP_INPUTS);
    expect_drive(&rig->drive, "");
    assert_int_equal(rig->slave.counters.retries, 2);
    assert_int_equal(rig->slave.counters.requests, 6);
    dp_exchange(&rig->master, DP_RUN, "1111 1111 1111");
}

static void tells_new_requests_from_retries(void **state)
{
    (void)state;
    static const struct {
        unsigned first, second;
        bool runs;
    } cases[] = {
        {0x6D, 0x6D, true}, {0x6D, 0x5D, true}, {0x6D, 0x7D, false},
        {0x6C, 0x5C, true}, {0x5D, 0x7C, true}, {0x5D, 0x5C, false},
        {0x7D, 0x6D, true}, {0x4D, 0x4D, true}, {0x4D, 0x5D, true},
    };
    FOR_EACH (i, cases) {
        dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
        dp_expect_diag(&rig->other, DP_DIAG_DATA_EXCH);
        dp_put(&rig->master, dp_frame(8, 2, cases[i].first, DP_NO_SAP, DP_NO_SAP, "11*6"));
        dp_expect(&rig->master, DP_INPUTS);
        expect_drive(&rig->drive, "1111 1111 1111");
        dp_put(&rig->master, dp_frame(8, 2, cases[i].second, DP_NO_SAP, DP_NO_SAP, "22*6"));
        dp_expect(&rig->master, DP_INPUTS);
        expect_drive(&rig->drive, cases[i].runs ? "2222 2222 2222" : "");
    }
}

static void takes_no_first_frame_for_a_retry_after_its_own_restart(void **state)
{
    (void)state;
    static const uint8_t last_controls[] = {0x5D, 0x7D};
    FOR_EACH (i, last_controls) {
        dp_master *master = &dp_rig_in(MOVIFB_DP_WAIT_PRM)->master;
        master->address = 0;
        master->control = last_controls[i];
        dp_expect_diag(master, DP_DIAG_WAIT_PRM);
    }
}

static void refuses_or_ignores_what_dp_does_not_use(void **state)
{
    (void)state;
    static const struct {
        unsigned destination, source, control;
        int dsap, ssap;
        const char *reply;
    } cases[] = {
        {8, 2, 0x63, DP_NO_SAP, DP_NO_SAP, "RS"}, /* SDA */
        {8, 2, 0x65, DP_NO_SAP, DP_NO_SAP, "RS"},
        {8, 2, 0x4E, DP_NO_SAP, DP_NO_SAP, "RS"}, /* ident */
        {8, 2, 0x6D, 53, 62, "RS"},
        {8, 2, 0x6D, 60, DP_NO_SAP, "RS"},
        {8, 2, 0x6D, DP_NO_SAP, 62, "RS"},
        {8, 2, 0x46, DP_NO_SAP, DP_NO_SAP, ""}, /* SDN */
        {8, 2, 0x40, DP_NO_SAP, DP_NO_SAP, ""}, /* time event */
        {8, 2, 0x08, DP_NO_SAP, DP_NO_SAP, ""}, /* a reply */
        {8, 2, 0xED, DP_NO_SAP, DP_NO_SAP, ""},
        {8, 2, 0x6D, 0x7C, 62, ""}, /* a segment address */
        {9, 2, 0x6D, DP_NO_SAP, DP_NO_SAP, ""},
        {8, 127, 0x6D, DP_NO_SAP, DP_NO_SAP, ""},
        {127, 2, 0x6D, DP_NO_SAP, DP_NO_SAP, ""},
        {127, 2, 0x49, DP_NO_SAP, DP_NO_SAP, ""},
    };
    dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
    FOR_EACH (i, cases) {
        dp_put(&rig->master, dp_frame(cases[i].destination, cases[i].source, cases[i].control,
                                      cases[i].dsap, cases[i].ssap, "11*6"));
        dp_expect(&rig->master, cases[i].reply);
    }
    expect_drive(&rig->drive, "");
}

static void answers_an_sd3(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_WAIT_PRM);
    dp_set_up(&rig->master, DP_PRM, "F2 F0");
    dp_raw(&rig->master, "A2 08 02 6D 0001 0002 0003 0004 81 16",
           "68 0B 0B 68 02 08 08 0007 05DC 0000 0000 FA 16");
    expect_drive(&rig->drive, "online, 0001 0002 0003 0004");
}

static void finds_its_request_among_other_traffic_however_it_is_cut(void **state)
{
    (void)state;
    /* A token, a request to station 9 that holds one to us, an SC, a status reply, and ours. */
    hex_bytes line = hex("DC 02 02  68 09 09 68 09 02 6D 10 08 02 49 53 16 44 16  E5  10 02 09 00 "
                         "0B 16" DATA_EXCHANGE);
    dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
    for (size_t step = 1; step <= line.count; step++) {
        for (size_t at = 0; at < line.count; at += step) {
            expect_silence(&rig->port);
            movifb_dp_slave_receive(&rig->slave, line.bytes + at,
                                    line.count - at < step ? line.count - at : step);
        }
        dp_poll(&rig->master);
        expect_sent(&rig->port, 0, INPUTS_REPLY);
        expect_drive(&rig->drive, DP_RUN);
    }
    assert_int_equal(rig->slave.counters.damaged, 0);
}

static void a_flipped_bit_or_a_lost_end_changes_nothing(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
    const hex_bytes sound = hex(DATA_EXCHANGE);
    for (size_t bit = 0; bit < 8 * sound.count; bit++) {
        hex_bytes frame = sound;
        frame.bytes[bit / 8] ^= (uint8_t)(1U << bit % 8);
        dp_put(&rig->master, frame);
    }
    for (hex_bytes frame = sound; --frame.count != 0;) {
        dp_put(&rig->master, frame);
    }
    expect_silence(&rig->port);
    expect_drive(&rig->drive, "");
    dp_raw(&rig->master, DATA_EXCHANGE, INPUTS_REPLY);
    /* Seven of the flips name another station, whose frames are skipped and not judged. */
    assert_int_equal(rig->slave.counters.damaged, (8 * sound.count - 7) + (sound.count - 1));
}

static void a_parity_error_anywhere_changes_nothing(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
    const hex_bytes frame = hex(DATA_EXCHANGE);
    for (size_t at = 0; at < frame.count; at++) {
        movifb_dp_slave_report(&rig->slave, MOVIFB_FDL_IDLE);
        movifb_dp_slave_receive(&rig->slave, frame.bytes, at);
        movifb_dp_slave_report(&rig->slave, MOVIFB_FDL_ERROR);
        movifb_dp_slave_receive(&rig->slave, frame.bytes + at, frame.count - at);
        dp_poll(&rig->master);
    }
    expect_silence(&rig->port);
    expect_drive(&rig->drive, "");
    assert_int_equal(rig->slave.counters.damaged, frame.count);
}

static void hears_nothing_after_noise_until_the_line_is_idle(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_WAIT_PRM);
    dp_raw(&rig->master, "FF 00 " FDL_STATUS, "");
    receive(rig, FDL_STATUS);
    expect_silence(&rig->port);
    dp_raw(&rig->master, FDL_STATUS, STATUS_REPLY);
}

static void expect_reply_after(dp_rig *rig, uint32_t delay_us, const char *reply)
{
    /* The clock may be a tick behind the request's end, so one more is waited. */
    dp_wait_us(&rig->master, delay_us);
    dp_poll(&rig->master);
    expect_silence(&rig->port);
    dp_wait_us(&rig->master, 1);
    expect_sent(&rig->port, 0, reply);
}

static void waits_for_min_tsdr(void **state)
{
    (void)state;
    static const struct {
        const char *prm;
        uint32_t delay_us;
    } steps[] = {
        {"00 00 00 00 6003 00", 573},  /* 11 bits at 19.2 kbit/s */
        {"00 00 00 30 6003 00", 2500}, /* 48 */
        {DP_PRM, 2500},
        {"00 00 00 FF 6003 00", 13282}, /* 255 */
        {"00 00 00 01 6003 00", 573},
    };
    dp_rig *rig = dp_rig_prepare();
    rig->config.bits_per_second = 19200;
    dp_rig_start(rig);
    FOR_EACH (i, steps) {
        dp_send(&rig->master, DP_SET_PRM, steps[i].prm);
        expect_reply_after(rig, steps[i].delay_us, "E5");
    }
}

static void drops_a_waiting_reply_when_another_station_speaks(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_prepare();
    rig->config.bits_per_second = 19200;
    dp_rig_start(rig);
    dp_raw(&rig->master, FDL_STATUS, "");
    receive(rig, "DC");
    dp_wait_us(&rig->master, 100000);
    expect_silence(&rig->port);
}

static void leaves_the_delay_to_a_port_that_can_keep_it(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_prepare();
    rig->port.port.set_reply_delay = set_reply_delay;
    rig->port.port.set_rate = set_rate;
    rig->config.bits_per_second = 500000;
    dp_rig_start(rig);
    assert_int_equal(port_delay_bits, 11);
    rig->master.skips_poll = true;
    dp_request(&rig->master, DP_SET_PRM, "B8 1E 01 30 6003 01 000000", "SC");
    dp_request(&rig->other, DP_SET_PRM, "00 00 00 40 6003 00", "SC");
    assert_int_equal(port_delay_bits, 48);
    dp_wait_us(&rig->master, 20000000);
    assert_int_equal(port_rate, 500000);
}

static void offers_a_refused_reply_again(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_WAIT_PRM);
    rig->port.room = 0;
    dp_expect_diag(&rig->master, "");
    dp_wait_us(&rig->master, 5000);
    rig->port.room = FAKE_PORT_UNLIMITED;
    dp_wait_us(&rig->master, 5000);
    dp_expect(&rig->master, DP_DIAG_WAIT_PRM);
}

static dp_rig *start_searching(uint32_t max_bits_per_second)
{
    dp_rig *rig = dp_rig_prepare();
    rig->port.port.set_rate = set_rate;
    rig->port.port.set_reply_delay = set_reply_delay;
    rig->config.max_bits_per_second = max_bits_per_second;
    dp_rig_start(rig);
    return rig;
}

static void searches_from_the_fastest_rate_down(void **state)
{
    (void)state;
    static const uint32_t rates[] = {12000000, 6000000, 3000000, 1500000, 500000,  187500,
                                     93750,    45450,   19200,   9600,    12000000};
    dp_rig *rig = start_searching(0);
    FOR_EACH (i, rates) {
        assert_int_equal(port_rate, rates[i]);
        assert_int_equal(rig->slave.status.bits_per_second, 0);
        /* Tokens and SCs have no sum, so noise can look like them. */
        receive(rig, "E5 DC 02 02 FF");
        assert_in_range(rig->master.idle_us, 100000, 700000);
        dp_wait_us(&rig->master, rig->master.idle_us);
    }
    expect_silence(&rig->port);
}

static void keeps_a_rate_while_requests_come(void **state)
{
    (void)state;
    dp_rig *rig = start_searching(1500000);
    assert_int_equal(port_rate, 1500000);
    receive(rig, "FF");
    dp_wait_us(&rig->master, rig->master.idle_us);
    receive(rig, "10 09 02 49 54 16");
    assert_int_equal(rig->slave.status.bits_per_second, 500000);
    dp_wait_us(&rig->master, 9999999);
    dp_set_up(&rig->master, DP_PRM_UNWATCHED, "F2");
    dp_wait_us(&rig->master, 9999999);
    receive(rig, "10 09 02 49 54 16");
    assert_int_equal(port_rate, 500000);
    dp_wait_us(&rig->master, 1);
    assert_int_equal(port_rate, 1500000);
    assert_int_equal(rig->slave.status.bits_per_second, 0);
    assert_int_equal(rig->slave.status.state, MOVIFB_DP_DATA_EXCH);
}

static void keeps_the_rate_when_a_broadcast_ends_the_watchdog(void **state)
{
    (void)state;
    dp_rig *rig = start_searching(0);
    dp_set_up(&rig->master, DP_PRM, "F2");
    dp_broadcast(&rig->master, "01 00");
    assert_int_equal(rig->slave.status.state, MOVIFB_DP_WAIT_PRM);
    dp_wait_us(&rig->master, 9999999);
    assert_int_equal(rig->slave.status.bits_per_second, 12000000);
    dp_wait_us(&rig->master, 1);
    assert_int_equal(rig->slave.status.bits_per_second, 0);
}

static void the_watchdog_replaces_the_timer_of_the_rate(void **state)
{
    (void)state;
    dp_rig *rig = start_searching(0);
    dp_wait_us(&rig->master, rig->master.idle_us);
    dp_set_up(&rig->master, "88 C8 0A 00 6003 00 000000", "F2");
    dp_wait_us(&rig->master, 19999999);
    assert_int_equal(port_rate, 6000000);
    dp_wait_us(&rig->master, 1);
    assert_int_equal(port_rate, 12000000);
}

/* The first frame lacks as many bytes as lead to a 16 in the second, which a request follows. */
static void a_cut_foreign_frame_does_not_uncover_a_request_inside_the_next(void **state)
{
    (void)state;
    static const char *const cut = "68 0D 0D 68 09 02 5D 01 02 03 04";
    static const char *const next = "68 13 13 68 0A 02 5D 16" DATA_EXCHANGE "00 16";
    dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
    hex_bytes line = hex(cut);
    const hex_bytes rest = hex(next);
    memcpy(line.bytes + line.count, rest.bytes, rest.count);
    dp_put(&rig->master, hex(cut));
    receive(rig, next);
    line.count += rest.count;
    dp_put(&rig->master, line);
    expect_silence(&rig->port);
    expect_drive(&rig->drive, "");
    assert_int_equal(rig->slave.counters.damaged, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(resends_a_retry_without_running_it),
        cmocka_unit_test(tells_new_requests_from_retries),
        cmocka_unit_test(takes_no_first_frame_for_a_retry_after_its_own_restart),
        cmocka_unit_test(refuses_or_ignores_what_dp_does_not_use),
        cmocka_unit_test(answers_an_sd3),
        cmocka_unit_test(finds_its_request_among_other_traffic_however_it_is_cut),
        cmocka_unit_test(a_flipped_bit_or_a_lost_end_changes_nothing),
        cmocka_unit_test(a_parity_error_anywhere_changes_nothing),
        cmocka_unit_test(hears_nothing_after_noise_until_the_line_is_idle),
        cmocka_unit_test(waits_for_min_tsdr),
        cmocka_unit_test(drops_a_waiting_reply_when_another_station_speaks),
        cmocka_unit_test(leaves_the_delay_to_a_port_that_can_keep_it),
        cmocka_unit_test(offers_a_refused_reply_again),
        cmocka_unit_test(searches_from_the_fastest_rate_down),
        cmocka_unit_test(keeps_a_rate_while_requests_come),
        cmocka_unit_test(keeps_the_rate_when_a_broadcast_ends_the_watchdog),
        cmocka_unit_test(the_watchdog_replaces_the_timer_of_the_rate),
        cmocka_unit_test(a_cut_foreign_frame_does_not_uncover_a_request_inside_the_next),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
