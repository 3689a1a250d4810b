/* What movifb_port::input_age_us says while a Modbus server or a CAN node receives. */
#include "host.h"

#include "movifb/posix/can.h"
#include "movifb/posix/modbus.h"

#define READ "0001 0000 0006 FF 03 0000 0001"
/* A true bound, and at most one slice of sleep too high. */
#define assert_age(true_us) assert_in_range(age_us, true_us, (true_us) + 4 * MS)

static movifb_posix_modbus modbus;
static movifb_modbus_server server;
static movifb_posix_slcan slcan;
static const movifb_port *port;
static uint32_t age_us;
static bool is_slow;

static void note_age(void)
{
    assert_non_null(port->input_age_us);
    age_us = port->input_age_us(port->user);
}

static movifb_modbus_exception on_request(void *user, movifb_modbus_request *request,
                                          uint16_t *words)
{
    (void)user;
    words[0] = 0;
    if (!request->repeated) {
        note_age();
    }
    return is_slow ? MOVIFB_MODBUS_PENDING : MOVIFB_MODBUS_OK;
}

static void on_frame(void *user, const movifb_can_frame *frame)
{
    (void)user, (void)frame;
    note_age();
}

static uint32_t poll_server(void)
{
    return movifb_modbus_server_poll(&server);
}

static void ask(void)
{
    age_us = UINT32_MAX;
    if (port == &modbus.port) {
        client_send(READ);
    } else {
        client_write("t0800\r", 6);
    }
}

static int listen_for_modbus(void **state)
{
    static movifb_modbus_connection connection;
    static const movifb_modbus_server_config config = {.port = &modbus.port,
                                                       .connections = &connection,
                                                       .connection_count = 1,
                                                       .on_request = on_request};
    (void)state;
    port = &modbus.port;
    is_slow = false;
    host_start(&modbus.stream, poll_server);
    movifb_posix_modbus_init(&modbus, &server);
    assert_int_equal(movifb_modbus_server_init(&server, &config), MOVIFB_OK);
    host_listen();
    return 0;
}

static int on_modbus(void **state)
{
    listen_for_modbus(state);
    client_connect();
    host_run(10 * MS);
    return 0;
}

static int start_slcan(bool is_pty)
{
    port = &slcan.port;
    host_start(&slcan.stream, NULL);
    movifb_posix_slcan_init(&slcan, &(movifb_posix_can_sink){.receive = on_frame});
    if (is_pty) {
        host_open_pty();
    } else {
        host_listen();
        client_connect();
    }
    client_write("O\r", 2);
    host_run(10 * MS);
    return 0;
}

static int on_slcan_tcp(void **state)
{
    (void)state;
    return start_slcan(false);
}

static int on_slcan_pty(void **state)
{
    (void)state;
    return start_slcan(true);
}

static void act_in(uint32_t time_us, void (*act)(void))
{
    host.act_at_us = host.now_us + time_us;
    host.act = act;
}

static void input_that_ends_a_long_sleep_is_new(void **state)
{
    (void)state;
    act_in(30003 * MS, ask);
    host_run(40000 * MS);
    assert_age(0);
    assert_in_range(host.waits, 1, 20);
}

static void ask_and_stall(void)
{
    ask();
    host.now_us += 3000 * MS;
}

static void a_stall_that_ends_inside_a_long_sleep_counts(void **state)
{
    (void)state;
    act_in(10001 * MS, ask_and_stall);
    host_run(40000 * MS);
    assert_age(3000 * MS);
}

static void a_slow_callback_counts_and_what_follows_it_is_new(void **state)
{
    (void)state;
    ask_and_stall();
    host_run(10 * MS);
    assert_age(3000 * MS);
    host.now_us += 3000 * MS;
    act_in(1 * MS, ask);
    host_run(10 * MS);
    assert_age(0);
}

static void an_age_does_not_wrap(void **state)
{
    (void)state;
    ask();
    host.now_us += UINT64_C(1) << 32;
    host_run(10 * MS);
    assert_int_equal(age_us, UINT32_MAX);
    /* The answer shows that the age is from this request. */
    client_expect(port == &modbus.port ? "0001 0000 0005" : "0D 7A 0D");
}

static void a_master_that_never_lets_the_loop_sleep_stays_new(void **state)
{
    (void)state;
    for (int i = 0; i < 20; i++) {
        ask();
        host.now_us += 1 * MS;
        assert_int_equal(movifb_posix_wait(&host.loop, 0), 0);
        assert_age(1 * MS);
    }
}

static void a_backlog_of_several_reads_is_old_to_its_end(void **state)
{
    (void)state;
    for (int i = 0; i < 200; i++) {
        ask();
    }
    host.now_us += 3000 * MS;
    host_run(10 * MS);
    assert_age(3000 * MS);
}

static void requests_behind_a_slow_one_age_in_the_port_and_in_the_kernel(void **state)
{
    (void)state;
    is_slow = true;
    client_send(READ READ);
    host_run(100 * MS);
    ask();
    host_run(600 * MS);
    is_slow = false;
    host_run(10 * MS);
    assert_int_equal(server.counters.requests, 3);
    assert_in_range(age_us, 600 * MS, 704 * MS);
}

static void connect_and_ask(void)
{
    client_connect();
    ask();
}

static void a_new_client_that_ends_a_long_sleep_is_new(void **state)
{
    (void)state;
    act_in(30003 * MS, connect_and_ask);
    host_run(40000 * MS);
    assert_age(0);
}

static void a_client_that_came_during_a_stall_is_old(void **state)
{
    (void)state;
    connect_and_ask();
    host.now_us += 3000 * MS;
    host_run(10 * MS);
    assert_age(3000 * MS);
}

static void a_frame_is_as_old_as_its_first_byte(void **state)
{
    (void)state;
    client_write("t08", 3);
    host_run(500 * MS);
    client_write("00\r", 3);
    host_run(10 * MS);
    assert_age(500 * MS);
}

#define on(setup, test)                                                                            \
    {                                                                                              \
#test " " #setup, test, setup, host_stop, NULL                                             \
    }
#define on_each(test) on(on_modbus, test), on(on_slcan_tcp, test), on(on_slcan_pty, test)

int main(void)
{
    const struct CMUnitTest tests[] = {
        on_each(input_that_ends_a_long_sleep_is_new),
        on_each(a_stall_that_ends_inside_a_long_sleep_counts),
        on_each(a_slow_callback_counts_and_what_follows_it_is_new),
        on_each(an_age_does_not_wrap),
        on_each(a_master_that_never_lets_the_loop_sleep_stays_new),
        on(on_slcan_pty, a_backlog_of_several_reads_is_old_to_its_end),
        on(on_modbus, a_backlog_of_several_reads_is_old_to_its_end),
        on(on_modbus, requests_behind_a_slow_one_age_in_the_port_and_in_the_kernel),
        on(listen_for_modbus, a_new_client_that_ends_a_long_sleep_is_new),
        on(listen_for_modbus, a_client_that_came_during_a_stall_is_old),
        on(on_slcan_tcp, a_frame_is_as_old_as_its_first_byte),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
