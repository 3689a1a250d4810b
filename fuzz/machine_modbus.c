/* The Modbus server, the drive map and the DFE11B.
 *
 *   send  CLIENT UNIT PDU   with 80 in CLIENT, the PDU's counts are repaired
 *   raw   CLIENT BYTES
 *   event CLIENT            closes that connection; with 80, a new client connects instead */
#include <movifb/devices/dfe11b.h>
#include <stdlib.h>
#include <string.h>

#include "bench.h"
#include "judge_modbus.h"

enum {
    CLIENTS = MOVIFB_DFE11B_CONNECTIONS,
    OPTION = 0x80,
    REGISTERS = 200,
    EXCEPTION = 0x80,
    PROCESS_ADDRESS = 4,
    TIMEOUT_MS = 500,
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
        uint8_t request[12], last_function;
        uint8_t stream[2 * UINT8_MAX]; /* sent, and not yet taken by the server */
        size_t length;
    } clients[CLIENTS];
    uint16_t transaction, registers[REGISTERS];
    uint64_t waiting_since_us[CLIENTS];
} bus;

static void require_sound_pdu(const uint8_t *pdu, size_t length)
{
    if (pdu[0] & EXCEPTION) {
        REQUIRE(length == 2 && ((pdu[1] >= 1 && pdu[1] <= 4) || pdu[1] == 6 || pdu[1] == 10));
    } else if (pdu[0] == MOVIFB_MODBUS_WRITE) {
        REQUIRE(length == 5);
    } else if (pdu[0] == MOVIFB_MODBUS_IDENTIFY) {
        size_t end = 7;
        REQUIRE(length >= end && pdu[1] == 14);
        for (unsigned i = 0; i < pdu[6]; i++) {
            REQUIRE(end + 2 <= length);
            end += 2U + pdu[end + 1];
        }
        REQUIRE(end == length);
    } else {
        REQUIRE(pdu[0] == MOVIFB_MODBUS_READ || pdu[0] == MOVIFB_MODBUS_READ_WRITE);
        REQUIRE(length == 2U + pdu[1] && pdu[1] != 0 && pdu[1] % 2 == 0);
    }
}

static void require_answer(const uint8_t *request, const uint8_t *reply)
{
    REQUIRE(memcmp(reply, request, 4) == 0 && reply[6] == request[6]);
    REQUIRE((reply[7] | EXCEPTION) == (request[7] | EXCEPTION));
    if (reply[7] == MOVIFB_MODBUS_WRITE) {
        REQUIRE(memcmp(reply + 8, request + 8, 4) == 0);
    } else if (reply[7] == MOVIFB_MODBUS_READ || reply[7] == MOVIFB_MODBUS_READ_WRITE) {
        REQUIRE(request[10] == 0 && reply[8] == 2 * request[11]);
    }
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
    REQUIRE(count >= 9 && count <= 260 && bytes[2] == 0 && bytes[3] == 0 && bytes[4] == 0 &&
            bytes[5] == count - 6);
    require_sound_pdu(bytes + 7, count - 7);
    struct client *client = &bus.clients[connection];
    if (!client->is_unframed) {
        REQUIRE(client->awaits_reply);
        require_answer(client->request, bytes);
    }
    follow_timeout();
    bool is_sent = bench_takes_send();
    judge_modbus_reply(&bus.judge, connection, bytes, is_sent);
    if (!is_sent) {
        return false;
    }
    client->awaits_reply = false;
    client->last_function = bytes[7];
    accepts(!(bytes[7] & EXCEPTION));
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
    judge_modbus_bytes(&bus.judge, connection, bytes.bytes, bytes.count);
    offer_stream(connection);
}

