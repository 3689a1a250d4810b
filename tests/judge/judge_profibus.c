#include "judge_profibus_parts.h"

#include <string.h>

uint16_t judge_weg_word(uint16_t word)
{
    const unsigned remote_and_enabled = 0x12;
    const unsigned run_or_jog = 0x09;
    return (word & remote_and_enabled) == remote_and_enabled && (word & run_or_jog) != 0;
}

uint16_t judge_profidrive_word(uint16_t word)
{
    const unsigned in_operation = 0x040F;
    return (word & in_operation) == in_operation;
}

void judge_profibus_start(judge_profibus *bus, uint64_t now_us, const judge_dp_device *device)
{
    memset(bus, 0, sizeof *bus);
    judge_start(&bus->court, now_us);
    bus->device = device;
}

static void stop_if_commanding(judge_profibus *bus, uint8_t source)
{
    judge *court = &bus->court;
    /* A master whose outputs have ended stops nothing by saying so again, as a stopped PLC does. */
    bool says_it_again =
        !(source & BY_RECORD) && !bus->masters[source].sends_outputs && !judge_is_running(court);
    judge_end_wait(court, source, false);
    if (court->commander == source && !says_it_again) {
        judge_stop(court, true);
    }
    if (!(source & BY_RECORD)) {
        bus->masters[source].sends_outputs = false;
    }
    for (size_t i = 0; i < court->offer_count; i++) {
        court->offers[i].is_void |= court->offers[i].source == source;
    }
}

static bool others_are_dead(const judge_profibus *bus, uint8_t source)
{
    for (uint8_t i = 0; i < (uint8_t)JUDGE_MASTERS; i++) {
        const judge_dp_master *other = &bus->masters[i];
        if (i != source && other->has_prm && bus->rested_us < other->heard_us + JUDGE_DEAD_US) {
            return false;
        }
    }
    return true;
}

static void on_set_prm(judge_profibus *bus, const request *asked)
{
    judge_dp_master *master = &bus->masters[asked->source];
    const uint8_t *prm = asked->data;
    if (asked->length < 7 || (prm[0] & UNLOCK)) {
        master->has_prm = master->has_cfg = master->must_get_in = false;
        /* One that is too short ends data exchange, but is no command to end a hold. */
        if (asked->length >= 7 || !bus->court.is_held) {
            stop_if_commanding(bus, asked->source);
        }
    } else if (prm[0] & LOCK) {
        uint32_t base_ms = asked->length >= 10 && (prm[7] & WD_BASE_1MS) ? 1 : 10;
        uint32_t watchdog_us = prm[0] & WD_ON ? base_ms * prm[1] * prm[2] * JUDGE_MS : 0;
        master->has_new_watchdog |= watchdog_us != master->watchdog_us;
        master->watchdog_us = watchdog_us;
        master->modes = prm[0];
        master->groups = prm[6];
        master->has_prm = true;
        master->must_get_in = bus->trusts_start_ups && bus->unpolled == 0 &&
                              others_are_dead(bus, asked->source) && !master->has_cfg;
        if (!(prm[0] & SYNC_REQ)) {
            master->is_synced = false;
            judge_end_wait(&bus->court, asked->source, false);
        }
    }
}

static unsigned area_bytes(unsigned count, bool in_words)
{
    return (count + 1) * (in_words ? 2 : 1);
}

/* A new start-up ends every mode of the old one. */
static void on_chk_cfg(judge_profibus *bus, const request *asked)
{
    judge_dp_master *master = &bus->masters[asked->source];
    unsigned bytes = 0;
    unsigned modules = 0;
    for (const uint8_t *at = asked->data; at < asked->data + asked->length; at++) {
        unsigned before = bytes;
        if (*at & 0x20) {
            bytes += area_bytes(*at & 0x0FU, *at & 0x40);
        } else if (!(*at & 0x10)) {
            bool has_outputs = (*at & 0x80) && at + 1 < asked->data + asked->length;
            bytes += has_outputs ? area_bytes(at[1] & 0x3FU, at[1] & 0x40) : 0;
            at += (*at >> 7) + (*at >> 6 & 1) + (*at & 0x0F);
        }
        modules += bytes != before;
    }
    master->output_bytes = (uint8_t)bytes;
    master->has_channel = modules == 2 && (bus->device->has_channel_module ||
                                           (bus->device->has_pkw && asked->data[0] == 0xF3));
    master->has_cfg = master->has_prm;
    master->is_synced = master->is_cleared = master->sends_outputs = false;
    judge_end_wait(&bus->court, asked->source, false);
}

