/** @file
 * @defgroup xfp11a SEW XFP11A
 * @ingroup devices
 * A MOVIAXIS on PROFIBUS DP-V0 or DP-V1: up to 32 process words, the cyclic MOVILINK channel with
 * a subindex, and record 47 for PROFIdrive and MOVILINK requests. See also @ref sew_card.
 * @{ */
#ifndef MOVIFB_DEVICES_XFP11A_H
#define MOVIFB_DEVICES_XFP11A_H

#include "movifb/devices/ds47_records.h"
#include "movifb/devices/sew_card.h"

#ifdef __cplusplus
extern "C" {
#endif

/** One class 1 connection, and two of class 2. */
#define MOVIFB_XFP11A_CONNECTIONS 3

/** An XFP11A's configuration. */
typedef struct movifb_xfp11a_config {
    const movifb_port *port;             /**< Needs `now_us` and `send`. */
    const movifb_drive *drive;           /**< The drive. */
    uint8_t address;                     /**< 0 to 125. The real card leaves the factory with 4. */
    uint16_t ident;                      /**< Optional: replaces SEW's 0x6006. */
    const movifb_dpv1_im0 *im0;          /**< Optional: adds I&M0, which the real card lacks. */
    uint32_t bits_per_second;            /**< As in #movifb_dp_slave_config. */
    uint32_t max_bits_per_second;        /**< As in #movifb_dp_slave_config. */
    const movifb_gsd_timing *gsd_timing; /**< As in #movifb_dp_slave_config. */
} movifb_xfp11a_config;

/** An XFP11A. */
typedef struct movifb_xfp11a {
    movifb_dp_slave slave; /**< The stack underneath: its status, and the UART's news. */
    /** The card's parameters in front of the drive's, as the bus sees them: for a keypad. */
    movifb_drive parameters;

    /** @privatesection */
    movifb_sew_card common;
    movifb_dpv1 dpv1;
    movifb_dpv1_config dpv1_config;
    movifb_ds47_config ds47_config;
    movifb_dpv1_connection connections[MOVIFB_XFP11A_CONNECTIONS];
    movifb_ds47 executors[MOVIFB_XFP11A_CONNECTIONS];
    uint16_t
        memory[MOVIFB_DP_MEMORY_WORDS(2 * MOVIFB_SEW_CARD_WORDS + MOVIFB_MOVILINK_BYTES, 7, 0)];
} movifb_xfp11a;

/** Checks the configuration, and waits for a master. After #MOVIFB_ERR_ADDRESS the card stays off
 * the bus, and only movifb_xfp11a_get_leds() may be called, to show that. */
movifb_result movifb_xfp11a_init(movifb_xfp11a *card, const movifb_xfp11a_config *config);

/** As movifb_dp_slave_receive(). It may run in an interrupt. */
void movifb_xfp11a_receive(movifb_xfp11a *card, const uint8_t *bytes, size_t count);

/** As movifb_dp_slave_poll(). */
uint32_t movifb_xfp11a_poll(movifb_xfp11a *card);

/** Returns what the LEDs show, as of the last poll. */
movifb_sew_leds movifb_xfp11a_get_leds(const movifb_xfp11a *card);

/** Writes the GSD file for DP-V1, with SEW's names and the manual's three slots. For other names,
 * give `slave` to movifb_dp_write_gsd(): each module of that file fills all three. */
movifb_result movifb_xfp11a_write_gsd(const movifb_xfp11a *card, const movifb_writer *writer);

/** Writes the GSD file for DP-V0, which has the switch for external diagnosis. */
movifb_result movifb_xfp11a_write_dpv0_gsd(const movifb_xfp11a *card, const movifb_writer *writer);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
