/* Functions 1, 2, 5 and 15, for whoever has the bits. */
#ifndef MOVIFB_SRC_MODBUS_BITS_H
#define MOVIFB_SRC_MODBUS_BITS_H

#include "call.h"

movifb_modbus_exception movifb_modbus_serve_bits(modbus_call *call,
                                                 movifb_modbus_bit_handler *handler, void *user);

#endif
