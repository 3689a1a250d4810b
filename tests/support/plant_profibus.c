/* A class 1 DP master at 1.5 Mbit/s, which writes parameters through record 47 between cycles. */
#include <string.h>

#include "judge_profibus.h"
#include "movifb/devices/ds47_records.h"
#include "plant_parts.h"

#define BE16(value) (uint8_t)((value) >> 8), (uint8_t)(value)

enum {
    MASTER = 2,
    OTHER_MASTER = 3,
    IDENT = 0x6003,
    THREE_WORDS = 0xF2,
    TRIES = 3,
    SLOT_US = 200,

    HAS_SAP = 0x80,
    MASTER_SAP = 62,
    FIRST_REQUEST = 0x6D,
    LATER_REQUEST = 0x5D,
    BODY_AT = 4,
    SAPS_AT = 7,
    TRAILER_BYTES = 2,
    READ_RECORD = 0x5E,
    WRITE_RECORD = 0x5F
};

typedef struct telegram {
    uint8_t bytes[48];
    size_t count;
} telegram;

static movifb_dp_slave slave;
static judge_profibus judged;
static telegram reply;

static struct master {
    uint8_t control; /* 0 until the slave has answered */
    bool is_exchanging;
    enum {
        AWAITS_WRITE,
        MUST_READ,
        AWAITS_READ
    } step;
} master;

static bool on_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user;
    judge_profibus_reply(&judged, bytes, count);
    if (plant.is_jammed) {
        return false;
    }
    plant_record(connection, bytes, count);
    plant_require(count <= sizeof reply.bytes, "a reply is too long");
    if (count <= sizeof reply.bytes && plant_reply_arrives()) {
        memcpy(reply.bytes, bytes, count);
        reply.count = count;
    }
    return true;
}

static telegram sd2(uint8_t source, uint8_t control, uint8_t sap, const uint8_t *data,
                    size_t length)
{
    uint8_t mark = sap != MOVIFB_FDL_NO_SAP ? HAS_SAP : 0;
    telegram frame = {{MOVIFB_FDL_SD2, 0, 0, MOVIFB_FDL_SD2, PLANT_STATION | mark, source | mark,
                       control, sap, sap == MOVIFB_DP_SAP_MS1 ? sap : MASTER_SAP},
                      mark != 0 ? SAPS_AT + 2 : SAPS_AT};
    for (size_t i = 0; i < length; i++) {
        frame.bytes[frame.count++] = data[i];
    }
    frame.bytes[1] = frame.bytes[2] = (uint8_t)(frame.count - 4);
    uint8_t sum = 0;
    for (size_t i = 4; i < frame.count; i++) {
        sum = (uint8_t)(sum + frame.bytes[i]);
    }
    frame.bytes[frame.count++] = sum;
    frame.bytes[frame.count++] = 0x16;
    return frame;
}

/* The judge hears of the `sound` frame that ends these bytes, if any, with its last piece. */
static void put(const uint8_t *bytes, size_t count, const telegram *sound)
{
    while (count != 0) {
        size_t piece = plant_cut(count);
        if (piece == count && sound != NULL) {
            judge_profibus_request(&judged, sound->bytes + BODY_AT,
                                   sound->count - BODY_AT - TRAILER_BYTES);
        }
        movifb_dp_slave_receive(&slave, bytes, piece);
        plant_poll();
        bytes += piece;
        count -= piece;
    }
}

static void await_reply(void)
{
    movifb_dp_slave_report(&slave, MOVIFB_FDL_IDLE);
    plant_wait_us(SLOT_US);
}

static void put_sound(const telegram *frame)
{
    if ((frame->bytes[BODY_AT] & HAS_SAP) && frame->bytes[SAPS_AT] == MOVIFB_DP_SAP_CHK_CFG) {
        plant.stop_asked_us = plant.now_us;
    }
    put(frame->bytes, frame->count, frame);
    await_reply();
}

