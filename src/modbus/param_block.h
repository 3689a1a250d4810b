/* A write of parameters. A block of several is written whole or not at all: each is tried before
 * any is written, and if one is refused all the same, those before it get their old values back. It
 * goes on to its end even if its client does not wait. */
#ifndef MOVIFB_SRC_MODBUS_PARAM_BLOCK_H
#define MOVIFB_SRC_MODBUS_PARAM_BLOCK_H

#include "movifb/modbus/drive.h"

/* Returns MOVIFB_PENDING if it may be run, or else why not. */
movifb_result movifb_modbus_block_begin(movifb_modbus_param_job *slow,
                                        const movifb_modbus_drive_config *config,
                                        const movifb_modbus_request *request,
                                        const uint16_t *words);

/* Goes on as far as the drive allows. Returns the outcome, or MOVIFB_PENDING. */
movifb_result movifb_modbus_block_run(movifb_modbus_param_job *slow,
                                      const movifb_modbus_drive_config *config, uint32_t now_us,
                                      uint32_t *idle_us);

#endif
