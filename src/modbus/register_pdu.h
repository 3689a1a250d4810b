/* A server's half of the codec, without the register values. The server builds it into its own
 * loop and converts the values in place; the public codec wraps it. */
#ifndef MOVIFB_SRC_MODBUS_REGISTER_PDU_H
#define MOVIFB_SRC_MODBUS_REGISTER_PDU_H

#include "../core/bytes.h"
#include "wire.h"

/* The bytes in front of the values. */
enum {
    READ_HEADER_BYTES = 2,
    WRITE_HEADER_BYTES = 6,
    READ_WRITE_HEADER_BYTES = 10,
    RANGE_BYTES = 4
};

static inline movifb_modbus_exception check_range(uint16_t address, uint16_t count)
{
    return (uint32_t)address + count > UINT32_C(0x10000) ? MOVIFB_MODBUS_ILLEGAL_ADDRESS
                                                         : MOVIFB_MODBUS_OK;
}

static inline movifb_modbus_exception decode_identify(movifb_modbus_request *request,
                                                      const uint8_t *pdu, size_t length)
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

static inline bool decode_read(movifb_modbus_request *request, const uint8_t *pdu)
{
    request->read_address = get_be16(pdu + 1);
    request->read_count = get_be16(pdu + 3);
    return is_count(request->read_count, MOVIFB_MODBUS_MAX_WORDS);
}

/* The longest PDU has room for exactly as many values as each function allows. */
static inline movifb_modbus_exception decode_write(movifb_modbus_request *request,
                                                   const uint8_t *range, size_t value_bytes)
{
    request->write_address = get_be16(range);
    request->write_count = get_be16(range + 2);
    if (range[RANGE_BYTES] != value_bytes || (uint32_t)request->write_count * 2 != value_bytes) {
        return MOVIFB_MODBUS_ILLEGAL_VALUE;
    }
    return check_range(request->write_address, request->write_count);
}

/* The PDU has at least one byte. Its values, if it has any, are its last bytes. */
static inline movifb_modbus_exception decode_request_header(movifb_modbus_request *request,
                                                            const uint8_t *pdu, size_t length)
{
    movifb_modbus_exception exception = MOVIFB_MODBUS_ILLEGAL_VALUE;
    *request = (movifb_modbus_request){.function = pdu[0]};
    if (request->function == MOVIFB_MODBUS_READ_WRITE) {
        if (length > READ_WRITE_HEADER_BYTES && decode_read(request, pdu)) {
            exception =
                decode_write(request, pdu + 1 + RANGE_BYTES, length - READ_WRITE_HEADER_BYTES);
        }
    } else if (request->function == MOVIFB_MODBUS_WRITE) {
        return length > WRITE_HEADER_BYTES
                   ? decode_write(request, pdu + 1, length - WRITE_HEADER_BYTES)
                   : exception;
    } else if (request->function != MOVIFB_MODBUS_READ) {
        return request->function == MOVIFB_MODBUS_IDENTIFY ? decode_identify(request, pdu, length)
                                                           : MOVIFB_MODBUS_ILLEGAL_FUNCTION;
    } else if (length == 1 + RANGE_BYTES && decode_read(request, pdu)) {
        exception = MOVIFB_MODBUS_OK;
    }
    return exception != MOVIFB_MODBUS_OK ? exception
                                         : check_range(request->read_address, request->read_count);
}

/* Returns the whole response's length. */
static inline size_t encode_response_header(uint8_t *pdu, const movifb_modbus_request *request)
{
    size_t value_bytes = (size_t)2 * request->read_count;
    pdu[0] = request->function;
    if (value_bytes == 0) {
        put_be32(pdu + 1, (uint32_t)request->write_address << 16 | request->write_count);
        return 1 + RANGE_BYTES;
    }
    pdu[1] = (uint8_t)value_bytes;
    return READ_HEADER_BYTES + value_bytes;
}

static inline size_t encode_exception(uint8_t *pdu, uint8_t function, uint8_t exception)
{
    pdu[0] = function | EXCEPTION_FLAG;
    pdu[1] = exception;
    return 2;
}

#endif
