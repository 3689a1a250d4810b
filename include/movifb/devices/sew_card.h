/** @file
 * @defgroup sew_card SEW's PROFIBUS cards
 * @ingroup devices
 * What the DFP21A and the XFP11A have in common.
 *
 * A card serves P090 to P099 (indexes 8451 to 8460) and P819 (8606) itself. The drive keeps P831
 * (8610); without it, a lost bus zeroes the outputs. A drive fault is taken from index 8310, or
 * else from the first input word.
 * @{ */
#ifndef MOVIFB_DEVICES_SEW_CARD_H
#define MOVIFB_DEVICES_SEW_CARD_H

#include "movifb/core/led.h"
#include "movifb/movilink/channel.h"
#include "movifb/profibus_dp/gsd.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The most process words of any card. */
#define MOVIFB_SEW_CARD_WORDS 32

/** A card's LEDs. */
typedef struct movifb_sew_leds {
    movifb_led run; /**< Green: on, or flashing for an address above 125. */
    /** Red: on with no rate or master, flashing with no valid set-up, off in data exchange. */
    movifb_led bus_fault;
} movifb_sew_leds;

/** The common part of a card. */
typedef struct movifb_sew_card {
    /** @privatesection */
    movifb_drive *parameters;
    struct movifb_sew_monitor {
        uint32_t bits_per_second, watchdog_ms;
        uint16_t word_count, address;
        uint16_t outputs[MOVIFB_SEW_CARD_WORDS], inputs[3];
    } monitor;
    movifb_dp_slave *slave;
    movifb_dp_slave_config slave_config;
    const movifb_drive *drive;
    movifb_drive bus_side;
    movifb_params own_params;
    movifb_movilink_cyclic cyclic;
    uint32_t idle_us;
    uint8_t delivered_words, prm_count;
    bool is_off_bus, has_heard_request;
} movifb_sew_card;

#ifdef __cplusplus
}
#endif

/** @} */

#endif
