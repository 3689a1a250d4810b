#include "pdo_data.h"

#include "../core/bytes.h"
#include "image.h"
#include "mapping.h"
#include "pdo.h"
#include "pdo_entry.h"
#include "pdo_params.h"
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

bool movifb_pdo_unpack_entries(const movifb_canopen_image *image, movifb_canopen_pdo *pdo)
{
    const movifb_params *params = image->drive->params;
    const uint8_t *at = pdo->frame.data;
    bool are_taken = true;
    follow_access(image, pdo);
    for (unsigned i = 0, count = pdo->count; i < count; i++) {
        uint32_t entry = pdo->entries[i];
        uint32_t value = entry_value(at, entry_bytes(entry));
        if (unpack_entry(image, params, pdo->resolved[i].target, entry, at, value) != MOVIFB_OK) {
            are_taken = false;
        }
        at += entry_bytes(entry);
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
