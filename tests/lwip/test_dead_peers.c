/* With lwIP's default pools: 5 pcbs, 16 segments, 16 receive buffers and a heap of 1600 bytes. */
#include "plain_server.h"

#define LONG_READ       "0002 0000 0006 FF 03 0000 007D"
#define LONG_READ_REPLY "0002 0000 00FD FF 03 FA 5A*250"
#define NOT_MODBUS      "4745 5420 2F20 4854"
#define FIVE(text)      text text text text text

static remote *expect_a_master_to_get_in(void)
{
    remote *master = remote_connect(false);
    assert_true(master->is_connected && !master->was_reset);
    remote_send(master, LONG_READ);
    remote_expect(master, LONG_READ_REPLY);
    return master;
}

static void clients_that_read_once_and_vanish_are_replaced(void **state)
{
    (void)state;
    for (int i = 0; i < 12; i++) {
        expect_a_master_to_get_in()->has_vanished = true;
        remotes_wait_ms(5000);
    }
    assert_int_equal(plain.server.counters.evictions, 10);
}

static void clients_that_are_closed_and_never_answer_keep_nobody_out(void **state)
{
    (void)state;
    remote *client = NULL;
    for (int i = 0; i < 12; i++) {
        client = expect_a_master_to_get_in();
        client->has_vanished = true;
        remote_send(client, NOT_MODBUS);
        remotes_wait_ms(client->port % 2 == 0 ? 0 : 2000);
    }
    remotes_wait_ms(2000);
    assert_true(client->was_reset);
}

static void clients_that_vanish_in_the_handshake_keep_nobody_out(void **state)
{
    (void)state;
    for (int i = 0; i < 5; i++) {
        remote_connect(true);
    }
    remotes_wait_ms(4500);
    expect_a_master_to_get_in();
}

/* It goes on asking, but hears nothing. */
static remote *start_dead_poller(const char *request)
{
    remote *poller = remote_connect(false);
    poller->has_vanished = true;
    for (int i = 0; i < 30; i++) {
        remote_send(poller, request);
    }
    return poller;
}

static void two_dead_pollers_leave_memory_for_a_master(void **state)
{
    (void)state;
    start_dead_poller(LONG_READ);
    start_dead_poller(READ);
    remotes_wait_ms(10000);
    expect_a_master_to_get_in();
}

static void dead_pollers_take_nothing_from_a_master_that_is_connected(void **state)
{
    static const char *const requests[] = {READ, LONG_READ};
    (void)state;
    FOR_EACH (i, requests) {
        /* As many as these pools allow. */
        uint8_t client_count = 5;
        while (plain_listen(client_count) != ERR_OK) {
            client_count--;
        }
        remote *master = expect_a_master_to_get_in();
        for (int dead = 1; dead < client_count; dead++) {
            start_dead_poller(requests[i]);
        }
        for (int cycle = 0; cycle < 120; cycle++) {
            remote_send(master, LONG_READ);
            remote_expect(master, LONG_READ_REPLY);
            remotes_wait_ms(100);
        }
        remote_finish(master, "");
    }
}

static void a_client_that_takes_no_reply_for_10_s_is_aborted(void **state)
{
    (void)state;
    remote *idle = expect_a_master_to_get_in();
    remotes_wait_ms(60000);
    remote *poller = start_dead_poller(READ);
    remotes_wait_ms(9999);
    assert_false(poller->was_reset);
    remotes_wait_ms(501);
    assert_true(poller->was_reset);
    assert_int_equal(plain.closes, 1);
    assert_false(idle->was_reset);
}

static void more_clients_than_the_pools_can_carry_are_refused(void **state)
{
    (void)state;
    assert_int_equal(plain_listen(8), ERR_MEM);
    assert_int_equal(plain_listen(5), ERR_MEM); /* no pcb for a sixth to knock with */
    assert_int_equal(plain_listen(4), ERR_MEM); /* no heap for four long replies */
    assert_true(remote_connect(false)->was_reset);
}

static void ten_requests_and_a_fin_get_ten_replies(void **state)
{
    (void)state;
    remote *client = remote_connect(false);
    remote_finish(client, FIVE(READ READ));
    remotes_wait_ms(10);
    remote_expect(client, FIVE(READ_REPLY READ_REPLY));
    assert_true(client->was_closed && !client->was_reset);
}

#define with_small_pools(test) cmocka_unit_test_setup_teardown(test, plain_start, plain_stop)

int main(void)
{
    const struct CMUnitTest tests[] = {
        with_small_pools(clients_that_read_once_and_vanish_are_replaced),
        with_small_pools(clients_that_are_closed_and_never_answer_keep_nobody_out),
        with_small_pools(clients_that_vanish_in_the_handshake_keep_nobody_out),
        with_small_pools(two_dead_pollers_leave_memory_for_a_master),
        with_small_pools(dead_pollers_take_nothing_from_a_master_that_is_connected),
        with_small_pools(a_client_that_takes_no_reply_for_10_s_is_aborted),
        with_small_pools(more_clients_than_the_pools_can_carry_are_refused),
        with_small_pools(ten_requests_and_a_fin_get_ten_replies),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
