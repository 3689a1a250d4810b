/* A drive behind port/lwip. A pbuf that is leaked or used after its release fails under ASan. */
#include <lwip/priv/tcp_priv.h>
#include <stdio.h>
#include <string.h>

#include "fake_drive.h"
#include "wire.h"

#include "movifb/lwip/modbus.h"
#include "movifb/modbus/drive.h"

#define READ              "0001 0000 0006 FF 03 0000 0002"
#define READ_REPLY        "0001 0000 0007 FF 03 04 0007 05DC"
#define RUN               "0002 0000 000B FF 10 0000 0002 04 0006 05DC"
#define RUN_REPLY         "0002 0000 0006 FF 10 0000 0002"
#define SLOW              "0003 0000 0006 FF 03 210D 0001"
#define SLOW_REPLY        "0003 0000 0005 FF 03 02 0003"
#define NOT_MODBUS        "4745 5420 2F20 4854"
#define BULK_FORMAT       "%04X 0000 0006 FF 03 9000 007D"
#define BULK_REPLY_FORMAT "%04X 0000 00FD FF 03 FA 5A*250"

enum {
    BULK_ADDRESS = 0x9000,
    /* Their replies are more than the client's window and the server's send queue together. */
    MOST_REQUESTS = 1000,
    BACKLOG_REQUESTS = 20,
    REQUEST_BYTES = 12
};

static fake_drive fake;
static movifb_modbus_drive slave;
static movifb_lwip_modbus adapter;
static peer plc, panel, third;
static unsigned closes;

static movifb_modbus_exception serve_bulk(void *user, movifb_modbus_request *request,
                                          uint16_t *words)
{
    (void)user;
    if (request->read_address != BULK_ADDRESS) {
        return MOVIFB_MODBUS_PASS;
    }
    memset(words, 0x5A, request->read_count * sizeof *words);
    return MOVIFB_MODBUS_OK;
}

static void count_close(void *user, uint8_t connection)
{
    (void)user, (void)connection;
    closes++;
}

static uint32_t poll_slave(void *user)
{
    return movifb_modbus_drive_poll(user);
}

static int start(void **state)
{
    static movifb_lwip_client clients[2];
    static movifb_modbus_connection connections[2];
    static const movifb_lwip_modbus_config adapter_config = {.server = &slave.server,
                                                             .clients = clients,
                                                             .client_count = 2,
                                                             .user = &slave,
                                                             .poll = poll_slave};
    static const movifb_modbus_drive_config config = {.port = &adapter.port,
                                                      .drive = &fake.drive,
                                                      .connections = connections,
                                                      .connection_count = 2,
                                                      .output_words = 2,
                                                      .input_words = 2,
                                                      .on_request = serve_bulk,
                                                      .on_close = count_close};
    (void)state;
    closes = 0;
    fake_drive_init(&fake);
    fake_drive_set_inputs(&fake, "0007 05DC");
    wire_start();
    netif_set_addr(&wire.netif, &(ip4_addr_t){PP_HTONL(0x0A000004)},
                   &(ip4_addr_t){PP_HTONL(0xFF000000)}, NULL);
    netif_set_up(&wire.netif);
    movifb_lwip_modbus_init(&adapter, &adapter_config);
    assert_int_equal(movifb_modbus_drive_init(&slave, &config), MOVIFB_OK);
    assert_int_equal(movifb_lwip_modbus_listen(&adapter, IP_ANY_TYPE, WIRE_TCP_PORT), ERR_OK);
    peer_connect(&plc);
    return 0;
}

static int stop(void **state)
{
    (void)state;
    movifb_lwip_modbus_stop(&adapter);
    wire_stop();
    return 0;
}

#define exchange(client, request, reply)                                                           \
    (peer_send(client, request), peer_expect(client, reply), assert_int_equal((client)->count, 0))

static const struct tcp_pcb *server_end(const peer *client)
{
    const struct tcp_pcb *pcb = tcp_active_pcbs;
    while (pcb != NULL && pcb->remote_port != client->pcb->local_port) {
        pcb = pcb->next;
    }
    assert_non_null(pcb);
    return pcb;
}

