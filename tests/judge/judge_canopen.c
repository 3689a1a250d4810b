#include "judge_canopen.h"

#include <string.h>

#define INVALID UINT32_C(0x80000000)

enum {
    NMT = 0x000,
    SYNC = 0x080,
    SDO_REPLY = 0x580,
    SDO_REQUEST = 0x600,
    ERROR_CONTROL = 0x700,
    LSS_REQUEST = 0x7E5,
    CAN_ID = 0x7FF,
    CONFIGURE_ID = 0x11,
    ACTIVATE_RATE = 0x15,
    START = 1,
    STOP = 2,
    PRE_OPERATIONAL = 0x80,
    RESET_COMMUNICATION = 0x82,
    DOWNLOAD = 0x20,
    EXPEDITED = 0x02,
    HAS_SIZE = 0x01,
    LAST_SEGMENT = 0x01,
    TOGGLE = 0x10,
    SEGMENT_TAKEN = 0x20,
    DOWNLOADED = 0x60,
    ABORT = 0x80,
    BLOCK_DOWNLOAD = 0xC0,
    BLOCK_END = 0xC1,
    LAST_IN_BLOCK = 0x80,
    BLOCK_OPENED = 0xA4,
    BLOCK_TAKEN = 0xA2,
    BLOCK_DOWNLOADED = 0xA1,
    FIRST_VENDOR_INDEX = 0x2000,
    LAST_SYNCHRONOUS = 240
};

enum watch {
    BUS_OFF = JUDGE_FIRST_BUS_WATCH,
    LIFE,
    FIRST_CONSUMER,
    FIRST_RPDO = FIRST_CONSUMER + JUDGE_CONSUMERS,
    END_OF_WATCHES = FIRST_RPDO + JUDGE_RPDOS,
    SYNC_PERIOD = END_OF_WATCHES
};

/* An offer's source is its RPDO's position, or one of these. */
enum {
    BY_SDO = JUDGE_RPDOS,
    BY_SEGMENTS
};

static uint32_t number_at(const uint8_t *bytes, unsigned count)
{
    uint32_t number = 0;
    while (count-- != 0) {
        number = number << 8 | bytes[count];
    }
    return number;
}

static void end_deadlines(judge_canopen *bus)
{
    for (unsigned watch = FIRST_RPDO; watch < END_OF_WATCHES; watch++) {
        judge_feed(&bus->court, watch, 0);
    }
    bus->waiting_rpdos = 0;
}

static void forget_transfer(judge_canopen *bus)
{
    judge_finish_all(&bus->court, BY_SEGMENTS, false);
    memset(bus->gathered, 0, sizeof bus->gathered);
    bus->gathered_bytes = bus->next_in_block = 0;
    bus->awaits_block_end = false;
}

void judge_canopen_stored(judge_canopen *bus, bool has_objects)
{
    memcpy(&bus->saved, &bus->setup, sizeof bus->saved);
    if (!has_objects) {
        memset(&bus->saved, 0, sizeof bus->saved);
        memcpy(bus->saved.rpdos, bus->node->rpdos, sizeof bus->saved.rpdos);
        bus->saved.sync_id = SYNC;
    }
}

static void reset(judge_canopen *bus)
{
    memcpy(&bus->setup, &bus->saved, sizeof bus->setup);
    memset(bus->write, 0, sizeof bus->write);
    bus->next_in_block = 0;
    judge_feed(&bus->court, SYNC_PERIOD, 0);
    bus->is_mute = true;
    bus->begun_watches = 0;
    for (unsigned watch = LIFE; watch < FIRST_RPDO; watch++) {
        judge_feed(&bus->court, watch, 0);
    }
}

