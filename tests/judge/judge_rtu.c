#include "judge_rtu.h"

#include <string.h>

enum {
    MASTER = 0,
    DIAGNOSE = 8,
    WRITE_COILS = 15,
    WRITE = 16,
    READ_WRITE = 23,
    IDENTIFY = 43,
    EXCEPTION = 0x80,
    RESTART = 1,
    LISTEN_ONLY = 4,
    ALSO_CLEAR_LOG = 0xFF00
};

void judge_rtu_start(judge_rtu *bus, uint64_t now_us, const judge_map *map, const judge_line *line,
                     uint32_t timeout_us)
{
    memset(bus, 0, sizeof *bus);
    judge_start(&bus->court, now_us);
    bus->map = *map;
    bus->line = *line;
    bus->timeout_us = timeout_us;
}

void judge_rtu_set_timeout(judge_rtu *bus, uint32_t timeout_us)
{
    judge *court = &bus->court;
    if (timeout_us != bus->timeout_us) {
        bus->timeout_us = timeout_us;
        bool is_watched = judge_is_running(court) && !court->is_held; /* held ones have expired */
        judge_change_watch(court, JUDGE_OUTPUTS_WATCH, is_watched ? timeout_us : 0);
    }
}

static bool is_for_slave(const judge_rtu *bus)
{
    return bus->frame.head[0] == bus->line.address || bus->frame.head[0] == JUDGE_BROADCAST;
}

/* A slave that only listens could not be stopped, so that mode is a halt. */
static void read_diagnosis(judge_rtu *bus, const uint8_t *pdu)
{
    unsigned subfunction = judge_word_at(pdu + 1);
    unsigned data = judge_word_at(pdu + 3);
    if (subfunction == LISTEN_ONLY && data == 0) {
        judge_halt(&bus->court, true);
    } else if (subfunction == RESTART && (data == 0 || data == ALSO_CLEAR_LOG)) {
        judge_halt(&bus->court, false);
    }
}

static void read_request(judge_rtu *bus)
{
    const uint8_t *pdu = bus->frame.head + 1;
    size_t length = (size_t)bus->frame.length - 1 - JUDGE_CRC_BYTES;
    bool is_broadcast = bus->frame.head[0] == JUDGE_BROADCAST;
    if (pdu[0] == DIAGNOSE && length == 5 && !is_broadcast) {
        read_diagnosis(bus, pdu);
    }
    judge_write write = judge_read_pdu(&bus->map, pdu, length);
    if (write.kind != JUDGE_NO_OUTPUTS && (!is_broadcast || judge_may_broadcast(pdu[0]))) {
        judge_add(&bus->court,
                  (judge_offer){.source = MASTER,
                                .word = write.word,
                                .kept_bits = write.kept_bits,
                                .sent_us = bus->heard_us,
                                .stale_us = bus->heard_us + judge_stall_us(bus->timeout_us),
                                .watch_us = bus->timeout_us,
                                .binds = write.is_well_formed});
    }
}

static void end_frame(judge_rtu *bus)
{
    if (!bus->is_spoilt && judge_rtu_is_good(&bus->frame) && is_for_slave(bus)) {
        read_request(bus);
    }
    memset(&bus->frame, 0, sizeof bus->frame);
    memset(&bus->longer, 0, sizeof bus->longer);
    bus->is_spoilt = false;
}

static void hear_silence(judge_rtu *bus, uint64_t until_us)
{
    judge_finish_all(&bus->court, MASTER, false);
    if (until_us - bus->heard_us >= bus->line.silence_us) {
        end_frame(bus);
    }
}

/* No master sends a write whose byte count does not fit its quantity. */
static bool may_be_request(const judge_rtu_frame *frame)
{
    uint8_t function = frame->head[1];
    unsigned count_at = function == READ_WRITE ? 10 : 6;
    if ((function != WRITE_COILS && function != WRITE && function != READ_WRITE) ||
        frame->length <= count_at) {
        return true;
    }
    unsigned bits =
        judge_word_at(frame->head + count_at - 2) * (function == WRITE_COILS ? 1U : 16U);
    return frame->head[count_at] == (bits + 7) / 8;
}

static bool may_go_on(const judge_rtu_frame *frame)
{
    return frame->length != 0 && frame->length <= JUDGE_MOST_RTU_BYTES &&
           ((may_be_request(frame) && frame->length < judge_rtu_request_length(frame)) ||
            frame->length < judge_rtu_reply_length(frame));
}

static bool is_whole(const judge_rtu_frame *frame, bool may_be_reply)
{
    return judge_rtu_is_good(frame) &&
           (frame->length == judge_rtu_request_length(frame) ||
            (may_be_reply && frame->length == judge_rtu_reply_length(frame)));
}

/* A request inside what may yet be another slave's frame ends only with silence. If more bytes come
 * first, it cannot be told from that frame's data, and counts as no command, even if it is a stop.
 * Unit tests show that the drive then gets zeros. */
static bool end_by_length(judge_rtu *bus, uint8_t byte)
{
    if (may_go_on(&bus->longer)) {
        judge_rtu_append(&bus->longer, byte);
        bus->court.abstains |= is_whole(&bus->longer, true);
    }
    /* An exception is a reply, even with the slave's own address. */
    bool is_foreign = !is_for_slave(bus) ||
                      (bus->frame.head[0] == bus->line.address && (bus->frame.head[1] & EXCEPTION));
    bus->court.abstains |= is_foreign && bus->frame.head[1] == IDENTIFY;
    if (!is_whole(&bus->frame, is_foreign) || (!is_foreign && may_go_on(&bus->longer))) {
        return false;
    }
    judge_rtu_frame ended = bus->frame;
    end_frame(bus);
    if (is_foreign) {
        bus->longer = ended;
    }
    return true;
}

bool judge_rtu_byte(judge_rtu *bus, uint8_t byte, uint64_t arrived_us)
{
    hear_silence(bus, arrived_us);
    bus->is_spoilt |= bus->frame.length != 0 && bus->line.gap_us != 0 &&
                      arrived_us - bus->heard_us > bus->line.gap_us;
    bus->heard_us = arrived_us;
    judge_rtu_append(&bus->frame, byte);
    return bus->line.is_framed_by_length && !bus->is_spoilt && end_by_length(bus, byte);
}

void judge_rtu_bad_character(judge_rtu *bus, uint64_t arrived_us)
{
    hear_silence(bus, arrived_us);
    bus->heard_us = arrived_us;
    bus->is_spoilt = true;
}

void judge_rtu_poll(judge_rtu *bus)
{
    hear_silence(bus, bus->court.now_us);
}

void judge_rtu_rest(judge_rtu *bus)
{
    /* A frame that ends only now is one that the slave has slept through. */
    judge_rtu_poll(bus);
    judge_finish_all(&bus->court, MASTER, false);
    judge_rest(&bus->court);
}
