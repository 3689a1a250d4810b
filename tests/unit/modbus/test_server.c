#include <string.h>

#include "modbus_master.h"

#include "movifb/modbus/server.h"

#define R       "0002 0000 0006 FF 03 0004 0001"
#define R_REPLY "0002 0000 0005 FF 03 02 1234"

#define exchange(request, reply) modbus_exchange(&master, 0, request, reply)

static modbus_master master;
static movifb_modbus_server server;
static movifb_modbus_server_config config;
static movifb_modbus_connection connections[3];

/* A plain register map, which answers with `refusal` while that is set. */
static struct register_map {
    uint16_t registers[200];
    movifb_modbus_exception refusal;
    movifb_modbus_request last;
    unsigned calls;
    unsigned closes;
} map;

static movifb_modbus_exception on_request(void *user, movifb_modbus_request *request,
                                          uint16_t *words)
{
    assert_ptr_equal(user, &map);
    map.last = *request;
    map.calls++;
    if (map.refusal == MOVIFB_MODBUS_OK) {
        memcpy(map.registers + request->write_address, words, 2U * request->write_count);
        memcpy(words, map.registers + request->read_address, 2U * request->read_count);
    }
    return map.refusal;
}

static void on_close(void *user, uint8_t connection)
{
    assert_ptr_equal(user, &map);
    assert_true(connection < 3);
    map.closes++;
}

static size_t receive(uint8_t connection, const uint8_t *bytes, size_t count)
{
    return movifb_modbus_server_receive(&server, connection, bytes, count);
}

static uint32_t poll_server(void)
{
    return movifb_modbus_server_poll(&server);
}

static int set_up(void **state)
{
    (void)state;
    static const movifb_modbus_object vendor = {0, "A"};
    modbus_master_init(&master, receive, poll_server);
    map = (struct register_map){.registers[4] = 0x1234};
    DIRTY(connections);
    config = (movifb_modbus_server_config){
        .port = &master.port.port,
        .connections = connections,
        .connection_count = 3,
        .identity = {.objects = &vendor, .count = 1},
        .user = &map,
        .on_request = on_request,
        .on_close = on_close,
    };
    assert_int_equal(movifb_modbus_server_init(DIRTY(server), &config), MOVIFB_OK);
    assert_int_equal(movifb_modbus_server_open(&server), 0);
    assert_int_equal(movifb_modbus_server_open(&server), 1);
    return 0;
}

static void a_request_cut_anywhere_gets_one_reply_in_one_piece(void **state)
{
    (void)state;
    hex_bytes wire = hex(R);
    for (size_t cut = 0; cut < wire.count; cut++) {
        assert_int_equal(receive(0, wire.bytes, cut), cut);
        expect_silence(&master.port);
        assert_int_equal(receive(0, wire.bytes + cut, wire.count - cut), wire.count - cut);
        expect_sent(&master.port, 0, R_REPLY);
    }
    for (size_t i = 0; i < wire.count; i++) {
        expect_silence(&master.port);
        assert_int_equal(receive(0, wire.bytes + i, 1), 1);
    }
    expect_sent(&master.port, 0, R_REPLY);
    expect_silence(&master.port);
    assert_int_equal(server.counters.requests, 13);
}

static void requests_back_to_back_keep_their_transactions_wherever_they_are_cut(void **state)
{
    (void)state;
    hex_bytes wire =
        hex(R " 0003 0000 00FD 07 10 0010 007B F6 77*246  0004 0000 0006 00 03 008A 0002");
    for (size_t cut = 0; cut < wire.count; cut++) {
        map.registers[0x8A] = 0;
        assert_int_equal(receive(0, wire.bytes, cut), cut);
        assert_int_equal(receive(0, wire.bytes + cut, wire.count - cut), wire.count - cut);
        expect_sent(&master.port, 0, R_REPLY);
        expect_sent(&master.port, 0, "0003 0000 0006 07 10 0010 007B");
        expect_sent(&master.port, 0, "0004 0000 0007 00 03 04 7777 0000");
    }
}

static void an_unknown_function_does_not_derail_the_stream(void **state)
{
    (void)state;
    modbus_offer(&master, 0, "0001 0000 0004 FF 18 0000 " R);
    expect_sent(&master.port, 0, "0001 0000 0003 FF 98 01");
    expect_sent(&master.port, 0, R_REPLY);
}

static void a_malformed_request_never_reaches_the_handler(void **state)
{
    (void)state;
    exchange("10 0004 0002 02 BEEF", "90 03");
    exchange("03 0000 007E", "83 03");
    exchange("03", "83 03");
    assert_true(map.calls == 0 && server.counters.exceptions == 3);
    exchange("03 0004 0001", "03 02 1234");
}

static void function_23_reads_what_it_wrote(void **state)
{
    (void)state;
    exchange("17 0004 0003 0005 0002 04 BEEF CAFE", "17 06 1234 BEEF CAFE");
}

