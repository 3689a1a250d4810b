/** @file
 * @defgroup modbus_options Optional functions
 * @ingroup modbus
 * Functions 1, 2, 4, 5, 8, 15 and 17. List those that you want in an array of
 * #movifb_modbus_option, with the macros below. The others are not linked, and get exception 01.
 * @{ */
#ifndef MOVIFB_MODBUS_OPTIONS_H
#define MOVIFB_MODBUS_OPTIONS_H

#include "movifb/modbus/server.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Serves or refuses a well-formed request for coils or discrete inputs, whole. The function is 1,
 * 2 or 15; function 5 comes as 15 with one coil. The request's counts are of bits, and the first is
 * bit 0 of `bits[0]`. For a read they are zero on entry. It may answer #MOVIFB_MODBUS_PENDING. */
typedef movifb_modbus_exception
movifb_modbus_bit_handler(void *user, const movifb_modbus_request *request, uint8_t *bits);

/** One optional function, or a group of them. */
typedef struct movifb_modbus_option {
    /** @privatesection */
    const struct movifb_modbus_service *service;
    void *user;
    movifb_modbus_handler *on_registers;
    movifb_modbus_bit_handler *on_bits;
    bool (*is_running)(void *user);
    const char *text;
    uint8_t id;
} movifb_modbus_option;

/** @cond */
extern const struct movifb_modbus_service movifb_modbus_bits_service;
extern const struct movifb_modbus_service movifb_modbus_drive_bits_service;
extern const struct movifb_modbus_service movifb_modbus_inputs_service;
extern const struct movifb_modbus_service movifb_modbus_diagnostics_service;
extern const struct movifb_modbus_service movifb_modbus_id_service;
/** @endcond */

/** Functions 1, 2, 5 and 15, for a #movifb_modbus_bit_handler. These bits pass no gate: do not let
 * them command a motor. */
#define MOVIFB_MODBUS_BITS(user, handler)                                                          \
    {                                                                                              \
        &movifb_modbus_bits_service, (user), NULL, (handler), NULL, NULL, 0                        \
    }

/** The same functions, only for a drive: coil n is bit n % 16 of output word n / 16, under all the
 * rules for outputs, and the discrete inputs are the bits of the input words. Any other
 * server's init gives #MOVIFB_ERR_DRIVE. */
#define MOVIFB_MODBUS_DRIVE_BITS                                                                   \
    {                                                                                              \
        &movifb_modbus_drive_bits_service, NULL, NULL, NULL, NULL, NULL, 0                         \
    }

/** Function 4, for a #movifb_modbus_handler. With NULL, it reads what function 3 does. */
#define MOVIFB_MODBUS_INPUT_REGISTERS(user, handler)                                               \
    {                                                                                              \
        &movifb_modbus_inputs_service, (user), (handler), NULL, NULL, NULL, 0                      \
    }

/** Function 8: the echo, the counters, and on a serial line listen-only mode. `word` points to the
 * diagnostic register, a `uint16_t` that a master may read and clear, or is NULL. */
#define MOVIFB_MODBUS_DIAGNOSTICS(word)                                                            \
    {                                                                                              \
        &movifb_modbus_diagnostics_service, (word), NULL, NULL, NULL, NULL, 0                      \
    }

/** Function 17: an id byte, the run indicator, and up to 249 characters of text. Without the
 * callback `bool is_running(void *user)`, the indicator is on. */
#define MOVIFB_MODBUS_SERVER_ID(id, text, user, is_running)                                        \
    {                                                                                              \
        &movifb_modbus_id_service, (user), NULL, NULL, (is_running), (text), (id)                  \
    }

#ifdef __cplusplus
}
#endif

/** @} */

#endif
