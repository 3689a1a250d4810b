/** @file
 * @defgroup params Parameter table
 * @ingroup core
 * Parameters are declared once, in flash, and every bus serves them.
 * @{ */
#ifndef MOVIFB_CORE_PARAMS_H
#define MOVIFB_CORE_PARAMS_H

#include <stddef.h>

#include "movifb/core/access.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The number of elements of an array, for the `count` beside each pointer in a configuration. */
#define MOVIFB_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/** Sets a parameter's `type`, and its `offset` to `member` of the struct type `values`. A member
 * of another width does not compile. */
#define MOVIFB_FIELD(param_type, values, member)                                                   \
    .type = (param_type),                                                                          \
    .offset =                                                                                      \
        offsetof(values, member) *                                                                 \
        sizeof(char[sizeof(((values *)0)->member) == MOVIFB_TYPE_BYTES(param_type) ? 1 : -1])

/** Bits of movifb_param::flags. With none, a parameter is a value that the bus can only read. */
enum movifb_param_flag {
    MOVIFB_WRITABLE = 0x01,      /**< The bus may write it. */
    MOVIFB_STORED = 0x02,        /**< A non-volatile write goes to storage. */
    MOVIFB_NEEDS_INHIBIT = 0x04, /**< Written only while movifb_params::is_inhibited says so. */
    MOVIFB_MAPPABLE = 0x08,      /**< CANopen may map it into a PDO. */
    MOVIFB_CONSTANT = 0x10,      /**< Always reads as its default, and needs no field. */
    MOVIFB_WRITE_ONLY = 0x20,    /**< With #MOVIFB_WRITABLE: it cannot be read. */
    MOVIFB_SETTING = MOVIFB_WRITABLE | MOVIFB_STORED /**< The usual setting. */
};

/** What a parameter measures. The numbers are MOVILINK's. */
typedef enum movifb_quantity {
    MOVIFB_UNITLESS = 0, /**< A plain number. */
    MOVIFB_SECONDS = 4,  /**< Time. */
    MOVIFB_RPM = 11,     /**< Speed. */
    MOVIFB_CELSIUS = 17, /**< Temperature. */
    MOVIFB_VOLTS = 21,   /**< Voltage. */
    MOVIFB_AMPERES = 22, /**< Current. */
    MOVIFB_PERCENT = 24, /**< A ratio. */
    MOVIFB_HERTZ = 28    /**< Frequency. */
} movifb_quantity;

/** One parameter. For #MOVIFB_U32, the limits and the default are read as unsigned. */
typedef struct movifb_param {
    uint16_t index;   /**< Its number on every bus. */
    uint8_t subindex; /**< 0 for a plain parameter. */
    uint8_t type;     /**< A #movifb_type; see #MOVIFB_FIELD. */
    uint16_t offset;  /**< Where it lives within movifb_params::values; see #MOVIFB_FIELD. */
    uint8_t flags;    /**< Bits of #movifb_param_flag. */
    uint8_t quantity; /**< A #movifb_quantity. */
    int8_t exponent;  /**< A digit is 10^exponent of the quantity: -3 makes seconds ms. */
    int32_t minimum;  /**< The lower limit. With both limits 0, the type's whole range is open. */
    int32_t maximum;  /**< The upper limit. */
    int32_t initial;  /**< The default. */
    const char *name; /**< Optional, for the EDS file and for displays. */
} movifb_param;

/** Non-volatile storage, as values by index and subindex. The layout is the integrator's. */
typedef struct movifb_storage {
    void *user; /**< Passed to both callbacks. */
    /** Gets a stored value, or returns false if there is none. Optional. */
    bool (*load)(void *user, uint16_t index, uint8_t subindex, uint32_t *value);
    /** Stores a value that has passed every check. It takes effect and is confirmed only after
     * #MOVIFB_OK, which may follow #MOVIFB_PENDING. Report a failure as #MOVIFB_ERR_NOT_STORED. */
    movifb_result (*store)(void *user, const movifb_access *access);
} movifb_storage;

/** A parameter table. It and its entries may be `const`. */
typedef struct movifb_params {
    const movifb_param *entries;   /**< Sorted by index, then subindex. */
    size_t count;                  /**< The number of entries. */
    void *values;                  /**< The struct that holds the values. */
    const movifb_storage *storage; /**< Optional. Without it, every write is volatile. */
    void *user;                    /**< Passed to the callbacks below. */
    /** Needed if a parameter has #MOVIFB_NEEDS_INHIBIT. */
    bool (*is_inhibited)(void *user);
    /** Optional: may refuse a write that is within the limits. It must change nothing. */
    movifb_result (*check)(void *user, const movifb_access *access);
    /** Optional: a write has taken effect. */
    void (*changed)(void *user, const movifb_access *access);
} movifb_params;

/** Checks the table, and gives every writable parameter its stored value, or its default if there
 * is none within the limits or `check` calls it invalid. Call it once before a bus starts: it does
 * not ask `is_inhibited`, and does not call `changed`.
 * @return #MOVIFB_OK, or #MOVIFB_ERR_PARAMS with nothing changed. */
movifb_result movifb_params_load(const movifb_params *params);

/** Finds a parameter in logarithmic time. Returns NULL if there is none, or `params` is NULL. */
const movifb_param *movifb_params_find(const movifb_params *params, uint16_t index,
                                       uint8_t subindex);

/** Runs an access against the table, with every check. A movifb_drive::access callback calls this
 * for the parameters that it does not serve itself. A NULL table has no parameters. */
movifb_result movifb_params_access(const movifb_params *params, movifb_access *access);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
