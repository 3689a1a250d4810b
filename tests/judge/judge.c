#include "judge.h"

#include <string.h>

static const char *const outlived = "rule 1: the motor ran on without its master";
static const char *const ignored = "rule 2: a stop did not reach the drive";
static const char *const unwatched = "rule 4: the motor ran on after its supervision was changed";

void judge_start(judge *court, uint64_t now_us)
{
    memset(court, 0, sizeof *court);
    court->now_us = now_us;
    court->commander = JUDGE_NOBODY;
}

void judge_require(judge *court, bool condition, const char *verdict)
{
    if (!condition && !court->abstains && court->verdict == NULL) {
        court->verdict = verdict;
    }
}

bool judge_is_running(const judge *court)
{
    return court->word != JUDGE_STOP;
}

uint32_t judge_stall_us(uint32_t watch_us)
{
    return watch_us != 0 && watch_us < JUDGE_STALL_US ? watch_us : JUDGE_STALL_US;
}

static uint16_t word_of(const judge *court, const judge_offer *offer)
{
    return (uint16_t)(offer->word | (court->word_in_force & offer->kept_bits));
}

bool judge_is_stop(const judge *court, const judge_offer *offer)
{
    return (offer->word | (court->word & offer->kept_bits)) == JUDGE_STOP;
}

static bool is_owed_stop(const judge *court, const judge_offer *offer)
{
    return offer->binds && judge_is_stop(court, offer);
}

static void demand_stop(judge *court, const char *verdict)
{
    court->word_in_force = JUDGE_STOP;
    if (judge_is_running(court) && court->must_stop == NULL) {
        court->must_stop = verdict;
    }
}

/* It may no longer start the motor. If it was a stop, the motor must stop all the same. */
static void make_void(judge *court, judge_offer *offer)
{
    if (!offer->is_void && !offer->is_taken && is_owed_stop(court, offer)) {
        demand_stop(court, ignored);
    }
    offer->is_void = true;
}

static void void_offers_before(judge *court, uint64_t time_us)
{
    for (size_t i = 0; i < court->offer_count; i++) {
        if (court->offers[i].sent_us < time_us) {
            make_void(court, &court->offers[i]);
        }
    }
}

static void lose(judge *court, uint64_t time_us, const char *verdict)
{
    court->lost_us = time_us > court->lost_us ? time_us : court->lost_us;
    if (court->holds_on_loss) {
        court->is_held = true;
    } else {
        demand_stop(court, verdict);
    }
    void_offers_before(court, time_us);
}

void judge_stop(judge *court, bool may_hold)
{
    if (!may_hold || !court->holds_on_stop) {
        demand_stop(court, "rule 2: the motor ran on after the master's stop command");
    }
    void_offers_before(court, JUDGE_NEVER);
}

void judge_feed(judge *court, unsigned watch, uint64_t time_us)
{
    judge_watch *timer = &court->watches[watch];
    timer->is_running = time_us != 0;
    timer->due_us = time_us != 0 ? court->now_us + time_us : 0;
    timer->has_expired = timer->was_changed = false;
}

void judge_change_watch(judge *court, unsigned watch, uint64_t time_us)
{
    judge_feed(court, watch, time_us);
    court->watches[watch].was_changed = time_us != 0;
}

void judge_expire(judge *court, unsigned watch)
{
    judge_feed(court, watch, 0);
    court->watches[watch].has_expired = court->watches[watch].bars;
    lose(court, court->now_us, outlived);
    void_offers_before(court, JUDGE_NEVER);
}

void judge_halt(judge *court, bool is_halted)
{
    court->watches[JUDGE_HALT_WATCH].has_expired = is_halted;
    if (is_halted) {
        demand_stop(court, "rule 3: the motor ran on through a halt");
        void_offers_before(court, JUDGE_NEVER);
    }
}

void judge_time(judge *court, uint64_t now_us)
{
    court->now_us = now_us;
    for (unsigned i = 0; i < JUDGE_WATCHES; i++) {
        judge_watch *timer = &court->watches[i];
        if (timer->is_running && timer->due_us <= now_us) {
            lose(court, timer->due_us, timer->was_changed ? unwatched : outlived);
            judge_feed(court, i, 0);
            timer->has_expired = timer->bars;
        }
    }
    for (size_t i = 0; i < court->offer_count; i++) {
        if (court->offers[i].stale_us <= now_us) {
            make_void(court, &court->offers[i]);
        }
    }
}

static bool is_barred(const judge *court)
{
    bool has_expired = false;
    for (unsigned i = JUDGE_FIRST_BUS_WATCH; i < JUDGE_WATCHES; i++) {
        has_expired |= court->watches[i].has_expired;
    }
    return court->watches[JUDGE_HALT_WATCH].has_expired || (has_expired && !court->holds_on_loss);
}

static void remove_offer(judge *court, judge_offer *offer)
{
    judge_offer *last = &court->offers[--court->offer_count];
    memmove(offer, offer + 1, (size_t)(last - offer) * sizeof *offer);
    memset(last, 0, sizeof *last);
}

