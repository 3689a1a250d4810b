/* Puts SDO downloads together: a control word is an offer, and the rest may be set-up. */
#include <string.h>

#include "judge_canopen_parts.h"

enum {
    DOWNLOAD = 0x20,
    EXPEDITED = 0x02,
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
    FIRST_VENDOR_INDEX = 0x2000
};

static void forget_transfer(judge_canopen *bus)
{
    judge_finish_all(&bus->court, BY_SEGMENTS, false);
    memset(bus->gathered, 0, sizeof bus->gathered);
    bus->gathered_bytes = bus->next_in_block = 0;
    bus->awaits_block_end = false;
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

void judge_canopen_sdo_request(judge_canopen *bus, const uint8_t *data, uint32_t age_us)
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

void judge_canopen_sdo_reply(judge_canopen *bus, const uint8_t *reply)
{
    bool takes_segment = (reply[0] & ~TOGGLE) == SEGMENT_TAKEN || reply[0] == BLOCK_DOWNLOADED;
    follow_block(bus, reply);
    if (bus->write[0] != 0 && (takes_segment || memcmp(reply + 1, bus->write + 1, 3) == 0)) {
        if (takes_segment || reply[0] == DOWNLOADED) {
            judge_canopen_written(bus);
        }
        memset(bus->write, 0, sizeof bus->write);
    }
}
