/* Mapping by bits. Each entry is widened to its object's length, and then takes the usual way as a
 * PDO of its own. */
#include "../core/values.h"
#include "image.h"
#include "mapping.h"
#include "pdo.h"
#include "pdo_data.h"
#include "wire.h"

/* MOVIFB_NUMBER for what is no parameter. */
static uint8_t type_of(const movifb_canopen_image *image, uint32_t entry)
{
    const movifb_param *param =
        movifb_can_image_param(image, entry_index(entry), entry_subindex(entry));
    return param != NULL ? param->type : (uint8_t)MOVIFB_NUMBER;
}

static bool allows(const movifb_canopen_image *image, const movifb_canopen_pdo *pdo, uint32_t entry)
{
    unsigned bits = entry_bits(entry);
    if (entry_index(entry) == MOVIFB_BOOL) {
        return !pdo->is_tpdo && entry_subindex(entry) == 0 && (bits == 1 || bits == 8);
    }
    if (bits == 0 || bits > movifb_mapping_whole_bits(image, pdo, entry)) {
        return false;
    }
    switch (type_of(image, entry)) {
    case MOVIFB_NUMBER:
        return pdo->is_tpdo; /* a part of an output word could not carry every stop */
    case MOVIFB_BOOL:
        return bits == 1;
    case MOVIFB_FLOAT:
    case MOVIFB_STRING:
        return false;
    default:
        return true;
    }
}

/* Returns the whole entry's bits, which are 0 for the BOOLEAN dummy. */
static unsigned single_out(const movifb_canopen_image *image, const movifb_canopen_pdo *pdo,
                           unsigned i, movifb_canopen_pdo *single)
{
    uint32_t entry = pdo->entries[i];
    unsigned bits = movifb_mapping_whole_bits(image, pdo, entry);
    *single = (movifb_canopen_pdo){.is_tpdo = pdo->is_tpdo, .count = 1, .values = pdo->values};
    single->entries[0] = entry - entry_bits(entry) + bits;
    single->resolved[0] = pdo->resolved[i];
    single->of_profile = pdo->of_profile >> i & 1;
    return bits;
}

static void pack(const movifb_canopen_image *image, movifb_canopen_pdo *pdo)
{
    follow_values(image, pdo);
    pdo->frame.data[pdo->frame.length - 1] = 0; /* for its spare bits */
    for (unsigned i = 0, place = 0; i < pdo->count; place += entry_bits(pdo->entries[i++])) {
        movifb_canopen_pdo single;
        single_out(image, pdo, i, &single);
        movifb_pdo_pack_entries(image, &single);
        movifb_canopen_copy_bits(pdo->frame.data, place, single.frame.data, 0,
                                 entry_bits(pdo->entries[i]));
    }
}

static bool unpack(const movifb_canopen_image *image, movifb_canopen_pdo *pdo)
{
    bool are_taken = true;
    follow_values(image, pdo);
    for (unsigned i = 0, place = 0; i < pdo->count; place += entry_bits(pdo->entries[i++])) {
        movifb_canopen_pdo single;
        uint8_t *value = single.frame.data;
        unsigned bits = entry_bits(pdo->entries[i]);
        unsigned whole_bits = single_out(image, pdo, i, &single);
        movifb_canopen_copy_bits(value, 0, pdo->frame.data, place, bits);
        if (bits < whole_bits && is_signed_type(type_of(image, pdo->entries[i]))) {
            /* Each higher bit is a copy of the one below it. */
            movifb_canopen_copy_bits(value, bits, value, bits - 1, whole_bits - bits);
        }
        are_taken &= whole_bits == 0 || unpack_whole_entries(image, &single);
    }
    return are_taken;
}

const struct movifb_canopen_bit_calls movifb_canopen_bit_mapping = {
    .allows = allows, .pack = pack, .unpack = unpack};
