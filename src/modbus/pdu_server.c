/* The half of the codec that a server needs, whatever its transport. */
#include <string.h>

#include "../core/bytes.h"
#include "wire.h"

/* Converts at least one register between wire order and host order, which is the same swap either
 * way. It runs forwards, so it works in place or towards lower addresses. */
static void convert_values(void *to, const void *from, unsigned count)
{
    uint8_t *target = to;
    const uint8_t *source = from;
    do {
        uint16_t converted = get_be16(source);
        memcpy(target, &converted, sizeof converted);
        source += 2;
        target += 2;
    } while (--count != 0);
}

/* Returns whether it is well formed, and is given what is left of the PDU. The count needs no upper
 * limit: the longest PDU holds just as many values as Modbus allows. */
static bool decode_write_part(movifb_modbus_request *request, uint16_t *words, const uint8_t *part,
                              size_t length)
{
    if (length <= RANGE_BYTES + 1) {
        return false;
    }
    size_t value_bytes = length - (RANGE_BYTES + 1);
    uint16_t count = get_be16(part + 2);
    if (part[RANGE_BYTES] != value_bytes || (uint32_t)count * 2 != value_bytes) {
        return false;
    }
    request->write_address = get_be16(part);
    request->write_count = count;
    convert_values(words, part + RANGE_BYTES + 1, count);
    return true;
}

/* Function 3 has a read part, 16 a write part, and 23 both. A good write part is decoded even
 * beside a bad read part, since it may be a stop. */
static movifb_modbus_exception decode_registers(movifb_modbus_request *request, uint16_t *words,
                                                const uint8_t *part, size_t length)
{
    const uint8_t function = request->function;
    if (function != MOVIFB_MODBUS_WRITE) {
        if (length < RANGE_BYTES) {
            return MOVIFB_MODBUS_ILLEGAL_VALUE;
        }
        request->read_address = get_be16(part);
        request->read_count = get_be16(part + 2);
        part += RANGE_BYTES;
        length -= RANGE_BYTES;
    }
    if (function == MOVIFB_MODBUS_READ ? length != 0
                                       : !decode_write_part(request, words, part, length)) {
        return MOVIFB_MODBUS_ILLEGAL_VALUE;
    }
    if (function != MOVIFB_MODBUS_WRITE &&
        !is_count(request->read_count, MOVIFB_MODBUS_MAX_WORDS)) {
        return MOVIFB_MODBUS_ILLEGAL_VALUE;
    }
    return passes_last_address(request->read_address, request->read_count) ||
                   passes_last_address(request->write_address, request->write_count)
               ? MOVIFB_MODBUS_ILLEGAL_ADDRESS
               : MOVIFB_MODBUS_OK;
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

/* Field by field, since an initializer becomes a call of memset that takes five times as long. */
static void clear_request(movifb_modbus_request *request)
{
    request->read_address = request->read_count = 0;
    request->write_address = request->write_count = 0;
    request->function = request->read_code = request->object = 0;
    request->unit = request->connection = 0;
    request->repeated = request->reads_for_mask = false;
    request->and_mask = request->or_mask = 0;
}

movifb_modbus_exception movifb_modbus_decode_request(movifb_modbus_request *request,
                                                     uint16_t *words, const uint8_t *pdu,
                                                     size_t length)
{
    clear_request(request);
    if (length == 0) {
        return MOVIFB_MODBUS_ILLEGAL_FUNCTION;
    }
    request->function = pdu[0];
    if (length > MOVIFB_MODBUS_MAX_PDU_BYTES) {
        return MOVIFB_MODBUS_ILLEGAL_VALUE;
    }
    switch (request->function) {
    case MOVIFB_MODBUS_READ:
    case MOVIFB_MODBUS_WRITE:
    case MOVIFB_MODBUS_READ_WRITE:
        return decode_registers(request, words, pdu + 1, length - 1);
    case MOVIFB_MODBUS_IDENTIFY:
        return decode_identify(request, pdu, length);
    default:
        return MOVIFB_MODBUS_ILLEGAL_FUNCTION;
    }
}

size_t movifb_modbus_encode_response(uint8_t *pdu, const movifb_modbus_request *request,
                                     const uint16_t *words)
{
    const unsigned count = request->read_count;
    pdu[0] = request->function;
    if (count == 0) {
        put_be16(pdu + 1, request->write_address);
        put_be16(pdu + 3, request->write_count);
        return 1 + RANGE_BYTES;
    }
    pdu[1] = (uint8_t)(2 * count);
    convert_values(pdu + READ_HEADER_BYTES, words, count);
    return READ_HEADER_BYTES + (size_t)2 * count;
}

size_t movifb_modbus_encode_exception(uint8_t *pdu, uint8_t function, uint8_t exception)
{
    pdu[0] = function | EXCEPTION_FLAG;
    pdu[1] = exception;
    return 2;
}