/* A flipped bit, a parity error, or a frame that breaks off. */
static void put_damaged(telegram frame)
{
    size_t at = seeded_between(&plant.dice, 0, (uint32_t)frame.count - 1);
    uint32_t kind = seeded_between(&plant.dice, 0, 9);
    put(frame.bytes, at, NULL);
    if (kind < 8) {
        frame.bytes[at] ^= (uint8_t)(1U << kind);
    } else if (kind == 8) {
        movifb_dp_slave_report(&slave, MOVIFB_FDL_ERROR);
    } else {
        frame.count = at;
    }
    put(frame.bytes + at, frame.count - at, NULL);
    await_reply();
    plant_require(reply.count == 0, "a damaged frame was answered");
}

static void drop_slave(void)
{
    master = (struct master){0};
    plant_close_write(PLANT_UNANSWERED);
}

/* Sends an SRD, and retries it with the same FCB. Returns whether a reply came. */
static bool request(uint8_t sap, const uint8_t *data, size_t length)
{
    master.control =
        (uint8_t)(master.control == 0 ? FIRST_REQUEST
                                      : LATER_REQUEST | (~master.control & MOVIFB_FDL_FCB));
    telegram frame = sd2(MASTER, master.control, sap, data, length);
    reply.count = 0;
    for (unsigned tries = 0; tries < TRIES && reply.count == 0; tries++) {
        plant_fate fate = plant_draw_fate();
        if (fate == FATE_DAMAGED) {
            put_damaged(frame);
        } else if (fate != FATE_LOST) {
            put_sound(&frame);
        }
        if (fate == FATE_REPEATED) {
            put_sound(&frame);
        }
    }
    if (reply.count == 0) {
        drop_slave();
    }
    return reply.count != 0;
}

static void set_up(void)
{
    static const uint8_t prm[] = {MOVIFB_DP_PRM_LOCK | MOVIFB_DP_PRM_WD_ON,
                                  PLANT_TIMEOUT_MS / 10,
                                  1,
                                  0,
                                  BE16(IDENT),
                                  0,
                                  MOVIFB_DP_PRM_DPV1,
                                  0,
                                  0};
    static const uint8_t cfg[] = {THREE_WORDS};
    master.is_exchanging = request(MOVIFB_DP_SAP_SLAVE_DIAG, NULL, 0) &&
                           request(MOVIFB_DP_SAP_SET_PRM, prm, sizeof prm) &&
                           request(MOVIFB_DP_SAP_CHK_CFG, cfg, sizeof cfg) &&
                           request(MOVIFB_DP_SAP_SLAVE_DIAG, NULL, 0);
}

static void exchange(void)
{
    plant_next_setpoint();
    const uint16_t *words = plant.setpoint;
    const uint8_t data[] = {BE16(words[0]), BE16(words[1]), BE16(words[2])};
    if (request(MOVIFB_FDL_NO_SAP, data, sizeof data) && reply.bytes[0] == MOVIFB_FDL_SD2) {
        plant_require(plant.outputs[0] == words[0],
                      "outputs were confirmed that the drive did not get");
    } else {
        drop_slave();
    }
}

static void send_change(void)
{
    uint32_t value = plant.write.value;
    const uint8_t header[] = {WRITE_RECORD,
                              0,
                              MOVIFB_DS47_INDEX,
                              16,
                              (uint8_t)(value % 255 + 1),
                              MOVIFB_DS47_CHANGE,
                              0,
                              1};
    const uint8_t change[] = {MOVIFB_DS47_VALUE,       1, BE16(plant.write.index), BE16(0),
                              MOVIFB_DS47_DOUBLE_WORD, 1, BE16(value >> 16),       BE16(value)};
    uint8_t pdu[sizeof header + sizeof change];
    memcpy(pdu, header, sizeof header);
    memcpy(pdu + sizeof header, change, sizeof change);
    plant.write.requests = 1;
    master.step = AWAITS_WRITE;
    if (request(MOVIFB_DP_SAP_MS1, pdu, sizeof pdu) && reply.bytes[0] != MOVIFB_FDL_SC) {
        plant_close_write(PLANT_REFUSED);
    }
}

static void take_record(const uint8_t *pdu)
{
    if (master.step == AWAITS_WRITE && pdu[0] != WRITE_RECORD) {
        plant_close_write(PLANT_REFUSED);
    } else if (pdu[0] == READ_RECORD) {
        plant_require(pdu[4] == plant.write.value % 255 + 1, "the response is to another request");
        plant_close_write(pdu[5] == MOVIFB_DS47_CHANGE ? PLANT_CONFIRMED : PLANT_REFUSED);
    }
    master.step = MUST_READ;
}

