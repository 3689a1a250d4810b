#ifndef MOVIFB_SRC_MODBUS_IDENTITY_H
#define MOVIFB_SRC_MODBUS_IDENTITY_H

#include "movifb/modbus/pdu.h"

/* Whether the ids rise from 0, and each text fits a response. */
bool movifb_modbus_identity_is_valid(const movifb_modbus_identity *identity);

#endif
