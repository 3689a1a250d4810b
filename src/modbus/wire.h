/* Constants of the Modbus application protocol. */
#ifndef MOVIFB_SRC_MODBUS_WIRE_H
#define MOVIFB_SRC_MODBUS_WIRE_H

#include "movifb/modbus/pdu.h"

enum {
    EXCEPTION_FLAG = 0x80,
    EXCEPTION_NAK = 0x07,
    /* A first register and a count. */
    RANGE_BYTES = 4,
    /* What comes before the values in a response: the function and a byte count. */
    READ_HEADER_BYTES = 2,
    MAX_WRITE_WORDS = 123,
    MAX_READ_WRITE_WORDS = 121,
    DIAGNOSE_ECHO = 0x00,
    DIAGNOSE_RESTART = 0x01,
    MEI_DEVICE_IDENTIFICATION = 14,
    IDENTITY_OBJECT_COUNT = 6, /* its place in a response */
    IDENTITY_HEADER_BYTES = 7,
    OBJECT_HEADER_BYTES = 2,
    MORE_FOLLOWS = 0xFF
};

static inline bool is_count(uint16_t count, unsigned most)
{
    return count != 0 && count <= most;
}

static inline bool passes_last_address(uint16_t address, uint16_t count)
{
    return (uint32_t)address + count > UINT32_C(0x10000);
}

static inline bool only_writes(uint8_t function)
{
    return function == MOVIFB_MODBUS_WRITE_ONE_COIL || function == MOVIFB_MODBUS_WRITE_ONE ||
           function == MOVIFB_MODBUS_WRITE_COILS || function == MOVIFB_MODBUS_WRITE ||
           function == MOVIFB_MODBUS_MASK_WRITE;
}

#endif
