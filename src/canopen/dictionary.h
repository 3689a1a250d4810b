/* One access to an object, whoever has it: the node, an option, `on_object` or the drive. It begins
 * with find. Each step returns ACCEPTED or an abort code. One that leaves `is_waiting` set is ended
 * by poll. */
#ifndef MOVIFB_SRC_CANOPEN_DICTIONARY_H
#define MOVIFB_SRC_CANOPEN_DICTIONARY_H

#include "movifb/canopen/node.h"

/* Leaves the description in `object`. Of a parameter (`is_param`), nothing is known yet. */
uint32_t movifb_dictionary_find(movifb_canopen_dictionary *dictionary, uint16_t index,
                                uint8_t subindex);

/* Leaves the value and its size in `object`. */
uint32_t movifb_dictionary_read(movifb_canopen_dictionary *dictionary);

/* Gives the reasons against a write that do not depend on its value. */
uint32_t movifb_dictionary_check_writable(movifb_canopen_dictionary *dictionary);

/* Gives such a reason if there is one, and otherwise says that the size is wrong. */
uint32_t movifb_dictionary_refuse_size(movifb_canopen_dictionary *dictionary, uint32_t given,
                                       unsigned expected);

/* Without `has_size`, a number takes as many of the bytes as it needs. */
uint32_t movifb_dictionary_write(movifb_canopen_dictionary *dictionary, const uint8_t *bytes,
                                 unsigned size, bool has_size);

uint32_t movifb_dictionary_poll(movifb_canopen_dictionary *dictionary);

/* An option whose write takes time calls the first from that write, and the second when it ends. */

static inline uint32_t dictionary_defer(movifb_canopen_dictionary *dictionary)
{
    dictionary->is_waiting = true;
    return dictionary->late_outcome = 0;
}

static inline void dictionary_finish(movifb_canopen_dictionary *dictionary, uint32_t outcome)
{
    dictionary->is_waiting = false;
    dictionary->late_outcome = outcome;
}

#endif