static void the_largest_requests_are_served(void **state)
{
    (void)state;
    exchange("10 0000 007B F6 0102 11*242 0304", "10 0000 007B");
    exchange("03 0000 007D", "03 FA 0102 11*242 0304 0000 0000");
    exchange("17 0000 007D 0004 0079 F2 22*240 0506", "17 FA 0102 11*6 22*240 0506");
}

static void every_unit_is_served_unless_strict(void **state)
{
    (void)state;
    for (unsigned unit = 0; unit <= 0xFF; unit++) {
        master.unit = (uint8_t)unit;
        config.strict_unit = false;
        exchange("03 0004 0001", "03 02 1234");
        assert_int_equal(map.last.unit, unit);
        config.strict_unit = true;
        exchange("03 0004 0001", unit == 0 || unit == 0xFF ? "03 02 1234" : "83 0A");
    }
}

static void the_handler_may_refuse_with_any_exception(void **state)
{
    (void)state;
    exchange("2B 0E 01 00", "2B 0E 01 81 00 00 01 000141");
    exchange("2B 0E 04 01", "AB 02");
    map.refusal = (movifb_modbus_exception)0x0B;
    exchange("10 0004 0001 02 BEEF", "90 0B");
    exchange("2B 0E 01 00", "AB 0B");
    assert_int_equal(server.counters.exceptions, 3);
}

static void a_stream_that_is_not_modbus_is_closed(void **state)
{
    (void)state;
    static const char *const streams[] = {("0001 0001 0006 " R), "0001 0100 0006",
                                          "0001 0000 0000",      "0001 0000 0001 FF",
                                          "0001 0000 00FF",      "0001 0000 0106"};
    FOR_EACH (i, streams) {
        master.port.closed = 0;
        assert_int_equal(modbus_offer(&master, 0, streams[i]), hex(streams[i]).count);
        assert_int_equal(master.port.closed, 1);
        expect_silence(&master.port);
        assert_int_equal(movifb_modbus_server_open(&server), 0);
        exchange("03 0004 0001", "03 02 1234");
    }
    assert_true(server.counters.bad_headers == 6 && map.closes == 6);
}

static void a_client_that_stalls_halfway_delays_nobody(void **state)
{
    (void)state;
    modbus_offer(&master, 1, "0002 0000 0006 FF 03");
    exchange("03 0005 0001", "03 02 0000");
    modbus_offer(&master, 1, "0004 0001");
    expect_sent(&master.port, 1, R_REPLY);
}

static void a_refused_reply_is_kept_and_holds_back_only_its_own_stream(void **state)
{
    (void)state;
    master.port.blocked = 1U << 1;
    assert_int_equal(modbus_offer(&master, 1, R R), 12);
    assert_int_equal(modbus_offer(&master, 1, R), 0);
    assert_int_equal(modbus_wait_us(&master, 0), 1000);
    exchange("10 0004 0001 02 BEEF", "10 0004 0001");
    master.port.blocked = 0;
    assert_int_equal(modbus_wait_us(&master, 1000), MOVIFB_MAX_IDLE_US);
    expect_sent(&master.port, 1, R_REPLY);
    assert_int_equal(map.calls, 2);
    modbus_exchange(&master, 1, "03 0004 0001", "03 02 BEEF");
}

static void a_pending_request_is_asked_again_with_its_words(void **state)
{
    (void)state;
    map.refusal = MOVIFB_MODBUS_PENDING;
    modbus_send(&master, 1, "17 0004 0002 0005 0001 02 BEEF");
    assert_true(map.last.connection == 1 && !map.last.repeated);
    modbus_wait_us(&master, 1);
    assert_true(map.last.repeated);
    assert_int_equal(modbus_offer(&master, 1, R), 0);
    map.refusal = MOVIFB_MODBUS_OK;
    exchange("03 0005 0001", "03 02 0000");
    modbus_wait_us(&master, 1);
    modbus_expect(&master, 1, "17 04 1234 BEEF");
    modbus_exchange(&master, 1, "03 0005 0001", "03 02 BEEF");
    assert_false(map.last.repeated);
}

static void clients_that_vanish_leave_nothing_behind(void **state)
{
    (void)state;
    static const char *const last_words[] = {"", "0002 0000 00", R};
    master.port.blocked = 1U << 2;
    for (unsigned i = 0; i < 300; i++) {
        assert_int_equal(movifb_modbus_server_open(&server), 2);
        modbus_offer(&master, 2, last_words[i % 3]);
        movifb_modbus_server_close(&server, 2);
    }
    master.port.blocked = 0;
    assert_int_equal(movifb_modbus_server_open(&server), 2);
    modbus_wait_us(&master, 1000);
    modbus_exchange(&master, 2, "03 0004 0001", "03 02 1234");
    assert_true(map.closes == 300 && master.port.closed == 0);
}

