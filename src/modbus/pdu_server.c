/* The half of the register codec that a server needs. */
#include <string.h>

#include "../core/bytes.h"
#include "wire.h"

enum {
    RANGE_BYTES = 4
};

static bool passes_last_register(uint16_t address, uint16_t count)
{
    return (uint32_t)address + count > UINT32_C(0x10000);
}

static movifb_modbus_exception decode_identify(movifb_modbus_request *request, const uint8_t *pdu,
                                               size_t length)
{
    if (length > 1 && pdu[1] != MEI_DEVICE_IDENTIFICATION) {
        return MOVIFB_MODBUS_ILLEGAL_FUNCTION;
    }
    if (length != 4 || !is_count(pdu[2], MOVIFB_MODBUS_ONE_OBJECT)) {
        return MOVIFB_MODBUS_ILLEGAL_VALUE;
    }
    request->read_code = pdu[2];
    request->object = pdu[3];
    return MOVIFB_MODBUS_OK;
}

movifb_modbus_exception movifb_modbus_decode_request(movifb_modbus_request *request,
                                                     uint16_t *words, const uint8_t *pdu,
                                                     size_t length)
{
    *request = (movifb_modbus_request){.function = length != 0 ? pdu[0] : 0};
    uint8_t function = request->function;
    bool reads = function == MOVIFB_MODBUS_READ || function == MOVIFB_MODBUS_READ_WRITE;
    bool writes = function == MOVIFB_MODBUS_WRITE || function == MOVIFB_MODBUS_READ_WRITE;
    if (!reads && !writes) {
        return function == MOVIFB_MODBUS_IDENTIFY ? decode_identify(request, pdu, length)
                                                  : MOVIFB_MODBUS_ILLEGAL_FUNCTION;
    }

    size_t used = 1;
    if (reads) {
        if (length < used + RANGE_BYTES || !is_count(get_be16(pdu + 3), MOVIFB_MODBUS_MAX_WORDS)) {
            return MOVIFB_MODBUS_ILLEGAL_VALUE;
        }
        request->read_address = get_be16(pdu + 1);
        request->read_count = get_be16(pdu + 3);
        used += RANGE_BYTES;
    }
    if (writes) {
        if (length <= used + RANGE_BYTES) {
            return MOVIFB_MODBUS_ILLEGAL_VALUE;
        }
        uint16_t count = get_be16(pdu + used + 2);
        if (!is_count(count, reads ? MAX_READ_WRITE_WORDS : MAX_WRITE_WORDS) ||
            pdu[used + RANGE_BYTES] != 2 * count) {
            return MOVIFB_MODBUS_ILLEGAL_VALUE;
        }
        request->write_address = get_be16(pdu + used);
        request->write_count = count;
        used += RANGE_BYTES + 1;
    }
    if (length != used + (size_t)2 * request->write_count) {
        return MOVIFB_MODBUS_ILLEGAL_VALUE;
    }
    if (passes_last_register(request->read_address, request->read_count) ||
        passes_last_register(request->write_address, request->write_count)) {
        return MOVIFB_MODBUS_ILLEGAL_ADDRESS;
    }
    get_be_words(words, pdu + used, request->write_count);
    return MOVIFB_MODBUS_OK;
}

size_t movifb_modbus_encode_response(uint8_t *pdu, const movifb_modbus_request *request,
                                     const uint16_t *words)
{
    uint16_t count = request->read_count;
    pdu[0] = request->function;
    if (count == 0) {
        put_be16(pdu + 1, request->write_address);
        put_be16(pdu + 3, request->write_count);
        return 1 + RANGE_BYTES;
    }
    pdu[1] = (uint8_t)(2 * count);
    put_be_words(pdu + 2, words, count);
    return 2 + (size_t)2 * count;
}

size_t movifb_modbus_encode_exception(uint8_t *pdu, uint8_t function, uint8_t exception)
{
    pdu[0] = function | EXCEPTION_FLAG;
    pdu[1] = exception;
    return 2;
}
