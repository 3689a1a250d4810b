/* The UFO11A, with an SBus master and two slaves, at addresses 1 and 2, on a bus of their own. */
#include <movifb/devices/ufo11a.h>
#include <movifb/movilink/words.h>
#include <string.h>

#include "canopen.h"

enum gateway_event {
    AUTOSETUP = 4,
    FAULT,      /* its number */
    MAP,        /* a movifb_ufo11a_map */
    CUT_SBUS,   /* 01 loses every frame, and 00 ends that */
    BLOCK_SBUS, /* this many sends are refused */
    SBUS_FRAME  /* a stranger's, which the master hears */
};

enum {
    SLAVES = MOVIFB_COUNT(bench.drives),
    MOST_ROUNDS = 64
};

static const movifb_ufo11a_map first_map = {.count = 2, .routes = {{1, 3, 0, 0}, {2, 3, 3, 3}}};
static movifb_ufo11a gateway;
static movifb_sbus_master master;
static movifb_sbus_slave slaves[SLAVES];

static struct {
    movifb_can_frame queue[16];
    size_t queued;
    unsigned blocked_sends;
    bool is_cut, was_disturbed, has_refused;
} sbus;

static bool on_sbus_frame(void *user, const movifb_can_frame *frame)
{
    (void)user;
    REQUIRE(frame->id <= 0x7FF && frame->length <= 8 && !frame->remote && !frame->extended);
    if (sbus.blocked_sends != 0) {
        sbus.blocked_sends--;
        sbus.has_refused = true;
        return false;
    }
    if (sbus.queued == MOVIFB_COUNT(sbus.queue)) {
        return false;
    }
    sbus.queue[sbus.queued++] = *frame;
    return true;
}

static bool store_map(void *user, const movifb_ufo11a_map *map)
{
    (void)user;
    REQUIRE(map->count <= MOVIFB_UFO11A_DRIVES);
    return bench.drives[0].mode != FAILING_STORE;
}

static void power_up(const movifb_port *port, uint8_t variant)
{
    static const movifb_port sbus_port = {.now_us = bench_now_us, .send_frame = on_sbus_frame};
    static movifb_sbus_link links[4];
    static const movifb_sbus_master_config master_config = {
        .port = &sbus_port, .links = links, .link_count = MOVIFB_COUNT(links)};
    static movifb_sbus_slave_config slave_configs[SLAVES];
    static movifb_ufo11a_config config;
    memset(&sbus, 0, sizeof sbus);
    REQUIRE(movifb_sbus_master_init(&master, &master_config) == MOVIFB_OK);
    for (unsigned i = 0; i < SLAVES; i++) {
        slave_configs[i] =
            (movifb_sbus_slave_config){&sbus_port, &bench.drives[i].object, (uint8_t)(i + 1)};
        REQUIRE(movifb_sbus_slave_init(&slaves[i], &slave_configs[i]) == MOVIFB_OK);
    }
    config = (movifb_ufo11a_config){.port = port,
                                    .map = variant & 1 ? NULL : &first_map,
                                    .node_id = NODE_ID,
                                    .process_words = (uint8_t)(6 + variant / 8),
                                    .drives = &master,
                                    .drive_at = movifb_sbus_master_drive,
                                    .store_map = store_map};
    REQUIRE(movifb_ufo11a_init(&gateway, &config) == MOVIFB_OK);
}

static void receive(const movifb_can_frame *frame)
{
    movifb_ufo11a_receive(&gateway, frame);
}

static uint32_t sooner(uint32_t one_us, uint32_t other_us)
{
    return one_us < other_us ? one_us : other_us;
}

static bool has_backlog(void)
{
    return sbus.has_refused;
}

static uint32_t poll_all(void)
{
    sbus.has_refused = false;
    for (unsigned round = 0;; round++) {
        REQUIRE(round < MOST_ROUNDS);
        uint32_t idle_us = movifb_ufo11a_poll(&gateway);
        idle_us = sooner(idle_us, movifb_sbus_master_poll(&master));
        for (size_t i = 0; i < SLAVES; i++) {
            idle_us = sooner(idle_us, movifb_sbus_slave_poll(&slaves[i]));
        }
        if (sbus.queued == 0) {
            return idle_us;
        }
        for (size_t i = 0; i < sbus.queued && !sbus.is_cut; i++) {
            movifb_sbus_master_receive(&master, &sbus.queue[i]);
            for (size_t j = 0; j < SLAVES; j++) {
                movifb_sbus_slave_receive(&slaves[j], &sbus.queue[i]);
            }
        }
        sbus.queued = 0;
    }
}

static void on_event(uint8_t number, span data)
{
    movifb_ufo11a_map map = {0};
    movifb_can_frame frame = can_frame_of(data);
    switch (number) {
    case AUTOSETUP:
        movifb_ufo11a_autosetup(&gateway);
        break;
    case FAULT:
        movifb_ufo11a_set_fault(&gateway, (uint8_t)take_number(&data, 1));
        break;
    case MAP:
        data = take(&data, sizeof map);
        memcpy(&map, data.bytes, data.count);
        movifb_ufo11a_set_map(&gateway, &map);
        break;
    case CUT_SBUS:
        sbus.is_cut = take_number(&data, 1) != 0;
        sbus.was_disturbed = true;
        break;
    case BLOCK_SBUS:
        sbus.blocked_sends = take_number(&data, 1);
        sbus.was_disturbed = true;
        break;
    default:
        movifb_sbus_master_receive(&master, &frame);
    }
}

/* Zeros cannot pass a disturbed SBus. Then the drive's own timeout of 1 s must stop it. */
static bool is_safe(void)
{
    movifb_access reaction = {.index = MOVIFB_SEW_INDEX_TIMEOUT_REACTION, .service = MOVIFB_READ};
    REQUIRE(movifb_drive_access(&gateway.parameters, &reaction) == MOVIFB_OK);
    for (size_t i = 0; reaction.value != 0 && i < SLAVES; i++) {
        const test_drive *drive = &bench.drives[i];
        bool may_run = sbus.was_disturbed && bench.now_us - drive->delivered_us <= 1000 * MS;
        if (!may_run && !drive_is_stopped(drive)) {
            return false;
        }
    }
    return true;
}

static void mend(void)
{
    sbus.is_cut = false;
    sbus.blocked_sends = 0;
    movifb_ufo11a_set_fault(&gateway, 0);
    bench_wait(3000 * MS);
    REQUIRE(!gateway.is_in_autosetup);
    REQUIRE(movifb_ufo11a_set_map(&gateway, &first_map) == MOVIFB_OK);
    bench_wait(20 * MS);
    sbus.was_disturbed = false;
}

void fuzz_ufo11a(span input)
{
    static const can_device subject = {.node = &gateway.node,
                                       .power_up = power_up,
                                       .receive = receive,
                                       .poll = poll_all,
                                       .event = on_event,
                                       .is_safe = is_safe,
                                       .has_backlog = has_backlog,
                                       .mend = mend,
                                       .parameters = &gateway.parameters};
    canopen_run(&subject, input);
}
