/* A stream whose places are all taken. */
#include <unistd.h>

#include "host.h"

#include "movifb/posix/can.h"

static movifb_posix_slcan adapter;
static int clients[MOVIFB_POSIX_PEERS];

/* The clients connect 10 ms apart, the last of them 10 ms ago. */
static int fill_every_place(void **state)
{
    (void)state;
    host_start(&adapter.stream, NULL);
    movifb_posix_slcan_init(&adapter, &(movifb_posix_can_sink){0});
    host_listen();
    FOR_EACH (i, clients) {
        client_connect();
        clients[i] = host.client;
        host_run(10 * MS);
    }
    return 0;
}

static int close_all(void **state)
{
    FOR_EACH (i, clients) {
        close(clients[i]);
    }
    return host_stop(state);
}

/* Only for the client in the first place, since that is where client_write() looks. */
static void expect_service(int client)
{
    int newest = host.client;
    host.client = client;
    client_write("V\r", 2);
    host_run(1 * MS);
    client_expect_bytes("V0100\r", 6);
    host.client = newest;
}

static void a_new_client_is_closed_until_a_peer_has_been_silent_for_10_s(void **state)
{
    (void)state;
    host_run((9999 - 10 * MOVIFB_POSIX_PEERS) * MS);
    client_connect();
    host_run(1 * MS);
    client_expect_close(host.client);
    close(host.client);

    client_connect();
    host_run(1 * MS);
    client_expect_close(clients[0]);
    expect_service(host.client);
    assert_int_equal(adapter.stream.refusals, 1);
}

static void the_peer_that_has_been_silent_for_longest_gives_way(void **state)
{
    (void)state;
    expect_service(clients[0]);
    host_run(20000 * MS);
    client_connect();
    host_run(1 * MS);
    client_expect_close(clients[1]);
    expect_service(clients[0]);
    assert_int_equal(adapter.stream.refusals, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(
            a_new_client_is_closed_until_a_peer_has_been_silent_for_10_s, fill_every_place,
            close_all),
        cmocka_unit_test_setup_teardown(the_peer_that_has_been_silent_for_longest_gives_way,
                                        fill_every_place, close_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
