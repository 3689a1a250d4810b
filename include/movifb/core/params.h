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

/** @cond */
#if defined __GNUC__
#define MOVIFB_FITS_KIND_(type, member)                                                            \
    ((__builtin_classify_type(member) == __builtin_classify_type(0.0F)) == ((type) == MOVIFB_FLOAT))
#elif defined __STDC_VERSION__ && __STDC_VERSION__ >= 201112L
#define MOVIFB_FITS_KIND_(type, member)                                                            \
    (_Generic((member), float : 1, double : 1, default : 0) == ((type) == MOVIFB_FLOAT))
#else
#define MOVIFB_FITS_KIND_(type, member) 1
#endif
/** @endcond */

/** Sets a parameter's `type`, and its `offset` to `member` of the struct type `values`. For an
 * array or a string, name its first element: `presets[0]`. A member of another width does not
 * compile. With gcc, clang or C11, neither does a float for an integer, or the reverse. */
#define MOVIFB_FIELD(param_type, values, member)                                                   \
    .type = (param_type),                                                                          \
    .offset = offsetof(values, member) *                                                           \
              sizeof(char[sizeof(((values *)0)->member) == MOVIFB_TYPE_BYTES(param_type) &&        \
                                  MOVIFB_FITS_KIND_(param_type, ((values *)0)->member)             \
                              ? 1                                                                  \
                              : -1])

/** Sets a parameter's `details` from the initializers of a #movifb_details, in a table at file
 * scope. In C++, point `details` to a named one. */
#define MOVIFB_DETAILS(...) .details = (&(const movifb_details){__VA_ARGS__})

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

/** The name of a value, or of a bit. */
typedef struct movifb_text {
    int32_t value;    /**< The value, or the bit's number. */
    const char *text; /**< Its name. PROFIdrive shows the first 16 characters. */
} movifb_text;

/** A float's limits and default. With both limits 0, every finite value is open. */
typedef struct movifb_float_range {
    float minimum; /**< The lower limit. */
    float maximum; /**< The upper limit. */
    float initial; /**< The default. */
} movifb_float_range;

/** The same for 64 bits. For #MOVIFB_U64 they are read as unsigned. */
typedef struct movifb_wide_range {
    int64_t minimum; /**< The lower limit. */
    int64_t maximum; /**< The upper limit. */
    int64_t initial; /**< The default. */
} movifb_wide_range;

/** What only some parameters need. */
typedef struct movifb_details {
    /** Makes it an array of 1 to 254 elements. For a string it is the size of the `char` array, 2
     * to 201. Either has subindex 0, and its index to itself. */
    uint8_t count;
    /** #MOVIFB_SAVE_ALL or #MOVIFB_FACTORY_RESET makes it a command, which needs no field. It reads
     * as its default. Writing any other value within the limits, by default 0 and 1, runs it. */
    uint8_t command;
    bool survives_reset; /**< A factory reset leaves it alone, as suits a bus address. */
    bool names_bits;     /**< `texts` name bits, and a write that sets any other bit is refused. */
    const movifb_text *texts; /**< Makes an integer an enumeration, which takes no other value. */
    size_t text_count;        /**< The number of `texts`. */
    /** A string's default. Optional for an array: `count` defaults, of the elements' type. */
    const void *initial;
    movifb_float_range real; /**< For #MOVIFB_FLOAT, in place of the entry's own numbers. */
    movifb_wide_range wide;  /**< The same for #MOVIFB_I64 and #MOVIFB_U64. */
} movifb_details;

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
    const movifb_details *details; /**< Optional; see #MOVIFB_DETAILS. */
} movifb_param;

/** Non-volatile storage, as values by index and subindex. @ref flash_store provides one. */
typedef struct movifb_storage {
    void *user; /**< Passed to the callbacks. */
    /** Gets a stored value, or returns false if there is none. Optional. */
    bool (*load)(void *user, uint16_t index, uint8_t subindex, uint32_t *value);
    /** Stores a value that has passed every check. It takes effect and is confirmed only after
     * #MOVIFB_OK, which may follow #MOVIFB_PENDING. Report a failure as #MOVIFB_ERR_NOT_STORED. */
    movifb_result (*store)(void *user, const movifb_access *access);
    /** Needed, with `load`, for stored arrays, strings and 64-bit values, which `store` may get as
     * movifb_access::data. Gets a string or a 64-bit value, which need last only until the next
     * call, or returns NULL. Narrower elements of an array come from `load`, one by one, and
     * with their signs extended. */
    const void *(*load_data)(void *user, uint16_t index, uint8_t subindex, size_t *length);
    /** Needed for #MOVIFB_SAVE_ALL, to store every setting as it is, and for #MOVIFB_FACTORY_RESET,
     * to forget those that do not survive one. It answers as `store` does. */
    movifb_result (*store_all)(void *user, const movifb_access *access);
    /** Optional: `check` has called this stored value invalid, and its default is in effect. Forget
     * it, or it comes back when `check` next accepts it. */
    void (*on_dropped)(void *user, uint16_t index, uint8_t subindex);
} movifb_storage;

/** The code for all but plain integers of up to 32 bits; see movifb_params::types. */
extern const struct movifb_param_types movifb_all_types;

/** A parameter table. It and its entries may be `const`. */
typedef struct movifb_params {
    const movifb_param *entries;   /**< Sorted by index, then subindex. */
    size_t count;                  /**< The number of entries. */
    void *values;                  /**< The struct that holds the values. */
    const movifb_storage *storage; /**< Optional. Without it, every write is volatile. */
    void *user;                    /**< Passed to the callbacks below. */
    /** Needed if a parameter has #MOVIFB_NEEDS_INHIBIT. */
    bool (*is_inhibited)(void *user);
    /** Optional: may refuse a write that is within the limits. It must change nothing, and must
     * test the value before any state, such as a lock, since loading heeds only the former. Like
     * `changed`, it gets a run element by element, and also #MOVIFB_SAVE_ALL and
     * #MOVIFB_FACTORY_RESET. */
    movifb_result (*check)(void *user, const movifb_access *access);
    /** Optional: a write has taken effect. */
    void (*changed)(void *user, const movifb_access *access);
    /** `&movifb_all_types`, if an entry has `details` or a type other than #MOVIFB_I8 to
     * #MOVIFB_U32. A table of plain integers leaves it out, and does not link that code. */
    const struct movifb_param_types *types;
} movifb_params;

/** What is wrong with a table, or with its place on a bus. */
typedef struct movifb_flaw {
    uint16_t index;    /**< Of the parameter at fault, or of a PDO's record; else 0. */
    uint8_t subindex;  /**< Within that. */
    const char *name;  /**< The parameter's name, or "". */
    const char *cause; /**< A short English phrase in static storage. */
} movifb_flaw;

/** Says why a table gets #MOVIFB_ERR_PARAMS. Returns false, and leaves `*flaw`, if it does not. */
bool movifb_params_find_flaw(const movifb_params *params, movifb_flaw *flaw);

/** Checks the table, and gives every writable parameter its stored value, or its default if there
 * is none within the limits or `check` calls it invalid. Call it once before a bus starts: it does
 * not ask `is_inhibited`, and does not call `changed`.
 * @return #MOVIFB_OK, or #MOVIFB_ERR_PARAMS with nothing changed. */
movifb_result movifb_params_load(const movifb_params *params);

/** Finds a parameter, or the array that has this element, in logarithmic time. Returns NULL if
 * there is none, or `params` is NULL. */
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
