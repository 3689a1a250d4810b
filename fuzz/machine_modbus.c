/* The Modbus server, the drive map and the DFE11B on TCP, and the drive map with RTU frames.
 *
 *   send  CLIENT UNIT PDU   with 80 in CLIENT, the PDU's counts are repaired; for RTU, UNIT is the
 * address raw   CLIENT BYTES event CLIENT            closes that connection; with 80, a new client
 * connects instead */
#include <movifb/devices/dfe11b.h>
#include <stdlib.h>
#include <string.h>

#include "judge_modbus.h"
#include "judge_rtu_frame.h"
#include "modbus.h"

enum {
    CLIENTS = MOVIFB_DFE11B_CONNECTIONS,
    OPTION = 0x80,
    UNIT_AT = 6,
    TIMEOUT_OFF_MS = 650000
};

static movifb_modbus_server server;
static movifb_modbus_drive slave;
static movifb_dfe11b card;
static movifb_modbus_connection connections[3];
static test_drive *const drive = &bench.drives[0];

static struct {
    judge_modbus judge;
    movifb_modbus_server *server;
    struct client {
        bool is_open, is_unframed, awaits_reply;
        uint8_t request[UNIT_AT + 1 + JUDGE_PDU_HEAD_BYTES], last_function;
        uint8_t stream[2 * UINT8_MAX]; /* sent, and not yet taken by the server */
        size_t length;
    } clients[CLIENTS];
    uint16_t transaction;
    bool is_rtu;
} bus;

static span pdu_in(const struct client *client, const uint8_t *frame, size_t count)
{
    if (bus.is_rtu) {
        judge_rtu_frame read = judge_rtu_frame_of(frame, count);
        REQUIRE(judge_rtu_is_good(&read) && frame[0] == MODBUS_ADDRESS);
        return (span){frame + 1, count - 1 - JUDGE_CRC_BYTES};
    }
    REQUIRE(count >= 9 && count <= 260 && frame[2] == 0 && frame[3] == 0 && frame[4] == 0 &&
            frame[5] == count - UNIT_AT);
    REQUIRE(client->is_unframed ||
            (memcmp(frame, client->request, 4) == 0 && frame[UNIT_AT] == client->request[UNIT_AT]));
    return (span){frame + UNIT_AT + 1, count - UNIT_AT - 1};
}

/* The card keeps the last timeout that the drive gave it. */
static void follow_timeout(void)
{
    if (bus.server == &card.slave.server && drive_answers_at_once(drive)) {
        judge_modbus_set_timeout(&bus.judge, drive->state.values.timeout_ms % TIMEOUT_OFF_MS * MS);
    }
}

static bool on_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user;
    REQUIRE(connection < CLIENTS && bus.clients[connection].is_open);
    struct client *client = &bus.clients[connection];
    span pdu = pdu_in(client, bytes, count);
    modbus_require_sound(pdu.bytes, pdu.count);
    if (!client->is_unframed) {
        REQUIRE(client->awaits_reply);
        modbus_require_answer(client->request + UNIT_AT + 1, pdu.bytes);
    }
    follow_timeout();
    bool is_sent = bench_takes_send();
    judge_modbus_reply(&bus.judge, connection, pdu.bytes, is_sent);
    if (!is_sent) {
        return false;
    }
    client->awaits_reply = false;
    client->last_function = pdu.bytes[0];
    accepts(!(pdu.bytes[0] & MODBUS_EXCEPTION));
    return true;
}

static void on_close(void *user, uint8_t connection)
{
    (void)user;
    REQUIRE(connection < CLIENTS && bus.clients[connection].is_open);
    bus.clients[connection].is_open = false;
    judge_modbus_closed(&bus.judge, connection);
}

static const movifb_port port = {.now_us = bench_now_us, .send = on_reply, .close = on_close};

static uint8_t connect_client(void)
{
    uint8_t connection = movifb_modbus_server_open(bus.server);
    judge_modbus_opened(&bus.judge, connection);
    if (connection != MOVIFB_MODBUS_NO_CONNECTION) {
        REQUIRE(connection < CLIENTS && !bus.clients[connection].is_open);
        bus.clients[connection] = (struct client){.is_open = true};
    }
    return connection;
}

static void disconnect_client(uint8_t connection)
{
    if (bus.clients[connection].is_open) {
        on_close(NULL, connection);
        movifb_modbus_server_close(bus.server, connection);
    }
}

