/* A drive's parameters as holding registers. One access at a time may wait: the job's owner's. */
#ifndef MOVIFB_SRC_MODBUS_PARAM_REGISTERS_H
#define MOVIFB_SRC_MODBUS_PARAM_REGISTERS_H

#include "movifb/modbus/drive.h"

movifb_modbus_exception movifb_modbus_serve_param(movifb_modbus_param_job *slow,
                                                  const movifb_modbus_drive_config *config,
                                                  const movifb_modbus_request *request,
                                                  uint16_t *words);

enum {
    GONE_OWNER = MOVIFB_MODBUS_NO_CONNECTION - 1 /* no connection has this number */
};

void movifb_modbus_param_job_run(movifb_modbus_param_job *slow,
                                 const movifb_modbus_drive_config *config, uint32_t now_us,
                                 uint32_t *idle_us);

/* Runs the limit of an access that waits, and goes on with a block whose client has gone. */
static inline void param_job_poll(movifb_modbus_param_job *slow,
                                  const movifb_modbus_drive_config *config, uint32_t now_us,
                                  uint32_t *idle_us)
{
    if (slow->owner != MOVIFB_MODBUS_NO_CONNECTION) {
        movifb_modbus_param_job_run(slow, config, now_us, idle_us);
    }
}

/* A client has gone, and waits for nothing any more. */
static inline void param_job_part(movifb_modbus_param_job *slow, uint8_t client)
{
    if (slow->owner == client) {
        slow->owner = (uint8_t)(slow->is_block ? GONE_OWNER : MOVIFB_MODBUS_NO_CONNECTION);
    }
}

#endif
