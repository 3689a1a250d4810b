/* From an RTU request to its reply, in the same place. */
#ifndef MOVIFB_SRC_MODBUS_RTU_REQUEST_H
#define MOVIFB_SRC_MODBUS_RTU_REQUEST_H

#include "call.h"

/* Fills in the rest of the call from the frame in `buffer`. Returns false while the handler makes
 * it wait. After that `*length` is the reply's, or 0 for none. */
bool movifb_rtu_serve(modbus_call *call, uint16_t *buffer, uint16_t *length);

#endif
