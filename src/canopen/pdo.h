/* What RPDOs and TPDOs have in common. */
#ifndef MOVIFB_SRC_CANOPEN_PDO_H
#define MOVIFB_SRC_CANOPEN_PDO_H

#include "movifb/canopen/node.h"

enum {
    TYPE_SYNCHRONOUS_ON_CHANGE = 0,
    TYPE_LAST_SYNCHRONOUS = 240,
    TYPE_REMOTE_AT_SYNC = 252,
    TYPE_REMOTE = 253,
    TYPE_VENDOR_EVENT = 254,
    TYPE_EVENT = 255
};

enum {
    WORD_BITS = 16
};

/* The subindexes of the communication record. */
enum {
    PDO_ID = 1,
    PDO_TYPE = 2,
    PDO_INHIBIT = 3,
    PDO_EVENT = 5,
    PDO_SYNC_START = 6
};

static inline bool is_valid_pdo(const movifb_canopen_pdo *pdo)
{
    return !(pdo->id & MOVIFB_CANOPEN_INVALID);
}

/* A PDO that is invalid, empty or badly mapped has no length. */
static inline bool carries_data(const movifb_canopen_pdo *pdo)
{
    return pdo->frame.length != 0;
}

static inline uint16_t deadline_ms_of(const movifb_canopen_pdo *rpdo)
{
    return carries_data(rpdo) ? rpdo->event_ms : 0;
}

static inline bool is_synchronous(const movifb_canopen_pdo *pdo)
{
    return pdo->type <= TYPE_LAST_SYNCHRONOUS;
}

static inline bool is_cyclic(const movifb_canopen_pdo *pdo)
{
    return is_synchronous(pdo) && pdo->type != TYPE_SYNCHRONOUS_ON_CHANGE;
}

static inline uint16_t entry_index(uint32_t entry)
{
    return (uint16_t)(entry >> 16);
}

static inline uint8_t entry_subindex(uint32_t entry)
{
    return (uint8_t)(entry >> 8);
}

static inline uint8_t entry_bits(uint32_t entry)
{
    return (uint8_t)entry;
}

static inline unsigned entry_bytes(uint32_t entry)
{
    return entry_bits(entry) / 8U;
}

#endif