/* Asks without reading until the server falls behind, and returns the number of requests. */
static unsigned flood(peer *client)
{
    unsigned count = 0;
    for (; count < slave.server.counters.requests + BACKLOG_REQUESTS; count++) {
        char request[sizeof BULK_FORMAT + 4];
        (void)snprintf(request, sizeof request, BULK_FORMAT, count);
        peer_send(client, request);
        assert_true(count < MOST_REQUESTS);
    }
    return count;
}

static void expect_bulk_replies(peer *client, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        char reply[sizeof BULK_REPLY_FORMAT + 4];
        (void)snprintf(reply, sizeof reply, BULK_REPLY_FORMAT, i);
        /* What the server's lwIP has dropped comes again only after TCP's timeout. */
        for (unsigned tries = 0; client->count < hex(reply).count && tries < 600; tries++) {
            wire_wait_ms(100);
        }
        peer_expect(client, reply);
    }
    assert_int_equal(client->count, 0);
}

static void requests_come_in_chains_of_any_size(void **state)
{
    (void)state;
    for (wire.piece_bytes = 0; wire.piece_bytes <= 42; wire.piece_bytes++) {
        exchange(&plc, READ RUN READ, READ_REPLY RUN_REPLY READ_REPLY);
    }
    assert_words(fake.outputs, fake.output_count, "0006 05DC");
}

static void a_request_comes_in_several_segments(void **state)
{
    (void)state;
    exchange(&plc, "0001 00", "");
    exchange(&plc, "00 0006 FF 03 0000 00", "");
    exchange(&plc, "02 0002", READ_REPLY);
}

static void a_slow_access_keeps_the_window_closed_behind_it(void **state)
{
    (void)state;
    tcpwnd_size_t open_window = server_end(&plc)->rcv_wnd;
    wire.piece_bytes = 7;
    fake.access_result = MOVIFB_PENDING;
    exchange(&plc, SLOW READ, "");
    assert_int_equal(server_end(&plc)->rcv_wnd, open_window - REQUEST_BYTES);
    assert_true(fake_drive_finish(&fake));
    movifb_lwip_modbus_wake(&adapter);
    wire_wait_ms(0);
    peer_expect(&plc, SLOW_REPLY READ_REPLY);
    assert_int_equal(server_end(&plc)->rcv_wnd, open_window);
}

static void a_full_send_queue_loses_nothing_and_delays_nobody_else(void **state)
{
    (void)state;
    unsigned count = flood(&plc);
    peer_connect(&panel);
    exchange(&panel, READ, READ_REPLY);
    expect_bulk_replies(&plc, count);
}

static void a_client_that_does_not_read_pins_few_buffers(void **state)
{
    (void)state;
    tcpwnd_size_t open_window = server_end(&plc)->rcv_wnd;
    flood(&plc);
    /* Four in the adapter, and one that lwIP keeps for it. */
    assert_int_equal(server_end(&plc)->rcv_wnd, open_window - 5 * REQUEST_BYTES);
}

static void a_reset_frees_a_blocked_connection(void **state)
{
    (void)state;
    fake.access_result = MOVIFB_PENDING;
    exchange(&plc, SLOW RUN, "");
    peer_reset(&plc);
    assert_int_equal(closes, 1);
    peer_connect(&plc);
    peer_connect(&panel);
    exchange(&plc, READ, READ_REPLY);
    exchange(&panel, READ, READ_REPLY);
    expect_drive(&fake, "");
}

static void a_client_that_has_finished_sending_gets_its_replies(void **state)
{
    (void)state;
    fake.access_result = MOVIFB_PENDING;
    exchange(&plc, SLOW READ, "");
    assert_int_equal(tcp_shutdown(plc.pcb, 0, 1), ERR_OK);
    wire_wait_ms(10);
    assert_int_equal(closes, 0);
    assert_true(fake_drive_finish(&fake));
    movifb_lwip_modbus_wake(&adapter);
    wire_wait_ms(0);
    assert_hex(plc.unread, plc.count, SLOW_REPLY READ_REPLY);
    assert_true(plc.was_closed);
    assert_int_equal(closes, 1);
}

