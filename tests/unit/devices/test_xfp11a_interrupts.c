/* Receive interrupts a poll that delivers outputs and writes a parameter, at every point in turn.
 */
#include "dpv1_master.h"
#include "fake_cpu.h"

#include "movifb/devices/xfp11a.h"

#define PRM        "B8 1E 01 00 6006 00 800000 06 81 0000 01 01"
#define RUN        "8000 05DC 1B58"
#define ZEROS      "0000 0000 0000"
#define WRITE_RAMP "5F 00 2F 10 01 02 00 01 10 00 2116 0000 43 01 00000BB8"
#define ALL_POINTS "lock unlock set_outputs get_inputs on_event access store"

static fake_port port;
static fake_drive drive;
static movifb_xfp11a card;
static dp_master master;

static uint32_t poll_card(void *device)
{
    return movifb_xfp11a_poll(device);
}

static void start_with_outputs_and_a_write_waiting(void)
{
    static const movifb_xfp11a_config config = {
        .port = &port.port, .drive = &drive.drive, .address = 4};
    fake_port_init(&port);
    fake_drive_init(&drive);
    master = (dp_master){.port = &port,
                         .slave = &card.slave,
                         .poll = poll_card,
                         .device = &card,
                         .address = 2,
                         .station = config.address};
    fake_cpu_attach(&master, &drive);
    assert_int_equal(movifb_xfp11a_init(&card, &config), MOVIFB_OK);
    dp_set_up(&master, PRM, "00 00 C0 C2 C2");
    master.skips_poll = true;
    dp_exchange(&master, RUN, "xx*6");
    dp_request(&master, DP_MS1, WRITE_RAMP, "SC");
}

static void expect_one_write(void)
{
    master.skips_poll = false;
    dp_request(&master, DP_MS1, "", "5F 00 2F 10");
    ds47_read(&master, DP_MS1, "01 02 00 01");
    assert_int_equal(drive.values.ramp_ms, 3000);
    assert_int_equal(drive.stores, 1);
}

static void send_stop(void)
{
    dp_exchange(&master, ZEROS, "xx*6");
}

static void a_stop_gets_through_beside_a_write(void **state)
{
    (void)state;
    for (unsigned point = 1;
         start_with_outputs_and_a_write_waiting(), fake_cpu_poll(point, send_stop); point++) {
        dp_wait_us(&master, 0);
        assert_int_equal(drive.output_count, 3);
        assert_memory_equal(drive.outputs, (const uint16_t[3]){0}, 6);
        expect_one_write();
    }
    assert_string_equal(fake_cpu_take_points(), ALL_POINTS);
}

static void repeat_request(void)
{
    dp_retry(&master, "SC");
}

static void a_repeated_write_is_run_once(void **state)
{
    (void)state;
    for (unsigned point = 1;
         start_with_outputs_and_a_write_waiting(), fake_cpu_poll(point, repeat_request); point++) {
        dp_wait_us(&master, 0);
        expect_drive(&drive, "online, " RUN);
        expect_one_write();
    }
    assert_string_equal(fake_cpu_take_points(), ALL_POINTS);
}

static bool has_reply;

/* It gets SC until the write has ended, and then the whole reply. */
static void ask_for_the_reply(void)
{
    dp_send(&master, DP_MS1, "");
    has_reply = port.queue[0].count != 1;
    dp_expect(&master, has_reply ? "5F 00 2F 10" : "SC");
}

static void a_reply_is_whole_or_absent(void **state)
{
    (void)state;
    for (unsigned point = 1;
         start_with_outputs_and_a_write_waiting(), fake_cpu_poll(point, ask_for_the_reply);
         point++) {
        dp_wait_us(&master, 0);
        dp_retry(&master, has_reply ? "5F 00 2F 10" : "SC");
        dp_request(&master, DP_MS1, "", has_reply ? "SC" : "5F 00 2F 10");
    }
    assert_string_equal(fake_cpu_take_points(), ALL_POINTS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_stop_gets_through_beside_a_write),
        cmocka_unit_test(a_repeated_write_is_run_once),
        cmocka_unit_test(a_reply_is_whole_or_absent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
