/* The Modbus codecs, a server with its own registers, and a drive. */
#include "rig.h"

static const movifb_modbus_object objects[] = {
    {.id = 0, .text = "V"}, {.id = 1, .text = "P"}, {.id = 2, .text = "R"}};
static movifb_modbus_connection connections[1];
static int ended;

static void codes_registers(void)
{
    uint8_t pdu[MOVIFB_MODBUS_MAX_PDU_BYTES];
    uint16_t words[MOVIFB_MODBUS_MAX_WORDS] = {0x1234};
    movifb_modbus_request request = {.function = MOVIFB_MODBUS_READ_WRITE,
                                     .read_address = 3,
                                     .read_count = 1,
                                     .write_address = 14,
                                     .write_count = 1};
    movifb_modbus_response response;
    CHECK_BYTES(pdu, movifb_modbus_encode_request(pdu, &request, words),
                "17 0003 0001 000E 0001 02 1234");
    CHECK(movifb_modbus_decode_request(&request, words, BYTES("10 0001 0002 04 000A 0102")) ==
          MOVIFB_MODBUS_OK);
    CHECK(request.write_address == 1 && request.read_count == 0 && words[1] == 0x0102);
    CHECK_BYTES(pdu, movifb_modbus_encode_response(pdu, &request, words), "10 0001 0002");
    CHECK_OK(movifb_modbus_decode_response(&response, words, pdu, 5));
    CHECK(response.function == 16 && response.address == 1 && response.count == 2);
    CHECK_BYTES(pdu, movifb_modbus_encode_exception(pdu, 3, MOVIFB_MODBUS_ILLEGAL_ADDRESS),
                "83 02");
    CHECK_OK(movifb_modbus_decode_response(&response, words, pdu, 2));
    CHECK(response.exception == 2);
}

static void codes_the_identity_and_the_header(void)
{
    uint8_t bytes[MOVIFB_MODBUS_MAX_FRAME_BYTES];
    uint16_t words[MOVIFB_MODBUS_MAX_WORDS];
    const movifb_modbus_identity identity = {.objects = objects, .count = 3, .conformity = 0x81};
    const movifb_modbus_request request = {
        .function = MOVIFB_MODBUS_IDENTIFY, .read_code = MOVIFB_MODBUS_ONE_OBJECT, .object = 1};
    movifb_modbus_response response;
    CHECK_BYTES(bytes, movifb_modbus_encode_identity(bytes, &request, &identity),
                "2B 0E 04 81 00 00 01 01 01 50");
    CHECK_OK(
        movifb_modbus_decode_response(&response, words, BYTES("2B 0E 01 81 FF 02 01 01 01 50")));
    CHECK(response.conformity == 0x81 && response.more_follows && response.next_object == 2);
    CHECK_BYTES(response.objects, 3, "01 01 50");

    movifb_mbap header = {.transaction = 0x1501, .unit = 0xFF, .pdu_length = 5};
    movifb_mbap_encode(bytes, &header);
    CHECK_BYTES(bytes, MOVIFB_MBAP_BYTES, "1501 0000 0006 FF");
    CHECK_OK(movifb_mbap_decode(&header, hex("0002 0000 0003 01")));
    CHECK(header.transaction == 2 && header.pdu_length == 2 && header.unit == 1);
    CHECK(movifb_mbap_decode(&header, hex("0002 0001 0003 01")) == MOVIFB_ERR_MALFORMED);
}

static void on_close(void *user, uint8_t connection)
{
    *(int *)user = connection;
}

/* Register 0x50 holds the unit id, and answers when it is asked again. */
static movifb_modbus_exception serve_0x50(void *user, movifb_modbus_request *request,
                                          uint16_t *words)
{
    CHECK(user == &ended && request->connection == 0);
    if (request->read_address != 0x50) {
        return MOVIFB_MODBUS_PASS;
    }
    words[0] = request->unit;
    return request->repeated ? MOVIFB_MODBUS_OK : MOVIFB_MODBUS_PENDING;
}