void judge_canopen_describe(judge_node *node, const movifb_canopen_pdo *rpdos, size_t count)
{
    for (size_t i = 0; i < JUDGE_RPDOS; i++) {
        judge_rpdo *rpdo = &node->rpdos[i];
        memset(rpdo, 0, sizeof *rpdo);
        rpdo->id = INVALID;
        if (i < count) {
            rpdo->id = rpdos[i].id;
            rpdo->deadline_ms = rpdos[i].event_ms;
            rpdo->type = rpdos[i].type;
            rpdo->count = rpdos[i].count;
            memcpy(rpdo->entries, rpdos[i].entries, sizeof rpdo->entries);
        }
    }
}

void judge_canopen_start(judge_canopen *bus, uint64_t now_us, const judge_node *node)
{
    memset(bus, 0, sizeof *bus);
    judge_start(&bus->court, now_us);
    bus->node = node;
    for (unsigned watch = BUS_OFF; watch < FIRST_RPDO; watch++) {
        bus->court.watches[watch].bars = true;
    }
    judge_canopen_stored(bus, false);
    reset(bus);
}

/* The time that the master has set for a watch, or 0. */
static uint64_t time_us_of(const judge_canopen *bus, unsigned watch)
{
    if (watch == LIFE) {
        return bus->setup.heartbeat_ms == 0
                   ? (uint64_t)bus->setup.guard_ms * bus->setup.life_factor * JUDGE_MS
                   : 0;
    }
    if (watch < FIRST_RPDO) {
        uint32_t entry = bus->setup.consumers[watch - FIRST_CONSUMER];
        return entry >> 16 != 0 ? (entry & 0xFFFF) * JUDGE_MS : 0;
    }
    const judge_rpdo *rpdo = &bus->setup.rpdos[watch - FIRST_RPDO];
    return (rpdo->id & INVALID) || rpdo->count == 0 ? 0 : rpdo->deadline_ms * JUDGE_MS;
}

static void show_life(judge_canopen *bus, unsigned watch)
{
    if (time_us_of(bus, watch) != 0) {
        judge_feed(&bus->court, watch, time_us_of(bus, watch));
        bus->begun_watches |= UINT32_C(1) << watch;
    }
}

static void on_nmt(judge_canopen *bus, uint8_t command)
{
    if (command == START) {
        bus->is_started = true;
    } else if (command == STOP || (command >= PRE_OPERATIONAL && command <= RESET_COMMUNICATION)) {
        bus->is_started = false;
        judge_stop(&bus->court, false);
        judge_feed(&bus->court, JUDGE_OUTPUTS_WATCH, 0);
        end_deadlines(bus);
        judge_feed(&bus->court, SYNC_PERIOD, 0);
        bus->next_in_block = command == STOP ? 0 : bus->next_in_block;
        if (command > PRE_OPERATIONAL) {
            reset(bus);
        }
    }
}

static void on_heartbeat(judge_canopen *bus, uint32_t node_id, uint8_t state)
{
    for (unsigned i = 0; i < JUDGE_CONSUMERS; i++) {
        unsigned watch = FIRST_CONSUMER + i;
        if (bus->setup.consumers[i] >> 16 != node_id || time_us_of(bus, watch) == 0) {
            continue;
        }
        if (state != 0) {
            show_life(bus, watch);
        } else if (bus->court.watches[watch].is_running || judge_is_running(&bus->court)) {
            judge_expire(&bus->court, watch);
            end_deadlines(bus);
        }
    }
}

static void offer(judge_canopen *bus, judge_offer outputs, uint32_t age_us, uint32_t life_us)
{
    outputs.sent_us = bus->court.now_us - age_us;
    outputs.stale_us = life_us != 0 ? outputs.sent_us + life_us : JUDGE_NEVER;
    outputs.is_void = !bus->is_started || age_us >= JUDGE_STALL_US;
    judge_add(&bus->court, outputs);
}

/* Any outputs end a hold, and show that the master knows what is in force. */
static void note_outputs(judge_canopen *bus)
{
    bus->court.is_held = false;
    judge_feed(&bus->court, JUDGE_OUTPUTS_WATCH, 0);
}

