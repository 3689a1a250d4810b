/* The gateway with an SBus master, and one SBus slave in front of the drive. */
#include <string.h>

#include "can_master.h"

#include "movifb/devices/ufo11a.h"

enum {
    HALTING_FAULT = 25,
    SPEED_LIKE_FAULT_91 = 0x5B20,
    REACTION_NONE = 0,
    REACTION_ZEROS = 10,
    SBUS_OUTPUTS_ID = 8 + 3
};

static const movifb_ufo11a_map first_map = {.count = 1, .routes = {{1, 3, 0, 0}}};
/* With these, the gateway cannot tell from the first input word that the drive is missing. */
static const movifb_ufo11a_map_v2 status_last_map = {
    .format = MOVIFB_UFO11A_MAP_V2, .count = 1, .routes = {{1, 0, 2, 3, 3, 3}}};
static const movifb_ufo11a_map_v2 no_status_map = {
    .format = MOVIFB_UFO11A_MAP_V2, .count = 1, .routes = {{1, 0, 3, 0, 1, 0}}};

static struct {
    can_wire wire;
    movifb_ufo11a gateway;
    movifb_sbus_master master;
    movifb_sbus_link link;
    movifb_sbus_slave slave;
    movifb_can_frame queue[4];
    uint8_t queued;
    bool is_cut, is_drive_lost, is_halted;
} state;

static judge *const court = &state.wire.judge.court;
static const movifb_drive *shared_drive;

static void follow_halt(void)
{
    judge_halt(court, state.is_halted || (state.is_cut && state.is_drive_lost));
}

/* What the gateway puts on the SBus is judged, since nothing can pass while that is cut. */
static bool on_sbus_frame(void *user, const movifb_can_frame *frame)
{
    (void)user;
    if (state.queued == MOVIFB_COUNT(state.queue)) {
        return false;
    }
    if (frame->id == SBUS_OUTPUTS_ID) {
        const uint16_t word = (uint16_t)(frame->data[0] << 8 | frame->data[1]);
        shared_drive->set_outputs(shared_drive->user, &word, 1);
    }
    state.queue[state.queued++] = *frame;
    return true;
}

static void ignore_outputs(void *user, const uint16_t *words, size_t count)
{
    (void)user, (void)words, (void)count;
}

/* Its speed looks like fault 91 whenever its status word lies elsewhere. */
static void get_inputs(void *user, uint16_t *words, size_t count)
{
    shared_drive->get_inputs(user, words, count);
    if (state.gateway.map_v2.routes[0].status_place != 1) {
        words[count - 1] = words[0];
        words[0] = SPEED_LIKE_FAULT_91;
    }
}

static void on_drive_event(void *user, movifb_event heard)
{
    (void)user;
    /* A drive that is not being served times out with any cable, which the gateway cannot know of.
     * Its next command is as new as one after power-up. */
    bool is_served = !state.is_halted && state.gateway.map.count != 0;
    state.is_drive_lost = heard == MOVIFB_EVENT_LOST && is_served;
    if (heard == MOVIFB_EVENT_LOST) {
        judge_halt(court, true);
    }
    follow_halt();
}

static uint32_t sooner(uint32_t one_us, uint32_t other_us)
{
    return one_us < other_us ? one_us : other_us;
}

static uint32_t poll_all(void)
{
    for (;;) {
        if (state.is_halted && state.gateway.fault == 0) { /* by reset node */
            state.is_halted = false;
            follow_halt();
        }
        uint32_t idle_us = movifb_sbus_slave_poll(&state.slave);
        idle_us = sooner(idle_us, movifb_ufo11a_poll(&state.gateway));
        idle_us = sooner(idle_us, movifb_sbus_master_poll(&state.master));
        if (state.queued == 0 && !can_offer_frame()) {
            return idle_us;
        }
        for (size_t i = 0; i < state.queued && !state.is_cut; i++) {
            movifb_sbus_master_receive(&state.master, &state.queue[i]);
            movifb_sbus_slave_receive(&state.slave, &state.queue[i]);
        }
        memset(state.queue, 0, sizeof state.queue);
        state.queued = 0;
    }
}