static void serves_registers(void)
{
    static movifb_modbus_server server;
    movifb_modbus_handler *handler = serve_0x50;
    const movifb_modbus_server_config config = {.port = &rig_port,
                                                .connections = connections,
                                                .connection_count = 1,
                                                .strict_unit = true,
                                                .identity = {.objects = objects, .count = 3},
                                                .user = &ended,
                                                .on_request = handler,
                                                .on_close = on_close};
    const movifb_modbus_counters *counters = &server.counters;
    CHECK_OK(movifb_modbus_server_init(&server, &config));
    CHECK(movifb_modbus_server_open(&server) == 0);
    CHECK(movifb_modbus_server_receive(&server, 0, BYTES("0001 0000 0006 FF 03 0050 0001")) == 12);
    CHECK(movifb_modbus_server_poll(&server) <= MOVIFB_MAX_IDLE_US);
    CHECK_BYTES(rig.sent, rig.sent_count, "0001 0000 0005 FF 03 02 00FF");
    movifb_modbus_server_receive(&server, 0, BYTES("0002 0000 0006 07 03 0050 0001"));
    CHECK_BYTES(rig.sent, rig.sent_count, "0002 0000 0003 07 83 0A");

    server.favoured = 0;
    rig.now_us += 11000000;
    movifb_modbus_server_poll(&server);
    CHECK(movifb_modbus_server_open(&server) == MOVIFB_MODBUS_NO_CONNECTION);
    server.favoured = MOVIFB_MODBUS_NO_CONNECTION;
    CHECK(movifb_modbus_server_open(&server) == 0 && rig.closed == 0);
    ended = NOTHING;
    movifb_modbus_server_receive(&server, 0, BYTES("0003 0001 0006 FF 03 0050 0001"));
    CHECK(ended == 0);
    CHECK(counters->requests == 2 && counters->exceptions == 1 && counters->bad_headers == 1);
    CHECK(counters->evictions == 1 && counters->refusals == 1);
}

static movifb_modbus_drive slave;

static void ask(const char *frame)
{
    CHECK(movifb_modbus_drive_receive(&slave, 0, BYTES(frame)) == hex_count(frame));
    movifb_modbus_drive_poll(&slave);
}

static void wait_us(uint32_t time_us)
{
    rig.now_us += time_us;
    movifb_modbus_drive_poll(&slave);
}

static void runs_a_drive(void)
{
    static movifb_modbus_drive_config config = {.port = &rig_port,
                                                .drive = &rig_drive,
                                                .connections = connections,
                                                .connection_count = 1,
                                                .strict_unit = true,
                                                .identity = {.objects = objects, .count = 3},
                                                .output_words = 2,
                                                .input_words = 1,
                                                .process_address = 4,
                                                .params_offset = 0x1000,
                                                .timeout_us = 100000,
                                                .user = &ended,
                                                .on_request = serve_0x50,
                                                .on_close = on_close};
    const char *const run = "0001 0000 000F FF 17 0004 0001 0004 0002 04 0006 05DC";
    rig.inputs[0] = 0x0407;
    CHECK_OK(movifb_modbus_drive_init(&slave, &config));
    CHECK(movifb_modbus_server_open(&slave.server) == 0);
    ask("0001 0000 0009 FF 10 1064 0001 02 07D0");
    CHECK(rig.values.limit_rpm == 2000 && rig.stored_index == 100);
    ask(run);
    CHECK_BYTES(rig.sent, rig.sent_count, "0001 0000 0005 FF 17 02 0407");
    CHECK(rig.outputs[1] == 1500 && rig.event == MOVIFB_EVENT_ONLINE);
    wait_us(100001);
    CHECK(rig.outputs[0] == 0 && rig.event == MOVIFB_EVENT_LOST);

    config.hold_outputs = true;
    ask(run);
    wait_us(100001);
    CHECK(rig.outputs[0] == 6 && rig.event == MOVIFB_EVENT_LOST);
    config.timeout_us = MOVIFB_MODBUS_NO_TIMEOUT;
    ask(run);
    wait_us(1000000);
    CHECK(rig.event == MOVIFB_EVENT_ONLINE);
    ended = NOTHING;
    movifb_modbus_server_close(&slave.server, 0);
    CHECK(ended == 0);

    config.no_params = true;
    config.output_words = 32;
    CHECK_OK(movifb_modbus_drive_init(&slave, &config));
    movifb_modbus_server_open(&slave.server);
    ask("0001 0000 0006 FF 03 1064 0001");
    CHECK_BYTES(rig.sent, rig.sent_count, "0001 0000 0003 FF 83 02");
}

int main(void)
{
    rig_reset();
    codes_registers();
    codes_the_identity_and_the_header();
    serves_registers();
    runs_a_drive();
    return verdict();
}