static void on_rpdo(judge_canopen *bus, uint8_t number, const movifb_can_frame *frame,
                    uint32_t age_us)
{
    const judge_rpdo *rpdo = &bus->setup.rpdos[number];
    int control_bit = -1;
    unsigned bits = 0;
    unsigned words_before = 0;
    for (unsigned i = 0; i < number; i++) {
        words_before += bus->setup.rpdos[i].count;
    }
    for (unsigned i = 0; i < rpdo->count; i++) {
        bool is_control = bus->node->packs_words
                              ? words_before + i == 0
                              : rpdo->entries[i] >> 16 == bus->node->control_index;
        control_bit = is_control ? (int)bits : control_bit;
        bits += bus->node->packs_words ? 16 : rpdo->entries[i] & 0xFF;
    }
    if (bits == 0 || bits > 8U * frame->length) {
        return;
    }
    bool waits = rpdo->type <= LAST_SYNCHRONOUS;
    if (waits) {
        bus->waiting_rpdos = (uint8_t)(bus->waiting_rpdos | 1U << number);
    } else if (bus->is_started) {
        show_life(bus, FIRST_RPDO + number);
        note_outputs(bus);
    }
    if (control_bit >= 0) {
        uint64_t data = (uint64_t)number_at(frame->data + 4, 4) << 32 | number_at(frame->data, 4);
        offer(bus,
              (judge_offer){.source = number,
                            .word = (uint16_t)(data >> control_bit),
                            .binds = true,
                            .waits = waits},
              age_us, waits ? rpdo->deadline_ms * JUDGE_MS : JUDGE_STALL_US);
    }
}

/* The period watches outputs only if some RPDO needs SYNC. */
static uint64_t sync_limit_us(const judge_setup *setup)
{
    for (const judge_rpdo *rpdo = setup->rpdos; rpdo != setup->rpdos + JUDGE_RPDOS; rpdo++) {
        if (!(rpdo->id & INVALID) && rpdo->count != 0 && rpdo->type <= LAST_SYNCHRONOUS) {
            return (uint64_t)setup->sync_period_us * 3 / 2;
        }
    }
    return 0;
}

static void on_sync(judge_canopen *bus, bool has_counter)
{
    if (bus->setup.sync_counter != 0 && !has_counter) {
        return;
    }
    judge_feed(&bus->court, SYNC_PERIOD, bus->is_started ? sync_limit_us(&bus->setup) : 0);
    for (uint8_t number = 0; number < (uint8_t)JUDGE_RPDOS; number++) {
        if (bus->waiting_rpdos >> number & 1) {
            show_life(bus, FIRST_RPDO + number);
            note_outputs(bus);
        }
    }
    for (uint8_t number = 0; number < (uint8_t)JUDGE_RPDOS; number++) {
        judge_end_wait(&bus->court, number, true);
    }
    bus->waiting_rpdos = 0;
}

static void gather(judge_canopen *bus, const uint8_t *data, unsigned length)
{
    for (unsigned i = 0; i < length && bus->gathered_bytes < 4; i++) {
        bus->gathered[4 + bus->gathered_bytes++] = data[1 + i];
    }
}

/* The word of a segmented write is as old as the segment that carries it. */
static void on_segment(judge_canopen *bus, const uint8_t *data, unsigned length, bool is_last,
                       uint32_t age_us)
{
    judge *court = &bus->court;
    uint32_t index = number_at(bus->gathered + 1, 2);
    bool had_word = bus->gathered_bytes >= 2;
    if (index == 0) {
        return;
    }
    gather(bus, data, length);
    if (index < FIRST_VENDOR_INDEX) {
        if (is_last) {
            memcpy(bus->write, bus->gathered, sizeof bus->write);
        }
        return;
    }
    if (index == bus->node->control_index && !had_word && bus->gathered_bytes >= 2) {
        offer(bus,
              (judge_offer){.source = BY_SEGMENTS,
                            .word = (uint16_t)number_at(bus->gathered + 4, 2),
                            .is_queued = true},
              age_us, JUDGE_STALL_US);
    }
    judge_offer *gathered = judge_oldest(court, BY_SEGMENTS);
    if (gathered != NULL && is_last) {
        judge_offer whole = *gathered;
        whole.is_queued = false;
        whole.source = BY_SDO;
        judge_finish(court, gathered, false);
        judge_add(court, whole);
    }
    note_outputs(bus);
}

