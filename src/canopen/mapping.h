/* What a mapping means. It is worked out when it changes, so that a cycle looks nothing up. */
#ifndef MOVIFB_SRC_CANOPEN_MAPPING_H
#define MOVIFB_SRC_CANOPEN_MAPPING_H

#include "movifb/canopen/node.h"

/* For a PDO that `has_bits`. */
struct movifb_canopen_bit_calls {
    /* Asked for an entry that does not have its object's length. */
    bool (*allows)(const movifb_canopen_image *image, const movifb_canopen_pdo *pdo,
                   uint32_t entry);
    /* As movifb_pdo_pack_entries() and movifb_pdo_unpack_entries(). */
    void (*pack)(const movifb_canopen_image *image, movifb_canopen_pdo *pdo);
    bool (*unpack)(const movifb_canopen_image *image, movifb_canopen_pdo *pdo);
};

/* The length of the object that an entry names, or 0 if this PDO cannot carry it. */
unsigned movifb_mapping_whole_bits(const movifb_canopen_image *image, const movifb_canopen_pdo *pdo,
                                   uint32_t entry);

bool movifb_mapping_allows(const movifb_canopen_image *image, const movifb_canopen_pdo *pdo,
                           uint32_t entry);

/* Checks the first `count` entries. Returns ACCEPTED or an abort code. */
uint32_t movifb_mapping_check(const movifb_canopen_image *image, const movifb_canopen_pdo *pdo,
                              unsigned count);

/* Prepares the PDO's frame, and finds what each entry stands for. A bad mapping carries nothing. */
uint32_t movifb_mapping_resolve(const movifb_canopen_image *image, movifb_canopen_pdo *pdo);

/* The part of that which depends on where the parameters lie. */
void movifb_mapping_resolve_entries(const movifb_canopen_image *image, movifb_canopen_pdo *pdo);

/* Where a PDO may go straight to the parameters, or NULL: `access` must see every access. */
static inline const void *direct_values(const movifb_drive *drive)
{
    return drive->access == NULL && drive->params != NULL ? drive->params->values : NULL;
}

/* The application may have switched to another set of values, or have set `access`. */
static inline void follow_values(const movifb_canopen_image *image, movifb_canopen_pdo *pdo)
{
    if (pdo->values != direct_values(image->drive)) {
        movifb_mapping_resolve_entries(image, pdo);
    }
}

#endif
