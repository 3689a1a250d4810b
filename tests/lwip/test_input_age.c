/* What movifb_port::input_age_us says while the server receives. */
#include "plain_server.h"

/* A true bound, and at most two ticks and a step of the clock too high. */
#define assert_age_ms(true_ms)                                                                     \
    assert_in_range(plain.age_us, 1000 * (true_ms) + 1, 1000 * ((true_ms) + 7))

static void ask(remote *client)
{
    plain.age_us = 0;
    remote_send(client, READ);
}

static void finish_slow_request(void)
{
    plain.is_slow = false;
    movifb_lwip_modbus_wake(&plain.adapter);
    remotes_wait_ms(0);
}

static void a_request_is_new_after_any_silence(void **state)
{
    static const uint32_t silences_ms[] = {0, 1, 1, 1, 1, 1, 1, 1, 1, 2, 3, 4, 100, 70000};
    (void)state;
    remote *client = remote_connect(false);
    FOR_EACH (i, silences_ms) {
        remotes_wait_ms(silences_ms[i]);
        ask(client);
        assert_age_ms(0);
    }
}

static void what_the_driver_held_during_a_stall_is_old(void **state)
{
    (void)state;
    remote *client = remote_connect(false);
    remotes_wait_ms(100);
    remotes_stall_ms(3000);
    ask(client);
    assert_age_ms(3000);
    /* lwIP's timers run between the packets of the pile. */
    remotes_wait_ms(20);
    ask(client);
    assert_age_ms(3020);
    ask(remote_connect(false));
    assert_age_ms(3020);
    remotes_wait_ms(20);
    ask(client);
    assert_age_ms(0);
}

static void a_short_stall_counts_although_the_timers_run_first(void **state)
{
    (void)state;
    remote *client = remote_connect(false);
    remotes_wait_ms(100);
    remotes_stall_ms(50);
    remotes_wait_ms(0);
    ask(client);
    assert_age_ms(50);
}

static void an_age_does_not_wrap(void **state)
{
    (void)state;
    remote *client = remote_connect(false);
    remotes_stall_ms(UINT32_MAX / 1000 + 1);
    ask(client);
    assert_int_equal(plain.age_us, UINT32_MAX);
}

static void a_request_behind_a_slow_one_ages(void **state)
{
    (void)state;
    remote *client = remote_connect(false);
    plain.is_slow = true;
    ask(client);
    ask(client);
    remotes_wait_ms(700);
    finish_slow_request();
    assert_age_ms(700);
    ask(client);
    assert_age_ms(0);
}

static void requests_that_lwip_kept_or_dropped_stay_old(void **state)
{
    (void)state;
    remote *client = remote_connect(false);
    plain.is_slow = true;
    /* One is pending, four are unread, and lwIP keeps the sixth. */
    for (int i = 0; i < 6; i++) {
        ask(client);
    }
    uint32_t first_dropped = client->sent;
    ask(client);
    ask(client);
    remotes_wait_ms(700);
    finish_slow_request();
    remotes_wait_ms(800);
    assert_int_equal(plain.server.counters.requests, 6);
    assert_in_range(plain.age_us, 700000, 1500000);

    client->sent = first_dropped;
    ask(client);
    assert_age_ms(1500);
    remotes_wait_ms(1);
    ask(client);
    assert_age_ms(1501);
    remotes_wait_ms(100);
    ask(client);
    assert_age_ms(0);
}

#define with_a_server(test) cmocka_unit_test_setup_teardown(test, plain_start, plain_stop)

int main(void)
{
    const struct CMUnitTest tests[] = {
        with_a_server(a_request_is_new_after_any_silence),
        with_a_server(what_the_driver_held_during_a_stall_is_old),
        with_a_server(a_short_stall_counts_although_the_timers_run_first),
        with_a_server(an_age_does_not_wrap),
        with_a_server(a_request_behind_a_slow_one_ages),
        with_a_server(requests_that_lwip_kept_or_dropped_stay_old),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
