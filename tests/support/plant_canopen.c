/* A CANopen master, which picks one of three kinds of supervision each time that it starts. A CAN
 * controller drops what fails its CRC, so a damaged frame here is one of the wrong length. */
#include "judge_canopen.h"
#include "movifb/canopen/node.h"
#include "plant_parts.h"

#define LE16(value) (uint8_t)(value), (uint8_t)((value) >> 8)

enum {
    MASTER = 1,
    OTHER_NODE = 2,
    LIFE_FACTOR = 4,
    SETUP_STEPS = 4,
    DOWNLOAD_DONE = 0x60,
    STATE_BITS = 0x7F
};

typedef enum watch {
    HEARTBEAT,
    GUARDING,
    RPDO_DEADLINE
} watch;

typedef struct setting {
    uint16_t index;
    uint8_t subindex, bytes;
    uint32_t value;
} setting;

#define EVENT_TIMER                                                                                \
    {                                                                                              \
        0x1800, 5, 2, 230                                                                          \
    }
#define EMCY_INHIBIT                                                                               \
    {                                                                                              \
        0x1015, 0, 2, 370                                                                          \
    }
#define PRODUCER                                                                                   \
    {                                                                                              \
        0x1017, 0, 2, 170                                                                          \
    }

static const setting setups[][SETUP_STEPS] = {
    [HEARTBEAT] = {{0x1016, 1, 4, (uint32_t)MASTER << 16 | PLANT_TIMEOUT_MS},
                   PRODUCER,
                   EVENT_TIMER,
                   EMCY_INHIBIT},
    [GUARDING] = {{0x100C, 0, 2, PLANT_TIMEOUT_MS / LIFE_FACTOR},
                  {0x100D, 0, 1, LIFE_FACTOR},
                  EVENT_TIMER,
                  EMCY_INHIBIT},
    [RPDO_DEADLINE] = {{0x1400, 5, 2, PLANT_TIMEOUT_MS}, PRODUCER, EVENT_TIMER, EMCY_INHIBIT},
};

static movifb_canopen_node node;
static judge_canopen judged;

static struct master {
    watch watch;
    unsigned steps_done;
    bool has_reset, has_seen_boot_up, is_watched, is_operational;
} master;

static void on_sdo_reply(const uint8_t *data)
{
    uint16_t index = (uint16_t)(data[1] | data[2] << 8);
    if (index == plant.write.index) {
        plant_close_write(data[0] == DOWNLOAD_DONE ? PLANT_CONFIRMED : PLANT_REFUSED);
    } else if (master.has_seen_boot_up && master.steps_done < SETUP_STEPS &&
               index == setups[master.watch][master.steps_done].index) {
        plant_require(data[0] == DOWNLOAD_DONE, "the set-up was refused");
        master.steps_done++;
    }
}

static bool on_frame(void *user, const movifb_can_frame *frame)
{
    (void)user;
    judge_canopen_sent(&judged, frame, !plant.is_jammed);
    if (plant.is_jammed) {
        return false;
    }
    plant_record(frame->id, frame->data, frame->length);
    if (!plant_reply_arrives()) {
        return true;
    }
    if (frame->id == MOVIFB_CANOPEN_SDO_REPLY + PLANT_STATION) {
        on_sdo_reply(frame->data);
    } else if (frame->id == MOVIFB_CANOPEN_ERROR_CONTROL + PLANT_STATION) {
        master.has_seen_boot_up |= master.has_reset && frame->data[0] == MOVIFB_NMT_BOOT_UP;
        master.is_operational = (frame->data[0] & STATE_BITS) == MOVIFB_NMT_OPERATIONAL;
    }
    return true;
}

static void deliver(const movifb_can_frame *frame)
{
    judge_canopen_frame(&judged, frame, 0);
    movifb_canopen_node_receive(&node, frame);
    plant_poll();
}

/* `on_arrival` is called before each sound copy reaches the node. */
static void send_frame(movifb_can_frame frame, void (*on_arrival)(void))
{
    plant_fate fate = plant_draw_fate();
    if (fate == FATE_DAMAGED) {
        frame.length = frame.remote ? sizeof frame.data : (uint8_t)(frame.length - 1);
        deliver(&frame);
        return;
    }
    for (unsigned left = fate == FATE_LOST ? 0 : fate == FATE_REPEATED ? 2 : 1; left != 0; left--) {
        if (on_arrival != NULL) {
            on_arrival();
        }
        deliver(&frame);
    }
}

static void note_reset(void)
{
    plant.stop_asked_us = plant.now_us;
    plant.outputs_are_life_signs = master.watch == RPDO_DEADLINE;
    master.has_reset = true;
}

static void note_life_sign(void)
{
    plant.life_sign_us = plant.now_us;
    master.is_watched = true;
}

static void note_request(void)
{
    plant.write.requests++;
}

