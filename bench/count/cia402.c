/* A CiA 402 node's cycle in csp, and one whose PDOs map the vendor's parameters. */
#include <movifb/devices/cia402_node.h>
#include <string.h>

#include "board.h"

enum {
    NODE_ID = 10,
    CSP_PDO = 2, /* the third, with 607A and 6064 */
    CYCLE_US = 1000,
    STEP = 7,
    PARAM_PDOS = 4,
    PARAMS_PER_PDO = 4,
    PARAMS = 20
};

static movifb_axis axis;
static movifb_cia402_node can;
static uint32_t clock_us;
static movifb_can_frame sent;
static unsigned sent_count;

static uint32_t now_us(void *user)
{
    (void)user;
    return clock_us;
}

static bool send_frame(void *user, const movifb_can_frame *frame)
{
    (void)user;
    sent = *frame;
    sent_count++;
    return true;
}

static void setup_pdo(void *user, bool is_tpdo, uint8_t number, movifb_canopen_pdo *pdo)
{
    (void)user, (void)is_tpdo;
    pdo->id = number == CSP_PDO ? pdo->id & ~MOVIFB_CANOPEN_INVALID : MOVIFB_CANOPEN_INVALID;
    pdo->type = 1;
}

static void setup(void *user, movifb_cia402_settings *settings)
{
    (void)user;
    settings->following_window = 1000;
    settings->max_position = 1000000;
}

static const movifb_port port = {.now_us = now_us, .send_frame = send_frame};
static const movifb_axis_config axis_config;
static const movifb_cia402_node_config config = {.axis = &axis,
                                                 .port = &port,
                                                 .node_id = NODE_ID,
                                                 .modes = {&movifb_cia402_csp},
                                                 .setup_settings = setup,
                                                 .setup_pdo = setup_pdo};

static const movifb_can_frame nmt_start = {.length = 2, .data = {MOVIFB_NMT_START, NODE_ID}};
static const movifb_can_frame sync = {.id = MOVIFB_CANOPEN_SYNC};
static movifb_can_frame rpdo = {.id = 0x400 + NODE_ID, .length = 6, .data = {0x06}};
static movifb_axis_command command;
static movifb_axis_feedback feedback = {.is_ready = true};

/* The library's part of a cycle: the hand-over both ways, the frames and the polls. */
static void run_cycle(void)
{
    movifb_axis_give_feedback(&axis, &feedback);
    movifb_cia402_node_receive(&can, &rpdo);
    movifb_cia402_node_receive(&can, &sync);
    movifb_axis_poll(&axis);
    movifb_cia402_node_poll(&can);
    movifb_axis_take_command(&axis, &command);
}

static void count_csp_cycle(void)
{
    REQUIRE(movifb_axis_init(&axis, &axis_config) == MOVIFB_OK);
    REQUIRE(movifb_cia402_node_init(&can, &config) == MOVIFB_OK);
    movifb_axis_give_feedback(&axis, &feedback);
    movifb_cia402_node_poll(&can);
    movifb_cia402_node_receive(&can, &nmt_start);
    run_cycle();
    rpdo.data[0] = 0x0F;
    run_cycle();
    span measured;
    for (int run = 0; run < RUNS; run++) {
        feedback.position = command.position;
        rpdo.data[2] += STEP;
        clock_us += CYCLE_US;
        sent_count = 0;
        measured.began = READ_TICKS;
        run_cycle();
        measured.ended = READ_TICKS;
        REQUIRE(command.action == MOVIFB_AXIS_RUN && command.has_new_target);
        REQUIRE(command.position == rpdo.data[2] && command.position != feedback.position);
        REQUIRE(sent_count == 1 && sent.data[0] == 0x37 && sent.data[1] == 0x12);
        REQUIRE(sent.length == 6 && sent.data[2] == feedback.position);
    }
    report("cia402.csp_cycle", measured);
}

static void map_parameters(void *user, bool is_tpdo, uint8_t number, movifb_canopen_pdo *pdo)
{
    (void)user, (void)is_tpdo;
    if (number < PARAM_PDOS) {
        pdo->id &= ~MOVIFB_CANOPEN_INVALID;
        pdo->type = 1;
        pdo->count = PARAMS_PER_PDO;
        for (unsigned i = 0; i < PARAMS_PER_PDO; i++) {
            pdo->entries[i] = MOVIFB_PDO_ENTRY(0x2000 + number * PARAMS_PER_PDO + i, 0, 16);
        }
    }
}

static void start_with_parameters(void)
{
    static uint16_t values[PARAMS];
    static movifb_param table[PARAMS];
    static const movifb_params params = {.entries = table, .count = PARAMS, .values = values};
    static const movifb_drive drive = {.params = &params};
    static const movifb_axis_config with_drive = {.drive = &drive};
    static const movifb_cia402_node_config mapping = {.axis = &axis,
                                                      .port = &port,
                                                      .node_id = NODE_ID,
                                                      .modes = {&movifb_cia402_csp},
                                                      .setup_pdo = map_parameters};
    for (unsigned i = 0; i < PARAMS; i++) {
        table[i] = (movifb_param){.index = (uint16_t)i,
                                  .type = MOVIFB_U16,
                                  .flags = MOVIFB_WRITABLE | MOVIFB_MAPPABLE,
                                  .offset = (uint16_t)(i * sizeof *values)};
    }
    REQUIRE(movifb_axis_init(&axis, &with_drive) == MOVIFB_OK);
    REQUIRE(movifb_cia402_node_init(&can, &mapping) == MOVIFB_OK);
    movifb_cia402_node_poll(&can);
    movifb_cia402_node_receive(&can, &nmt_start);
    movifb_cia402_node_poll(&can);
}

/* As on the plain node: every RPDO and a SYNC come in, every TPDO goes out, and a value changes. */
static void count_cycle_of_parameters(void)
{
    static movifb_can_frame rpdos[PARAM_PDOS];
    movifb_can_frame *last = &rpdos[PARAM_PDOS - 1];
    for (unsigned i = 0; i < PARAM_PDOS; i++) {
        rpdos[i] = (movifb_can_frame){.id = MOVIFB_CANOPEN_RPDO + i * 0x100U + NODE_ID,
                                      .length = 8,
                                      .data = {1, 2, 3, 4, 5, 6, 7, (uint8_t)i}};
    }
    start_with_parameters();
    span measured;
    for (int run = 0; run < RUNS; run++) {
        last->data[0]++;
        clock_us += CYCLE_US;
        sent_count = 0;
        measured.began = READ_TICKS;
        for (unsigned i = 0; i < PARAM_PDOS; i++) {
            movifb_cia402_node_receive(&can, &rpdos[i]);
        }
        movifb_cia402_node_receive(&can, &sync);
        movifb_cia402_node_poll(&can);
        measured.ended = READ_TICKS;
        REQUIRE(sent_count == PARAM_PDOS && memcmp(sent.data, last->data, 8) == 0);
    }
    report("cia402.cycle_of_parameters", measured);
}

void count_operations(void)
{
    count_csp_cycle();
    count_cycle_of_parameters();
}
