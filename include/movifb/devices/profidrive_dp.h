/** @file
 * @defgroup profidrive_dp PROFIdrive on PROFIBUS
 * @ingroup devices
 * An axis as a PROFIdrive class 1 drive: telegrams 1, 2 and 20, PPO 1 to 5 with PKW, DS47, the
 * profile's parameters with the fault buffer, and faults in the diagnosis.
 * @{ */
#ifndef MOVIFB_DEVICES_PROFIDRIVE_DP_H
#define MOVIFB_DEVICES_PROFIDRIVE_DP_H

#include "movifb/profibus_dp/dpv1.h"
#include "movifb/profibus_dp/gsd.h"
#include "movifb/profidrive/services.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Its configuration. */
typedef struct movifb_profidrive_dp_config {
    movifb_axis *axis;       /**< Initialised before, with a `reference_rpm`. */
    const movifb_port *port; /**< Needs `now_us` and `send`. */
    uint16_t ident;          /**< The ident number, not 0. */
    uint8_t address;         /**< 0 to 126. */
    uint8_t source;          /**< Its number on the axis; by default #MOVIFB_SOURCE_PROFIBUS. */
    /** Optional: I&M0. It also gives P964 and P975 the manufacturer and the version, and the GSD
     * file its order number. */
    const movifb_dpv1_im0 *im0;
    uint16_t device_type;                /**< For P964 and P975, like the next two. */
    uint16_t firmware_year;              /**< Such as 2026. */
    uint16_t firmware_day_month;         /**< 1705 is 17 May. */
    uint32_t bits_per_second;            /**< As in #movifb_dp_slave_config. */
    uint32_t max_bits_per_second;        /**< As in #movifb_dp_slave_config. */
    const movifb_gsd_timing *gsd_timing; /**< As in #movifb_dp_slave_config. */
} movifb_profidrive_dp_config;

/** A PROFIdrive drive on PROFIBUS, for a class 1 master and two of class 2. */
typedef struct movifb_profidrive_dp {
    movifb_dp_slave slave;          /**< The stack underneath: its status, and the UART's news. */
    movifb_profidrive_axis profile; /**< For reading: the state machine, and the telegram. */

    /** @privatesection */
    uint32_t idle_us;
    movifb_drive bus_side;
    movifb_profidrive_params params;
    movifb_pkw pkw;
    movifb_dp_slave_config slave_config;
    movifb_dpv1 dpv1;
    movifb_dpv1_config dpv1_config;
    movifb_ds47_config ds47_config;
    movifb_dpv1_connection connections[3];
    movifb_ds47 executors[3];
    uint16_t memory[MOVIFB_DP_MEMORY_WORDS(28, 6, 9)];
} movifb_profidrive_dp;

/** Checks the configuration, which stays in place, and puts the drive on the axis. It never waits.
 * @return What movifb_profidrive_axis_init() and movifb_dp_slave_init() do, or #MOVIFB_ERR_DRIVE
 * without an axis. */
movifb_result movifb_profidrive_dp_init(movifb_profidrive_dp *drive,
                                        const movifb_profidrive_dp_config *config);

/** As movifb_dp_slave_receive(). It may run in an interrupt. */
void movifb_profidrive_dp_receive(movifb_profidrive_dp *drive, const uint8_t *bytes, size_t count);

/** As movifb_dp_slave_poll(), and in its place: this one also sends the faults' diagnosis. */
uint32_t movifb_profidrive_dp_poll(movifb_profidrive_dp *drive);

/** As movifb_dp_write_gsd(), of whose `info` it takes the vendor, model, revision and comment. It
 * adds the switch for the diagnosis, and the texts of the axis's faults. */
movifb_result movifb_profidrive_dp_write_gsd(const movifb_profidrive_dp *drive,
                                             const movifb_gsd_info *info,
                                             const movifb_writer *writer);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
