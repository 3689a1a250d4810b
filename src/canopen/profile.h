/* How a device profile plugs its objects into PDOs. It serves their SDOs itself, as an option.
 *
 * Some of them are outputs: like an output word, they move the motor. The node guards them as it
 * does the words, and the profile must forget them when the gate gives zeros. A node with a profile
 * also takes outputs by SDO in pre-operational, where masters enable a drive. */
#ifndef MOVIFB_SRC_CANOPEN_PROFILE_H
#define MOVIFB_SRC_CANOPEN_PROFILE_H

#include "image.h"

enum {
    INDEX_FIRST_OF_PROFILE = 0x6000,
    PROFILE_INDEXES = 0x800
};

extern const struct movifb_profile_rpdo_calls {
    /* As movifb_pdo_unpack_entries(), for an RPDO with an entry that is `of_profile`. */
    bool (*unpack)(const movifb_canopen_image *image, movifb_canopen_pdo *pdo);
    /* Abandons its outputs that no RPDO carries now. Returns whether the drive must hear of it. */
    bool (*abandon_orphans)(const movifb_canopen_rpdos *rpdos, const movifb_canopen_pdo *pdo);
} movifb_profile_rpdos;

typedef struct movifb_canopen_profile_calls {
    const struct movifb_profile_rpdo_calls *rpdos; /* &movifb_profile_rpdos */
    /* For a TPDO, the field that an entry names; for an RPDO, what `take` needs. Gives the object's
     * length too. NULL and 0 if such a PDO cannot carry it. */
    const void *(*resolve)(movifb_canopen_profile *profile, bool is_tpdo, uint32_t entry,
                           unsigned *bits);
    /* Stores an RPDO's value, for the `set_outputs` that follows. False if it is refused. */
    bool (*take)(movifb_canopen_profile *profile, const void *object, uint32_t value);
    /* Whether the object is an output. If so, it gives its value. */
    bool (*get_output)(movifb_canopen_profile *profile, uint16_t index, uint32_t *value);
    /* No RPDO carries this output any more. Returns whether the drive must hear of it. */
    bool (*abandon)(movifb_canopen_profile *profile, uint16_t index);
} movifb_canopen_profile_calls;

/* The profile's words are the node's own. */
static inline bool is_of_profile(const movifb_canopen_image *image, unsigned index)
{
    return image->profile != NULL && index - INDEX_FIRST_OF_PROFILE < PROFILE_INDEXES &&
           !lies_in(&image->outputs, index) && !lies_in(&image->inputs, index);
}

#endif