static void on_global_control(judge_profibus *bus, const request *asked)
{
    judge_dp_master *master = &bus->masters[asked->source];
    const uint8_t *data = asked->data;
    if (asked->length != 2 || !master->has_cfg || (data[1] != 0 && !(data[1] & master->groups))) {
        return;
    }
    master->must_get_in = false;
    master->is_cleared = (data[0] & CLEAR) != 0;
    if (master->is_cleared) {
        stop_if_commanding(bus, asked->source);
        stop_if_commanding(bus, asked->source | BY_RECORD);
    }
    if (data[0] & (SYNC | UNSYNC)) {
        master->is_synced = !(data[0] & UNSYNC) && (master->modes & SYNC_REQ);
        judge_end_wait(&bus->court, asked->source, true);
    }
}

static void on_data_exchange(judge_profibus *bus, const request *asked)
{
    judge *court = &bus->court;
    judge_dp_master *master = &bus->masters[asked->source];
    size_t skipped = master->has_channel ? 8 : 0;
    if (asked->length == 0 && master->output_bytes != 0) {
        stop_if_commanding(bus, asked->source);
    }
    master->must_get_in &= asked->length == master->output_bytes;
    master->sends_outputs =
        master->has_cfg && !master->is_cleared && asked->length == master->output_bytes;
    if (!master->has_cfg || asked->length != master->output_bytes || asked->length < skipped + 2) {
        return;
    }
    bool waits = master->is_synced && !master->is_cleared;
    uint32_t life_us = waits ? master->watchdog_us : judge_stall_us(master->watchdog_us);
    judge_offer *older = judge_oldest(court, asked->source);
    if (older != NULL && older->word == control_word(bus, asked->data + skipped) && !waits) {
        older->binds = false; /* the same again, which keeps the list short */
        judge_finish(court, older, false);
    }
    judge_add(court, (judge_offer){.source = asked->source,
                                   .word = control_word(bus, asked->data + skipped),
                                   .sent_us = court->now_us,
                                   .stale_us = life_us != 0 ? court->now_us + life_us : JUDGE_NEVER,
                                   .watch_us = master->watchdog_us,
                                   .binds = court->commander == asked->source,
                                   .waits = waits,
                                   .is_void = master->is_cleared});
    master->has_new_outputs |= waits;
    bus->has_offered = true;
}

static void on_service(judge_profibus *bus, const request *asked)
{
    if (asked->sap == DATA_EXCHANGE) {
        on_data_exchange(bus, asked);
    } else if (asked->sap == SET_PRM) {
        on_set_prm(bus, asked);
    } else if (asked->sap == CHK_CFG) {
        on_chk_cfg(bus, asked);
    } else if (asked->sap == RESOURCE_MANAGER && asked->length >= 6) {
        uint32_t timeout_10ms = word_at(asked->data + 4);
        uint32_t *timeout_us = &bus->masters[asked->source].send_timeout_us;
        timeout_10ms = timeout_10ms > 100 ? timeout_10ms : 100;
        /* The longest, since the master may have two connections. */
        *timeout_us = timeout_10ms * 10000 > *timeout_us ? timeout_10ms * 10000 : *timeout_us;
    } else if (asked->sap == MS1 ||
               (asked->sap <= FIRST_CLASS_2 && asked->sap > FIRST_CLASS_2 - JUDGE_CLASS_2_SAPS)) {
        judge_profibus_record(bus, asked);
    }
}

static uint32_t digest(const uint8_t *bytes, size_t count)
{
    uint32_t sum = 1;
    for (size_t i = 0; i < count; i++) {
        sum = sum * 31 + bytes[i];
    }
    return sum;
}

