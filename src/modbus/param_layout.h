/* Which registers a parameter has. Its own begin at `params_offset` + index + subindex. If they
 * would reach the first register of a later entry, all entries of its index are moved to
 * `moved_params_address`, where they follow each other in the table's order.
 *
 * A 32-bit integer claims only its first register, since a request is matched by that, unless
 * `no_overlap` is set. */
#ifndef MOVIFB_SRC_MODBUS_PARAM_LAYOUT_H
#define MOVIFB_SRC_MODBUS_PARAM_LAYOUT_H

#include "movifb/modbus/drive.h"

#include "../core/entry.h"

static inline const movifb_params *params_of(const movifb_modbus_drive_config *config)
{
    return config->no_params ? NULL : config->drive->params;
}

/* Of one value: an element, or a whole string. */
static inline unsigned value_registers(const movifb_param *param)
{
    return (movifb_param_value_bytes(param) + 1) / 2;
}

typedef struct register_place {
    const movifb_param *param;
    uint32_t address; /* of its first register */
    unsigned claimed; /* how many are its alone */
    bool is_moved;
    unsigned moved_before; /* the registers that earlier entries take in the moved area */
} register_place;

/* Goes on to the next entry, from a zeroed place to the first. False after the last. */
bool movifb_modbus_next_place(const movifb_modbus_drive_config *config, register_place *place);

/* Finds the entry that claims a register, or returns false. The place is zeroed, or is what the
 * last search has left: a run through the moved parameters then walks the table only once. */
bool movifb_modbus_find_place(const movifb_modbus_drive_config *config, uint16_t address,
                              register_place *place);

/* From the first parameter's own registers to the last one's. */
bool movifb_modbus_is_among_params(const movifb_modbus_drive_config *config, uint16_t address);

#endif
