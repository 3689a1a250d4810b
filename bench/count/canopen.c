/* A CANopen node's PDO cycle, SDO upload and idle poll, and a cycle of the UFO11A. */
#include <movifb/devices/ufo11a.h>
#include <string.h>

#include "board.h"
#include "echo_drive.h"

enum {
    NODE_ID = 10,
    PDOS = 4,
    PARAMS = 20,
    TENFOLD = 10,
    WORDS_PER_PDO = 4,
    FIRST_INDEX = 0x2000,
    SYNCHRONOUS = 1,
    ON_CHANGE = 255,
    POLL_PERIOD_US = 1000,
    /* Only the first four PDOs each way have predefined identifiers. */
    PREDEFINED_PDOS = 4,
    PREDEFINED_ID_STEP = 0x100,
    FURTHER_TPDO_IDS = 0x1C0,
    FURTHER_RPDO_IDS = 0x240,
    /* A power of two, so that the port's queue wraps cheaply. */
    QUEUE_FRAMES = 64
};

typedef struct node_shape {
    uint8_t pdos, pdo_type, params;
    bool maps_params;
} node_shape;

static node_shape shape;
static movifb_canopen_node node;
static uint32_t clock_us;
static uint32_t values[PARAMS * TENFOLD];
static movifb_can_frame rpdos[PDOS * TENFOLD];
static movifb_can_frame sent[QUEUE_FRAMES];
static size_t sent_count;

static const movifb_can_frame nmt_start = {.length = 2, .data = {MOVIFB_NMT_START, NODE_ID}};
static const movifb_can_frame sync = {.id = MOVIFB_CANOPEN_SYNC};

static uint32_t now_us(void *user)
{
    (void)user;
    return clock_us;
}

static bool send_frame(void *user, const movifb_can_frame *frame)
{
    (void)user;
    sent[sent_count++ % QUEUE_FRAMES] = *frame;
    return true;
}

static const movifb_port port = {.now_us = now_us, .send_frame = send_frame};

static uint32_t pdo_id(bool is_tpdo, unsigned number)
{
    if (number >= PREDEFINED_PDOS) {
        return (is_tpdo ? FURTHER_TPDO_IDS : FURTHER_RPDO_IDS) + number;
    }
    return (is_tpdo ? MOVIFB_CANOPEN_TPDO : MOVIFB_CANOPEN_RPDO) + number * PREDEFINED_ID_STEP +
           NODE_ID;
}

static void setup_pdo(void *user, bool is_tpdo, uint8_t number, movifb_canopen_pdo *pdo)
{
    (void)user;
    pdo->type = shape.pdo_type;
    if (number >= PREDEFINED_PDOS) {
        pdo->id = pdo_id(is_tpdo, number);
    }
    for (unsigned i = 0; shape.maps_params && i < WORDS_PER_PDO; i++) {
        pdo->entries[i] = MOVIFB_PDO_ENTRY(FIRST_INDEX + number * WORDS_PER_PDO + i, 0, 16);
    }
}

static const movifb_drive *drive_with_params(unsigned count)
{
    static movifb_param table[PARAMS * TENFOLD];
    static movifb_params params = {.entries = table, .values = values};
    static const movifb_drive drive = {
        .set_outputs = set_outputs, .get_inputs = get_inputs, .params = &params};
    params.count = count;
    for (unsigned i = 0; i < count; i++) {
        table[i] = (movifb_param){.index = (uint16_t)(FIRST_INDEX + i),
                                  .type = MOVIFB_U16,
                                  .flags = MOVIFB_WRITABLE | MOVIFB_MAPPABLE,
                                  .offset = (uint16_t)(i * sizeof *values)};
    }
    return &drive;
}