/* Only these can give the command to a master that does not have the slave. */
static bool may_begin_command(const judge_profibus *bus, const request *asked)
{
    if (asked->sap == SET_PRM) {
        return asked->length >= 7 && (asked->data[0] & (LOCK | UNLOCK)) == LOCK;
    }
    return asked->sap <= RESOURCE_MANAGER && bus->device->command_parameter != 0;
}

/* A retry that differs from its request is no telegram that a master sends. A slave runs it only
 * if it has forgotten the request in a timeout, which the judge may not have heard of. */
static bool is_retry(judge_profibus *bus, const request *asked, const uint8_t *body, size_t length)
{
    uint32_t mark = 0x10000U | (body[1] & (unsigned)ADDRESS) << 8 | (body[2] & (unsigned)FCB);
    uint32_t content = digest(body + 3, length - 3) + (body[2] & (unsigned)FUNCTION);
    bool repeats = (body[2] & FCV) && mark == bus->last_request;
    bus->court.abstains |= repeats && content != bus->last_content && may_begin_command(bus, asked);
    bus->last_request = body[2] & (FCV | FCB) ? mark : 0;
    bus->last_content = repeats ? bus->last_content : content;
    return repeats;
}

/* False if it is a reply, or if a SAP is missing or is a segment address. */
static bool read_request(request *asked, const uint8_t *body, size_t length)
{
    size_t header = 3U + (body[0] >> 7) + (body[1] >> 7);
    if (length < header || (body[2] & KIND) != REQUEST || (body[1] & ADDRESS) == BROADCAST) {
        return false;
    }
    asked->source = (uint8_t)((body[1] & ADDRESS) - JUDGE_FIRST_MASTER);
    asked->sap = body[0] & HAS_SAP ? body[3] : (uint8_t)DATA_EXCHANGE;
    asked->data = body + header;
    asked->length = length - header;
    return header == 3 || (body[3] | body[header - 1]) <= HIGHEST_SAP;
}

static bool expects_reply(unsigned function)
{
    return function == SDA_LOW || function == SDA_HIGH || function == MULTICAST_SRD ||
           function >= SRD_LOW;
}

static void on_srd(judge_profibus *bus, const request *asked, bool repeats)
{
    if (asked->source >= JUDGE_MASTERS) {
        bus->court.abstains |= may_begin_command(bus, asked);
        return;
    }
    bus->masters[asked->source].heard_us = bus->court.now_us;
    bus->masters[asked->source].is_unpolled = true;
    bus->asker = asked->source;
    bus->asked_sap = asked->sap;
    bus->awaits_reply = !repeats;
    if (!repeats) {
        on_service(bus, asked);
    }
}

void judge_profibus_request(judge_profibus *bus, const uint8_t *body, size_t length)
{
    request asked = {0};
    unsigned function = body[2] & FUNCTION;
    bus->awaits_reply = bus->has_offered = false;
    bus->record_offers = 0;
    if (!read_request(&asked, body, length)) {
        return;
    }
    if (function == SDN_LOW || function == SDN_HIGH) {
        if (asked.sap == GLOBAL_CONTROL && asked.source < JUDGE_MASTERS) {
            on_global_control(bus, &asked);
        }
    } else if (expects_reply(function) && (body[0] & ADDRESS) != BROADCAST) {
        bool repeats = is_retry(bus, &asked, body, length);
        if ((function == SRD_LOW || function == SRD_HIGH) && !((body[0] ^ body[1]) & HAS_SAP)) {
            on_srd(bus, &asked, repeats);
        }
    }
}

static void on_exchange_reply(judge_profibus *bus, bool is_refused)
{
    judge *court = &bus->court;
    judge_dp_master *master = &bus->masters[bus->asker];
    judge_require(court, !is_refused || !master->must_get_in,
                  "rule 6: a dead master kept a live one from command");
    if (is_refused) {
        judge_offer *offer = &court->offers[court->offer_count - 1];
        if (offer->binds && offer->word == JUDGE_STOP) {
            judge_stop(court, false);
        }
        offer->is_void = true;
        master->has_new_outputs = master->sends_outputs = false;
        return;
    }
    master->must_get_in = false;
    bus->unpolled++;
    judge_require(court, bus->unpolled < MOST_UNPOLLED,
                  "rule 1: the slave looks healthy, though nothing reaches the drive");
}