static void on_expedited_word(judge_canopen *bus, const uint8_t *data, uint32_t age_us)
{
    offer(bus,
          (judge_offer){.source = BY_SDO,
                        .word = (uint16_t)number_at(data + 4, 2),
                        .binds = data[0] == 0x2B && data[3] == 0},
          age_us, JUDGE_STALL_US);
}

/* In order or not, a segment may be a stop from a client that has started afresh. */
static void in_block(judge_canopen *bus, const uint8_t *data, uint32_t age_us)
{
    if ((data[0] & ~LAST_IN_BLOCK) == bus->next_in_block) {
        bus->next_in_block++;
        bus->awaits_block_end = (data[0] & LAST_IN_BLOCK) != 0;
        on_segment(bus, data, 7, false, age_us);
    }
    if (data[0] == 0x2B && number_at(data + 1, 2) == bus->node->control_index) {
        on_expedited_word(bus, data, age_us);
    }
    if (data[0] >= bus->block_segments) {
        bus->next_in_block = 0; /* until the node has answered */
    }
}

static void on_sdo(judge_canopen *bus, const uint8_t *data, uint32_t age_us)
{
    uint16_t index = (uint16_t)number_at(data + 1, 2);
    if (bus->next_in_block != 0 && data[0] != ABORT) {
        in_block(bus, data, age_us);
        return;
    }
    if (bus->awaits_block_end && (data[0] & 0xE1) == BLOCK_END) {
        unsigned length = 7 - (data[0] >> 2 & 7U);
        memset(bus->gathered + 4 + (length < 4 ? length : 4), 0, length < 4 ? 4 - length : 0);
        on_segment(bus, data, 0, true, age_us);
        return;
    }
    if (data[0] < DOWNLOAD) {
        on_segment(bus, data, 7 - (data[0] >> 1 & 7U), data[0] & LAST_SEGMENT, age_us);
        return;
    }
    forget_transfer(bus);
    if ((data[0] & 0xE1) == BLOCK_DOWNLOAD) {
        bus->court.abstains |= bus->is_mute; /* no reply will show whether the block is open */
        bus->gathered[0] = BLOCK_DOWNLOAD;
        memcpy(bus->gathered + 1, data + 1, 3);
    }
    if ((data[0] & 0xE0) != DOWNLOAD) {
        return;
    }
    if (!(data[0] & EXPEDITED)) {
        bus->gathered[0] = DOWNLOAD;
        memcpy(bus->gathered + 1, data + 1, 3);
    } else if (index < FIRST_VENDOR_INDEX) {
        memcpy(bus->write, data, sizeof bus->write);
    } else if (index == bus->node->control_index && !bus->node->packs_words) {
        on_expedited_word(bus, data, age_us);
    } else {
        note_outputs(bus);
    }
}

static void on_lss(judge_canopen *bus, const uint8_t *data)
{
    bus->court.abstains |= data[0] == CONFIGURE_ID && data[1] != bus->node->node_id;
    bus->is_mute |= data[0] == ACTIVATE_RATE;
}

