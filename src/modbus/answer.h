/* From a handler's answer to the PDU of the reply, whatever the transport. */
#ifndef MOVIFB_SRC_MODBUS_ANSWER_H
#define MOVIFB_SRC_MODBUS_ANSWER_H

#include "movifb/modbus/server.h"

#include "wire.h"

/* Returns the PDU's length. The words that were read may lie where they go. */
static inline size_t encode_answer(uint8_t *pdu, const movifb_modbus_request *request,
                                   movifb_modbus_exception answer, const uint16_t *words,
                                   const movifb_modbus_identity *identity)
{
    if (answer != MOVIFB_MODBUS_OK) {
        return movifb_modbus_encode_exception(pdu, request->function, (uint8_t)answer);
    }
    if (request->function == MOVIFB_MODBUS_IDENTIFY) {
        return movifb_modbus_encode_identity(pdu, request, identity);
    }
    return movifb_modbus_encode_response(pdu, request, words);
}

static inline void count_answer(movifb_modbus_counters *counters, const uint8_t *pdu)
{
    if (pdu[0] & EXCEPTION_FLAG) {
        counters->exceptions++;
        counters->busy = (uint16_t)(counters->busy + (pdu[1] == MOVIFB_MODBUS_DEVICE_BUSY));
        counters->naks = (uint16_t)(counters->naks + (pdu[1] == EXCEPTION_NAK));
    }
}

#endif