static movifb_can_frame nmt(movifb_nmt_command command)
{
    return (movifb_can_frame){MOVIFB_CANOPEN_NMT, {(uint8_t)command, PLANT_STATION}, .length = 2};
}

static movifb_can_frame download(setting wanted)
{
    return (movifb_can_frame){MOVIFB_CANOPEN_SDO_REQUEST + PLANT_STATION,
                              {(uint8_t)(0x23 | (4 - wanted.bytes) << 2), LE16(wanted.index),
                               wanted.subindex, LE16(wanted.value), LE16(wanted.value >> 16)},
                              .length = 8};
}

static movifb_can_frame heartbeat(uint32_t node_id)
{
    return (movifb_can_frame){
        MOVIFB_CANOPEN_ERROR_CONTROL + node_id, {MOVIFB_NMT_OPERATIONAL}, .length = 1};
}

static void operate(void)
{
    static const movifb_can_frame guard = {MOVIFB_CANOPEN_ERROR_CONTROL + PLANT_STATION,
                                           .length = 1, .remote = true};
    if (master.watch != RPDO_DEADLINE) {
        send_frame(master.watch == HEARTBEAT ? heartbeat(MASTER) : guard, note_life_sign);
    }
    if (!master.is_operational) {
        send_frame(nmt(MOVIFB_NMT_START), NULL);
    }
    /* A watch starts with its first frame, and a careful master sends no outputs before that. */
    if (master.is_watched || master.watch == RPDO_DEADLINE) {
        plant_next_setpoint();
        const uint16_t *words = plant.setpoint;
        send_frame((movifb_can_frame){MOVIFB_CANOPEN_RPDO + PLANT_STATION,
                                      {LE16(words[0]), LE16(words[1]), LE16(words[2])},
                                      .length = 2 * PLANT_WORDS},
                   NULL);
    }
    if (plant_open_write()) {
        send_frame(download((setting){plant.write.index, 0, 4, plant.write.value}), note_request);
    }
}

static void run_master(void)
{
    if (!master.has_seen_boot_up) {
        bool is_whole = seeded_one_in(&plant.dice, 2);
        send_frame(nmt(is_whole ? MOVIFB_NMT_RESET_NODE : MOVIFB_NMT_RESET_COMMUNICATION),
                   note_reset);
    } else if (master.steps_done < SETUP_STEPS) {
        send_frame(download(setups[master.watch][master.steps_done]), NULL);
    } else {
        operate();
    }
}

static void report(movifb_can_state state)
{
    judge_canopen_report(&judged, state);
    movifb_canopen_node_report(&node, state);
    plant_poll();
}

static void run_bystander(void)
{
    movifb_can_frame frame = heartbeat(OTHER_NODE);
    deliver(&frame);
    if (seeded_one_in(&plant.dice, 50)) {
        plant.stop_asked_us = plant.now_us;
        report(MOVIFB_CAN_BUS_OFF);
        report(MOVIFB_CAN_ACTIVE);
    }
}

static void restart_master(void)
{
    master = (struct master){.watch = (watch)seeded_between(&plant.dice, HEARTBEAT, RPDO_DEADLINE)};
}

static uint32_t poll_node(void)
{
    return movifb_canopen_node_poll(&node);
}

static movifb_result start(void)
{
    static uint16_t words[2 * PLANT_WORDS];
    static movifb_canopen_pdo pdos[2];
    static movifb_canopen_consumer consumer;
    static uint32_t history[4];
    static const movifb_canopen_node_config config = {.port = &plant.port,
                                                      .drive = &plant.drive,
                                                      .node_id = PLANT_STATION,
                                                      .words = words,
                                                      .output_words = PLANT_WORDS,
                                                      .input_words = PLANT_WORDS,
                                                      .pdos = pdos,
                                                      .rpdo_count = 1,
                                                      .tpdo_count = 1,
                                                      .consumers = &consumer,
                                                      .consumer_count = 1,
                                                      .history = history,
                                                      .history_length = MOVIFB_COUNT(history)};
    static judge_node described = {.node_id = PLANT_STATION,
                                   .control_index = MOVIFB_CANOPEN_OUTPUTS_INDEX};
    restart_master();
    plant.port.send_frame = on_frame;
    movifb_result result = movifb_canopen_node_init(&node, &config);
    judge_canopen_describe(&described, pdos, config.rpdo_count);
    judge_canopen_start(&judged, plant.now_us, &described);
    return result;
}

static void rest(void)
{
    judge_canopen_rest(&judged);
}

static void on_loss(void)
{
    judge_canopen_loss(&judged);
}

const plant_bus plant_canopen = {.start = start,
                                 .poll = poll_node,
                                 .run_master = run_master,
                                 .run_bystander = run_bystander,
                                 .restart_master = restart_master,
                                 .court = &judged.court,
                                 .rest = rest,
                                 .on_loss = on_loss};
