/* A Modbus/TCP master with one connection for outputs and one for parameters. TCP mends the line's
 * own errors, so a damaged frame here is one that the master has cut short or built wrongly. */
#include <string.h>

#include "judge_modbus.h"
#include "movifb/modbus/drive.h"
#include "plant_parts.h"

#define BE16(value) (uint8_t)((value) >> 8), (uint8_t)(value)

enum {
    NO_CONNECTION = MOVIFB_MODBUS_NO_CONNECTION,
    PROTOCOL_AT = 2,
    LENGTH_AT = 5,
    PDU_AT = 7,
    IS_EXCEPTION = 0x80
};

enum role {
    CYCLIC,
    PARAMETERS,
    BYSTANDER,
    ROLES
};

typedef struct client {
    uint8_t connection;
    uint8_t stream[64]; /* Sent, and not yet taken by the server. */
    size_t length;
    bool is_behind;
} client;

static movifb_modbus_drive slave;
static judge_modbus judged;
static client clients[ROLES];

static void forget(client *from)
{
    *from = (client){.connection = NO_CONNECTION};
}

/* Bytes that the server has left unread may be a stop, so the end of their connection is one. */
static void allow_stop_if_behind(const client *from)
{
    if (from == &clients[CYCLIC] && from->is_behind) {
        plant.stop_asked_us = plant.now_us;
    }
}

static void hang_up(client *from)
{
    if (from->connection != NO_CONNECTION) {
        allow_stop_if_behind(from);
        judge_modbus_closed(&judged, from->connection);
        movifb_modbus_server_close(&slave.server, from->connection);
        forget(from);
        plant_poll();
    }
}

static void on_close(void *user, uint8_t connection)
{
    (void)user;
    plant_record(connection, NULL, 0);
    judge_modbus_closed(&judged, connection);
    for (client *each = clients; each != clients + ROLES; each++) {
        if (each->connection == connection) {
            forget(each);
        }
    }
}

static bool on_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user;
    judge_modbus_reply(&judged, connection, bytes + PDU_AT, !plant.is_jammed);
    if (plant.is_jammed) {
        return false;
    }
    plant_record(connection, bytes, count);
    plant_require(count > PDU_AT + 1 && count == bytes[LENGTH_AT] + 6U, "a reply is malformed");
    uint16_t transaction = (uint16_t)(bytes[0] << 8 | bytes[1]);
    if (connection == clients[PARAMETERS].connection &&
        transaction == (uint16_t)plant.write.value && plant_reply_arrives()) {
        plant_close_write(bytes[PDU_AT] & IS_EXCEPTION ? PLANT_REFUSED : PLANT_CONFIRMED);
    } else if (bytes[PDU_AT] == MOVIFB_MODBUS_READ_WRITE) {
        plant_require(memcmp(bytes, bytes + PDU_AT + 2, 2) == 0,
                      "outputs were confirmed that the drive did not get");
    }
    return true;
}

static bool offer_piece(client *from)
{
    if (from->length == 0) {
        return false;
    }
    allow_stop_if_behind(from);
    size_t taken = movifb_modbus_drive_receive(&slave, from->connection, from->stream,
                                               plant_cut(from->length));
    if (from->connection != NO_CONNECTION) {
        from->length -= taken;
        from->is_behind = taken == 0;
        memmove(from->stream, from->stream + taken, from->length);
    }
    return taken != 0;
}

static uint32_t poll_slave(void)
{
    uint32_t idle_us = movifb_modbus_drive_poll(&slave);
    for (client *each = clients; each != clients + ROLES; each++) {
        while (offer_piece(each)) {
            idle_us = movifb_modbus_drive_poll(&slave);
        }
    }
    return idle_us;
}

static bool is_ready(client *from)
{
    if (from->connection == NO_CONNECTION && plant.now_us >= plant.cable_back_us) {
        from->connection = movifb_modbus_server_open(&slave.server);
        judge_modbus_opened(&judged, from->connection);
        plant_poll();
    }
    return from->connection != NO_CONNECTION && from->length == 0;
}

static void queue(client *from, uint16_t transaction, const uint8_t *pdu, size_t length)
{
    const uint8_t header[PDU_AT] = {BE16(transaction), 0, 0, BE16(length + 1), 0xFF};
    memcpy(from->stream + from->length, header, PDU_AT);
    memcpy(from->stream + from->length + PDU_AT, pdu, length);
    from->length += PDU_AT + length;
}

