/** @file
 * @defgroup posix_serial Serial settings
 * @ingroup posix
 * How a serial port sends its 8 data bits.
 * @{ */
#ifndef MOVIFB_POSIX_SERIAL_H
#define MOVIFB_POSIX_SERIAL_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The parity bit. */
typedef enum movifb_posix_parity {
    MOVIFB_POSIX_EVEN_PARITY, /**< The default of Modbus. */
    MOVIFB_POSIX_ODD_PARITY,  /**< Odd. */
    MOVIFB_POSIX_NO_PARITY    /**< None. */
} movifb_posix_parity;

/** With only a rate, it is 8E1. */
typedef struct movifb_posix_serial {
    uint32_t bits_per_second;   /**< Any that the hardware has. */
    movifb_posix_parity parity; /**< By default even. */
    bool has_two_stop_bits;     /**< By default one. */
} movifb_posix_serial;

#ifdef __cplusplus
}
#endif

/** @} */

#endif
