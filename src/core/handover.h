/* Passes the newest value from one context to another, and neither side ever waits. This is
 * Simpson's four-slot mechanism. It needs only loads and stores of single bytes, which every chip
 * has. The caller keeps the four slots, and these calls say which one is its own. */
#ifndef MOVIFB_SRC_CORE_HANDOVER_H
#define MOVIFB_SRC_CORE_HANDOVER_H

#include "movifb/core/axis.h"

/* Without these built-ins, the order holds on one core, as long as the functions below are not
 * inlined across files. */
static inline uint8_t load_shared(const uint8_t *byte)
{
#ifdef __ATOMIC_SEQ_CST
    return __atomic_load_n(byte, __ATOMIC_SEQ_CST);
#else
    return *(const volatile uint8_t *)byte;
#endif
}

static inline void store_shared(volatile uint8_t *byte, uint8_t value)
{
#ifdef __ATOMIC_SEQ_CST
    __atomic_store_n(byte, value, __ATOMIC_SEQ_CST);
#else
    *byte = value;
#endif
}

/* The slot that the writer may fill. */
unsigned movifb_handover_begin_write(const movifb_handover *handover);

/* That slot is now the newest. */
void movifb_handover_end_write(movifb_handover *handover, unsigned slot);

/* The newest slot, which is the reader's own until the next call. So if that gives the same slot,
 * nothing new has come. */
unsigned movifb_handover_read(movifb_handover *handover);

#endif
