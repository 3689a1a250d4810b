/** @file
 * @defgroup access Parameter access
 * @ingroup core
 * One request for one parameter, the same on every bus, which may finish later.
 * @{ */
#ifndef MOVIFB_CORE_ACCESS_H
#define MOVIFB_CORE_ACCESS_H

#include <stdbool.h>
#include <stdint.h>

#include "movifb/core/result.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A parameter's type, numbered as in CiA 301. Up to 9, PROFIdrive has the same numbers. */
typedef enum movifb_type {
    MOVIFB_NUMBER = 0, /**< In an access only: 32 bits, whatever the parameter's width. */
    MOVIFB_BOOL = 1,   /**< `bool` */
    MOVIFB_I8 = 2,     /**< `int8_t` */
    MOVIFB_I16 = 3,    /**< `int16_t` */
    MOVIFB_I32 = 4,    /**< `int32_t` */
    MOVIFB_U8 = 5,     /**< `uint8_t` */
    MOVIFB_U16 = 6,    /**< `uint16_t` */
    MOVIFB_U32 = 7,    /**< `uint32_t` */
    MOVIFB_FLOAT = 8,  /**< `float`, which an access carries as its IEEE 754 bits */
    MOVIFB_STRING = 9, /**< An array of `char`, with printable ASCII and a terminator */
    MOVIFB_I64 = 0x15, /**< `int64_t` */
    MOVIFB_U64 = 0x1B  /**< `uint64_t` */
} movifb_type;

/** The bytes that a value of this #movifb_type takes; for a string, each character. */
#define MOVIFB_TYPE_BYTES(type)                                                                    \
    ((type) == MOVIFB_I16 || (type) == MOVIFB_U16 ? 2U                                             \
     : (type) == MOVIFB_I8 || (type) == MOVIFB_U8 || (type) == MOVIFB_BOOL ||                      \
             (type) == MOVIFB_STRING                                                               \
         ? 1U                                                                                      \
     : (type) == MOVIFB_I64 || (type) == MOVIFB_U64 ? 8U                                           \
                                                    : 4U)

/** What is asked of a parameter. The numbers up to 8 are MOVILINK's. */
typedef enum movifb_service {
    MOVIFB_READ = 1,       /**< The present value. */
    MOVIFB_WRITE,          /**< Change it, and store it if the parameter is a stored one. */
    MOVIFB_WRITE_VOLATILE, /**< Change it until the next start. */
    MOVIFB_READ_MINIMUM,   /**< The lower limit. */
    MOVIFB_READ_MAXIMUM,   /**< The upper limit. */
    MOVIFB_READ_DEFAULT,   /**< The factory value. */
    MOVIFB_READ_SCALE, /**< The quantity in bits 8-15 (0xFF for none), the exponent in bits 0-7. */
    /** The next index in bits 16-31 (0 after the last); bit 0 writable, bit 1 stored, bit 5
     * changeable without inhibit. */
    MOVIFB_READ_ATTRIBUTES,
    /** Make every check of a write, and change nothing. A bus asks this before it writes several
     * values as one. A drive that cannot tell answers #MOVIFB_ERR_UNSUPPORTED. */
    MOVIFB_TRY_WRITE = 16,
    /** Store every setting as it is now. Like the next one, it is for the whole table, needs no
     * index, and needs movifb_params::types. */
    MOVIFB_SAVE_ALL,
    /** Give every setting its default, in storage too. If a guard refuses one, none changes. */
    MOVIFB_FACTORY_RESET
} movifb_service;

struct movifb_job;
struct movifb_params;

/** One request. Whoever answers #MOVIFB_PENDING keeps a copy of the whole struct. */
typedef struct movifb_access {
    uint32_t value;   /**< The value written or read. Signed values read are sign-extended. */
    uint16_t index;   /**< The parameter's number. */
    uint8_t subindex; /**< 0 for a plain parameter. An array's elements count from 0. */
    uint8_t service;  /**< A #movifb_service. */
    /** A #movifb_type. In a write it gives the width that the master sent. A read sets it to the
     * parameter's type; left alone, the value goes out as 32 bits. */
    uint8_t type;
    /** False if nobody can wait, as in cyclic data: answer at once, or with #MOVIFB_ERR_BUSY. */
    bool may_wait;
    uint16_t length; /**< The bytes of `data`. */
    /** In place of `value`: a 64-bit value, a string's characters without a terminator, or in a
     * write a run of elements. They are in host order, and need not be aligned. A write's data
     * last only for the call; a read points this at the parameter itself. */
    const void *data;
    /** With #MOVIFB_FACTORY_RESET: only storage forgets, and no value changes until the table is
     * next loaded. CANopen's 0x1011 asks for this. */
    bool at_next_reset;

    /** @privatesection */
    uint8_t take_backs; /* 0 in a write that somebody has asked for */
    uint16_t serial;
    struct movifb_job *job;
    uint32_t due_us;
    const struct movifb_params *storing;
} movifb_access;

/** Where an access's outcome arrives. Zero it once; then reuse it with movifb_job_start(). */
typedef struct movifb_job {
    uint32_t value;   /**< The value read, or the code that goes with #MOVIFB_ERR_VENDOR. */
    uint8_t type;     /**< The #movifb_type of the value read. */
    uint16_t length;  /**< The bytes of `data`. */
    const void *data; /**< The string or 64-bit value read. Copy it before the next write. */

    /** @privatesection */
    uint8_t result;
    uint16_t serial;
    uint32_t due_us;
} movifb_job;

/** Finishes an access that was answered with #MOVIFB_PENDING. Call it from the context of poll,
 * after the callback has returned, and then call poll.
 *
 * @param access The copy that was kept, with `value` and `type` filled in for a read.
 * @param result The outcome. #MOVIFB_OK for a slow store also puts the value into effect, however
 * late it comes. If a guard refuses that by now, `store` is called from here with the old value.
 * @return False if no master hears of it: the limit has passed, or a newer request has taken its
 * place. */
bool movifb_access_complete(const movifb_access *access, movifb_result result);

/** Returns the outcome of the job's last access, or #MOVIFB_PENDING, in which case it lowers
 * `*idle_us` to the time left. Past the drive's limit the outcome is #MOVIFB_ERR_TIMEOUT. */
movifb_result movifb_job_poll(movifb_job *job, uint32_t now_us, uint32_t *idle_us);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
