/* A drive's parameters as holding registers. */
#ifndef MOVIFB_SRC_MODBUS_PARAM_REGISTERS_H
#define MOVIFB_SRC_MODBUS_PARAM_REGISTERS_H

#include "movifb/modbus/drive.h"

/* The register of a parameter, which may lie beyond 0xFFFF. */
static inline uint32_t register_of(const movifb_modbus_drive_config *config,
                                   const movifb_param *param)
{
    return (uint32_t)config->params_offset + param->index + param->subindex;
}

movifb_modbus_exception movifb_modbus_serve_param(movifb_modbus_drive *slave,
                                                  const movifb_modbus_request *request,
                                                  uint16_t *words);

#endif
