/* A Modbus client that reads no replies. The server must still see that more has come. */
#include <sys/socket.h>

#include "host.h"

#include "movifb/posix/modbus.h"

#define LONG_READ "0001 0000 0006 FF 03 0000 007D"

enum {
    REQUEST_BYTES = 12,
    REPLY_BYTES = 259,
    MOST_REQUESTS = 100000
};

static movifb_posix_modbus adapter;
static movifb_modbus_server server;
static size_t read_bytes;

static movifb_modbus_exception on_request(void *user, movifb_modbus_request *request,
                                          uint16_t *words)
{
    (void)user, (void)request;
    words[0] = 0;
    return MOVIFB_MODBUS_OK;
}

static uint32_t poll_server(void)
{
    return movifb_modbus_server_poll(&server);
}

static void tap(void *user, uint8_t peer, bool outgoing, const uint8_t *bytes, size_t count)
{
    (void)user, (void)peer, (void)bytes;
    read_bytes += outgoing ? 0 : count;
}

/* Asks until a reply is left in the port. */
static int back_up(void **state)
{
    static movifb_modbus_connection connection;
    static const movifb_modbus_server_config config = {.port = &adapter.port,
                                                       .connections = &connection,
                                                       .connection_count = 1,
                                                       .on_request = on_request};
    (void)state;
    host_start(&adapter.stream, poll_server);
    movifb_posix_modbus_init(&adapter, &server);
    assert_int_equal(movifb_modbus_server_init(&server, &config), MOVIFB_OK);
    adapter.stream.tap = tap;
    host_listen();
    client_connect();
    while (adapter.stream.peers[0].output_length == 0) {
        client_send(LONG_READ);
        host_run(1 * MS);
        assert_true(server.counters.requests < MOST_REQUESTS);
    }
    read_bytes = 0;
    return 0;
}

static void the_next_request_is_read(void **state)
{
    (void)state;
    client_send(LONG_READ);
    host_run(10 * MS);
    assert_int_equal(read_bytes, REQUEST_BYTES);
}

static void a_client_that_has_finished_sending_gets_every_reply(void **state)
{
    static uint8_t bytes[4096];
    (void)state;
    assert_int_equal(shutdown(host.client, SHUT_WR), 0);
    host_run(100 * MS);
    size_t received = 0;
    for (ssize_t count = 1; count > 0; host_run(1 * MS)) {
        count = recv(host.client, bytes, sizeof bytes, 0);
        received += count > 0 ? (size_t)count : 0;
    }
    assert_int_equal(received, server.counters.requests * REPLY_BYTES);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(the_next_request_is_read, back_up, host_stop),
        cmocka_unit_test_setup_teardown(a_client_that_has_finished_sending_gets_every_reply,
                                        back_up, host_stop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
