/* One Modbus/TCP request and the poll after it: on the server, the drive map and the DFE11B. */
#include <movifb/devices/dfe11b.h>
#include <string.h>

#include "board.h"
#include "echo_drive.h"

enum {
    FIRST_REGISTER = 4,
    REGISTERS = 256,
    PROCESS_WORDS = 3,
    MOST_CONNECTIONS = 10
};

typedef struct frame {
    uint8_t bytes[MOVIFB_MODBUS_MAX_FRAME_BYTES];
    size_t length;
} frame;

static uint16_t registers[REGISTERS];
static frame request, expected;
static movifb_modbus_connection connections[MOST_CONNECTIONS];

/* As with DMA, the reply is not copied. Nothing touches it before it is checked. */
static const uint8_t *reply;
static size_t reply_length;
static uint8_t reply_connection;
static unsigned replies;

static uint32_t now_us(void *user)
{
    (void)user;
    return 0;
}

static bool send_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user;
    reply = bytes;
    reply_length = count;
    reply_connection = connection;
    replies++;
    return true;
}

static void close_connection(void *user, uint8_t connection)
{
    (void)user, (void)connection;
    REQUIRE(false);
}

static const movifb_port port = {.now_us = now_us, .send = send_reply, .close = close_connection};

static movifb_modbus_exception serve_registers(void *user, movifb_modbus_request *asked,
                                               uint16_t *words)
{
    (void)user;
    if (asked->write_address + asked->write_count > REGISTERS ||
        asked->read_address + asked->read_count > REGISTERS) {
        return MOVIFB_MODBUS_ILLEGAL_ADDRESS;
    }
    copy_words(&registers[asked->write_address], words, asked->write_count);
    copy_words(words, &registers[asked->read_address], asked->read_count);
    return MOVIFB_MODBUS_OK;
}

static void add_header(frame *built, size_t pdu_length)
{
    const movifb_mbap header = {.transaction = 1, .unit = 0xFF, .pdu_length = (uint8_t)pdu_length};
    movifb_mbap_encode(built->bytes, &header);
    built->length = MOVIFB_MBAP_BYTES + pdu_length;
}

static uint16_t value_of(unsigned word)
{
    return (uint16_t)(0x0106 + word);
}

/* Builds the request and its reply. Registers that it writes start as 0. */
static void prepare(uint8_t function, uint16_t count)
{
    const movifb_modbus_request asked = {
        .function = function,
        .read_address = FIRST_REGISTER,
        .read_count = function != MOVIFB_MODBUS_WRITE ? count : 0,
        .write_address = FIRST_REGISTER,
        .write_count = function != MOVIFB_MODBUS_READ ? count : 0,
    };
    uint16_t values[MOVIFB_MODBUS_MAX_WORDS];
    for (unsigned i = 0; i < count; i++) {
        values[i] = value_of(i);
        registers[FIRST_REGISTER + i] = asked.write_count == 0 ? values[i] : 0;
        echoed[i] = 0;
    }
    add_header(&request,
               movifb_modbus_encode_request(request.bytes + MOVIFB_MBAP_BYTES, &asked, values));
    add_header(&expected,
               movifb_modbus_encode_response(expected.bytes + MOVIFB_MBAP_BYTES, &asked, values));
}

static void check_exchange(const uint16_t *written, unsigned count)
{
    REQUIRE(replies == 1 && reply_connection == 0 && reply_length == expected.length);
    REQUIRE(memcmp(reply, expected.bytes, expected.length) == 0);
    for (unsigned i = 0; i < count; i++) {
        REQUIRE(written[i] == value_of(i));
    }
    replies = 0;
}

static void count_server(const char *name, uint8_t function, uint16_t count, uint8_t clients)
{
    static movifb_modbus_server server;
    const movifb_modbus_server_config config = {.port = &port,
                                                .connections = connections,
                                                .connection_count = clients,
                                                .on_request = serve_registers};
    REQUIRE(movifb_modbus_server_init(&server, &config) == MOVIFB_OK);
    for (unsigned i = 0; i < clients; i++) {
        REQUIRE(movifb_modbus_server_open(&server) == i);
    }
    prepare(function, count);
    span measured;
    for (int run = 0; run < RUNS; run++) {
        measured.began = READ_TICKS;
        movifb_modbus_server_receive(&server, 0, request.bytes, request.length);
        movifb_modbus_server_poll(&server);
        measured.ended = READ_TICKS;
        check_exchange(&registers[FIRST_REGISTER], count);
    }
    report(name, measured);
}

static void count_drive_map(void)
{
    static movifb_modbus_drive slave;
    static const movifb_modbus_drive_config config = {.port = &port,
                                                      .drive = &echo_drive,
                                                      .connections = connections,
                                                      .connection_count = 1,
                                                      .process_address = FIRST_REGISTER,
                                                      .output_words = PROCESS_WORDS,
                                                      .input_words = PROCESS_WORDS};
    REQUIRE(movifb_modbus_drive_init(&slave, &config) == MOVIFB_OK);
    REQUIRE(movifb_modbus_server_open(&slave.server) == 0);
    prepare(MOVIFB_MODBUS_READ_WRITE, PROCESS_WORDS);
    span measured;
    for (int run = 0; run < RUNS; run++) {
        measured.began = READ_TICKS;
        movifb_modbus_drive_receive(&slave, 0, request.bytes, request.length);
        movifb_modbus_drive_poll(&slave);
        measured.ended = READ_TICKS;
        check_exchange(echoed, PROCESS_WORDS);
    }
    report("modbus.drive_fc23_3", measured);
}

static void count_dfe11b(void)
{
    static movifb_dfe11b card;
    static const movifb_dfe11b_config config = {.port = &port, .drive = &echo_drive};
    REQUIRE(movifb_dfe11b_init(&card, &config) == MOVIFB_OK);
    REQUIRE(movifb_modbus_server_open(&card.slave.server) == 0);
    prepare(MOVIFB_MODBUS_READ_WRITE, PROCESS_WORDS);
    span measured;
    for (int run = 0; run < RUNS; run++) {
        measured.began = READ_TICKS;
        movifb_dfe11b_receive(&card, 0, request.bytes, request.length);
        movifb_dfe11b_poll(&card);
        measured.ended = READ_TICKS;
        check_exchange(echoed, PROCESS_WORDS);
    }
    report("dfe11b.cycle", measured);
}

void count_operations(void)
{
    count_server("modbus.fc23_3", MOVIFB_MODBUS_READ_WRITE, 3, 1);
    count_server("modbus.fc23_10", MOVIFB_MODBUS_READ_WRITE, 10, 1);
    count_server("modbus.fc3_10", MOVIFB_MODBUS_READ, 10, 1);
    count_server("modbus.fc16_10", MOVIFB_MODBUS_WRITE, 10, 1);
    count_server("modbus.fc3_125", MOVIFB_MODBUS_READ, 125, 1);
    count_server("modbus.fc23_3.tenfold", MOVIFB_MODBUS_READ_WRITE, 3, MOST_CONNECTIONS);
    count_drive_map();
    count_dfe11b();
}
