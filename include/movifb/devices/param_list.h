/** @file
 * @defgroup param_list Parameter list
 * @ingroup devices
 * Writes the table as CSV, with each parameter's address on each bus, for a drive's manual.
 * @{ */
#ifndef MOVIFB_DEVICES_PARAM_LIST_H
#define MOVIFB_DEVICES_PARAM_LIST_H

#include "movifb/canopen/node.h"
#include "movifb/core/writer.h"
#include "movifb/modbus/drive.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The buses that get a column. */
typedef struct movifb_param_list_buses {
    const movifb_modbus_drive_config *modbus;  /**< Optional. Its drive has the same table. */
    const movifb_canopen_node_config *canopen; /**< Optional, likewise. */
    bool has_ds47;                             /**< PROFIdrive's parameter requests. */
    bool has_movilink;                         /**< SEW's parameter channel. */
} movifb_param_list_buses;

/** Writes a heading and a line for each entry. Names and texts go out as they are, in quotes; one
 * that a spreadsheet would take for a formula gets an apostrophe in front.
 * @return #MOVIFB_OK; or, with nothing written, #MOVIFB_ERR_PARAMS for a missing or bad table, and
 * #MOVIFB_ERR_DRIVE for a bus with another one. */
movifb_result movifb_write_param_list(const movifb_params *params,
                                      const movifb_param_list_buses *buses,
                                      const movifb_writer *writer);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