static size_t receive(uint8_t connection, span data)
{
    uint8_t *bytes = exact_copy(data);
    size_t taken = 0;
    if (bus.server == &server) {
        taken = movifb_modbus_server_receive(&server, connection, bytes, data.count);
    } else if (bus.server == &slave.server) {
        taken = movifb_modbus_drive_receive(&slave, connection, bytes, data.count);
    } else {
        taken = movifb_dfe11b_receive(&card, connection, bytes, data.count);
    }
    free(bytes);
    REQUIRE(taken <= data.count);
    return taken;
}

/* Returns whether the server took any. */
static bool offer_stream(uint8_t connection)
{
    struct client *client = &bus.clients[connection];
    if (!client->is_open || client->length == 0) {
        return false;
    }
    size_t taken = receive(connection, (span){client->stream, client->length});
    client->length -= taken;
    memmove(client->stream, client->stream + taken, client->length);
    return taken != 0;
}

static void transmit(uint8_t connection, span bytes)
{
    struct client *client = &bus.clients[connection];
    if (!client->is_open) {
        REQUIRE(receive(connection, bytes) == bytes.count);
        return;
    }
    bytes = take(&bytes, sizeof client->stream - client->length);
    memcpy(client->stream + client->length, bytes.bytes, bytes.count);
    client->length += bytes.count;
    follow_timeout();
    if (!bus.is_rtu) {
        judge_modbus_bytes(&bus.judge, connection, bytes.bytes, bytes.count);
    } else if (!client->is_unframed) {
        judge_modbus_request(&bus.judge, connection, bytes.bytes + 1,
                             bytes.count - 1 - JUDGE_CRC_BYTES);
    } else {
        bus.judge.court.abstains = true;
    }
    offer_stream(connection);
}

/* Only a request that is as long as its function says is sure of a reply at once. */
static span seal_rtu(struct client *client, uint8_t *frame, size_t count)
{
    size_t length = judge_rtu_seal(frame, count);
    judge_rtu_frame read = judge_rtu_frame_of(frame, length);
    client->is_unframed |= frame[0] != MODBUS_ADDRESS || !judge_rtu_is_good(&read) ||
                           judge_rtu_request_length(&read) != length;
    return (span){frame, length};
}

static void send_request(span request)
{
    uint32_t flags = take_number(&request, 1);
    uint8_t connection = flags % CLIENTS;
    struct client *client = &bus.clients[connection];
    if (!client->is_open || client->awaits_reply || request.count < 2) {
        return;
    }
    bus.transaction++;
    uint8_t frame[UNIT_AT + UINT8_MAX + JUDGE_CRC_BYTES] = {
        (uint8_t)(bus.transaction >> 8), (uint8_t)bus.transaction, 0, 0, 0, (uint8_t)request.count};
    memcpy(frame + UNIT_AT, request.bytes, request.count);
    if (flags & OPTION) {
        modbus_repair_counts(frame + UNIT_AT + 1, request.count - 1);
    }
    memcpy(client->request, frame, sizeof client->request);
    span framed = bus.is_rtu ? seal_rtu(client, frame + UNIT_AT, request.count)
                             : (span){frame, UNIT_AT + request.count};
    client->awaits_reply = !client->is_unframed;
    client->last_function = 0;
    drive_state before = drive->state;
    transmit(connection, framed);
    if (!client->is_unframed) {
        REQUIRE(client->length == 0 && client->is_open);
        /* The outputs beside a refused read may be a stop. */
        bool may_stop = client->last_function == (MOVIFB_MODBUS_READ_WRITE | MODBUS_EXCEPTION);
        REQUIRE(!bench.is_at_rest || !(client->last_function & MODBUS_EXCEPTION) ||
                drive_has_state(drive, &before) ||
                (may_stop && drive_has_params(drive, &before) && drive_is_stopped(drive)));
    }
}

static void send_raw(span bytes)
{
    uint8_t connection = take_number(&bytes, 1) % CLIENTS;
    bus.clients[connection].is_unframed = true;
    transmit(connection, bytes);
}

static void on_event(span data)
{
    uint32_t flags = take_number(&data, 1);
    if (flags & OPTION) {
        connect_client();
    } else {
        disconnect_client(flags % CLIENTS);
    }
}

static void on_loss(test_drive *lost)
{
    judge_drive_heard_loss(lost->court);
}

