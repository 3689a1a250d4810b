#include "canopen.h"

#include <string.h>

enum {
    SDO_REQUEST = MOVIFB_CANOPEN_SDO_REQUEST + NODE_ID,
    SDO_REPLY = MOVIFB_CANOPEN_SDO_REPLY + NODE_ID,
    ERROR_CONTROL = MOVIFB_CANOPEN_ERROR_CONTROL + NODE_ID,
    LSS_REPLY = 0x7E4,
    SDO_WRITTEN = 0x60,
    SDO_ABORT = 0x80
};

static const can_device *subject;
static test_drive *const drive = &bench.drives[0];

static struct {
    uint8_t sdo_command;
    bool has_booted;
    bool is_wrong_state; /* The last SDO reply was that abort. */
} bus;

judge_canopen can_judge;

void can_start_judge(judge_node node, const movifb_canopen_pdo *rpdos, size_t count)
{
    static judge_node described;
    described = node;
    described.node_id = NODE_ID;
    judge_canopen_describe(&described, rpdos, count);
    judge_canopen_start(&can_judge, bench.now_us, &described);
    courts_add(&can_judge.court);
}

movifb_can_frame can_frame_of(span data)
{
    uint32_t id = take_number(&data, 2);
    movifb_can_frame frame = {.id = id & 0x7FF, .remote = id & 0x8000, .extended = id & 0x4000};
    data = take(&data, sizeof frame.data);
    frame.length = (uint8_t)data.count;
    memcpy(frame.data, data.bytes, data.count);
    return frame;
}

static bool on_frame(void *user, const movifb_can_frame *frame)
{
    (void)user;
    REQUIRE(frame->id != MOVIFB_CANOPEN_NMT && frame->id <= 0x7FF && frame->length <= 8 &&
            !frame->remote && !frame->extended);
    const movifb_canopen_lss *lss = subject->lss;
    uint32_t node_id = lss != NULL ? lss->node_id : NODE_ID;
    if (lss == NULL || frame->id != LSS_REPLY) {
        REQUIRE(node_id != MOVIFB_CANOPEN_UNCONFIGURED);
        REQUIRE(frame->id == MOVIFB_CANOPEN_ERROR_CONTROL + node_id ||
                subject->node->state != MOVIFB_NMT_STOPPED);
    }
    if (frame->id == SDO_REPLY) {
        REQUIRE(frame->length == 8 && (frame->data[0] <= SDO_ABORT || lss != NULL));
    } else if (frame->id == ERROR_CONTROL) {
        REQUIRE(frame->length == 1 &&
                (frame->data[0] == 0 || (frame->data[0] & 0x7F) == subject->node->state));
    }
    bool is_sent = bench_takes_send();
    judge_canopen_sent(&can_judge, frame, is_sent);
    if (!is_sent) {
        return false;
    }
    bus.has_booted |= frame->id == ERROR_CONTROL && frame->data[0] == 0;
    if (frame->id == SDO_REPLY) {
        bus.sdo_command = frame->data[0];
        bus.is_wrong_state = memcmp(frame->data + 4, "\x22\x00\x00\x08", 4) == 0;
    }
    return true;
}

static void require_same_records(const movifb_canopen_pdo *one, const movifb_canopen_pdo *other)
{
    REQUIRE(one->id == other->id && one->type == other->type && one->count == other->count);
    REQUIRE(one->inhibit_100us == other->inhibit_100us && one->event_ms == other->event_ms);
    REQUIRE(memcmp(one->entries, other->entries, sizeof one->entries) == 0);
}

