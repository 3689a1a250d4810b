/* What can be said against one parameter of a request before the drive is asked. */
#ifndef MOVIFB_SRC_PROFIDRIVE_DS47_CHECK_H
#define MOVIFB_SRC_PROFIDRIVE_DS47_CHECK_H

#include "ds47_parts.h"

/* The value block of the request, for a parameter whose value_bytes are not 0. */
static inline const uint8_t *request_block(const movifb_ds47 *executor)
{
    return executor->bytes + executor->next_values;
}

/* Whether the response can take the parameter's elements at this size. */
static inline bool has_room(const movifb_ds47 *executor, unsigned size)
{
    return executor->used + block_bytes(size, executor->elements) <= executor->next_address;
}

/* The table to look this number up in. It may be NULL. */
const movifb_params *movifb_ds47_table(const movifb_ds47_config *config, uint16_t index);

/* The table's first entry for the parameter, or NULL. A device with one format knows no types. */
const movifb_param *movifb_ds47_entry(const movifb_ds47 *executor);

static inline bool is_string_entry(const movifb_param *entry)
{
    return entry != NULL && entry->type == MOVIFB_STRING;
}

static inline bool is_octet_string(const movifb_param *entry)
{
    return entry != NULL && entry->index == P_PROFILE && entry->type == MOVIFB_U8 &&
           is_array(entry);
}

/* The error number for a subindex that the parameter does not have. */
unsigned movifb_ds47_subindex_error(const movifb_ds47 *executor);

/* Returns NO_ERROR or an error number. The executor has taken the address. */
unsigned movifb_ds47_check(const movifb_ds47 *executor, const movifb_ds47_address *address);

#endif
