/** @file
 * @defgroup mw500 WEG MW500
 * @ingroup devices
 * A WEG inverter on PROFIBUS DP-V0 or DP-V1, with WEG's profile or PROFIdrive.
 *
 * The drive always speaks WEG's words, two each way: see @ref weg. It keeps its own parameters,
 * among them P0134 and P0403 for PROFIdrive's scale (66.0 Hz and 60 Hz if it lacks them). The card
 * serves P0313, P0680 to P0685, P0740 to P0755 and P0918 to P0968, and adds its own alarms and
 * faults to P0048 and P0049. On a lost bus the drive gets no zeros: P0313 alters its control word.
 * @{ */
#ifndef MOVIFB_DEVICES_MW500_H
#define MOVIFB_DEVICES_MW500_H

#include "movifb/devices/ds47_records.h"
#include "movifb/profibus_dp/gsd.h"
#include "movifb/profidrive/weg.h"

#ifdef __cplusplus
extern "C" {
#endif

/** One class 1 connection, and two of class 2. */
#define MOVIFB_MW500_CONNECTIONS 3

/** The most process words in each direction. */
#define MOVIFB_MW500_WORDS 8

/** An MW500's configuration. */
typedef struct movifb_mw500_config {
    const movifb_port *port;       /**< Needs `now_us` and `send`. */
    const movifb_drive *drive;     /**< The drive. */
    const movifb_storage *storage; /**< Optional: keeps the card's parameters. */
    uint16_t ident;                /**< Required: the manual gives none. */
    uint8_t address; /**< Optional: P0918 for this start, in place of the stored value. */
    const movifb_dpv1_im0 *im0;          /**< Optional: replaces the record that names WEG. */
    uint32_t bits_per_second;            /**< As in #movifb_dp_slave_config. */
    uint32_t max_bits_per_second;        /**< As in #movifb_dp_slave_config. */
    const movifb_gsd_timing *gsd_timing; /**< As in #movifb_dp_slave_config. */
} movifb_mw500_config;

/** An MW500. */
typedef struct movifb_mw500 {
    movifb_dp_slave slave; /**< The stack underneath: its status, and the UART's news. */
    /** The card's parameters in front of the drive's, for a keypad. It cannot write the control
     * words or the reference. */
    movifb_drive parameters;

    /** @privatesection */
    struct movifb_mw500_values {
        uint16_t alarm, fault, error_action, status, speed, control, reference, bus_state, profile;
        uint16_t read_map[MOVIFB_MW500_WORDS - 2], write_map[MOVIFB_MW500_WORDS - 2];
        uint16_t address, telegram, rate, stw1, zsw1;
    } values;
    const movifb_drive *drive;
    movifb_drive bus_side;
    movifb_params own_params;
    movifb_profidrive machine;
    movifb_gate record_gate;
    uint32_t idle_us, asked_us[MOVIFB_MW500_CONNECTIONS];
    uint16_t delivered[2];
    uint8_t word_count, error, fault, asker, commander;
    uint8_t asked_for[MOVIFB_MW500_CONNECTIONS];
    bool is_stale[MOVIFB_MW500_CONNECTIONS];
    bool uses_profidrive, has_failed, has_forced_off, has_forced_remote, was_overruled;
    bool was_in_clear; /* at the poll before */
    struct movifb_mw500_short_form {
        movifb_job job;
        uint16_t selected;
        bool has_selection;
    } short_forms[MOVIFB_MW500_CONNECTIONS];
    movifb_dp_slave_config slave_config;
    movifb_dpv1 dpv1;
    movifb_dpv1_config dpv1_config;
    movifb_ds47_config ds47_config;
    movifb_dpv1_connection connections[MOVIFB_MW500_CONNECTIONS];
    movifb_ds47 executors[MOVIFB_MW500_CONNECTIONS];
    uint16_t memory[MOVIFB_DP_MEMORY_WORDS(2 * MOVIFB_MW500_WORDS, 32, 0)];
} movifb_mw500;

/** Checks the configuration, loads the card's parameters, and waits for a master. */
movifb_result movifb_mw500_init(movifb_mw500 *card, const movifb_mw500_config *config);

/** As movifb_dp_slave_receive(). It may run in an interrupt. */
void movifb_mw500_receive(movifb_mw500 *card, const uint8_t *bytes, size_t count);

/** As movifb_dp_slave_poll(). It also puts deferred changes into effect. */
uint32_t movifb_mw500_poll(movifb_mw500 *card);

/** The keypad's reset: clears the card's fault 238 or 239. */
void movifb_mw500_reset(movifb_mw500 *card);

/** Reports that the interface cannot be reached: error 140, until the next init. */
void movifb_mw500_fail(movifb_mw500 *card);

/** Writes the GSD file with WEG's names. For others, give `slave` to movifb_dp_write_gsd(). */
movifb_result movifb_mw500_write_gsd(const movifb_mw500 *card, const movifb_writer *writer);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
