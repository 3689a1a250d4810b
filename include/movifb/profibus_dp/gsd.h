/** @file
 * @defgroup dp_gsd GSD writer
 * @ingroup profibus_dp
 * Writes the file that a master's configuration tool needs, from the slave's own configuration.
 * @{ */
#ifndef MOVIFB_PROFIBUS_DP_GSD_H
#define MOVIFB_PROFIBUS_DP_GSD_H

#include "movifb/core/fault.h"
#include "movifb/core/writer.h"
#include "movifb/profibus_dp/slave.h"

#ifdef __cplusplus
extern "C" {
#endif

/** One bit of Set_Prm's user data that the tool lets people choose. */
typedef struct movifb_gsd_switch {
    const char *name;     /**< What it is for. */
    const char *texts[2]; /**< What 0 and 1 mean. */
    uint8_t offset;       /**< Its byte within the user data, which also hold its default. */
    uint8_t bit;          /**< 0 to 7. */
} movifb_gsd_switch;

/** A number in Set_Prm's user data that the tool lets people choose. Your `check_prm` gets it. */
typedef struct movifb_gsd_parameter {
    const char *name;  /**< What it is for. */
    uint8_t offset;    /**< Its first byte within the user data, which also hold its default. */
    uint8_t first_bit; /**< Its lowest bit within that byte. */
    uint8_t bits;      /**< 1 to 8 within one byte, or 16 for two whole ones. */
    uint16_t minimum;  /**< The lower limit. */
    uint16_t maximum;  /**< The upper limit. */
    const movifb_text *texts; /**< Optional: the names of values. */
    size_t text_count;        /**< Their number. */
} movifb_gsd_parameter;

/** The texts that the tool shows for an extended diagnosis. */
typedef struct movifb_gsd_diagnosis {
    const movifb_text *channel_texts; /**< Optional: for the errors 16 to 31 of a channel block. */
    size_t channel_text_count;        /**< Their number. */
    const movifb_fault *faults;       /**< Optional: those with a text are named. */
    size_t fault_count;               /**< Their number. */
    /** Where a device block has the 16 bits of a fault's number. Bit 0 follows its header. */
    uint8_t fault_number_bit;
} movifb_gsd_diagnosis;

/** A place for one module, out of a run of the slave's `modules`, which count from 0. */
typedef struct movifb_gsd_slot {
    const char *name;       /**< What it is for. */
    uint8_t first_module;   /**< The first that fits. */
    uint8_t last_module;    /**< The last that fits. */
    uint8_t default_module; /**< The one that the tool puts there at first. */
} movifb_gsd_slot;

/** The times that the chip and its port can keep. Zero means the default. They change only the
 * file, from which the master's tool works out how long to wait. */
typedef struct movifb_gsd_timing {
    /** MaxTsdr, the latest start of a reply, in bit times and at least 11: at 9.6, 19.2, 45.45,
     * 93.75, 187.5 and 500 kbit/s, and at 1.5, 3, 6 and 12 Mbit/s. By default the customary
     * 60, 60, 250, 60, 60, 100, 150, 250, 450 and 800. */
    uint16_t max_tsdr_bits[10];
    /** Min_Slave_Intervall, the least time between two data exchanges. It is rounded up to 100 µs,
     * which is also the default, and is at most 6553500. */
    uint32_t min_interval_us;
} movifb_gsd_timing;

/** What a GSD file says beyond the configuration. Texts are printable ASCII without `"`, of at
 * most 32 characters. */
typedef struct movifb_gsd_info {
    const char *vendor;   /**< Required. */
    const char *model;    /**< Required. */
    const char *revision; /**< Optional: of the device, its hardware and its software. */
    const char *comment;  /**< Optional: a line of up to 78 characters at the top. */
    const movifb_gsd_switch *switches; /**< Optional. */
    uint8_t switch_count;              /**< Their number. */
    /** Optional. The file then leaves out a module that fits none, such as a `default_module` that
     * fills them all. The slave does not enforce them: its `check_cfg` may. */
    const movifb_gsd_slot *slots;
    uint8_t slot_count;                     /**< Their number, at most the slave's `max_modules`. */
    const char *order_number;               /**< Optional. */
    const movifb_gsd_parameter *parameters; /**< Optional: what is more than a switch. */
    uint8_t parameter_count;                /**< Their number. */
    const movifb_gsd_diagnosis *diagnosis;  /**< Optional. */
} movifb_gsd_info;

/** Writes the GSD file of an initialised slave. It offers every rate up to `max_bits_per_second`,
 * with the times of `gsd_timing`: set both to what the hardware can keep.
 * @return #MOVIFB_OK; or, with nothing written, #MOVIFB_ERR_IDENTITY for a bad text,
 * #MOVIFB_ERR_MODULES for a bad module name or slot, or #MOVIFB_ERR_SETTING if `user_prm` is
 * missing, a switch or parameter lies outside it or its own limits, or a number is out of range. */
movifb_result movifb_dp_write_gsd(const movifb_dp_slave *slave, const movifb_gsd_info *info,
                                  const movifb_writer *writer);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
