/* One entry of the dictionary, as an EDS file describes it. */
#ifndef MOVIFB_SRC_CANOPEN_EDS_ENTRY_H
#define MOVIFB_SRC_CANOPEN_EDS_ENTRY_H

#include "movifb/canopen/node.h"

typedef struct eds_entry {
    const char *name; /* a format for one number, if is_numbered */
    const char *access;
    movifb_canopen_object object;
    const movifb_param *param; /* or NULL */
    uint32_t name_number;
    bool is_numbered;
} eds_entry;

/* False if there is none. */
bool movifb_eds_find(movifb_canopen_node *node, eds_entry *entry, uint16_t index, uint8_t subindex);

/* The parameter with this index if it is an array, or else NULL. */
const movifb_param *movifb_eds_array_at(const movifb_canopen_node *node, uint16_t index);

/* Names an array or record as a whole; its first entry has been found. */
void movifb_eds_name_whole(const movifb_canopen_node *node, eds_entry *entry);

#endif