static void repair_counts(uint8_t *pdu, size_t length)
{
    size_t values = pdu[0] == MOVIFB_MODBUS_WRITE ? 6 : 10;
    if ((pdu[0] == MOVIFB_MODBUS_WRITE || pdu[0] == MOVIFB_MODBUS_READ_WRITE) && length >= values) {
        pdu[values - 3] = 0;
        pdu[values - 2] = (uint8_t)((length - values) / 2);
        pdu[values - 1] = (uint8_t)(length - values);
    }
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
    uint8_t frame[6 + UINT8_MAX] = {
        (uint8_t)(bus.transaction >> 8), (uint8_t)bus.transaction, 0, 0, 0, (uint8_t)request.count};
    memcpy(frame + 6, request.bytes, request.count);
    if (flags & OPTION) {
        repair_counts(frame + 7, request.count - 1);
    }
    memcpy(client->request, frame, sizeof client->request);
    client->awaits_reply = !client->is_unframed;
    client->last_function = 0;
    drive_state before = drive->state;
    transmit(connection, (span){frame, 6 + request.count});
    if (!client->is_unframed) {
        REQUIRE(client->length == 0 && client->is_open);
        REQUIRE(!bench.is_at_rest || !(client->last_function & EXCEPTION) ||
                drive_has_state(drive, &before));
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

/* It is as slow as the drive's parameters, for up to a second. */
static movifb_modbus_exception serve_registers(void *user, movifb_modbus_request *request,
                                               uint16_t *words)
{
    (void)user;
    REQUIRE(request->read_count <= 125 && request->write_count <= 123);
    if (!request->repeated) {
        bus.waiting_since_us[request->connection] = bench.now_us;
    }
    if (drive->mode == SLOW_ACCESS &&
        bench.now_us - bus.waiting_since_us[request->connection] < 1000 * MS) {
        return MOVIFB_MODBUS_PENDING;
    }
    if (drive->mode != HEALTHY) {
        return MOVIFB_MODBUS_DEVICE_FAILURE;
    }
    if (request->write_address + request->write_count > REGISTERS ||
        request->read_address + request->read_count > REGISTERS) {
        return MOVIFB_MODBUS_ILLEGAL_ADDRESS;
    }
    memcpy(bus.registers + request->write_address, words, sizeof *words * request->write_count);
    memcpy(words, bus.registers + request->read_address, sizeof *words * request->read_count);
    drive->state.stores += request->write_count;
    return MOVIFB_MODBUS_OK;
}

static void on_loss(test_drive *lost)
{
    judge_drive_heard_loss(lost->court);
}

/* A plain server has no process `words`, and is judged only on its connections. */
static void begin(movifb_modbus_server *subject, movifb_result result, uint8_t words)
{
    REQUIRE(result == MOVIFB_OK);
    memset(&bus, 0, sizeof bus);
    bus.server = subject;
    judge_modbus_start(&bus.judge, bench.now_us, PROCESS_ADDRESS, words, TIMEOUT_MS * MS);
    courts_add(&bus.judge.court);
    drive->court = &bus.judge.court;
    drive->on_loss = on_loss;
    connect_client();
    connect_client();
}

static void power_up_server(uint8_t variant)
{
    static char long_text[245];
    static const movifb_modbus_object objects[] = {
        {0, "Vendor"}, {1, "Code"}, {2, "1.0"}, {4, long_text}, {0x80, "Extra"}};
    static movifb_modbus_server_config config;
    memset(long_text, 'x', sizeof long_text - 1);
    config = (movifb_modbus_server_config){
        .port = &port,
        .connections = connections,
        .connection_count = MOVIFB_COUNT(connections),
        .strict_unit = variant & 1,
        .identity = {.objects = objects, .count = MOVIFB_COUNT(objects)},
        .on_request = serve_registers};
    begin(&server, movifb_modbus_server_init(&server, &config), 0);
}

static void power_up_drive(uint8_t variant)
{
    static movifb_modbus_drive_config config;
    config = (movifb_modbus_drive_config){.port = &port,
                                          .drive = &drive->object,
                                          .connections = connections,
                                          .connection_count = MOVIFB_COUNT(connections),
                                          .strict_unit = variant & 1,
                                          .hold_outputs = variant & 2,
                                          .output_words = variant & 4 ? 32 : 3,
                                          .input_words = variant & 8 ? 32 : 3,
                                          .process_address = PROCESS_ADDRESS};
    begin(&slave.server, movifb_modbus_drive_init(&slave, &config),
          config.output_words < config.input_words ? config.output_words : config.input_words);
    bus.judge.court.holds_on_loss = config.hold_outputs;
}

static void power_up_dfe11b(uint8_t variant)
{
    static movifb_dfe11b_config config;
    config =
        (movifb_dfe11b_config){.port = &port, .drive = &drive->object, .any_unit = variant & 1};
    begin(&card.slave.server, movifb_dfe11b_init(&card, &config), MOVIFB_DFE11B_WORDS);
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
    for (unsigned i = 0; i < CLIENTS; i++) {
        while (offer_stream((uint8_t)i)) {
            idle_us = poll_once();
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
    const uint8_t run[] = {connection, 0xFF, 0x10, 0, 4, 0, 1, 2, 0x00, 0x06};
    send_request((span){run, sizeof run});
    bench_settle();
    REQUIRE(bus.clients[connection].last_function == MOVIFB_MODBUS_WRITE);
    REQUIRE(bus.server == &server ? bus.registers[4] == 6
                                  : drive->is_online && drive->state.outputs[0] == 6);
    bench_wait((TIMEOUT_MS + 1) * MS);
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

void fuzz_dfe11b(span input)
{
    run(power_up_dfe11b, input);
}
