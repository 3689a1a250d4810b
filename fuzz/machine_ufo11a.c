/* The UFO11A, with an SBus master and two slaves, at addresses 1 and 2, on a bus of their own.
 * One judge follows the first output word from CANopen on to the SBus, and one follows each slave.
 */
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
    SBUS_FRAME, /* a stranger's, which the master hears */
    MAP_V2,     /* a movifb_ufo11a_map_v2 */
    MEANINGS    /* P873 to P875 of the first drive, and then of the second */
};

enum {
    SLAVES = MOVIFB_COUNT(bench.drives),
    MOST_ROUNDS = 64,
    REACTION_NONE = 0,
    IDS_PER_ADDRESS = 8,
    OUTPUTS_ID = 3,
    INDEX_MEANING_OF_PI1 = 8307
};

#define SLAVE_TIMEOUT_US (1000 * MS)

static const movifb_ufo11a_map first_map = {.count = 2, .routes = {{1, 3, 0, 0}, {2, 3, 3, 3}}};
static movifb_ufo11a gateway;
static movifb_sbus_master master;
static movifb_sbus_slave slaves[SLAVES];

static struct {
    movifb_can_frame queue[16];
    size_t queued;
    unsigned blocked_sends;
    bool is_cut, was_disturbed;
    judge courts[SLAVES];
    movifb_drive drives[SLAVES]; /* the bench's, with P873 to P875 in front */
    uint8_t meanings[SLAVES][MOVIFB_SBUS_WORDS];
    bool has_meanings;
    uint8_t judged_address; /* of the drive that gets the first output word, or 0 */
} sbus;

static judge *const court = &can_judge.court;

static bool is_outputs_for(const movifb_can_frame *frame, size_t address)
{
    return frame->id == address * IDS_PER_ADDRESS + OUTPUTS_ID;
}

static uint16_t first_word_of(const movifb_can_frame *frame)
{
    return (uint16_t)(frame->data[0] << 8 | frame->data[1]);
}

/* A drive that runs stays the judged one, so a new map must stop it. */
static void follow_map(void)
{
    if (judge_is_running(court)) {
        return;
    }
    sbus.judged_address = 0;
    for (size_t i = 0; i < gateway.map_v2.count && sbus.judged_address == 0; i++) {
        const movifb_ufo11a_route_v2 *route = &gateway.map_v2.routes[i];
        sbus.judged_address = route->output_word == 0 ? route->address : 0;
    }
}

static bool is_halting(uint8_t fault)
{
    return (fault >= 17 && fault <= 25) || fault == 37 || fault == 45;
}

static void follow_gateway(void)
{
    court->holds_on_loss = gateway.values.reaction == REACTION_NONE;
    judge_halt(court, is_halting(gateway.fault));
}

static bool on_sbus_frame(void *user, const movifb_can_frame *frame)
{
    (void)user;
    REQUIRE(frame->id <= 0x7FF && frame->length <= 8 && !frame->remote && !frame->extended);
    follow_map();
    if (is_outputs_for(frame, sbus.judged_address)) {
        judge_drive_got(court, first_word_of(frame));
    }
    if (sbus.blocked_sends != 0) {
        sbus.blocked_sends--;
        bench.has_backlog = true;
        return false;
    }
    if (sbus.queued == MOVIFB_COUNT(sbus.queue)) {
        return false;
    }
    sbus.queue[sbus.queued++] = *frame;
    return true;
}

static bool store_map(void *user, const movifb_ufo11a_map_v2 *map)
{
    (void)user;
    REQUIRE(map->format == MOVIFB_UFO11A_MAP_V2 && map->count <= MOVIFB_UFO11A_DRIVES);
    if (bench.drives[0].mode == FAILING_STORE) {
        return false;
    }
    if (map->count != gateway.map_v2.count ||
        memcmp(map->routes, gateway.map_v2.routes, map->count * sizeof *map->routes) != 0) {
        judge_stop(court, false);
    }
    return true;
}

static movifb_result on_access(void *user, movifb_access *access)
{
    const test_drive *drive = user;
    unsigned word = (unsigned)access->index - INDEX_MEANING_OF_PI1;
    if (sbus.has_meanings && word < MOVIFB_SBUS_WORDS && access->service == MOVIFB_READ) {
        access->value = sbus.meanings[drive - bench.drives][word];
        return MOVIFB_OK;
    }
    return movifb_drive_access(&drive->object, access);
}

