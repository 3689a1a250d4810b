/* The generic node. A parameter is at 0x2000 plus its index. */
#include "canopen.h"

static test_drive *const drive = &bench.drives[0];
static movifb_canopen_node node;
static movifb_canopen_node_config config;
static movifb_canopen_pdo pdos[NODE_PDOS];
static movifb_canopen_error error;

static void on_loss(test_drive *lost)
{
    (void)lost;
    judge_canopen_loss(&can_judge);
}

static void power_up(const movifb_port *port, uint8_t variant)
{
    static uint16_t words[12];
    static movifb_canopen_consumer consumers[2];
    static uint32_t history[3];
    error =
        (movifb_canopen_error){.emcy = {.code = 0x2310, .error_register = MOVIFB_CANOPEN_CURRENT}};
    config = (movifb_canopen_node_config){
        .port = port,
        .drive = &drive->object,
        .identity = {.vendor_id = 1, .name = "A drive under test"},
        .node_id = NODE_ID,
        .words = words,
        .output_words = 6,
        .input_words = 6,
        .pdos = pdos,
        .rpdo_count = 3,
        .tpdo_count = 3,
        .consumers = consumers,
        .consumer_count = MOVIFB_COUNT(consumers),
        .history = history,
        .history_length = MOVIFB_COUNT(history),
        .params_offset = 0x2000,
        .error_behaviour = (uint8_t)((variant & 3) % 3),
        .hold_outputs = variant & 4,
        .wide_params = variant & 8,
        .no_length_emcy = variant & 0x10,
        .pairs_type_254 = variant & 0x20,
    };
    REQUIRE(movifb_canopen_node_init(&node, &config) == MOVIFB_OK);
    can_start_judge((judge_node){.control_index = MOVIFB_CANOPEN_OUTPUTS_INDEX}, pdos,
                    config.rpdo_count);
    can_judge.court.holds_on_loss = config.hold_outputs;
    drive->court = &can_judge.court;
    drive->on_loss = on_loss;
}

static void receive(const movifb_can_frame *frame)
{
    movifb_canopen_node_receive(&node, frame);
}

static uint32_t poll_node(void)
{
    return movifb_canopen_node_poll(&node);
}

/* An odd number raises the drive's error, and an even one ends it. */
static void on_event(uint8_t number, span data)
{
    (void)data;
    movifb_canopen_node_set_error(&node, &error, number & 1);
}

void fuzz_canopen_node(span input)
{
    static const can_device subject = {.node = &node,
                                       .power_up = power_up,
                                       .receive = receive,
                                       .poll = poll_node,
                                       .event = on_event,
                                       .pdos = pdos};
    canopen_run(&subject, input);
}
