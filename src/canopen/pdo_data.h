/* Between a PDO's bytes and what they stand for. Each PDO here carries data. */
#ifndef MOVIFB_SRC_CANOPEN_PDO_DATA_H
#define MOVIFB_SRC_CANOPEN_PDO_DATA_H

#include "movifb/canopen/node.h"

#include "../core/bytes.h"
#include "profile.h"
#include "wire.h"

/* Fills a TPDO's frame. The input words must be up to date. */
void movifb_pdo_pack_entries(const movifb_canopen_image *image, movifb_canopen_pdo *pdo);

/* Applies the frame of an RPDO that has none of a profile's objects. False if a value has been
 * refused; the rest is applied all the same, since a stop may be beside it. */
bool movifb_pdo_unpack_entries(const movifb_canopen_image *image, movifb_canopen_pdo *pdo);

/* The same for any RPDO whose entries are whole. */
static inline bool unpack_whole_entries(const movifb_canopen_image *image, movifb_canopen_pdo *pdo)
{
    return pdo->of_profile != 0 ? image->profile->calls->rpdos->unpack(image, pdo)
                                : movifb_pdo_unpack_entries(image, pdo);
}

/* These two pack and unpack more quickly, for a PDO that has `words`. */

static inline void pack_words(movifb_canopen_pdo *pdo)
{
    const uint16_t *word = pdo->words;
    uint8_t *at = pdo->frame.data;
    const uint8_t *end = at + pdo->frame.length;
    do {
        store_le16(at, *word++);
        at += sizeof *word;
    } while (at != end);
}

static inline void unpack_words(const movifb_canopen_pdo *pdo)
{
    uint16_t *word = pdo->words;
    const uint16_t *end = word + pdo->count;
    const uint8_t *at = pdo->frame.data;
    do {
        *word++ = get_le16(at);
        at += sizeof *word;
    } while (word != end);
}

/* Whether these bytes for an RPDO would change an output. */
bool movifb_pdo_changes_outputs(const movifb_canopen_image *image, const movifb_canopen_pdo *pdo,
                                const uint8_t *bytes);

enum {
    NOWHERE = 0xFF
};

/* At which bit of an RPDO's frame an output begins, or NOWHERE. This one takes any RPDO. */
unsigned movifb_pdo_place_of(const movifb_canopen_pdo *pdo, uint16_t index);

uint32_t movifb_pdo_get_output(const uint8_t *bytes, unsigned place, uint32_t entry);

#endif