/* A plain server has no process words, and is judged only on its connections. */
static void begin(movifb_modbus_server *subject, movifb_result result, judge_map map)
{
    REQUIRE(result == MOVIFB_OK);
    memset(&bus, 0, sizeof bus);
    bus.server = subject;
    judge_modbus_start(&bus.judge, bench.now_us, &map, MODBUS_TIMEOUT_MS * MS);
    courts_add(&bus.judge.court);
    drive->court = &bus.judge.court;
    drive->on_loss = on_loss;
    connect_client();
    connect_client();
}

static void power_up_server(uint8_t variant)
{
    static movifb_modbus_server_config config;
    config = modbus_server_config(variant);
    config.port = &port;
    config.connections = connections;
    config.connection_count = MOVIFB_COUNT(connections);
    begin(&server, movifb_modbus_server_init(&server, &config), (judge_map){0});
}

static void power_up_drive_with(const movifb_modbus_line *line, uint8_t variant)
{
    static movifb_modbus_drive_config config;
    config = modbus_drive_config(variant);
    config.port = &port;
    config.connections = connections;
    config.connection_count = MOVIFB_COUNT(connections);
    config.line = line;
    begin(&slave.server, movifb_modbus_drive_init(&slave, &config), modbus_judged_map(&config));
    bus.judge.court.holds_on_loss = config.hold_outputs;
    bus.is_rtu = line != NULL;
}

static void power_up_drive(uint8_t variant)
{
    power_up_drive_with(NULL, variant);
}

static void power_up_rtu_drive(uint8_t variant)
{
    static const movifb_modbus_line line = {.address = MODBUS_ADDRESS,
                                            .framing = &movifb_modbus_over_tcp};
    power_up_drive_with(&line, variant);
}

static void power_up_dfe11b(uint8_t variant)
{
    static movifb_dfe11b_config config;
    config =
        (movifb_dfe11b_config){.port = &port, .drive = &drive->object, .any_unit = variant & 1};
    begin(&card.slave.server, movifb_dfe11b_init(&card, &config),
          (judge_map){.process_address = MODBUS_PROCESS_ADDRESS, .words = MOVIFB_DFE11B_WORDS});
    drive->obeys_reaction = true;
}

static uint32_t poll_once(void)
{
    follow_timeout();
    if (bus.server == &server) {
        return movifb_modbus_server_poll(&server);
    }
    return bus.server == &slave.server ? movifb_modbus_drive_poll(&slave)
                                       : movifb_dfe11b_poll(&card);
}

static uint32_t poll_subject(void)
{
    uint32_t idle_us = poll_once();
    /* The poll after one client's bytes may have freed an earlier client too. */
    for (unsigned i = 0; i < CLIENTS;) {
        if (offer_stream((uint8_t)i)) {
            idle_us = poll_once();
            i = 0;
        } else {
            i++;
        }
    }
    return idle_us;
}

static void check(void)
{
    judge_modbus_rest(&bus.judge);
}

static void start_up(void)
{
    for (unsigned i = 0; i < CLIENTS; i++) {
        REQUIRE(!bus.clients[i].is_open || bus.clients[i].is_unframed ||
                !bus.clients[i].awaits_reply);
        disconnect_client((uint8_t)i);
    }
    uint8_t connection = connect_client();
    REQUIRE(connection != MOVIFB_MODBUS_NO_CONNECTION);
    const uint8_t run[] = {
        connection, bus.is_rtu ? MODBUS_ADDRESS : 0xFF, 0x10, 0, 4, 0, 1, 2, 0x00, 0x06};
    send_request((span){run, sizeof run});
    bench_settle();
    REQUIRE(bus.clients[connection].last_function == MOVIFB_MODBUS_WRITE);
    REQUIRE(bus.server == &server ? modbus_server_register(4) == 6
                                  : drive->is_online && drive->state.outputs[0] == 6);
    bench_wait((MODBUS_TIMEOUT_MS + 1) * MS);
}

static void run(void (*power_up)(uint8_t), span input)
{
    const machine subject = {power_up,     send_request, send_raw, on_event,
                             poll_subject, check,        start_up};
    bench_run(&subject, input);
}

void fuzz_modbus_server(span input)
{
    run(power_up_server, input);
}

void fuzz_modbus_drive(span input)
{
    run(power_up_drive, input);
}

void fuzz_rtu_tcp(span input)
{
    run(power_up_rtu_drive, input);
}

void fuzz_dfe11b(span input)
{
    run(power_up_dfe11b, input);
}
