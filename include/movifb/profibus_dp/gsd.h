/** @file
 * @defgroup dp_gsd GSD writer
 * @ingroup profibus_dp
 * Writes the file that a master's configuration tool needs, from the slave's own configuration.
 * @{ */
#ifndef MOVIFB_PROFIBUS_DP_GSD_H
#define MOVIFB_PROFIBUS_DP_GSD_H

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

/** What a GSD file says beyond the configuration. Texts are printable ASCII without `"`, of at
 * most 32 characters. */
typedef struct movifb_gsd_info {
    const char *vendor;   /**< Required. */
    const char *model;    /**< Required. */
    const char *revision; /**< Optional: of the device, its hardware and its software. */
    const char *comment;  /**< Optional: a line of up to 78 characters at the top. */
    const movifb_gsd_switch *switches; /**< Optional. */
    uint8_t switch_count;              /**< Their number. */
} movifb_gsd_info;

/** Writes the GSD file of an initialised slave. It promises the customary reply times at every
 * rate up to `max_bits_per_second`: set that to what the hardware can keep.
 * @return #MOVIFB_OK; or, with nothing written, #MOVIFB_ERR_IDENTITY for a bad text,
 * #MOVIFB_ERR_MODULES for a bad module name, or #MOVIFB_ERR_SETTING if `user_prm` is missing or a
 * switch lies outside it. */
movifb_result movifb_dp_write_gsd(const movifb_dp_slave *slave, const movifb_gsd_info *info,
                                  const movifb_writer *writer);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