static bool set_holding(bool holds)
{
    return rig_write(&state.gateway.parameters, TIMEOUT_REACTION,
                     holds ? REACTION_NONE : REACTION_ZEROS);
}

static void start_gateway(void)
{
    static const movifb_port sbus_port = {.now_us = rig_now_us, .send_frame = on_sbus_frame};
    static const movifb_sbus_master_config master_config = {.port = &sbus_port,
                                                            .links = &state.link,
                                                            .link_count = 1,
                                                            .cycle_ms = 50,
                                                            .timeout_ms = 50};
    static movifb_drive drive;
    static const movifb_sbus_slave_config slave_config = {&sbus_port, &drive, 1};
    static const movifb_ufo11a_config config = {.port = &can_port,
                                                .map = &first_map,
                                                .node_id = NODE_ID,
                                                .process_words = 6,
                                                .drives = &state.master,
                                                .drive_at = movifb_sbus_master_drive};
    shared_drive = can_add_bus((bus){.state = &state,
                                     .state_bytes = sizeof state,
                                     .set_holding = set_holding,
                                     .poll = poll_all});
    drive = *shared_drive;
    drive.set_outputs = ignore_outputs;
    drive.get_inputs = get_inputs;
    drive.on_event = on_drive_event;
    rig_require(movifb_sbus_master_init(&state.master, &master_config) == MOVIFB_OK &&
                    movifb_sbus_slave_init(&state.slave, &slave_config) == MOVIFB_OK &&
                    movifb_ufo11a_init(&state.gateway, &config) == MOVIFB_OK,
                "the gateway does not start");
    can_start(&state.gateway.node, state.gateway.pdos, MOVIFB_UFO11A_PDOS,
              (judge_node){.packs_words = true});
}

static bool toggle_halt(const char *unused)
{
    (void)unused;
    if (rig.is_stalled) {
        return false;
    }
    state.is_halted = !state.is_halted;
    follow_halt();
    movifb_ufo11a_set_fault(&state.gateway, state.is_halted ? HALTING_FAULT : 0);
    return true;
}

static bool toggle_cable(const char *unused)
{
    (void)unused;
    state.is_cut = !state.is_cut;
    follow_halt();
    return true;
}

static bool change_map(const char *unused)
{
    (void)unused;
    if (rig.is_stalled || state.gateway.is_in_autosetup) {
        return false;
    }
    judge_stop(court, false);
    switch (state.gateway.map_v2.routes[0].status_place) {
    case 1:
        movifb_ufo11a_set_map_v2(&state.gateway, &status_last_map);
        break;
    case 0:
        movifb_ufo11a_set_map(&state.gateway, &first_map);
        break;
    default:
        movifb_ufo11a_set_map_v2(&state.gateway, &no_status_map);
    }
    return true;
}

static bool begin_autosetup(const char *unused)
{
    (void)unused;
    return !rig.is_stalled && movifb_ufo11a_autosetup(&state.gateway) == MOVIFB_OK;
}

static const event gateway_events[] = {
    {"RPDO 1 has no words", can_send, "0608 2F 0016 00 00000000"},
    {"RPDO 1 has one word", can_send, "0608 2F 0016 00 01000000"},
    {"RPDO 2 invalid", can_send, "0608 23 0114 01 08030080"},
    {"an SDO stores the ramp", can_send, "0608 23 9E21 01 07000000"},
    {"a halt comes or goes", toggle_halt, NULL},
    {"the SBus is cut or mended", toggle_cable, NULL},
    {"another map", change_map, NULL},
    {"autosetup", begin_autosetup, NULL},
    {0},
};

#define BY_HEARTBEAT "1016 = 500 ms, heartbeat, start, run, SYNC"
#define CUT_WITHOUT_STATUS                                                                         \
    ("another map, another map, start, run, SYNC, RPDO 2, the SBus is cut or mended")
#define HOLDING ("holding on or off, " BY_HEARTBEAT)

const target ufo11a_target = {.name = "ufo11a",
                              .start = start_gateway,
                              .events = {can_events, gateway_events, loop_events},
                              .openings = {"RPDO 1 at once, start, run", "start, run, SYNC",
                                           BY_HEARTBEAT, HOLDING, "another map, start, run, SYNC",
                                           CUT_WITHOUT_STATUS},
                              .depth = 4};
