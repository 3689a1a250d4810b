/* Sorts the frames, and follows NMT, the heartbeats, the RPDOs and SYNC. */
#include "judge_canopen.h"

#include <string.h>

#include "judge_canopen_parts.h"

enum {
    NMT = 0x000,
    SDO_REPLY = 0x580,
    SDO_REQUEST = 0x600,
    ERROR_CONTROL = 0x700,
    LSS_REQUEST = 0x7E5,
    CONFIGURE_ID = 0x11,
    ACTIVATE_RATE = 0x15,
    START = 1,
    STOP = 2,
    PRE_OPERATIONAL = 0x80,
    RESET_COMMUNICATION = 0x82
};

static void end_deadlines(judge_canopen *bus)
{
    for (unsigned watch = FIRST_RPDO; watch < END_OF_WATCHES; watch++) {
        judge_feed(&bus->court, watch, 0);
    }
    bus->waiting_rpdos = 0;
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

static void show_life(judge_canopen *bus, unsigned watch)
{
    if (judge_canopen_time_us(bus, watch) != 0) {
        judge_feed(&bus->court, watch, judge_canopen_time_us(bus, watch));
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
        if (bus->setup.consumers[i] >> 16 != node_id || judge_canopen_time_us(bus, watch) == 0) {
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

static void on_sync(judge_canopen *bus, bool has_counter)
{
    if (bus->setup.sync_counter != 0 && !has_counter) {
        return;
    }
    judge_feed(&bus->court, SYNC_PERIOD,
               bus->is_started ? judge_canopen_sync_limit_us(&bus->setup) : 0);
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
        judge_canopen_sdo_request(bus, frame->data, age_us);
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

void judge_canopen_sent(judge_canopen *bus, const movifb_can_frame *frame, bool is_sent)
{
    if (frame->id == (uint32_t)ERROR_CONTROL + bus->node->node_id && frame->data[0] == 0) {
        bus->is_mute = !is_sent;
    }
    if (frame->id == (uint32_t)SDO_REPLY + bus->node->node_id) {
        judge_canopen_sdo_reply(bus, frame->data);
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
