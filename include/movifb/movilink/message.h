/** @file
 * @defgroup movilink_message Message codec
 * @ingroup movilink
 * The eight bytes of a parameter request or reply, and their error codes.
 * @{ */
#ifndef MOVIFB_MOVILINK_MESSAGE_H
#define MOVIFB_MOVILINK_MESSAGE_H

#include "movifb/core/access.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The length of a message. */
#define MOVIFB_MOVILINK_BYTES 8

/** The error for a bad management or reserved byte. */
#define MOVIFB_MOVILINK_BAD_MANAGEMENT UINT32_C(0x05050000)

/** The error of class 8, code 0, with a #movifb_movilink_reason. */
#define MOVIFB_MOVILINK_REFUSED(reason) (UINT32_C(0x08000000) | (uint32_t)(reason))

/** The additional codes that no #movifb_result stands for. To send one, put
 * #MOVIFB_MOVILINK_REFUSED in the access's value and return #MOVIFB_ERR_VENDOR. */
typedef enum movifb_movilink_reason {
    MOVIFB_MOVILINK_FACTORY_SETTING_ON = 0x14,   /**< The factory setting is on. */
    MOVIFB_MOVILINK_OPTION_MISSING = 0x17,       /**< An option card is missing. */
    MOVIFB_MOVILINK_ONLY_RS485 = 0x19,           /**< Only through RS-485 X13. */
    MOVIFB_MOVILINK_ONLY_DIAGNOSTIC_PORT = 0x1A, /**< Only through the diagnostic port. */
    MOVIFB_MOVILINK_FACTORY_SETTING_RUNS = 0x1E, /**< The factory setting is running. */
    MOVIFB_MOVILINK_IPOS_RUNS = 0x23,            /**< Only with IPOS stopped. */
    MOVIFB_MOVILINK_AUTOSETUP_ON = 0x24          /**< Only with autosetup off. */
} movifb_movilink_reason;

/** A request or a reply. */
typedef struct movifb_movilink_message {
    uint32_t value;   /**< The value; with `failed`, the class, code and additional code. */
    uint16_t index;   /**< The parameter. */
    uint8_t subindex; /**< Reserved, and 0, on some devices. */
    uint8_t service;  /**< 0 for none, or a #movifb_service; 4 bits. */
    uint8_t length;   /**< 1 to 4 bytes. A write needs 4. */
    bool handshake;   /**< The bit that starts a service on a cyclic channel. */
    bool failed;      /**< Set in a reply that carries an error. */
} movifb_movilink_message;

/** Reads eight bytes. Any eight bytes are a message. */
void movifb_movilink_decode(movifb_movilink_message *message, const uint8_t *bytes);

/** Writes eight bytes. */
void movifb_movilink_encode(uint8_t *bytes, const movifb_movilink_message *message);

/** Returns the class, code and additional code for a failure. `vendor_code` is returned for
 * #MOVIFB_ERR_VENDOR. */
uint32_t movifb_movilink_error(movifb_result result, uint32_t vendor_code);

/** Returns the result that an error stands for, or #MOVIFB_ERR_VENDOR if there is none. */
movifb_result movifb_movilink_result(uint32_t error);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