static void a_connection_that_is_not_open_is_ignored(void **state)
{
    (void)state;
    static const uint8_t numbers[] = {2, 3, MOVIFB_MODBUS_NO_CONNECTION};
    FOR_EACH (i, numbers) {
        assert_int_equal(modbus_offer(&master, numbers[i], R), 12);
        movifb_modbus_server_close(&server, numbers[i]);
    }
    assert_int_equal(map.calls + map.closes, 0);
}

static void a_newcomer_replaces_the_longest_silent_client_after_10_s(void **state)
{
    (void)state;
    config.on_close = NULL;
    modbus_wait_us(&master, 1);
    assert_int_equal(movifb_modbus_server_open(&server), 2);
    exchange("03 0004 0001", "03 02 1234");
    modbus_wait_us(&master, 9999998);
    modbus_offer(&master, 1, "00"); /* part of a request is no sign of life */
    assert_int_equal(movifb_modbus_server_open(&server), MOVIFB_MODBUS_NO_CONNECTION);
    modbus_wait_us(&master, 2);
    assert_int_equal(movifb_modbus_server_open(&server), 1);
    assert_int_equal(master.port.closed, 1U << 1);
    assert_true(server.counters.refusals == 1 && server.counters.evictions == 1);
}

static void the_favoured_client_stays_and_silence_outlasts_the_wrap(void **state)
{
    (void)state;
    server.favoured = 0;
    modbus_wait_s(&master, 4296);
    assert_int_equal(movifb_modbus_server_open(&server), 2);
    assert_int_equal(movifb_modbus_server_open(&server), 1);
    assert_int_equal(movifb_modbus_server_open(&server), MOVIFB_MODBUS_NO_CONNECTION);
    movifb_modbus_server_close(&server, 0);
    assert_int_equal(server.favoured, MOVIFB_MODBUS_NO_CONNECTION);
}

#define assert_refused(change, result)                                                             \
    (set_up(NULL), (change), assert_int_equal(movifb_modbus_server_init(&server, &config), result))

static void a_bad_configuration_is_refused_by_its_cause(void **state)
{
    (void)state;
    assert_refused(config.port = NULL, MOVIFB_ERR_PORT);
    assert_refused(master.port.port.now_us = NULL, MOVIFB_ERR_PORT);
    assert_refused(master.port.port.send = NULL, MOVIFB_ERR_PORT);
    assert_refused(master.port.port.close = NULL, MOVIFB_ERR_PORT);
    assert_refused(config.on_request = NULL, MOVIFB_ERR_DRIVE);
    assert_refused(config.connections = NULL, MOVIFB_ERR_MEMORY);
    assert_refused(config.connection_count = 0, MOVIFB_ERR_MEMORY);
    assert_refused(config.connection_count = 255, MOVIFB_ERR_MEMORY);
    assert_refused(config.identity.objects = NULL, MOVIFB_ERR_IDENTITY);

    char too_long[246] = {0};
    memset(too_long, 'A', 245);
    const movifb_modbus_object pairs[][2] = {
        {{1, "A"}, {2, "B"}},
        {{0, "A"}, {0, "B"}},
        {{0, "A"}, {1, NULL}},
        {{0, "A"}, {1, too_long}},
    };
    FOR_EACH (i, pairs) {
        const movifb_modbus_identity identity = {.objects = pairs[i], .count = 2};
        assert_refused(config.identity = identity, MOVIFB_ERR_IDENTITY);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_request_cut_anywhere_gets_one_reply_in_one_piece, set_up),
        cmocka_unit_test_setup(requests_back_to_back_keep_their_transactions_wherever_they_are_cut,
                               set_up),
        cmocka_unit_test_setup(an_unknown_function_does_not_derail_the_stream, set_up),
        cmocka_unit_test_setup(a_malformed_request_never_reaches_the_handler, set_up),
        cmocka_unit_test_setup(function_23_reads_what_it_wrote, set_up),
        cmocka_unit_test_setup(the_largest_requests_are_served, set_up),
        cmocka_unit_test_setup(every_unit_is_served_unless_strict, set_up),
        cmocka_unit_test_setup(the_handler_may_refuse_with_any_exception, set_up),
        cmocka_unit_test_setup(a_stream_that_is_not_modbus_is_closed, set_up),
        cmocka_unit_test_setup(a_client_that_stalls_halfway_delays_nobody, set_up),
        cmocka_unit_test_setup(a_refused_reply_is_kept_and_holds_back_only_its_own_stream, set_up),
        cmocka_unit_test_setup(a_pending_request_is_asked_again_with_its_words, set_up),
        cmocka_unit_test_setup(clients_that_vanish_leave_nothing_behind, set_up),
        cmocka_unit_test_setup(a_connection_that_is_not_open_is_ignored, set_up),
        cmocka_unit_test_setup(a_newcomer_replaces_the_longest_silent_client_after_10_s, set_up),
        cmocka_unit_test_setup(the_favoured_client_stays_and_silence_outlasts_the_wrap, set_up),
        cmocka_unit_test_setup(a_bad_configuration_is_refused_by_its_cause, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
