#include "pdo_data.h"

#include "../core/bytes.h"
#include "../core/table.h"
#include "image.h"
#include "mapping.h"
#include "objects.h"
#include "pdo.h"
#include "pdo_params.h"
#include "profile.h"
#include "wire.h"

void movifb_pdo_pack_entries(const movifb_canopen_image *image, movifb_canopen_pdo *pdo)
{
    uint8_t *at = pdo->frame.data;
    follow_values(image, pdo);
    for (unsigned i = 0, count = pdo->count; i < count; i++) {
        const void *source = pdo->resolved[i].source;
        unsigned bytes = entry_bytes(pdo->entries[i]);
        if (source == NULL) {
            movifb_pdo_read_param(image, pdo->entries[i], at);
        } else if (bytes == sizeof(uint16_t)) {
            store_le16(at, *(const uint16_t *)source);
        } else if (bytes == sizeof(uint32_t)) {
            uint32_t bits = 0;
            memcpy(&bits, source, sizeof bits); /* it may be a float */
            store_le32(at, bits);
        } else {
            *at = *(const uint8_t *)source;
        }
        at += bytes;
    }
}

static uint32_t get_value(const uint8_t *at, unsigned bytes)
{
    if (bytes == sizeof(uint16_t)) {
        return get_le16(at);
    }
    return bytes == sizeof(uint32_t) ? get_le32(at) : *at;
}

/* For a process word, a dummy, or a parameter that has no target. */
static movifb_result write_by_index(const movifb_canopen_image *image, uint32_t entry,
                                    const uint8_t *bytes)
{
    uint16_t index = entry_index(entry);
    uint16_t *word = word_at(&image->outputs, index);
    if (word != NULL) {
        *word = get_le16(bytes);
    } else if (index >= INDEX_FIRST_PARAM) {
        return movifb_pdo_write_param(image, entry, bytes);
    }
    return MOVIFB_OK;
}

bool movifb_pdo_unpack_entries(const movifb_canopen_image *image, movifb_canopen_pdo *pdo)
{
    const movifb_params *params = image->drive->params;
    const uint8_t *at = pdo->frame.data;
    bool are_taken = true;
    if (image->drive->access != NULL) { /* a target holds for any set of values */
        follow_values(image, pdo);
    }
    for (unsigned i = 0, count = pdo->count; i < count; i++) {
        unsigned bytes = entry_bytes(pdo->entries[i]);
        uint32_t value = get_value(at, bytes);
        at += bytes;
        if (pdo->of_profile >> i & 1) {
            are_taken &=
                image->profile->calls->take(image->profile, pdo->resolved[i].object, value);
            continue;
        }
        const movifb_param *param = pdo->resolved[i].target;
        if (param != NULL && has_value(params, param, bytes, value)) {
            continue;
        }
        movifb_result result = param != NULL
                                   ? movifb_params_write_cyclic(params, param, bytes, value)
                                   : write_by_index(image, pdo->entries[i], at - bytes);
        are_taken &= result == MOVIFB_OK;
    }
    return are_taken;
}

uint32_t movifb_pdo_get_output(const uint8_t *bytes, unsigned place, uint32_t entry)
{
    uint8_t value[sizeof(uint32_t)] = {0};
    movifb_canopen_copy_bits(value, 0, bytes, place, entry_bits(entry));
    return get_le32(value);
}

bool movifb_pdo_changes_outputs(const movifb_canopen_image *image, const movifb_canopen_pdo *pdo,
                                const uint8_t *bytes)
{
    for (unsigned i = 0, place = 0; i < pdo->count; place += entry_bits(pdo->entries[i++])) {
        uint32_t value = 0;
        if (movifb_can_image_get_output(image, entry_index(pdo->entries[i]), &value) &&
            value != movifb_pdo_get_output(bytes, place, pdo->entries[i])) {
            return true;
        }
    }
    return false;
}

unsigned movifb_pdo_place_of(const movifb_canopen_pdo *pdo, uint16_t index)
{
    unsigned place = 0;
    unsigned last = NOWHERE; /* of one that is mapped twice, the one that counts */
    for (unsigned i = 0; carries_data(pdo) && i < pdo->count; i++) {
        if (entry_index(pdo->entries[i]) == index) {
            last = place;
        }
        place += entry_bits(pdo->entries[i]);
    }
    return last;
}
