/* A drive on the SBus, at address 1. Its frames are so few that this file reads them for the judge.
 */
#include <stdlib.h>
#include <string.h>

#include "rig.h"

#include "movifb/movilink/sbus.h"

enum {
    OUTPUTS_ID = 8 + 3
};

static struct {
    judge court;
    movifb_sbus_slave slave;
    uint32_t age_us;
    uint8_t queued;
    struct waiting_frame {
        uint64_t arrived_us;
        movifb_can_frame frame;
    } queue[3];
} state;

static bool on_frame(void *user, const movifb_can_frame *frame)
{
    (void)user, (void)frame;
    return !rig.is_jammed;
}

static uint32_t input_age_us(void *user)
{
    (void)user;
    return state.age_us;
}

static void offer_input(void)
{
    uint32_t timeout_us = rig.values.sbus_timeout_ms * JUDGE_MS;
    for (size_t i = 0; i < state.queued; i++) {
        const movifb_can_frame *frame = &state.queue[i].frame;
        uint64_t arrived_us = state.queue[i].arrived_us;
        if (frame->id == OUTPUTS_ID && frame->length % 2 == 0) {
            judge_add(&state.court,
                      (judge_offer){.word = frame->data[1],
                                    .sent_us = arrived_us,
                                    .stale_us = arrived_us + judge_stall_us(timeout_us),
                                    .watch_us = timeout_us,
                                    .binds = true});
        }
        state.age_us = (uint32_t)(rig.now_us - arrived_us);
        movifb_sbus_slave_receive(&state.slave, frame);
        judge_finish_all(&state.court, 0, false);
    }
    memset(state.queue, 0, sizeof state.queue);
    state.age_us = state.queued = 0;
}

static uint32_t poll_slave(void)
{
    movifb_sbus_slave_poll(&state.slave);
    offer_input();
    return movifb_sbus_slave_poll(&state.slave);
}

static void rest(void)
{
    judge_rest(&state.court);
}

static void on_loss(void)
{
    judge_drive_heard_loss(&state.court);
}

static bool never_holds(bool holds)
{
    (void)holds;
    return false;
}

static bool send(const char *text)
{
    if (state.queued == MOVIFB_COUNT(state.queue)) {
        return false;
    }
    uint8_t bytes[10];
    size_t count = rig_hex(bytes, &text);
    struct waiting_frame *added = &state.queue[state.queued++];
    added->arrived_us = rig.now_us;
    added->frame.id = (uint32_t)bytes[0] << 8 | bytes[1];
    added->frame.length = (uint8_t)(count - 2);
    memcpy(added->frame.data, bytes + 2, count - 2);
    if (!rig.is_stalled) {
        offer_input();
    }
    return true;
}

static bool set_timeout(const char *milliseconds)
{
    uint32_t time_ms = (uint32_t)strtoul(milliseconds, NULL, 10);
    if (rig.is_stalled || time_ms == rig.values.sbus_timeout_ms) {
        return false;
    }
    rig.values.sbus_timeout_ms = time_ms;
    judge_change_watch(&state.court, JUDGE_OUTPUTS_WATCH, rig.is_running ? time_ms * JUDGE_MS : 0);
    return true;
}

static void start_slave(void)
{
    static const movifb_port port = {
        .now_us = rig_now_us, .send_frame = on_frame, .input_age_us = input_age_us};
    static movifb_sbus_slave_config config = {.port = &port, .address = 1};
    config.drive = rig_add_bus((bus){.state = &state,
                                     .state_bytes = sizeof state,
                                     .court = &state.court,
                                     .set_holding = never_holds,
                                     .offer_input = offer_input,
                                     .poll = poll_slave,
                                     .rest = rest,
                                     .on_loss = on_loss});
    judge_start(&state.court, rig.now_us);
    rig_require(movifb_sbus_slave_init(&state.slave, &config) == MOVIFB_OK,
                "the SBus slave does not start");
}

static const event sbus_events[] = {
    {"run", send, "000B 0006 05DC 0000"},
    {"stop", send, "000B 0000"},
    {"half a word", send, "000B 00"},
    {"store the mode", send, "020B 3200 0065 00000001"},
    {"read the ramp", send, "020B 3100 0064 00000000"},
    {"P815 = 500 ms", set_timeout, "500"},
    {"P815 = 5 s", set_timeout, "5000"},
    {"P815 = off", set_timeout, "0"},
    {0},
};

const target sbus_target = {.name = "sbus",
                            .start = start_slave,
                            .events = {sbus_events, loop_events, storage_events},
                            .openings = {"run"},
                            .depth = 8};