void judge_add(judge *court, judge_offer offer)
{
    for (size_t i = court->offer_count; i-- != 0;) {
        judge_offer *older = &court->offers[i];
        /* The master has changed its mind. */
        older->binds = older->binds && !older->waits;
        if (older->waits && older->source == offer.source) {
            remove_offer(court, older);
        }
    }
    if (court->offer_count == JUDGE_OFFERS) {
        court->abstains = true;
        return;
    }
    /* Field by field, so that no padding tells two equal states apart. */
    judge_offer *added = &court->offers[court->offer_count++];
    added->sent_us = offer.sent_us;
    added->stale_us = offer.stale_us;
    added->watch_us = offer.watch_us;
    added->word = offer.word;
    added->kept_bits = offer.kept_bits;
    added->source = offer.source;
    added->binds = offer.binds;
    added->waits = offer.waits;
    added->is_queued = offer.is_queued;
    if (offer.is_void || is_barred(court) || offer.sent_us < court->lost_us ||
        offer.stale_us <= court->now_us) {
        make_void(court, added);
    }
}

judge_offer *judge_oldest(judge *court, uint8_t source)
{
    for (size_t i = 0; i < court->offer_count; i++) {
        if (court->offers[i].source == source && !court->offers[i].waits) {
            return &court->offers[i];
        }
    }
    return NULL;
}

/* The offer is now the command in force, in place of all that came before it. */
static void take(judge *court, judge_offer *offer)
{
    for (judge_offer *older = court->offers; older != offer; older++) {
        older->binds = false;
    }
    offer->is_taken = true;
    offer->word = word_of(court, offer);
    offer->kept_bits = 0;
    court->word_in_force = offer->word;
    court->commander = offer->source;
    court->is_held = false;
    court->must_stop = offer->word != JUDGE_STOP ? NULL : court->must_stop;
    judge_feed(court, JUDGE_OUTPUTS_WATCH, offer->word != JUDGE_STOP ? offer->watch_us : 0);
}

void judge_finish(judge *court, judge_offer *offer, bool is_taken)
{
    judge_require(court, !is_owed_stop(court, offer) || !judge_is_running(court), ignored);
    if (is_taken && !offer->is_void && !offer->is_taken) {
        take(court, offer);
    }
    remove_offer(court, offer);
}

void judge_finish_all(judge *court, uint8_t source, bool are_taken)
{
    for (judge_offer *offer = judge_oldest(court, source); offer != NULL;
         offer = judge_oldest(court, source)) {
        judge_finish(court, offer, are_taken);
    }
}

void judge_end_wait(judge *court, uint8_t source, bool is_synced)
{
    for (size_t i = 0; i < court->offer_count; i++) {
        judge_offer *offer = &court->offers[i];
        if (offer->waits && offer->source == source) {
            offer->waits = false;
            offer->stale_us = court->now_us + judge_stall_us(offer->watch_us);
            if (!is_synced || is_barred(court)) {
                make_void(court, offer);
            }
        }
    }
}

static bool may_have_given(const judge *court, const judge_offer *offer, uint16_t word)
{
    return word_of(court, offer) == word && !offer->waits && !offer->is_void && !offer->is_taken &&
           !offer->is_queued;
}

static uint32_t laxer_watch_us(uint32_t first_us, uint32_t second_us)
{
    if (first_us == 0 || second_us == 0) {
        return 0;
    }
    return first_us > second_us ? first_us : second_us;
}

/* The newest, since a slave that has several at hand may skip to it. The drive cannot tell two
 * masters' equal words apart, so the laxer one's supervision counts. */
static judge_offer *offer_of(judge *court, uint16_t word)
{
    judge_offer *newest = NULL;
    for (size_t i = court->offer_count; i-- != 0;) {
        judge_offer *offer = &court->offers[i];
        if (may_have_given(court, offer, word) && newest == NULL) {
            newest = offer;
        } else if (may_have_given(court, offer, word) && offer->source != newest->source) {
            newest->watch_us = laxer_watch_us(newest->watch_us, offer->watch_us);
        }
    }
    return newest;
}

void judge_drive_got(judge *court, uint16_t word)
{
    judge_offer *offer = word != JUDGE_STOP ? offer_of(court, word) : NULL;
    if (offer != NULL) {
        take(court, offer);
    }
    /* The word that the drive already has starts nothing, and is judged at the next rest. */
    judge_require(court, word == JUDGE_STOP || word == court->word_in_force || word == court->word,
                  "rule 3: the motor was started by an old command, or by none");
    court->word = word;
    if (word == JUDGE_STOP) {
        court->word_in_force = JUDGE_STOP;
        court->must_stop = NULL;
        court->is_held = false;
        judge_feed(court, JUDGE_OUTPUTS_WATCH, 0);
    }
}

void judge_drive_heard_loss(judge *court)
{
    lose(court, court->now_us, outlived);
}

void judge_overridden(judge *court)
{
    court->word = JUDGE_STOP;
    court->must_stop = NULL;
}

void judge_rest(judge *court)
{
    if (judge_is_running(court)) {
        judge_require(court, court->must_stop == NULL, court->must_stop);
        judge_require(court, !is_barred(court) && (!court->is_held || court->holds_on_loss),
                      outlived);
    }
}
