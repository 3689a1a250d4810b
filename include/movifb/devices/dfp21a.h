/** @file
 * @defgroup dfp21a SEW DFP21A
 * @ingroup devices
 * A MOVIDRIVE on PROFIBUS DP-V0: up to ten process words and the cyclic MOVILINK channel. See also
 * @ref sew_card.
 * @{ */
#ifndef MOVIFB_DEVICES_DFP21A_H
#define MOVIFB_DEVICES_DFP21A_H

#include "movifb/devices/sew_card.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The most process words in each direction. */
#define MOVIFB_DFP21A_WORDS 10

/** A DFP21A's configuration. */
typedef struct movifb_dfp21a_config {
    const movifb_port *port;   /**< Needs `now_us` and `send`. */
    const movifb_drive *drive; /**< The drive. */
    uint8_t address;           /**< 0 to 125. */
    bool is_dfp11a;            /**< The older card: ident number 0x6000, and at most 1.5 Mbit/s. */
    uint16_t ident;            /**< Optional: replaces SEW's 0x6003. */
    uint32_t bits_per_second;  /**< As in #movifb_dp_slave_config. */
    uint32_t max_bits_per_second;        /**< As in #movifb_dp_slave_config. */
    const movifb_gsd_timing *gsd_timing; /**< As in #movifb_dp_slave_config. */
} movifb_dfp21a_config;

/** A DFP21A. */
typedef struct movifb_dfp21a {
    movifb_dp_slave slave; /**< The stack underneath: its status, and the UART's news. */
    /** The card's parameters in front of the drive's, as the bus sees them: for a keypad. */
    movifb_drive parameters;

    /** @privatesection */
    movifb_sew_card common;
    uint16_t memory[MOVIFB_DP_MEMORY_WORDS(2 * MOVIFB_DFP21A_WORDS + MOVIFB_MOVILINK_BYTES, 2, 2)];
} movifb_dfp21a;

/** Checks the configuration, and waits for a master. After #MOVIFB_ERR_ADDRESS the card stays off
 * the bus, and only movifb_dfp21a_get_leds() may be called, to show that. */
movifb_result movifb_dfp21a_init(movifb_dfp21a *card, const movifb_dfp21a_config *config);

/** As movifb_dp_slave_receive(). It may run in an interrupt. */
void movifb_dfp21a_receive(movifb_dfp21a *card, const uint8_t *bytes, size_t count);

/** As movifb_dp_slave_poll(). */
uint32_t movifb_dfp21a_poll(movifb_dfp21a *card);

/** Returns what the LEDs show, as of the last poll. */
movifb_sew_leds movifb_dfp21a_get_leds(const movifb_dfp21a *card);

/** Writes the GSD file with SEW's names. For others, give `slave` to movifb_dp_write_gsd(). */
movifb_result movifb_dfp21a_write_gsd(const movifb_dfp21a *card, const movifb_writer *writer);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
