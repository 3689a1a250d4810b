/* The attributes beside a parameter's value: its description, and the texts of its values. */
#ifndef MOVIFB_SRC_PROFIDRIVE_DS47_DESCRIBE_H
#define MOVIFB_SRC_PROFIDRIVE_DS47_DESCRIBE_H

#include "ds47_parts.h"

/* Each writes a whole value block of at most `room` bytes, and returns NO_ERROR or an error
 * number. `first` is the first entry with the index that is asked for. */

unsigned movifb_ds47_describe(const movifb_ds47_config *config, const movifb_param *first,
                              const movifb_ds47_address *address, uint8_t *block, size_t room);

unsigned movifb_ds47_name_values(const movifb_param *first, const movifb_ds47_address *address,
                                 uint8_t *block, size_t room);

#endif