static void step_write(void)
{
    static const uint8_t read[] = {READ_RECORD, 0, MOVIFB_DS47_INDEX, MOVIFB_DS47_MAX_BYTES};
    if (plant_open_write()) {
        send_change();
    } else if (plant.write.is_open && master.step == MUST_READ) {
        master.step = AWAITS_READ;
        request(MOVIFB_DP_SAP_MS1, read, sizeof read);
    } else if (plant.write.is_open && request(MOVIFB_DP_SAP_MS1, NULL, 0) &&
               reply.bytes[0] == MOVIFB_FDL_SD2) {
        take_record(reply.bytes + SAPS_AT + 2);
    }
}

static void run_master(void)
{
    if (!master.is_exchanging) {
        set_up();
        return;
    }
    exchange();
    if (master.is_exchanging) {
        step_write();
    }
}

/* A token, and another master's request for the diagnosis, in one block. */
static void run_bystander(void)
{
    uint8_t block[3 + sizeof reply.bytes] = {MOVIFB_FDL_SD4, OTHER_MASTER, OTHER_MASTER};
    telegram frame = sd2(OTHER_MASTER, FIRST_REQUEST, MOVIFB_DP_SAP_SLAVE_DIAG, NULL, 0);
    memcpy(block + 3, frame.bytes, frame.count);
    put(block, 3 + frame.count, &frame);
    await_reply();
}

static uint32_t poll_slave(void)
{
    return movifb_dp_slave_poll(&slave);
}

static const movifb_dp_module module = MOVIFB_DP_MODULE("3 words", THREE_WORDS);

static movifb_result start(void)
{
    static movifb_ds47 executor;
    static movifb_dpv1 dpv1;
    static movifb_dpv1_connection connection;
    static uint16_t memory[MOVIFB_DP_MEMORY_WORDS(2 * PLANT_WORDS, 1, 0)];
    static const uint8_t user_prm[] = {MOVIFB_DP_PRM_DPV1, 0, 0};
    static const movifb_ds47_config ds47_config = {.drive = &plant.drive};
    static const movifb_dpv1_config dpv1_config = {
        .connections = &connection, .connection_count = 1, MOVIFB_DS47_RECORDS(&executor)};
    static const movifb_dp_slave_config config = {.port = &plant.port,
                                                  .drive = &plant.drive,
                                                  .memory = memory,
                                                  .memory_words = MOVIFB_COUNT(memory),
                                                  .ident = IDENT,
                                                  .address = PLANT_STATION,
                                                  .modules = &module,
                                                  .module_count = 1,
                                                  .max_output_bytes = 2 * PLANT_WORDS,
                                                  .max_input_bytes = 2 * PLANT_WORDS,
                                                  .max_cfg_bytes = 1,
                                                  .user_prm = user_prm,
                                                  .user_prm_length = sizeof user_prm,
                                                  .has_status_bytes = true,
                                                  .bits_per_second = 1500000,
                                                  .dpv1 = &dpv1};
    static const judge_dp_device plain_words = {0};
    judge_profibus_start(&judged, plant.now_us, &plain_words);
    drop_slave();
    plant.port.send = on_reply;
    plant.outputs_are_life_signs = true;
    movifb_result result = movifb_ds47_init(&executor, 1, &ds47_config);
    result = result != MOVIFB_OK ? result : movifb_dpv1_init(&dpv1, &dpv1_config);
    return result != MOVIFB_OK ? result : movifb_dp_slave_init(&slave, &config);
}

static void rest(void)
{
    judge_profibus_rest(&judged);
}

static void on_loss(void)
{
    judge_profibus_loss(&judged);
}

const plant_bus plant_profibus = {.start = start,
                                  .poll = poll_slave,
                                  .run_master = run_master,
                                  .run_bystander = run_bystander,
                                  .restart_master = drop_slave,
                                  .court = &judged.court,
                                  .rest = rest,
                                  .on_loss = on_loss};
