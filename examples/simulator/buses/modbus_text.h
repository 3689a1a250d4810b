/* A Modbus PDU in words, for the trace. */
#ifndef MOVIFB_SIM_BUSES_MODBUS_TEXT_H
#define MOVIFB_SIM_BUSES_MODBUS_TEXT_H

#include <stddef.h>
#include <stdint.h>

#include "log.h"

/* The PDU has at least its function code. */
void text_add_pdu(text *line, bool is_reply, const uint8_t *pdu, size_t length);

#endif
