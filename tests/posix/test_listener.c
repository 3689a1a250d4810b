/* A listener in a process that has no descriptor left. */
#include <sys/resource.h>

#include "host.h"

#include "movifb/posix/can.h"

static movifb_posix_slcan adapter;

static void it_sleeps_and_then_serves_the_client_that_waited(void **state)
{
    struct rlimit usual;
    (void)state;
    host_start(&adapter.stream, NULL);
    movifb_posix_slcan_init(&adapter, &(movifb_posix_can_sink){0});
    host_listen();
    client_connect();
    client_write("V\r", 2);

    assert_int_equal(getrlimit(RLIMIT_NOFILE, &usual), 0);
    const struct rlimit used_up = {.rlim_cur = (rlim_t)host.client + 1, .rlim_max = usual.rlim_max};
    assert_int_equal(setrlimit(RLIMIT_NOFILE, &used_up), 0);
    host_run(1000 * MS);
    assert_int_equal(setrlimit(RLIMIT_NOFILE, &usual), 0);
    assert_in_range(host.waits, 10, 30);

    host_run(110 * MS);
    client_expect_bytes("V0100\r", 6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(it_sleeps_and_then_serves_the_client_that_waited, host_stop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
