/* The half of the codec that a client needs. */
#include "../core/bytes.h"
#include "wire.h"

static uint8_t *put_range(uint8_t *at, uint16_t address, uint16_t count)
{
    put_be16(at, address);
    put_be16(at + 2, count);
    return at + 4;
}

static bool is_allowed(const movifb_modbus_request *request)
{
    switch (request->function) {
    case MOVIFB_MODBUS_READ:
        return is_count(request->read_count, MOVIFB_MODBUS_MAX_WORDS);
    case MOVIFB_MODBUS_WRITE:
        return is_count(request->write_count, MAX_WRITE_WORDS);
    case MOVIFB_MODBUS_READ_WRITE:
        return is_count(request->read_count, MOVIFB_MODBUS_MAX_WORDS) &&
               is_count(request->write_count, MAX_READ_WRITE_WORDS);
    case MOVIFB_MODBUS_IDENTIFY:
        return is_count(request->read_code, MOVIFB_MODBUS_ONE_OBJECT);
    default:
        return false;
    }
}

size_t movifb_modbus_encode_request(uint8_t *pdu, const movifb_modbus_request *request,
                                    const uint16_t *words)
{
    if (!is_allowed(request)) {
        return 0;
    }
    uint8_t *at = pdu;
    *at++ = request->function;
    if (request->function == MOVIFB_MODBUS_IDENTIFY) {
        at[0] = MEI_DEVICE_IDENTIFICATION;
        at[1] = request->read_code;
        at[2] = request->object;
        return 4;
    }
    if (request->function != MOVIFB_MODBUS_WRITE) {
        at = put_range(at, request->read_address, request->read_count);
    }
    if (request->function != MOVIFB_MODBUS_READ) {
        at = put_range(at, request->write_address, request->write_count);
        *at++ = (uint8_t)(2 * request->write_count);
        put_be_words(at, words, request->write_count);
        at += (size_t)2 * request->write_count;
    }
    return (size_t)(at - pdu);
}

static bool decode_identity(movifb_modbus_response *response, const uint8_t *pdu, size_t length)
{
    if (length < IDENTITY_HEADER_BYTES || pdu[1] != MEI_DEVICE_IDENTIFICATION) {
        return false;
    }
    response->conformity = pdu[3];
    response->more_follows = pdu[4] == MORE_FOLLOWS;
    response->next_object = pdu[5];
    response->count = pdu[IDENTITY_OBJECT_COUNT];
    response->objects = pdu + IDENTITY_HEADER_BYTES;
    size_t used = IDENTITY_HEADER_BYTES;
    for (unsigned i = 0; i < response->count; i++) {
        if (used + OBJECT_HEADER_BYTES > length) {
            return false;
        }
        used += (size_t)OBJECT_HEADER_BYTES + pdu[used + 1];
    }
    return used == length;
}

static bool decode_body(movifb_modbus_response *response, uint16_t *words, const uint8_t *pdu,
                        size_t length)
{
    switch (pdu[0]) {
    case MOVIFB_MODBUS_READ:
    case MOVIFB_MODBUS_READ_WRITE:
        response->count = pdu[1] / 2;
        if (length != 2U + pdu[1] || pdu[1] % 2 != 0 || response->count == 0) {
            return false;
        }
        get_be_words(words, pdu + 2, response->count);
        return true;
    case MOVIFB_MODBUS_WRITE:
        if (length != 5) {
            return false;
        }
        response->address = get_be16(pdu + 1);
        response->count = get_be16(pdu + 3);
        return true;
    case MOVIFB_MODBUS_IDENTIFY:
        return decode_identity(response, pdu, length);
    default:
        response->exception = pdu[1];
        return (pdu[0] & EXCEPTION_FLAG) && length == 2 && pdu[1] != 0;
    }
}

movifb_result movifb_modbus_decode_response(movifb_modbus_response *response, uint16_t *words,
                                            const uint8_t *pdu, size_t length)
{
    if (length < 2 || length > MOVIFB_MODBUS_MAX_PDU_BYTES) {
        return MOVIFB_ERR_MALFORMED;
    }
    *response = (movifb_modbus_response){.function = pdu[0] & (EXCEPTION_FLAG - 1)};
    return decode_body(response, words, pdu, length) ? MOVIFB_OK : MOVIFB_ERR_MALFORMED;
}
