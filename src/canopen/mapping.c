#include "mapping.h"

#include "../core/table.h"
#include "image.h"
#include "objects.h"
#include "pdo.h"
#include "profile.h"
#include "wire.h"

static const movifb_param *param_of(const movifb_canopen_image *image, uint32_t entry)
{
    return movifb_can_image_param(image, entry_index(entry), entry_subindex(entry));
}

static uint16_t *word_of(const movifb_canopen_image *image, const movifb_canopen_pdo *pdo,
                         uint32_t entry)
{
    return word_at(pdo->is_tpdo ? &image->inputs : &image->outputs, entry_index(entry));
}

static bool allows_param(const movifb_canopen_pdo *pdo, const movifb_param *param)
{
    bool has_direction =
        pdo->is_tpdo ? !(param->flags & MOVIFB_WRITE_ONLY) : (param->flags & MOVIFB_WRITABLE) != 0;
    return has_direction && (param->flags & MOVIFB_MAPPABLE);
}

unsigned movifb_mapping_whole_bits(const movifb_canopen_image *image, const movifb_canopen_pdo *pdo,
                                   uint32_t entry)
{
    const movifb_param *param = param_of(image, entry);
    uint16_t index = entry_index(entry);
    if (param != NULL) {
        return allows_param(pdo, param) ? 8 * movifb_param_value_bytes(param) : 0;
    }
    if (is_of_profile(image, index)) {
        unsigned bits = 0;
        image->profile->calls->resolve(image->profile, pdo->is_tpdo, entry, &bits);
        return bits;
    }
    if (entry_subindex(entry) != 0) {
        return 0;
    }
    if (word_of(image, pdo, entry) != NULL) {
        return WORD_BITS;
    }
    if (pdo->is_tpdo) {
        return index == INDEX_ERROR_REGISTER ? 8 : 0;
    }
    /* A dummy's index is its type. */
    return index >= MOVIFB_I8 && index <= MOVIFB_U32 ? 8U * movifb_type_bytes((uint8_t)index) : 0;
}

static bool is_whole(const movifb_canopen_image *image, const movifb_canopen_pdo *pdo,
                     uint32_t entry)
{
    return entry_bits(entry) != 0 &&
           entry_bits(entry) == movifb_mapping_whole_bits(image, pdo, entry);
}

bool movifb_mapping_allows(const movifb_canopen_image *image, const movifb_canopen_pdo *pdo,
                           uint32_t entry)
{
    return is_whole(image, pdo, entry) ||
           (image->bit_mapping != NULL && image->bit_mapping->allows(image, pdo, entry));
}

static unsigned bytes_of(const movifb_canopen_pdo *pdo, unsigned count)
{
    unsigned bits = 0;
    for (unsigned i = 0; i < count; i++) {
        bits += entry_bits(pdo->entries[i]);
    }
    return (bits + 7) / 8;
}

uint32_t movifb_mapping_check(const movifb_canopen_image *image, const movifb_canopen_pdo *pdo,
                              unsigned count)
{
    if (count > MOVIFB_PDO_MAX_ENTRIES) {
        return MOVIFB_ABORT_PDO_TOO_LONG;
    }
    for (unsigned i = 0; i < count; i++) {
        if (!movifb_mapping_allows(image, pdo, pdo->entries[i])) {
            return MOVIFB_ABORT_NOT_MAPPABLE;
        }
    }
    return bytes_of(pdo, count) <= FRAME_BYTES ? ACCEPTED : MOVIFB_ABORT_PDO_TOO_LONG;
}

/* A parameter whose field a PDO may go straight to, or NULL. */
static const movifb_param *direct_param(const movifb_canopen_image *image, uint32_t entry)
{
    const movifb_param *param = direct_values(image->drive) != NULL ? param_of(image, entry) : NULL;
    return param != NULL && has_field(param) && !is_wide_type(param->type) ? param : NULL;
}

static const movifb_param *target_of(const movifb_canopen_image *image, uint32_t entry)
{
    const movifb_param *param = direct_param(image, entry);
    return param != NULL && !is_array(param) ? param : NULL;
}

static const void *source_of(const movifb_canopen_image *image, uint32_t entry)
{
    const movifb_param *param = direct_param(image, entry);
    if (param != NULL) {
        size_t element = is_array(param) ? entry_subindex(entry) - 1U : 0;
        return (const uint8_t *)field_of(image->drive->params, param) +
               element * movifb_type_bytes(param->type);
    }
    if (entry_index(entry) == INDEX_ERROR_REGISTER) {
        return image->error_register;
    }
    return word_at(&image->inputs, entry_index(entry));
}

void movifb_mapping_resolve_entries(const movifb_canopen_image *image, movifb_canopen_pdo *pdo)
{
    pdo->values = direct_values(image->drive);
    pdo->words = word_of(image, pdo, pdo->entries[0]);
    pdo->has_bits = false;
    pdo->of_profile = 0;
    for (unsigned i = 0; i < pdo->count; i++) {
        uint32_t entry = pdo->entries[i];
        if (is_of_profile(image, entry_index(entry))) {
            unsigned bits = 0;
            pdo->resolved[i].object =
                image->profile->calls->resolve(image->profile, pdo->is_tpdo, entry, &bits);
            pdo->of_profile = (uint8_t)(pdo->of_profile | 1U << i);
        } else if (pdo->is_tpdo) {
            pdo->resolved[i].source = source_of(image, entry);
        } else {
            pdo->resolved[i].target = target_of(image, entry);
        }
        pdo->has_bits |= !is_whole(image, pdo, entry);
        if (pdo->has_bits || (pdo->words != NULL && word_of(image, pdo, entry) != pdo->words + i)) {
            pdo->words = NULL;
        }
    }
}

uint32_t movifb_mapping_resolve(const movifb_canopen_image *image, movifb_canopen_pdo *pdo)
{
    uint32_t outcome = movifb_mapping_check(image, pdo, pdo->count);
    pdo->frame.id = MOVIFB_CANOPEN_INVALID;
    pdo->frame.length = 0;
    if (outcome == ACCEPTED && pdo->count != 0 && is_valid_pdo(pdo)) {
        pdo->frame.id = pdo->id & CAN_ID_MASK;
        pdo->frame.length = (uint8_t)bytes_of(pdo, pdo->count);
        movifb_mapping_resolve_entries(image, pdo);
    }
    return outcome;
}
