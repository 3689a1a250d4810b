/* A DP slave whose process is held up, on each transport. The master is 2, and the slave 8. */
#include <fcntl.h>
#include <stdlib.h>

#include "fake_drive.h"
#include "host.h"

#include "movifb/posix/profibus.h"

#define STATUS       "10 08 02 49 53 16"
#define STATUS_REPLY "10 02 08 00 0A 16"
#define SET_PRM      "68 0C 0C 68 88 82 6D 3D 3E 80 01 01 00 1234 00 BA 16"
#define CHK_CFG      "68 06 06 68 88 82 6D 3E 3E F0 E3 16"
#define RUN          "68 05 05 68 08 02 6D 0006 7D 16"

static movifb_posix_profibus adapter;
static movifb_dp_slave slave;
static fake_drive fake;
static const movifb_dp_module modules[] = {MOVIFB_DP_MODULE("1 word", 0xF0)};

static uint32_t poll_slave(void)
{
    return movifb_dp_slave_poll(&slave);
}

static void init_slave(bool is_serial)
{
    static uint16_t memory[MOVIFB_DP_MEMORY_WORDS(2, 1, 0)];
    static const movifb_dp_slave_config config = {.port = &adapter.port,
                                                  .drive = &fake.drive,
                                                  .ident = 0x1234,
                                                  .address = 8,
                                                  .modules = modules,
                                                  .module_count = 1,
                                                  .max_output_bytes = 2,
                                                  .max_input_bytes = 2,
                                                  .max_cfg_bytes = 1,
                                                  .memory = memory,
                                                  .memory_words = MOVIFB_COUNT(memory),
                                                  .bits_per_second = 187500};
    fake_drive_init(&fake);
    host_start(&adapter.stream, poll_slave);
    movifb_posix_profibus_init(&adapter, &slave, is_serial);
    assert_int_equal(movifb_dp_slave_init(&slave, &config), MOVIFB_OK);
}

static void exchange(const char *request, const char *reply)
{
    client_send(request);
    host_run(10 * MS);
    client_expect(reply);
}

/* The watchdog is off, so only the port can keep an old telegram from the motor. */
static int start_up(void)
{
    exchange(SET_PRM, "E5");
    exchange(CHK_CFG, "E5");
    return 0;
}

static int on_tcp(void **state)
{
    (void)state;
    init_slave(false);
    host_listen();
    client_connect();
    return start_up();
}

static int on_pty(void **state)
{
    (void)state;
    init_slave(false);
    host_open_pty();
    return start_up();
}

static int on_serial(void **state)
{
    (void)state;
    init_slave(true);
    host.client = posix_openpt(O_RDWR | O_NOCTTY);
    assert_true(grantpt(host.client) == 0 && unlockpt(host.client) == 0);
    assert_int_equal(movifb_posix_profibus_open_serial(&adapter, &host.loop, ptsname(host.client)),
                     0);
    return start_up();
}

static void send_runs_and_stall(void)
{
    /* These take the port more than one read. */
    for (int i = 0; i < 10; i++) {
        client_send(RUN RUN RUN RUN RUN RUN);
    }
    host.now_us += 1000 * MS;
}

static void expect_nothing_old(void)
{
    host_run(2000 * MS);
    assert_int_equal(fake.outputs[0], 0);
    exchange(STATUS, STATUS_REPLY);
    exchange(RUN, "68");
    assert_int_equal(fake.outputs[0], 0x0006);
}

static void requests_from_a_slow_callback_are_dropped(void **state)
{
    (void)state;
    send_runs_and_stall();
    expect_nothing_old();
}

static void requests_from_a_stall_inside_the_sleep_are_dropped(void **state)
{
    (void)state;
    host.act_at_us = host.now_us + 50 * MS;
    host.act = send_runs_and_stall;
    expect_nothing_old();
}

static void a_request_after_a_long_silence_or_a_short_delay_is_served(void **state)
{
    (void)state;
    host_run(30000 * MS);
    client_send(RUN);
    host.now_us += 200 * MS;
    host_run(10 * MS);
    client_expect("68");
    assert_int_equal(fake.outputs[0], 0x0006);
}

#define on(setup, test)                                                                            \
    {                                                                                              \
#test " " #setup, test, setup, host_stop, NULL                                             \
    }
#define on_each(test) on(on_tcp, test), on(on_pty, test), on(on_serial, test)

int main(void)
{
    const struct CMUnitTest tests[] = {
        on_each(requests_from_a_slow_callback_are_dropped),
        on_each(requests_from_a_stall_inside_the_sleep_are_dropped),
        on_each(a_request_after_a_long_silence_or_a_short_delay_is_served),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
