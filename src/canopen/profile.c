/* The node's side of a profile's RPDOs. Only a profile's table of calls links it. */
#include "profile.h"

#include "pdo_entry.h"
#include "rpdos.h"

static bool unpack(const movifb_canopen_image *image, movifb_canopen_pdo *pdo)
{
    const uint8_t *at = pdo->frame.data;
    bool are_taken = true;
    follow_access(image, pdo);
    for (unsigned i = 0; i < pdo->count; i++) {
        uint32_t entry = pdo->entries[i];
        uint32_t value = entry_value(at, entry_bytes(entry));
        bool is_taken =
            pdo->of_profile >> i & 1
                ? image->profile->calls->take(image->profile, pdo->resolved[i].object, value)
                : unpack_entry(image, image->drive->params, pdo->resolved[i].target, entry, at,
                               value) == MOVIFB_OK;
        if (!is_taken) {
            are_taken = false;
        }
        at += entry_bytes(entry);
    }
    return are_taken;
}

static bool abandon_orphans(const movifb_canopen_rpdos *rpdos, const movifb_canopen_pdo *pdo)
{
    movifb_canopen_profile *profile = rpdos->image->profile;
    bool has_changed = false;
    for (unsigned i = 0; i < pdo->count; i++) {
        uint16_t index = entry_index(pdo->entries[i]);
        has_changed |=
            movifb_rpdos_carrier(rpdos, index) == NULL && profile->calls->abandon(profile, index);
    }
    return has_changed;
}

const struct movifb_profile_rpdo_calls movifb_profile_rpdos = {.unpack = unpack,
                                                               .abandon_orphans = abandon_orphans};
