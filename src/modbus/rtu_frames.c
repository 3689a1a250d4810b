#include "rtu_frames.h"

#include "wire.h"

#define CRC_POLYNOMIAL 0xA001U

enum {
    EMPTY_ECHO_BYTES = 6
};

uint16_t movifb_rtu_crc(const uint8_t *bytes, size_t count)
{
    unsigned crc = UINT16_MAX;
    for (size_t i = 0; i < count; i++) {
        crc ^= bytes[i];
        for (unsigned bit = 0; bit < 8; bit++) {
            crc = crc & 1 ? crc >> 1 ^ CRC_POLYNOMIAL : crc >> 1;
        }
    }
    return (uint16_t)crc;
}

unsigned movifb_rtu_request_length(const uint8_t *frame, unsigned have)
{
    switch (frame[1]) {
    case MOVIFB_MODBUS_READ_COILS:
    case MOVIFB_MODBUS_READ_DISCRETE_INPUTS:
    case MOVIFB_MODBUS_READ:
    case MOVIFB_MODBUS_READ_INPUT_REGISTERS:
    case MOVIFB_MODBUS_WRITE_ONE_COIL:
    case MOVIFB_MODBUS_WRITE_ONE:
    case MOVIFB_MODBUS_DIAGNOSE: /* a longer echo ends by silence */
        return 8;
    case MOVIFB_MODBUS_WRITE_COILS:
    case MOVIFB_MODBUS_WRITE:
        return counted(frame, have, 6);
    case MOVIFB_MODBUS_REPORT_ID:
        return 4;
    case MOVIFB_MODBUS_MASK_WRITE:
        return 10;
    case MOVIFB_MODBUS_READ_WRITE:
        return counted(frame, have, 10);
    case MOVIFB_MODBUS_IDENTIFY:
        return 7;
    default:
        return NO_LENGTH;
    }
}

/* A CRC that ends in 00 stays good without that byte, so only the length shows such a cut. Function
 * 8 may have no data. */
static bool is_cut_request(uint8_t address, const uint8_t *frame, unsigned length)
{
    return is_for_slave(address, frame) && length < movifb_rtu_request_length(frame, length) &&
           (frame[1] != MOVIFB_MODBUS_DIAGNOSE || length != EMPTY_ECHO_BYTES);
}

bool movifb_rtu_is_frame(uint8_t address, const uint8_t *frame, unsigned length)
{
    return length >= RTU_LEAST_BYTES && movifb_rtu_crc(frame, length) == 0 &&
           !is_cut_request(address, frame, length);
}