static void transmit(const client *from)
{
    judge_modbus_bytes(&judged, from->connection, from->stream, from->length);
    plant_poll();
}

/* Returns whether the master then hangs up. */
static bool damage(client *from)
{
    switch (seeded_between(&plant.dice, 0, 2)) {
    case 0:
        from->stream[PROTOCOL_AT] = 1;
        return false;
    case 1: /* a byte count that promises one byte more */
        from->stream[LENGTH_AT]--;
        from->length--;
        return false;
    default:
        from->length = seeded_between(&plant.dice, 1, (uint32_t)from->length - 1);
        return true;
    }
}

static void send_request(client *from, uint16_t transaction, const uint8_t *pdu, size_t length)
{
    plant_fate fate = plant_draw_fate();
    unsigned copies = fate == FATE_LOST ? 0 : fate == FATE_REPEATED ? 2 : 1;
    for (unsigned i = 0; i < copies; i++) {
        queue(from, transaction, pdu, length);
    }
    if (from == &clients[PARAMETERS]) {
        plant.write.requests = copies;
    }
    bool hangs_up = fate == FATE_DAMAGED && damage(from);
    transmit(from);
    if (hangs_up) {
        hang_up(from);
    }
}

static void run_master(void)
{
    if (is_ready(&clients[CYCLIC])) {
        plant_next_setpoint();
        const uint16_t *words = plant.setpoint;
        const uint8_t pdu[] = {MOVIFB_MODBUS_READ_WRITE,
                               BE16(0),
                               BE16(PLANT_WORDS),
                               BE16(0),
                               BE16(PLANT_WORDS),
                               2 * PLANT_WORDS,
                               BE16(words[0]),
                               BE16(words[1]),
                               BE16(words[2])};
        send_request(&clients[CYCLIC], words[0], pdu, sizeof pdu);
    }
    if (is_ready(&clients[PARAMETERS]) && plant_open_write()) {
        uint32_t value = plant.write.value;
        const uint8_t pdu[] = {
            MOVIFB_MODBUS_WRITE, BE16(plant.write.index), BE16(2), 4, BE16(value >> 16),
            BE16(value)};
        send_request(&clients[PARAMETERS], (uint16_t)value, pdu, sizeof pdu);
    }
}

static void run_bystander(void)
{
    static const uint8_t read_inputs[] = {MOVIFB_MODBUS_READ, BE16(0), BE16(PLANT_WORDS)};
    if (is_ready(&clients[BYSTANDER])) {
        queue(&clients[BYSTANDER], 0, read_inputs, sizeof read_inputs);
        transmit(&clients[BYSTANDER]);
    }
}

/* A master that loses power leaves its connections open. */
static void restart_master(void)
{
    void (*leave)(client *) = seeded_one_in(&plant.dice, 2) ? hang_up : forget;
    leave(&clients[CYCLIC]);
    leave(&clients[PARAMETERS]);
}

static movifb_result start(void)
{
    static movifb_modbus_connection connections[6];
    static const movifb_modbus_drive_config config = {.port = &plant.port,
                                                      .drive = &plant.drive,
                                                      .connections = connections,
                                                      .connection_count = MOVIFB_COUNT(connections),
                                                      .output_words = PLANT_WORDS,
                                                      .input_words = PLANT_WORDS,
                                                      .timeout_us = PLANT_TIMEOUT_US};
    for (client *each = clients; each != clients + ROLES; each++) {
        forget(each);
    }
    judge_modbus_start(&judged, plant.now_us, &(judge_map){.words = PLANT_WORDS}, PLANT_TIMEOUT_US);
    plant.port.send = on_reply;
    plant.port.close = on_close;
    plant.outputs_are_life_signs = true;
    return movifb_modbus_drive_init(&slave, &config);
}

static void rest(void)
{
    judge_modbus_rest(&judged);
}

static void on_loss(void)
{
    judge_drive_heard_loss(&judged.court);
}

const plant_bus plant_modbus = {.start = start,
                                .poll = poll_slave,
                                .run_master = run_master,
                                .run_bystander = run_bystander,
                                .restart_master = restart_master,
                                .court = &judged.court,
                                .rest = rest,
                                .on_loss = on_loss};
