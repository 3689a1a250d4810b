/** @file
 * @defgroup drive Drive object
 * @ingroup core
 * What every bus sees of a drive. Outputs go to the drive, and inputs come from it.
 * @{ */
#ifndef MOVIFB_CORE_DRIVE_H
#define MOVIFB_CORE_DRIVE_H

#include "movifb/core/params.h"

#ifdef __cplusplus
extern "C" {
#endif

/** What happened on the bus. Later releases may add events: ignore those you do not know. */
typedef enum movifb_event {
    MOVIFB_EVENT_ONLINE,  /**< Outputs begin to flow, or flow again. They follow at once. */
    MOVIFB_EVENT_LOST,    /**< The master's supervision time ran out, or the bus failed. */
    MOVIFB_EVENT_STOPPED, /**< The master ended cyclic data, or was refused. */
    MOVIFB_EVENT_CLEAR,   /**< A PROFIBUS master is present, but its program is stopped. */
    MOVIFB_EVENT_RESET,   /**< A CANopen master has reset the node; the table is loaded anew. */
    MOVIFB_EVENT_DETACHED /**< A gateway has sent zeros, and serves this drive no longer. */
} movifb_event;

/** A drive. It may be `const`, and several buses may share it. No callback may block. */
typedef struct movifb_drive {
    void *user; /**< Passed to every callback. */

    /** Takes all output words of one frame together, in host order, valid during the call. Before
     * a LOST, STOPPED or CLEAR event it gets zeros, unless holding was chosen. */
    void (*set_outputs)(void *user, const uint16_t *words, size_t count);

    /** Fills in the input words. They are zero on entry, so those left alone read as 0. */
    void (*get_inputs)(void *user, uint16_t *words, size_t count);

    /** Optional: hears what happened on the bus. */
    void (*on_event)(void *user, movifb_event event);

    /** Optional: the parameter table. It and its entries stay the same while a bus runs. */
    const movifb_params *params;

    /** Optional: serves every parameter access in place of `params`. To answer later, keep a copy
     * of `*access`, return #MOVIFB_PENDING and call movifb_access_complete(). */
    movifb_result (*access)(void *user, movifb_access *access);

    /** How long a pending access may take, at most 30 minutes. The default is 1 s. */
    uint32_t access_limit_us;

    /** Makes every write through this object volatile, so that a master that writes in each cycle
     * wears no flash; #MOVIFB_SAVE_ALL still stores. It may be changed while running. */
    bool volatile_writes;
} movifb_drive;

/** Hands an access to the drive's callback, or else to its table. A keypad may call it with a
 * zero-initialised access, which cannot wait; a gateway forwards the access that it was given. */
movifb_result movifb_drive_access(const movifb_drive *drive, movifb_access *access);

/** Starts an access that may wait, and gives up the job's previous one. The job stays in place
 * for as long as the drive may complete it.
 * @return The outcome, or #MOVIFB_PENDING: then ask movifb_job_poll(). */
movifb_result movifb_job_start(movifb_job *job, const movifb_drive *drive, movifb_access *access,
                               uint32_t now_us);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