void judge_canopen_frame(judge_canopen *bus, const movifb_can_frame *frame, uint32_t age_us)
{
    uint32_t id = frame->id;
    uint32_t node_id = bus->node->node_id;
    /* A write whose answer waited for room may have been taken or not. */
    bus->court.abstains |= bus->write[0] != 0 && bus->is_mute;
    memset(bus->write, 0, sizeof bus->write);
    if (frame->extended) {
        return;
    }
    if (frame->remote) {
        if (id == ERROR_CONTROL + node_id && frame->length <= 1) {
            show_life(bus, LIFE);
        }
    } else if (id == NMT) {
        if (frame->length == 2 && (frame->data[1] == 0 || frame->data[1] == node_id)) {
            on_nmt(bus, frame->data[0]);
        }
    } else if (id == LSS_REQUEST && frame->length == 8) {
        on_lss(bus, frame->data);
    } else if (id > ERROR_CONTROL && frame->length == 1) {
        on_heartbeat(bus, id - ERROR_CONTROL, frame->data[0]);
    } else if (id == SDO_REQUEST + node_id && frame->length == 8) {
        on_sdo(bus, frame->data, age_us);
    } else if (id == bus->setup.sync_id && frame->length <= 1) {
        on_sync(bus, frame->length == 1);
    } else {
        for (uint8_t number = 0; number < (uint8_t)JUDGE_RPDOS; number++) {
            if ((bus->setup.rpdos[number].id & (INVALID | CAN_ID)) == id) {
                on_rpdo(bus, number, frame, age_us);
            }
        }
    }
}

/* Returns the watch that the object belongs to, or 0. */
static unsigned take_rpdo_write(judge_canopen *bus, unsigned index, unsigned subindex,
                                uint32_t value)
{
    unsigned number = index % 0x200;
    if (number >= JUDGE_RPDOS) {
        return 0;
    }
    judge_rpdo *rpdo = &bus->setup.rpdos[number];
    const judge_rpdo before = *rpdo;
    if (index >= 0x1600 && subindex == 0) {
        rpdo->count = (uint8_t)value;
    } else if (index >= 0x1600 && subindex <= JUDGE_ENTRIES) {
        rpdo->entries[subindex - 1] = value;
    } else if (subindex == 1) {
        rpdo->id = value;
    } else if (subindex == 2) {
        rpdo->type = (uint8_t)value;
    } else if (subindex == 5) {
        rpdo->deadline_ms = (uint16_t)value;
    }
    if ((rpdo->id & INVALID) || rpdo->type > LAST_SYNCHRONOUS || rpdo->count != before.count) {
        judge_end_wait(&bus->court, (uint8_t)number, false);
        bus->waiting_rpdos = (uint8_t)(bus->waiting_rpdos & ~(1U << number));
    }
    for (size_t i = 0; rpdo->deadline_ms != before.deadline_ms && i < bus->court.offer_count; i++) {
        bus->court.offers[i].stale_us = JUDGE_NEVER;
    }
    return FIRST_RPDO + number;
}

static unsigned take_write(judge_canopen *bus, unsigned index, unsigned subindex, uint32_t value)
{
    if (index == 0x1016 && subindex >= 1 && subindex <= JUDGE_CONSUMERS) {
        bus->setup.consumers[subindex - 1] = value;
        return FIRST_CONSUMER + subindex - 1;
    }
    switch (index) {
    case 0x1005:
        bus->setup.sync_id = value & CAN_ID;
        return 0;
    case 0x1006:
        bus->setup.sync_period_us = value;
        return 0;
    case 0x1019:
        bus->setup.sync_counter = (uint8_t)value;
        return 0;
    case 0x100C:
        bus->setup.guard_ms = (uint16_t)value;
        return LIFE;
    case 0x100D:
        bus->setup.life_factor = (uint8_t)value;
        return LIFE;
    case 0x1017:
        bus->setup.heartbeat_ms = (uint16_t)value;
        return LIFE;
    default:
        return index >= 0x1400 && index < 0x1800 ? take_rpdo_write(bus, index, subindex, value) : 0;
    }
}

