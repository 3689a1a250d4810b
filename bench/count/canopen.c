/* The scale multiplies the PDOs, 4 each way, and the parameters, 20. */
#include <movifb/devices/ufo11a.h>

#include "harness.h"

enum {
    NODE_ID = 10,
    PDOS = 4,
    PARAMS = 20,
    MOST_SCALE = 10,
    FIRST_RPDO_ID = 0x200,
    FIRST_TPDO_ID = 0x300
};

static movifb_can_frame sent[PDOS * MOST_SCALE];
static size_t sent_count;

static bool send_frame(void *user, const movifb_can_frame *frame)
{
    (void)user;
    sent[sent_count++] = *frame;
    return true;
}

static void setup_pdo(void *user, bool is_tpdo, uint8_t number, movifb_canopen_pdo *pdo)
{
    (void)user;
    pdo->id = (is_tpdo ? FIRST_TPDO_ID : FIRST_RPDO_ID) + (uint32_t)number;
    pdo->type = 1;
}

static const movifb_port port = {.now_us = now_us, .send_frame = send_frame};
static const movifb_can_frame start = {.length = 2, .data = {MOVIFB_NMT_START}};
static const movifb_can_frame sync = {.id = MOVIFB_CANOPEN_SYNC};
static movifb_canopen_node node;

static void start_node(uint8_t scale)
{
    static movifb_param table[PARAMS * MOST_SCALE];
    static uint32_t value = 0x11223344;
    static movifb_params params = {.entries = table, .values = &value};
    static const movifb_drive drive = {
        .set_outputs = set_outputs, .get_inputs = get_inputs, .params = &params};
    static uint16_t words[2 * 4 * PDOS * MOST_SCALE];
    static movifb_canopen_pdo pdos[2 * PDOS * MOST_SCALE];
    static movifb_canopen_consumer consumers[8];
    static uint32_t history[16];
    static movifb_canopen_node_config config = {
        .port = &port,
        .drive = &drive,
        .identity.device_type = 0x11223344,
        .node_id = NODE_ID,
        .words = words,
        .pdos = pdos,
        .consumers = consumers,
        .consumer_count = MOVIFB_COUNT(consumers),
        .history = history,
        .history_length = MOVIFB_COUNT(history),
        .setup_pdo = setup_pdo,
    };
    require(scale <= MOST_SCALE);
    config.rpdo_count = config.tpdo_count = (uint8_t)(PDOS * scale);
    config.output_words = config.input_words = (uint8_t)(4 * PDOS * scale);
    for (; params.count < (size_t)PARAMS * scale; params.count++) {
        table[params.count] =
            (movifb_param){.index = (uint16_t)(0x2000 + params.count), .type = MOVIFB_U32};
    }
    require(movifb_canopen_node_init(&node, &config) == MOVIFB_OK);
    movifb_canopen_node_receive(&node, &start);
    movifb_canopen_node_poll(&node);
    sent_count = 0;
}

static void count_cycle(run wanted)
{
    static movifb_can_frame rpdos[PDOS * MOST_SCALE];
    const size_t count = (size_t)PDOS * wanted.scale;
    for (size_t i = 0; i < count; i++) {
        rpdos[i] = (movifb_can_frame){.id = (uint32_t)(FIRST_RPDO_ID + i),
                                      .length = 8,
                                      .data = {1, 2, 3, 4, 5, 6, 7, (uint8_t)i}};
    }
    for (unsigned long repeat = 0; repeat < wanted.repeats; repeat++) {
        rpdos[0].data[0] = (uint8_t)repeat;
        for (size_t i = 0; i < count; i++) {
            movifb_canopen_node_receive(&node, &rpdos[i]);
        }
        movifb_canopen_node_receive(&node, &sync);
        movifb_canopen_node_poll(&node);
        require(sent_count == count);
        for (size_t i = 0; i < count; i++) {
            require(memcmp(sent[i].data, rpdos[i].data, 8) == 0);
        }
        sent_count = 0;
    }
    require(sent[count - 1].id == FIRST_TPDO_ID + count - 1);
}

/* The first parameter lies at the end of the search's longest path. */
static void count_upload(run wanted)
{
    const movifb_can_frame request = {
        .id = MOVIFB_CANOPEN_SDO_REQUEST + NODE_ID, .length = 8, .data = {0x40, 0x00, 0x20}};
    const uint8_t reply[] = {0x43, 0x00, 0x20, 0x00, 0x44, 0x33, 0x22, 0x11};
    for (unsigned long repeat = 0; repeat < wanted.repeats; repeat++) {
        movifb_canopen_node_receive(&node, &request);
        movifb_canopen_node_poll(&node);
        require(sent_count == 1 && memcmp(sent[0].data, reply, sizeof reply) == 0);
        sent_count = 0;
    }
}

static void count_idle(run wanted)
{
    for (unsigned long repeat = 0; repeat < wanted.repeats; repeat++) {
        clock_us += 1000;
        require(movifb_canopen_node_poll(&node) != 0 && sent_count == 0);
    }
}

static const movifb_drive *drive_at(void *drives, uint8_t address)
{
    static const movifb_drive drive = {.set_outputs = set_outputs, .get_inputs = get_inputs};
    (void)drives, (void)address;
    return &drive;
}

/* One drive, with one PDO each way. */
static void count_gateway(run wanted)
{
    static const movifb_ufo11a_map map = {.count = 1, .routes = {{.address = 1, .words = 3}}};
    static const movifb_ufo11a_config config = {
        .port = &port, .node_id = NODE_ID, .process_words = 3, .map = &map, .drive_at = drive_at};
    static const movifb_can_frame rpdo = {
        .id = MOVIFB_CANOPEN_RPDO + NODE_ID, .length = 6, .data = {6, 2, 3, 4, 5, 6}};
    static movifb_ufo11a gateway;
    require(movifb_ufo11a_init(&gateway, &config) == MOVIFB_OK);
    movifb_ufo11a_receive(&gateway, &start);
    movifb_ufo11a_poll(&gateway);
    for (unsigned long repeat = 0; repeat < wanted.repeats; repeat++) {
        sent_count = 0;
        movifb_ufo11a_receive(&gateway, &rpdo);
        movifb_ufo11a_receive(&gateway, &sync);
        movifb_ufo11a_poll(&gateway);
        require(sent_count != 0 && memcmp(sent[0].data, rpdo.data, rpdo.length) == 0);
    }
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*count)(run wanted);
    } operations[] = {{"cycle", count_cycle},
                      {"upload", count_upload},
                      {"idle", count_idle},
                      {"ufo11a", count_gateway}};
    run wanted = read_arguments(argc, argv);
    start_node(wanted.scale);
    for (size_t i = 0; i < MOVIFB_COUNT(operations); i++) {
        if (strcmp(wanted.operation, operations[i].name) == 0) {
            operations[i].count(wanted);
            return EXIT_SUCCESS;
        }
    }
    return EXIT_FAILURE;
}