static void on_drive_loss(test_drive *lost)
{
    judge_drive_heard_loss(lost->court);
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
        judge_start(&sbus.courts[i], bench.now_us);
        courts_add(&sbus.courts[i]);
        bench.drives[i].court = &sbus.courts[i];
        bench.drives[i].on_loss = on_drive_loss;
        sbus.drives[i] = bench.drives[i].object;
        sbus.drives[i].access = on_access;
        slave_configs[i] =
            (movifb_sbus_slave_config){&sbus_port, &sbus.drives[i], (uint8_t)(i + 1)};
        REQUIRE(movifb_sbus_slave_init(&slaves[i], &slave_configs[i]) == MOVIFB_OK);
    }
    config = (movifb_ufo11a_config){.port = port,
                                    .map = variant & 1 ? NULL : &first_map,
                                    .node_id = NODE_ID,
                                    .process_words = (uint8_t)(6 + variant / 8),
                                    .drives = &master,
                                    .drive_at = movifb_sbus_master_drive,
                                    .store_map_v2 = store_map};
    REQUIRE(movifb_ufo11a_init(&gateway, &config) == MOVIFB_OK);
    can_start_judge((judge_node){.packs_words = true}, gateway.pdos, MOVIFB_UFO11A_PDOS);
}

static void receive(const movifb_can_frame *frame)
{
    movifb_ufo11a_receive(&gateway, frame);
    follow_gateway();
}

static uint32_t sooner(uint32_t one_us, uint32_t other_us)
{
    return one_us < other_us ? one_us : other_us;
}

static void pass_to_slave(size_t slave, const movifb_can_frame *frame)
{
    if (is_outputs_for(frame, slave + 1)) {
        judge_add(&sbus.courts[slave], (judge_offer){.word = first_word_of(frame),
                                                     .sent_us = bench.now_us,
                                                     .stale_us = bench.now_us + SLAVE_TIMEOUT_US,
                                                     .watch_us = SLAVE_TIMEOUT_US,
                                                     .binds = true});
    }
    movifb_sbus_slave_receive(&slaves[slave], frame);
    judge_finish_all(&sbus.courts[slave], 0, false);
}

static uint32_t poll_all(void)
{
    bench.has_backlog = false;
    for (unsigned round = 0;; round++) {
        /* The scan asks a busy drive again and again, and frames take no time here. */
        if (round == MOST_ROUNDS) {
            REQUIRE(gateway.is_in_autosetup);
            bench.has_backlog = true;
            return MS;
        }
        uint32_t idle_us = movifb_ufo11a_poll(&gateway);
        follow_gateway();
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
                pass_to_slave(j, &sbus.queue[i]);
            }
        }
        sbus.queued = 0;
    }
}

static void on_event(uint8_t number, span data)
{
    movifb_ufo11a_map map = {0};
    movifb_ufo11a_map_v2 map_v2 = {0};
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
    case MAP_V2:
        data = take(&data, sizeof map_v2);
        memcpy(&map_v2, data.bytes, data.count);
        movifb_ufo11a_set_map_v2(&gateway, &map_v2);
        break;
    case MEANINGS:
        data = take(&data, sizeof sbus.meanings);
        memcpy(sbus.meanings, data.bytes, data.count);
        sbus.has_meanings = true;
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
    follow_gateway();
}

static void check(void)
{
    for (size_t i = 0; i < SLAVES; i++) {
        judge_rest(&sbus.courts[i]);
        /* A loss stops every word of every drive, if zeros can pass the SBus. */
        REQUIRE(!gateway.node.has_lost_master || court->holds_on_loss || sbus.was_disturbed ||
                drive_is_stopped(&bench.drives[i]));
    }
}

static void mend(void)
{
    /* A drive that reports an SBus timeout counts as missing. */
    for (size_t i = 0; i < SLAVES; i++) {
        bench.drives[i].inputs[0] = 0;
    }
    sbus.is_cut = false;
    sbus.blocked_sends = 0;
    movifb_ufo11a_set_fault(&gateway, 0);
    follow_gateway();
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
                                       .check = check,
                                       .mend = mend,
                                       .parameters = &gateway.parameters};
    canopen_run(&subject, input);
}