static void start_node(node_shape wanted)
{
    static uint16_t words[2 * WORDS_PER_PDO * PDOS * TENFOLD];
    static movifb_canopen_pdo pdos[2 * PDOS * TENFOLD];
    static movifb_canopen_consumer consumers[8];
    static uint32_t history[16];
    static movifb_canopen_node_config config;
    shape = wanted;
    config = (movifb_canopen_node_config){
        .port = &port,
        .drive = drive_with_params(shape.params),
        .node_id = NODE_ID,
        .words = words,
        .output_words = (uint8_t)(shape.pdos * WORDS_PER_PDO),
        .input_words = (uint8_t)(shape.pdos * WORDS_PER_PDO),
        .pdos = pdos,
        .rpdo_count = shape.pdos,
        .tpdo_count = shape.pdos,
        .consumers = consumers,
        .consumer_count = MOVIFB_COUNT(consumers),
        .history = history,
        .history_length = MOVIFB_COUNT(history),
        .setup_pdo = setup_pdo,
    };
    for (uint8_t i = 0; i < shape.pdos; i++) {
        rpdos[i] = (movifb_can_frame){
            .id = pdo_id(false, i), .length = 8, .data = {1, 2, 3, 4, 5, 6, 7, i}};
    }
    REQUIRE(movifb_canopen_node_init(&node, &config) == MOVIFB_OK);
    movifb_canopen_node_poll(&node);
    movifb_canopen_node_receive(&node, &nmt_start);
    movifb_canopen_node_poll(&node);
}

static void check_echo(unsigned number)
{
    REQUIRE(sent[number].id == pdo_id(true, number) && sent[number].length == 8);
    REQUIRE(memcmp(sent[number].data, rpdos[number].data, 8) == 0);
}

/* Every RPDO and a SYNC come in, and every TPDO goes out. One word differs from the last cycle. */
static void count_cycle(const char *name)
{
    const unsigned count = shape.pdos;
    movifb_can_frame *last = &rpdos[count - 1];
    span measured;
    for (int run = 0; run < RUNS; run++) {
        measured.began = READ_TICKS;
        sent_count = 0;
        clock_us += POLL_PERIOD_US;
        last->data[0]++;
        const movifb_can_frame *rpdo = rpdos;
        do {
            movifb_canopen_node_receive(&node, rpdo);
        } while (rpdo++ != last);
        movifb_canopen_node_receive(&node, &sync);
        movifb_canopen_node_poll(&node);
        measured.ended = READ_TICKS;
        REQUIRE(sent_count == count);
        for (unsigned i = 0; i < count; i++) {
            check_echo(i);
        }
    }
    report(name, measured);
}

/* The same when every mapped value differs from the last cycle's, and so must pass its checks. */
static void count_cycle_of_changes(const char *name)
{
    span measured;
    for (int run = 0; run < RUNS; run++) {
        for (size_t word = 0; word < (size_t)shape.pdos * WORDS_PER_PDO; word++) {
            rpdos[word / WORDS_PER_PDO].data[word % WORDS_PER_PDO * 2]++;
        }
        sent_count = 0;
        clock_us += POLL_PERIOD_US;
        measured.began = READ_TICKS;
        for (unsigned i = 0; i < shape.pdos; i++) {
            movifb_canopen_node_receive(&node, &rpdos[i]);
        }
        movifb_canopen_node_receive(&node, &sync);
        movifb_canopen_node_poll(&node);
        measured.ended = READ_TICKS;
        REQUIRE(sent_count == shape.pdos);
        for (unsigned i = 0; i < shape.pdos; i++) {
            check_echo(i);
        }
    }
    report(name, measured);
}

/* The last RPDO alone, without a poll. The SYNC after it shows that it was taken. */
static void count_rpdo(const char *name)
{
    movifb_can_frame *last = &rpdos[shape.pdos - 1];
    span measured;
    for (int run = 0; run < RUNS; run++) {
        sent_count = 0;
        last->data[0]++;
        measured.began = READ_TICKS;
        movifb_canopen_node_receive(&node, last);
        measured.ended = READ_TICKS;
        movifb_canopen_node_receive(&node, &sync);
        movifb_canopen_node_poll(&node);
        REQUIRE(sent_count == shape.pdos);
        check_echo(shape.pdos - 1U);
    }
    report(name, measured);
}

static void count_foreign_frame(const char *name)
{
    static const movifb_can_frame foreign = {.id = MOVIFB_CANOPEN_TPDO + NODE_ID + 1, .length = 8};
    span measured;
    sent_count = 0;
    for (int run = 0; run < RUNS; run++) {
        measured.began = READ_TICKS;
        movifb_canopen_node_receive(&node, &foreign);
        measured.ended = READ_TICKS;
        REQUIRE(sent_count == 0);
    }
    report(name, measured);
}

