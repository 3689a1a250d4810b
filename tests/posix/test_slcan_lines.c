/* Half an slcan line never joins what comes after a pause. */
#include <string.h>

#include "host.h"

#include "movifb/posix/can.h"

static movifb_posix_slcan adapter;
static movifb_can_frame received;
static unsigned frames;

static void on_frame(void *user, const movifb_can_frame *frame)
{
    (void)user;
    received = *frame;
    frames++;
}

static void exchange(const char *sent, uint32_t pause_us, const char *answer)
{
    client_write(sent, strlen(sent));
    host_run(pause_us);
    client_expect_bytes(answer, strlen(answer));
}

static int start(void **state)
{
    (void)state;
    frames = 0;
    host_start(&adapter.stream, NULL);
    movifb_posix_slcan_init(&adapter, &(movifb_posix_can_sink){.receive = on_frame});
    host_open_pty();
    exchange("O\r", 10 * MS, "\r");
    return 0;
}

static void the_rest_of_a_line_is_refused_after_a_pause(void **state)
{
    (void)state;
    exchange("t208206", 1010 * MS, "");
    exchange("00\r", 10 * MS, "\a");
    assert_int_equal(frames, 0);
    exchange("t208206", 990 * MS, "");
    exchange("00\r", 10 * MS, "z\r");
    assert_frame_at(HERE, &received, "208: 06 00");
}

static void a_stop_after_half_a_line_gets_through(void **state)
{
    (void)state;
    exchange("t208206", 1010 * MS, "");
    exchange("t20820000\r", 10 * MS, "z\r");
    assert_frame_at(HERE, &received, "208: 00 00");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(the_rest_of_a_line_is_refused_after_a_pause, start,
                                        host_stop),
        cmocka_unit_test_setup_teardown(a_stop_after_half_a_line_gets_through, start, host_stop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
