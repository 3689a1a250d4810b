/** @file
 * @defgroup result Results
 * @ingroup core
 * One neutral set of outcomes. Each bus maps it to its own codes.
 * @{ */
#ifndef MOVIFB_CORE_RESULT_H
#define MOVIFB_CORE_RESULT_H

#ifdef __cplusplus
extern "C" {
#endif

/** The outcome of a call. The numbers are stable; later releases may add more. */
typedef enum movifb_result {
    MOVIFB_OK = 0,  /**< Done. */
    MOVIFB_PENDING, /**< Started, and finished later by movifb_access_complete(). */

    MOVIFB_ERR_NO_INDEX,      /**< No such parameter. */
    MOVIFB_ERR_NO_SUBINDEX,   /**< The index exists, but not this subindex. */
    MOVIFB_ERR_READ_ONLY,     /**< The parameter cannot be written. */
    MOVIFB_ERR_WRITE_ONLY,    /**< The parameter cannot be read. */
    MOVIFB_ERR_TOO_LARGE,     /**< The value is above the maximum. */
    MOVIFB_ERR_TOO_SMALL,     /**< The value is below the minimum. */
    MOVIFB_ERR_INVALID_VALUE, /**< The value is within the limits, but not allowed. */
    MOVIFB_ERR_TOO_WIDE,      /**< The master sent more bytes than the parameter has. */
    MOVIFB_ERR_TOO_NARROW,    /**< The master sent fewer bytes than the parameter has. */
    MOVIFB_ERR_LOCKED,        /**< The parameter lock is on. */
    MOVIFB_ERR_PROTECTED,     /**< Not open to this caller. */
    MOVIFB_ERR_NEEDS_INHIBIT, /**< Changeable only while the drive is inhibited. */
    MOVIFB_ERR_WRONG_STATE,   /**< Not possible in the present state. */
    MOVIFB_ERR_NOT_STORED,    /**< Non-volatile storage failed. */
    MOVIFB_ERR_UNSUPPORTED,   /**< The service is not implemented. */
    MOVIFB_ERR_BUSY,          /**< Try again. */
    MOVIFB_ERR_TIMEOUT,       /**< No answer came within the limit. */
    MOVIFB_ERR_INTERNAL,      /**< The drive failed. */
    /** Refused with the code in movifb_access::value. MOVILINK passes that code on as its class,
     * code and additional code; the other buses report a general error. */
    MOVIFB_ERR_VENDOR,

    MOVIFB_ERR_MALFORMED = 32, /**< The bytes do not form a message. */

    MOVIFB_ERR_PORT = 48, /**< Init: the port lacks a callback that this bus needs. */
    MOVIFB_ERR_DRIVE,     /**< Init: the drive or a handler is missing, or lacks a callback. */
    MOVIFB_ERR_PARAMS,    /**< Init: a bad table; movifb_params_find_flaw() says why. */
    MOVIFB_ERR_ADDRESS,   /**< Init: the station address is out of range. */
    MOVIFB_ERR_IDENTITY,  /**< Init: the identity is missing or does not fit the bus. */
    MOVIFB_ERR_MEMORY,    /**< Init: an array is missing, too small or too large. */
    MOVIFB_ERR_MODULES,   /**< Init: a PROFIBUS module is malformed, or there is none. */
    MOVIFB_ERR_MAPPING,   /**< Init: registers, objects or words overlap or do not exist. */
    MOVIFB_ERR_SETTING    /**< Init: a rate, time or switch is out of range. */
} movifb_result;

/** Returns a short English phrase in static storage, never NULL. Linked only when called. */
const char *movifb_result_text(movifb_result result);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