static void on_written(judge_canopen *bus)
{
    judge *court = &bus->court;
    const uint8_t *write = bus->write;
    const judge_canopen before = *bus;
    unsigned size = write[0] & HAS_SIZE ? 4 - (write[0] >> 2 & 3U) : 4;
    unsigned watch = take_write(bus, number_at(write + 1, 2), write[3], number_at(write + 4, size));
    if (bus->setup.sync_period_us != before.setup.sync_period_us) {
        judge_change_watch(court, SYNC_PERIOD,
                           judge_is_running(court) ? sync_limit_us(&bus->setup) : 0);
    } else if (sync_limit_us(&bus->setup) == 0 ||
               (number_at(write + 1, 2) == 0x1006 && !judge_is_running(court))) {
        judge_feed(court, SYNC_PERIOD, 0);
    }
    if (watch == 0 ||
        (time_us_of(bus, watch) == time_us_of(&before, watch) &&
         memcmp(bus->setup.consumers, before.setup.consumers, sizeof bus->setup.consumers) == 0 &&
         bus->setup.guard_ms == before.setup.guard_ms &&
         bus->setup.life_factor == before.setup.life_factor)) {
        return;
    }
    bool is_running = judge_is_running(court);
    bool only_loses_its_rpdo = watch >= FIRST_RPDO && time_us_of(bus, watch) == 0 &&
                               bus->setup.rpdos[watch - FIRST_RPDO].deadline_ms != 0;
    bool has_begun = watch < FIRST_RPDO && (bus->begun_watches >> watch & 1);
    if (only_loses_its_rpdo && is_running && court->watches[watch].is_running) {
        /* That does not turn the supervision of its words off. */
        judge_change_watch(court, JUDGE_OUTPUTS_WATCH, time_us_of(&before, watch));
    }
    judge_change_watch(court, watch, is_running || has_begun ? time_us_of(bus, watch) : 0);
}

static void follow_block(judge_canopen *bus, const uint8_t *reply)
{
    bool is_download = bus->gathered[0] == BLOCK_DOWNLOAD;
    if (is_download && (reply[0] == BLOCK_OPENED || reply[0] == BLOCK_TAKEN)) {
        bus->block_segments = reply[reply[0] == BLOCK_OPENED ? 4 : 2];
        bus->next_in_block = !bus->awaits_block_end;
    } else if (reply[0] == ABORT) {
        bus->next_in_block = 0;
    }
}

void judge_canopen_sent(judge_canopen *bus, const movifb_can_frame *frame, bool is_sent)
{
    if (frame->id == (uint32_t)ERROR_CONTROL + bus->node->node_id && frame->data[0] == 0) {
        bus->is_mute = !is_sent;
    }
    if (frame->id == (uint32_t)SDO_REPLY + bus->node->node_id) {
        follow_block(bus, frame->data);
    }
    bool takes_segment =
        (frame->data[0] & ~TOGGLE) == SEGMENT_TAKEN || frame->data[0] == BLOCK_DOWNLOADED;
    if (frame->id == (uint32_t)SDO_REPLY + bus->node->node_id && bus->write[0] != 0 &&
        (takes_segment || memcmp(frame->data + 1, bus->write + 1, 3) == 0)) {
        if (takes_segment || frame->data[0] == DOWNLOADED) {
            on_written(bus);
        }
        memset(bus->write, 0, sizeof bus->write);
    }
}

void judge_canopen_report(judge_canopen *bus, movifb_can_state state)
{
    if (state == MOVIFB_CAN_BUS_OFF && !bus->court.watches[BUS_OFF].has_expired) {
        judge_expire(&bus->court, BUS_OFF);
        end_deadlines(bus);
    } else if (state == MOVIFB_CAN_ACTIVE || state == MOVIFB_CAN_PASSIVE) {
        judge_feed(&bus->court, BUS_OFF, 0);
    }
}

void judge_canopen_loss(judge_canopen *bus)
{
    judge_drive_heard_loss(&bus->court);
    for (unsigned watch = FIRST_RPDO; watch < END_OF_WATCHES; watch++) {
        judge_feed(&bus->court, watch, 0);
    }
}

void judge_canopen_rest(judge_canopen *bus)
{
    for (unsigned source = 0; source <= BY_SDO; source++) {
        judge_finish_all(&bus->court, (uint8_t)source, false);
    }
    judge_rest(&bus->court);
}
