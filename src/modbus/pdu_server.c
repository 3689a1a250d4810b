/* The half of the register codec that a server needs. */
#include "register_pdu.h"

movifb_modbus_exception movifb_modbus_decode_request(movifb_modbus_request *request,
                                                     uint16_t *words, const uint8_t *pdu,
                                                     size_t length)
{
    if (length == 0 || length > MOVIFB_MODBUS_MAX_PDU_BYTES) {
        *request = (movifb_modbus_request){.function = length != 0 ? pdu[0] : 0};
        return length == 0 ? MOVIFB_MODBUS_ILLEGAL_FUNCTION : MOVIFB_MODBUS_ILLEGAL_VALUE;
    }

    movifb_modbus_exception exception = decode_request_header(request, pdu, length);
    if (exception == MOVIFB_MODBUS_OK) {
        get_be_words(words, pdu + length - (size_t)2 * request->write_count, request->write_count);
    }
    return exception;
}

size_t movifb_modbus_encode_response(uint8_t *pdu, const movifb_modbus_request *request,
                                     const uint16_t *words)
{
    put_be_words(pdu + READ_HEADER_BYTES, words, request->read_count);
    return encode_response_header(pdu, request);
}

size_t movifb_modbus_encode_exception(uint8_t *pdu, uint8_t function, uint8_t exception)
{
    return encode_exception(pdu, function, exception);
}