/* The first parameter lies at the end of the search's longest path. */
static void count_upload(const char *name)
{
    static const movifb_can_frame request = {
        .id = MOVIFB_CANOPEN_SDO_REQUEST + NODE_ID, .length = 8, .data = {0x40, 0x00, 0x20}};
    static const uint8_t response[8] = {0x4B, 0x00, 0x20, 0x00, 0x34, 0x12};
    values[0] = 0x1234;
    span measured;
    for (int run = 0; run < RUNS; run++) {
        measured.began = READ_TICKS;
        sent_count = 0;
        movifb_canopen_node_receive(&node, &request);
        movifb_canopen_node_poll(&node);
        measured.ended = READ_TICKS;
        REQUIRE(sent_count == 1 && memcmp(sent[0].data, response, sizeof response) == 0);
    }
    report(name, measured);
}

static void count_idle(const char *name)
{
    span measured;
    sent_count = 0;
    for (int run = 0; run < RUNS; run++) {
        measured.began = READ_TICKS;
        clock_us += POLL_PERIOD_US;
        movifb_canopen_node_poll(&node);
        measured.ended = READ_TICKS;
        REQUIRE(sent_count == 0);
    }
    report(name, measured);
}

static const movifb_drive *drive_at(void *drives, uint8_t address)
{
    (void)drives, (void)address;
    return &echo_drive;
}

/* One drive, reached without an SBus, with one PDO of three words each way. */
static void count_ufo11a(void)
{
    static const movifb_ufo11a_map map = {.count = 1, .routes = {{.address = 1, .words = 3}}};
    static const movifb_ufo11a_config config = {
        .port = &port, .node_id = NODE_ID, .process_words = 3, .map = &map, .drive_at = drive_at};
    static const movifb_can_frame rpdo = {
        .id = MOVIFB_CANOPEN_RPDO + NODE_ID, .length = 6, .data = {6, 2, 3, 4, 5, 6}};
    static movifb_ufo11a gateway;
    REQUIRE(movifb_ufo11a_init(&gateway, &config) == MOVIFB_OK);
    movifb_ufo11a_poll(&gateway);
    movifb_ufo11a_receive(&gateway, &nmt_start);
    movifb_ufo11a_poll(&gateway);
    span measured;
    for (int run = 0; run < RUNS; run++) {
        sent_count = 0;
        clock_us += POLL_PERIOD_US;
        measured.began = READ_TICKS;
        movifb_ufo11a_receive(&gateway, &rpdo);
        movifb_ufo11a_receive(&gateway, &sync);
        movifb_ufo11a_poll(&gateway);
        measured.ended = READ_TICKS;
        REQUIRE(sent_count != 0 && memcmp(sent[0].data, rpdo.data, rpdo.length) == 0);
    }
    report("ufo11a.cycle", measured);
}

void count_operations(void)
{
    start_node(
        (node_shape){.pdos = PDOS, .pdo_type = SYNCHRONOUS, .params = PARAMS, .maps_params = true});
    count_cycle("canopen.cycle_of_parameters");
    count_cycle_of_changes("canopen.cycle_of_changes");

    start_node((node_shape){.pdos = PDOS, .pdo_type = SYNCHRONOUS, .params = PARAMS});
    count_cycle("canopen.cycle");
    count_upload("canopen.upload");
    count_foreign_frame("canopen.foreign_frame");
    count_idle("canopen.idle");
    count_rpdo("canopen.rpdo");

    start_node((node_shape){.pdos = PDOS, .pdo_type = ON_CHANGE, .params = PARAMS});
    count_idle("canopen.idle_on_change");

    start_node((node_shape){.pdos = PDOS * TENFOLD, .pdo_type = SYNCHRONOUS, .params = PARAMS});
    count_cycle("canopen.cycle.tenfold");
    count_foreign_frame("canopen.foreign_frame.tenfold");
    count_rpdo("canopen.rpdo.tenfold");

    start_node((node_shape){.pdos = PDOS, .pdo_type = SYNCHRONOUS, .params = PARAMS * TENFOLD});
    count_upload("canopen.upload.tenfold");

    count_ufo11a();
}
