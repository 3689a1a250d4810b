/* The scale is the number of open connections. The operation dfe11b is an FC23 on that card. */
#include <movifb/devices/dfe11b.h>

#include "harness.h"

enum {
    FIRST_REGISTER = 4,
    MOST_CONNECTIONS = 10
};

#define TEN_WORDS      0, 1, 0, 2, 0, 3, 0, 4, 0, 5, 0, 6, 0, 7, 0, 8, 0, 9, 0, 10
#define HEADER(length) 0, 1, 0, 0, 0, length, 0xFF

static const struct exchange {
    const char *name;
    uint8_t request[40], reply[32];
} exchanges[] = {
    {"fc16_10", {HEADER(27), 16, 0, 4, 0, 10, 20, TEN_WORDS}, {HEADER(6), 16, 0, 4, 0, 10}},
    {"fc3_10", {HEADER(6), 3, 0, 4, 0, 10}, {HEADER(23), 3, 20, TEN_WORDS}},
    {"fc23_10",
     {HEADER(31), 23, 0, 4, 0, 10, 0, 4, 0, 10, 20, TEN_WORDS},
     {HEADER(23), 23, 20, TEN_WORDS}},
    {"fc23_3",
     {HEADER(17), 23, 0, 4, 0, 3, 0, 4, 0, 3, 6, 0, 1, 0, 2, 0, 3},
     {HEADER(9), 23, 6, 0, 1, 0, 2, 0, 3}},
};

static uint8_t sent[MOVIFB_MODBUS_MAX_FRAME_BYTES];
static size_t sent_bytes;

static bool send_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user, (void)connection;
    sent_bytes += count;
    memcpy(sent, bytes, count);
    return true;
}

static void close_connection(void *user, uint8_t connection)
{
    (void)user, (void)connection;
    exit(EXIT_FAILURE);
}

/* Every register exists, and the server has checked that no range passes the last one. */
static movifb_modbus_exception on_request(void *user, movifb_modbus_request *request,
                                          uint16_t *words)
{
    (void)user;
    if (request->write_count != 0) {
        memcpy(drive_words + request->write_address, words, request->write_count * sizeof *words);
    }
    if (request->read_count != 0) {
        memcpy(words, drive_words + request->read_address, request->read_count * sizeof *words);
    }
    return MOVIFB_MODBUS_OK;
}

static const movifb_port port = {.now_us = now_us, .send = send_reply, .close = close_connection};

static void count_server(const struct exchange *exchange, run wanted)
{
    static movifb_modbus_connection connections[MOST_CONNECTIONS];
    static movifb_modbus_server server;
    const movifb_modbus_server_config config = {.port = &port,
                                                .connections = connections,
                                                .connection_count = wanted.scale,
                                                .on_request = on_request};
    require(wanted.scale <= MOST_CONNECTIONS &&
            movifb_modbus_server_init(&server, &config) == MOVIFB_OK);
    for (unsigned i = 0; i < wanted.scale; i++) {
        movifb_modbus_server_open(&server);
    }
    const size_t length = 6U + exchange->request[5];
    for (unsigned long i = 0; i < wanted.repeats; i++) {
        movifb_modbus_server_receive(&server, 0, exchange->request, length);
        movifb_modbus_server_poll(&server);
        require(memcmp(sent, exchange->reply, sizeof exchange->reply) == 0);
    }
}

static void count_dfe11b(const struct exchange *exchange, run wanted)
{
    static const movifb_drive drive = {.set_outputs = set_outputs, .get_inputs = get_inputs};
    static const movifb_dfe11b_config config = {.port = &port, .drive = &drive};
    static movifb_dfe11b card;
    require(movifb_dfe11b_init(&card, &config) == MOVIFB_OK);
    movifb_modbus_server_open(&card.slave.server);
    const size_t length = 6U + exchange->request[5];
    for (unsigned long i = 0; i < wanted.repeats; i++) {
        movifb_dfe11b_receive(&card, 0, exchange->request, length);
        movifb_dfe11b_poll(&card);
        require(memcmp(sent, exchange->reply, sizeof exchange->reply) == 0);
    }
}

int main(int argc, char **argv)
{
    run wanted = read_arguments(argc, argv);
    bool is_card = strcmp(wanted.operation, "dfe11b") == 0;
    const struct exchange *exchange = exchanges;
    while (strcmp(exchange->name, is_card ? "fc23_3" : wanted.operation) != 0) {
        require(++exchange != exchanges + MOVIFB_COUNT(exchanges));
    }
    for (uint16_t i = 0; i < 10; i++) {
        drive_words[FIRST_REGISTER + i] = (uint16_t)(i + 1);
    }
    (is_card ? count_dfe11b : count_server)(exchange, wanted);
    return sent_bytes == wanted.repeats * (6U + exchange->reply[5]) ? EXIT_SUCCESS : EXIT_FAILURE;
}
