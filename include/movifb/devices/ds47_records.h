/** @file
 * @defgroup ds47_records DS47 on DP-V1
 * @ingroup devices
 * The callbacks that put a drive's parameters at record 47, in any slot.
 *
 * Their `user` is an array of initialised executors, one for each DP-V1 connection. A device with
 * more records calls them from its own callbacks.
 * @{ */
#ifndef MOVIFB_DEVICES_DS47_RECORDS_H
#define MOVIFB_DEVICES_DS47_RECORDS_H

#include "movifb/profibus_dp/dpv1.h"
#include "movifb/profidrive/ds47.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The record's index. */
#define MOVIFB_DS47_INDEX 47

/** Fills in the callbacks of a #movifb_dpv1_config, in its initializer. */
#define MOVIFB_DS47_RECORDS(executors)                                                             \
    .user = (executors), .on_record = movifb_ds47_on_record, .on_close = movifb_ds47_on_close,     \
    .on_poll = movifb_ds47_on_poll

/** For movifb_dpv1_config::on_record. It answers B0 for another index, B5 while busy or with no
 * response, and B7 for a malformed request or a read that is too short for the response. */
movifb_dpv1_error movifb_ds47_on_record(void *user, movifb_dpv1_record *record);

/** For movifb_dpv1_config::on_close. */
void movifb_ds47_on_close(void *user, uint8_t connection);

/** For movifb_dpv1_config::on_poll. */
void movifb_ds47_on_poll(void *user, uint8_t connection, uint32_t now_us, uint32_t *idle_us);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