void judge_profibus_reply(judge_profibus *bus, const uint8_t *frame, size_t length)
{
    if (!bus->awaits_reply) {
        return;
    }
    bus->awaits_reply = false;
    if (bus->asked_sap == DATA_EXCHANGE && bus->has_offered && !bus->court.abstains) {
        on_exchange_reply(bus, length > 1 && frame[0] == SD1);
    } else if (bus->asked_sap == RESOURCE_MANAGER) {
        judge_profibus_initiate_reply(bus, frame);
    } else if (length > 1 && frame[0] == SD1 && !bus->court.abstains) {
        /* The slave has not taken the record, so a command that follows is somebody else's. */
        for (size_t i = 1; i <= bus->record_offers && i <= bus->court.offer_count; i++) {
            bus->court.offers[bus->court.offer_count - i].is_void = true;
        }
    }
}

void judge_profibus_restart(judge_profibus *bus)
{
    bus->last_request = 0;
    for (uint8_t source = 0; source < (uint8_t)JUDGE_MASTERS; source++) {
        bus->masters[source].must_get_in = false;
        stop_if_commanding(bus, source);
    }
}

void judge_profibus_loss(judge_profibus *bus)
{
    bus->last_request = 0;
    for (size_t i = 0; i < JUDGE_MASTERS; i++) {
        bus->masters[i].sends_outputs = false;
    }
    judge_drive_heard_loss(&bus->court);
}

/* A slave has no clock in receive, so what was heard counts from the poll that follows. */
static void rest_master(judge_profibus *bus, uint8_t source)
{
    judge *court = &bus->court;
    judge_dp_master *master = &bus->masters[source];
    judge_finish_all(court, source, court->commander == source || court->commander == JUDGE_NOBODY);
    if ((court->commander & ~BY_RECORD) == source && court->word_in_force != JUDGE_STOP) {
        if (master->has_new_outputs) {
            judge_feed(court, JUDGE_OUTPUTS_WATCH, master->watchdog_us);
        } else if (master->has_new_watchdog) {
            judge_change_watch(court, JUDGE_OUTPUTS_WATCH, master->watchdog_us);
        }
    }
    for (size_t i = 0; i < court->offer_count; i++) {
        judge_offer *offer = &court->offers[i];
        if (offer->source == source && (master->has_new_watchdog || master->has_new_outputs)) {
            offer->watch_us = master->watchdog_us;
            offer->stale_us = offer->watch_us != 0 ? court->now_us + offer->watch_us : JUDGE_NEVER;
        } else if (offer->source == (source | BY_RECORD) && master->has_new_watchdog) {
            offer->watch_us = master->watchdog_us;
        }
    }
    master->heard_us = master->is_unpolled ? court->now_us : master->heard_us;
    master->must_get_in &= court->now_us == master->heard_us;
    master->has_new_outputs = master->has_new_watchdog = master->is_unpolled = false;
    judge_offer *record = judge_oldest(court, source | BY_RECORD);
    if (record != NULL && (record->is_taken || record->is_void)) {
        judge_finish(court, record, false);
    }
}

void judge_profibus_rest(judge_profibus *bus)
{
    bus->unpolled = bus->record_offers = 0;
    bus->has_offered = false; /* a reply that waits for minTsdr comes after its offer has ended */
    bus->rested_us = bus->court.now_us;
    for (size_t i = 0; i < JUDGE_CLASS_2_SAPS; i++) {
        uint64_t *heard_us = &bus->class_2_heard_us[i];
        *heard_us = *heard_us == UNPOLLED ? bus->court.now_us : *heard_us;
    }
    for (uint8_t source = 0; source < (uint8_t)JUDGE_MASTERS; source++) {
        rest_master(bus, source);
    }
    judge_rest(&bus->court);
}
