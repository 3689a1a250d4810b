/* The RPDOs: which one a frame is for, the frames that are due, and their deadlines. Whether
 * outputs may flow is not decided here. */
#ifndef MOVIFB_SRC_CANOPEN_RPDOS_H
#define MOVIFB_SRC_CANOPEN_RPDOS_H

#include <string.h>

#include "movifb/canopen/node.h"

/* After the identifier or the mapping of any RPDO has changed. */
void movifb_rpdos_index(movifb_canopen_rpdos *rpdos);

/* The RPDOs are a hash table, whose buckets lie in the first of them. The number of buckets is
 * odd, which spreads identifiers evenly whether they lie 1 or 0x100 apart. */
static inline movifb_canopen_pdo *bucket_of(const movifb_canopen_rpdos *rpdos, uint32_t id)
{
    return rpdos->first + (unsigned)id % rpdos->bucket_count;
}

static inline movifb_canopen_pdo *rpdo_from(movifb_canopen_pdo *pdo, uint32_t id)
{
    while (pdo != NULL && pdo->frame.id != id) {
        pdo = pdo->next_in_bucket;
    }
    return pdo;
}

/* The RPDOs with this identifier, one after another, and then NULL. */
static inline movifb_canopen_pdo *first_rpdo(const movifb_canopen_rpdos *rpdos, uint32_t id)
{
    return rpdos->bucket_count != 0 ? rpdo_from(bucket_of(rpdos, id)->first_in_bucket, id) : NULL;
}

static inline movifb_canopen_pdo *next_rpdo(const movifb_canopen_pdo *pdo, uint32_t id)
{
    return rpdo_from(pdo->next_in_bucket, id);
}

/* Keeps a frame's bytes, and makes the RPDO due. */
static inline void keep_frame(movifb_canopen_pdo *pdo, const uint8_t *bytes)
{
    memcpy(pdo->frame.data, bytes, sizeof pdo->frame.data);
    pdo->is_due = true;
}

/* The same, with what that means to its deadline and to other RPDOs. */
void movifb_rpdos_keep(movifb_canopen_rpdos *rpdos, movifb_canopen_pdo *pdo, const uint8_t *bytes,
                       uint32_t age_us);

/* These three take those that are due from `first` up to `end`. */
void movifb_rpdos_meet_deadlines(movifb_canopen_rpdos *rpdos, movifb_canopen_pdo *first,
                                 const movifb_canopen_pdo *end);
/* Returns whether there was any. */
bool movifb_rpdos_unpack(movifb_canopen_rpdos *rpdos, movifb_canopen_pdo *first,
                         const movifb_canopen_pdo *end);
void movifb_rpdos_drop(movifb_canopen_rpdos *rpdos, movifb_canopen_pdo *first,
                       const movifb_canopen_pdo *end);

/* Whether it is due, and would change an output. */
bool movifb_rpdos_awaits_change(const movifb_canopen_rpdos *rpdos, const movifb_canopen_pdo *pdo);

/* The first that carries this object, or NULL. */
const movifb_canopen_pdo *movifb_rpdos_carrier(const movifb_canopen_rpdos *rpdos, uint16_t index);

/* Puts a newer value of the output that an entry names into the frames that are due, so that none
 * brings an older back. */
void movifb_rpdos_supersede(movifb_canopen_rpdos *rpdos, uint32_t entry, uint32_t value);

/* On a change of the NMT state: forgets frames and errors, and ends the deadlines. */
void movifb_rpdos_restart(movifb_canopen_rpdos *rpdos);

static inline void forget_frames(movifb_canopen_pdo *pdo)
{
    pdo->is_due = pdo->is_short = pdo->is_refused = false;
}

/* Runs the deadlines. Returns bits of news.h. */
unsigned movifb_rpdos_poll(movifb_canopen_rpdos *rpdos);

/* The longest deadline, or 0. */
unsigned movifb_rpdos_longest_ms(const movifb_canopen_rpdos *rpdos);

#endif
