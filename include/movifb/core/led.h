/** @file
 * @defgroup led LEDs
 * @ingroup core
 * The devices say what each LED shows, and the platform blinks it.
 * @{ */
#ifndef MOVIFB_CORE_LED_H
#define MOVIFB_CORE_LED_H

/** What one LED shows. */
typedef enum movifb_led {
    MOVIFB_LED_OFF,      /**< Dark. */
    MOVIFB_LED_ON,       /**< Lit. */
    MOVIFB_LED_FLASHING, /**< Lit and dark for equal times. */
    MOVIFB_LED_BLINKING  /**< Lit briefly, with long pauses. */
} movifb_led;

/** @} */

#endif
