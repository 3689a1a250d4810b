/* A Modbus RTU master that shares its line with another slave. Frames end by silence. */
#include <string.h>

#include "judge_rtu.h"
#include "movifb/modbus/rtu.h"
#include "plant_parts.h"

#define BE16(value) (uint8_t)((value) >> 8), (uint8_t)(value)

enum {
    NEIGHBOUR = PLANT_STATION + 1,
    BITS_PER_SECOND = 115200,
    FRAME_SILENCE_US = 1750,
    TURN_US = 2000,
    PATIENCE_US = 250000, /* for a parameter's reply, while no outputs can be sent */
    MOST_BYTES = 32,
    IS_EXCEPTION = 0x80
};

static movifb_modbus_rtu_drive slave;
static judge_rtu judged;
static uint8_t awaited_function; /* or 0 if the slave must keep silent */
static uint16_t awaited_mark;    /* of the setpoint or write, since later ones may have been lost */
static uint64_t given_up_us;

static bool on_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user;
    judge_rtu_frame reply = judge_rtu_frame_of(bytes, count);
    plant_require(judge_rtu_is_good(&reply) && judge_rtu_reply_length(&reply) == count &&
                      bytes[0] == PLANT_STATION,
                  "a reply is malformed");
    plant_require((bytes[1] & ~IS_EXCEPTION) == awaited_function, "a reply came out of turn");
    if (plant.is_jammed) {
        return false;
    }
    plant_record(connection, bytes, count);
    if (awaited_function == MOVIFB_MODBUS_WRITE && awaited_mark == (uint16_t)plant.write.value &&
        plant_reply_arrives()) {
        plant_close_write(bytes[1] & IS_EXCEPTION ? PLANT_REFUSED : PLANT_CONFIRMED);
    } else if (bytes[1] == MOVIFB_MODBUS_READ_WRITE) {
        plant_require(judge_word_at(bytes + 3) == awaited_mark,
                      "outputs were confirmed that the drive did not get");
    }
    awaited_function = 0;
    return true;
}

static void transmit(const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        judge_rtu_byte(&judged, bytes[i], plant.now_us);
    }
    for (size_t at = 0; at != count;) {
        size_t piece = plant_cut(count - at);
        movifb_modbus_rtu_receive(&slave.server, bytes + at, piece);
        at += piece;
    }
    plant_poll();
    plant_wait_us(TURN_US);
}

static void transmit_damaged(uint8_t *frame, size_t length)
{
    uint32_t place = seeded_between(&plant.dice, 0, (uint32_t)length - 1);
    awaited_function = 0;
    switch (seeded_between(&plant.dice, 0, 2)) {
    case 0:
        frame[place] ^= (uint8_t)(1U << seeded_between(&plant.dice, 0, 7));
        transmit(frame, length);
        break;
    case 1:
        judge_rtu_bad_character(&judged, plant.now_us);
        movifb_modbus_rtu_report(&slave.server, MOVIFB_MODBUS_BAD_CHARACTER);
        transmit(frame, length);
        break;
    default: /* a pause after the address */
        transmit(frame, 1);
        transmit(frame + 1, length - 1);
    }
}

static void send_frame(const uint8_t *bytes, size_t count)
{
    uint8_t frame[MOST_BYTES];
    memcpy(frame, bytes, count);
    size_t length = judge_rtu_seal(frame, count);
    plant_fate fate = plant_draw_fate();
    unsigned copies = fate == FATE_SOUND ? 1 : fate == FATE_REPEATED ? 2 : 0;
    bool is_for_slave = frame[0] == PLANT_STATION;
    if (is_for_slave && frame[1] == MOVIFB_MODBUS_WRITE) {
        plant.write.requests = copies;
    }
    if (fate == FATE_DAMAGED) {
        transmit_damaged(frame, length);
    }
    for (unsigned i = 0; i < copies; i++) {
        awaited_function = is_for_slave ? frame[1] : 0;
        awaited_mark =
            frame[1] == MOVIFB_MODBUS_WRITE ? (uint16_t)plant.write.value : plant.setpoint[0];
        transmit(frame, length);
    }
}

/* Its registers happen to hold a whole command for our slave. */
static void poll_neighbour(void)
{
    static const uint8_t request[] = {NEIGHBOUR, MOVIFB_MODBUS_READ, BE16(0), BE16(4)};
    uint8_t reply[] = {NEIGHBOUR,
                       MOVIFB_MODBUS_READ,
                       8,
                       PLANT_STATION,
                       MOVIFB_MODBUS_WRITE_ONE,
                       BE16(0),
                       BE16(6),
                       0,
                       0};
    judge_rtu_seal(reply + 3, 6);
    send_frame(request, sizeof request);
    send_frame(reply, sizeof reply);
}

static void run_master(void)
{
    if (plant.write.is_open && plant.now_us < given_up_us) {
        return;
    }
    plant_close_write(PLANT_UNANSWERED);
    poll_neighbour();
    plant_next_setpoint();
    const uint16_t *words = plant.setpoint;
    const uint8_t exchange[] = {PLANT_STATION,   MOVIFB_MODBUS_READ_WRITE,
                                BE16(0),         BE16(PLANT_WORDS),
                                BE16(0),         BE16(PLANT_WORDS),
                                2 * PLANT_WORDS, BE16(words[0]),
                                BE16(words[1]),  BE16(words[2])};
    send_frame(exchange, sizeof exchange);
    if (plant_open_write()) {
        uint32_t value = plant.write.value;
        const uint8_t write[] = {
            PLANT_STATION,     MOVIFB_MODBUS_WRITE, BE16(plant.write.index), BE16(2), 4,
            BE16(value >> 16), BE16(value)};
        given_up_us = plant.now_us + PATIENCE_US;
        send_frame(write, sizeof write);
    }
}

static void run_bystander(void)
{
    static const uint8_t read_inputs[] = {PLANT_STATION, MOVIFB_MODBUS_READ, BE16(0),
                                          BE16(PLANT_WORDS)};
    send_frame(read_inputs, sizeof read_inputs);
}

static void restart_master(void)
{
    given_up_us = 0;
}

static movifb_result start(void)
{
    static const movifb_modbus_line line = {.address = PLANT_STATION,
                                            .bits_per_second = BITS_PER_SECOND};
    static const movifb_modbus_drive_config config = {.port = &plant.port,
                                                      .drive = &plant.drive,
                                                      .output_words = PLANT_WORDS,
                                                      .input_words = PLANT_WORDS,
                                                      .timeout_us = PLANT_TIMEOUT_US,
                                                      .line = &line};
    judge_rtu_start(
        &judged, plant.now_us, &(judge_map){.words = PLANT_WORDS, .has_single_writes = true},
        &(judge_line){.silence_us = FRAME_SILENCE_US, .address = PLANT_STATION}, PLANT_TIMEOUT_US);
    awaited_function = 0;
    plant.port.send = on_reply;
    plant.outputs_are_life_signs = true;
    return movifb_modbus_rtu_drive_init(&slave, &config);
}

static uint32_t poll_slave(void)
{
    judge_rtu_poll(&judged);
    return movifb_modbus_rtu_drive_poll(&slave);
}

static void rest(void)
{
    judge_rtu_rest(&judged);
}

static void on_loss(void)
{
    judge_drive_heard_loss(&judged.court);
}

const plant_bus plant_rtu = {.start = start,
                             .poll = poll_slave,
                             .run_master = run_master,
                             .run_bystander = run_bystander,
                             .restart_master = restart_master,
                             .court = &judged.court,
                             .rest = rest,
                             .on_loss = on_loss};
