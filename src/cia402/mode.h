/* What a mode of operation is: its objects, and what it makes of them. */
#ifndef MOVIFB_SRC_CIA402_MODE_H
#define MOVIFB_SRC_CIA402_MODE_H

#include <stddef.h>

#include "movifb/cia402/profile.h"

#include "../core/axis.h"
#include "power.h"
#include "words.h"

typedef enum object_kind {
    OBJECT_COUNT,    /* subindex 0 of a record; `offset` is its value */
    OBJECT_CONSTANT, /* read-only, and never changes */
    OBJECT_ACTUAL,   /* read-only, for a TPDO */
    OBJECT_OPTION,   /* written by SDO only */
    OBJECT_SETTING,  /* the same, or by an RPDO */
    OBJECT_OUTPUT    /* the same, but it moves the motor, so it passes the bus's gate */
} object_kind;

typedef struct movifb_cia402_object {
    uint16_t index;
    uint8_t subindex;
    uint8_t type;    /* a movifb_type */
    uint8_t kind;    /* an object_kind */
    uint16_t offset; /* of its field in movifb_cia402 */
    const char *name;
} movifb_cia402_object;

/* The rows of a table of objects. */
#define OBJECT(index, subindex, type, kind, field, name)                                           \
    {                                                                                              \
        index, subindex, MOVIFB_##type, OBJECT_##kind, offsetof(movifb_cia402, field), name        \
    }
#define RECORD(index, count, name)                                                                 \
    {                                                                                              \
        index, 0, MOVIFB_U8, OBJECT_COUNT, count, name                                             \
    }

/* The values of 6060. */
enum {
    MODE_PP = 1,
    MODE_VL = 2,
    MODE_PV = 3,
    MODE_TQ = 4,
    MODE_HM = 6,
    MODE_CSP = 8,
    MODE_CSV = 9,
    MODE_CST = 10
};

/* Its bit in 6502. */
static inline uint32_t mode_bit(int number)
{
    return UINT32_C(1) << (number - 1);
}

struct movifb_cia402_mode {
    int8_t number;
    uint8_t axis_mode;
    uint8_t object_count;
    const movifb_cia402_object *objects;
    /* Optional, in operation: outputs have come, and these bits of the controlword have risen. */
    void (*on_outputs)(movifb_cia402 *profile, unsigned risen);
    /* Optional, in operation and not halted: whether there is a following error. */
    bool (*lags)(const movifb_cia402 *profile);
    /* In operation and not halted: fills in the setpoints, and returns what to do with them. The
     * mode's normal deceleration is filled in already. */
    movifb_axis_action (*run)(movifb_cia402 *profile, movifb_axis_command *command);
    /* The ramp of a stop, in rpm/s. */
    uint32_t (*deceleration)(const movifb_cia402 *profile, bool is_quick);
    /* Bits 10 to 13, in any state. It is also called for new feedback, so it can keep a time. */
    unsigned (*status)(movifb_cia402 *profile);
};

static inline const movifb_axis_feedback *feedback_of(const movifb_cia402 *profile)
{
    return profile->source.axis->feedback;
}

static inline bool is_halted(const movifb_cia402 *profile)
{
    return (profile->last_controlword & CONTROL_HALT) != 0;
}

/* Whether the motor follows the mode's targets. */
static inline bool is_following(const movifb_cia402 *profile)
{
    return is_operating(profile) && !is_halted(profile);
}

/* For `run`: tells the axis, once, of a job that has begun or is taken up again. */
static inline void announce_job(movifb_cia402 *profile)
{
    if (profile->progress.is_job_new) {
        profile->progress.is_job_new = false;
        axis_count_target(profile->source.axis);
    }
}

/* Whether the feedback is about the present job. */
static inline bool is_job_answered(const movifb_cia402 *profile)
{
    return !profile->progress.is_job_new && axis_has_taken_target(profile->source.axis);
}

#endif