static void another_protocol_is_closed_after_the_replies_before_it(void **state)
{
    (void)state;
    wire.piece_bytes = 5;
    exchange(&plc, READ NOT_MODBUS RUN, READ_REPLY);
    assert_true(plc.was_closed);
    assert_int_equal(closes, 1);
    expect_drive(&fake, "");
}

static void a_cut_cable_stops_the_drive_on_time(void **state)
{
    (void)state;
    exchange(&plc, RUN, RUN_REPLY);
    wire.is_cut = true;
    wire_wait_ms(499);
    expect_drive(&fake, "online, 0006 05DC");
    wire_wait_ms(1);
    expect_drive(&fake, "0000 0000, lost");
}

static void a_reset_by_the_master_stops_the_drive(void **state)
{
    (void)state;
    exchange(&plc, RUN, RUN_REPLY);
    peer_reset(&plc);
    wire_wait_ms(500);
    expect_drive(&fake, "online, 0006 05DC, 0000 0000, lost");
}

static void a_client_too_many_is_refused_until_another_falls_silent(void **state)
{
    (void)state;
    peer_connect(&panel);
    peer_connect(&third);
    assert_true(third.was_reset);
    wire_wait_ms(10000);
    exchange(&plc, READ, READ_REPLY);
    peer_connect(&third);
    exchange(&third, READ, READ_REPLY);
    assert_true(panel.was_reset);
    assert_false(plc.was_closed || plc.was_reset);
}

static void a_client_with_a_full_send_queue_can_be_evicted(void **state)
{
    (void)state;
    flood(&plc);
    wire_wait_ms(10000);
    peer_connect(&panel);
    peer_connect(&third);
    assert_int_equal(closes, 1);
    exchange(&third, READ, READ_REPLY);
}

static void stopping_closes_everything_and_listening_may_begin_again(void **state)
{
    (void)state;
    assert_int_equal(movifb_lwip_modbus_listen(&adapter, IP_ANY_TYPE, 1502), ERR_ISCONN);
    movifb_lwip_modbus_stop(&adapter);
    peer_connect(&panel);
    assert_true(plc.was_closed);
    assert_true(panel.was_reset);
    assert_int_equal(movifb_lwip_modbus_listen(&adapter, IP_ANY_TYPE, WIRE_TCP_PORT), ERR_OK);
    peer_connect(&panel);
    exchange(&panel, READ, READ_REPLY);
}

static void a_port_that_is_taken_is_reported(void **state)
{
    static const movifb_lwip_modbus_config config = {0};
    movifb_lwip_modbus second;
    (void)state;
    movifb_lwip_modbus_init(&second, &config);
    assert_int_equal(movifb_lwip_modbus_listen(&second, IP_ANY_TYPE, WIRE_TCP_PORT), ERR_USE);
    exchange(&plc, READ, READ_REPLY);
}

#define on_the_wire(test) cmocka_unit_test_setup_teardown(test, start, stop)

int main(void)
{
    const struct CMUnitTest tests[] = {
        on_the_wire(requests_come_in_chains_of_any_size),
        on_the_wire(a_request_comes_in_several_segments),
        on_the_wire(a_slow_access_keeps_the_window_closed_behind_it),
        on_the_wire(a_full_send_queue_loses_nothing_and_delays_nobody_else),
        on_the_wire(a_client_that_does_not_read_pins_few_buffers),
        on_the_wire(a_reset_frees_a_blocked_connection),
        on_the_wire(a_client_that_has_finished_sending_gets_its_replies),
        on_the_wire(another_protocol_is_closed_after_the_replies_before_it),
        on_the_wire(a_cut_cable_stops_the_drive_on_time),
        on_the_wire(a_reset_by_the_master_stops_the_drive),
        on_the_wire(a_client_too_many_is_refused_until_another_falls_silent),
        on_the_wire(a_client_with_a_full_send_queue_can_be_evicted),
        on_the_wire(stopping_closes_everything_and_listening_may_begin_again),
        on_the_wire(a_port_that_is_taken_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