static void deliver(const movifb_can_frame *frame)
{
    const movifb_canopen_node *node = subject->node;
    const movifb_canopen_node before = *node;
    const drive_state drive_before = drive->state;
    movifb_canopen_pdo pdos_before[NODE_PDOS] = {0};
    if (subject->pdos != NULL) {
        memcpy(pdos_before, subject->pdos, sizeof pdos_before);
    }
    bool has_backlog = bench.has_backlog;
    bus.sdo_command = 0;
    judge_canopen_frame(&can_judge, frame, 0);
    subject->receive(frame);
    if (frame->extended) {
        REQUIRE(drive_has_state(drive, &drive_before) && node->state == before.state);
    }
    if (bench.is_at_rest && !has_backlog && frame->id == SDO_REQUEST &&
        bus.sdo_command == SDO_ABORT) {
        bench_settle();
        reached |= GOAL_REFUSED;
        for (size_t i = 0; subject->pdos != NULL && i < NODE_PDOS; i++) {
            require_same_records(&subject->pdos[i], &pdos_before[i]);
        }
        REQUIRE(drive_has_params(drive, &drive_before));
        /* An output word that is held, or stale, may be a stop. So may a stray segment. */
        bool may_stop = can_judge.court.holds_on_loss || bus.is_wrong_state || subject->lss != NULL;
        REQUIRE(subject->parameters != NULL || drive_has_state(drive, &drive_before) ||
                (may_stop && drive_is_stopped(drive)));
        REQUIRE(node->state == before.state && node->guard_ms == before.guard_ms &&
                node->life_factor == before.life_factor &&
                node->heartbeat_ms == before.heartbeat_ms);
    }
}

static void send_frame(span data)
{
    movifb_can_frame frame = can_frame_of(data);
    deliver(&frame);
}

static void send_sdo(span data)
{
    movifb_can_frame frame = {.id = SDO_REQUEST, .length = 8};
    data = take(&data, sizeof frame.data);
    memcpy(frame.data, data.bytes, data.count);
    deliver(&frame);
}

static void report(movifb_can_state state)
{
    judge_canopen_report(&can_judge, state);
    movifb_canopen_node_report(subject->node, state);
}

static void on_event(span data)
{
    uint8_t number = (uint8_t)take_number(&data, 1);
    if (number <= MOVIFB_CAN_OVERRUN) {
        report((movifb_can_state)number);
    } else {
        subject->event(number, data);
    }
}

static void power_up(uint8_t variant)
{
    static const movifb_port port = {.now_us = bench_now_us, .send_frame = on_frame};
    memset(&bus, 0, sizeof bus);
    subject->power_up(&port, variant);
}

static void check(void)
{
    if (!bench.has_backlog) {
        judge_canopen_rest(&can_judge);
    }
    if (subject->check != NULL) {
        subject->check();
    }
    if (subject->parameters != NULL) {
        require_limits(subject->parameters->params);
    }
}

void can_exchange(span frame)
{
    send_frame(frame);
    bench_settle();
}

static void start_up(void)
{
    report(MOVIFB_CAN_ACTIVE);
    if (subject->mend != NULL) {
        subject->mend();
    }
    bench_settle();
    bus.has_booted = false;
    can_exchange(BYTES("\x00\x00\x81\x0A"));
    REQUIRE(bus.has_booted && subject->node->state == MOVIFB_NMT_PRE_OPERATIONAL);
    /* Node 1's heartbeat must come every 100 ms. */
    can_exchange(BYTES("\x06\x0A\x23\x16\x10\x01\x64\x00\x01\x00"));
    REQUIRE(bus.sdo_command == SDO_WRITTEN);
    can_exchange(BYTES("\x07\x01\x05"));
    can_exchange(BYTES("\x00\x00\x01\x0A"));
    can_exchange(BYTES("\x02\x0A\x06\x00\xDC\x05\0\0\0\0"));
    can_exchange(BYTES("\x00\x80"));
    bench_wait(20 * MS);
    REQUIRE(subject->node->state == MOVIFB_NMT_OPERATIONAL);
    REQUIRE(drive->is_online && drive->state.outputs[0] == 6 && drive->state.outputs[1] == 1500);
    bench_wait(81 * MS);
    REQUIRE(subject->node->has_lost_master);
}

void canopen_run(const can_device *chosen, span input)
{
    const machine node = {power_up, send_frame, send_sdo, on_event, chosen->poll, check, start_up};
    subject = chosen;
    bench_run(&node, input);
}
