/** @file
 * @defgroup gate The outputs' gate
 * @ingroup core
 * Every stack and device has a gate, which decides whether a master's outputs reach the drive. It
 * is here only for its size.
 * @{ */
#ifndef MOVIFB_CORE_GATE_H
#define MOVIFB_CORE_GATE_H

#include "movifb/core/drive.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The memory for one gate. */
typedef struct movifb_gate {
    /** @privatesection */
    const movifb_drive *drive;
    uint16_t *words;
    uint32_t limit_us, fed_us, heard_us, lost_us;
    uint8_t state, last_event, master, word_count;
    bool is_watching;
} movifb_gate;

#ifdef __cplusplus
}
#endif

/** @} */

#endif
