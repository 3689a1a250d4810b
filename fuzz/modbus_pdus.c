/* What a Modbus request and its reply must look like. */
#include <string.h>

#include "modbus.h"

void modbus_repair_counts(uint8_t *pdu, size_t length)
{
    size_t values = pdu[0] == MOVIFB_MODBUS_WRITE ? 6 : 10;
    if ((pdu[0] == MOVIFB_MODBUS_WRITE || pdu[0] == MOVIFB_MODBUS_READ_WRITE) && length >= values) {
        pdu[values - 3] = 0;
        pdu[values - 2] = (uint8_t)((length - values) / 2);
        pdu[values - 1] = (uint8_t)(length - values);
    }
}

static bool reads_registers(uint8_t function)
{
    return function == MOVIFB_MODBUS_READ || function == MOVIFB_MODBUS_READ_INPUT_REGISTERS ||
           function == MOVIFB_MODBUS_READ_WRITE;
}

static bool reads_bits(uint8_t function)
{
    return function == MOVIFB_MODBUS_READ_COILS || function == MOVIFB_MODBUS_READ_DISCRETE_INPUTS;
}

/* How much of its request a reply repeats. */
static size_t repeated_bytes(uint8_t function)
{
    switch (function) {
    case MOVIFB_MODBUS_WRITE_ONE_COIL:
    case MOVIFB_MODBUS_WRITE_ONE:
    case MOVIFB_MODBUS_WRITE_COILS:
    case MOVIFB_MODBUS_WRITE:
        return 5;
    case MOVIFB_MODBUS_MASK_WRITE:
        return 7;
    case MOVIFB_MODBUS_DIAGNOSE:
        return 3;
    default:
        return 0;
    }
}

static void require_sound_identity(const uint8_t *reply, size_t length)
{
    size_t end = 7;
    REQUIRE(length >= end && reply[1] == 14);
    for (unsigned i = 0; i < reply[6]; i++) {
        REQUIRE(end + 2 <= length);
        end += 2U + reply[end + 1];
    }
    REQUIRE(end == length);
}

void modbus_require_sound(const uint8_t *reply, size_t length)
{
    uint8_t function = reply[0];
    if (function & MODBUS_EXCEPTION) {
        REQUIRE(length == 2 &&
                ((reply[1] >= 1 && reply[1] <= 4) || reply[1] == 6 || reply[1] == 10));
    } else if (function == MOVIFB_MODBUS_IDENTIFY) {
        require_sound_identity(reply, length);
    } else if (function == MOVIFB_MODBUS_DIAGNOSE) {
        REQUIRE(length == 5 || (length >= 3 && judge_word_at(reply + 1) == 0));
    } else if (repeated_bytes(function) != 0) {
        REQUIRE(length == repeated_bytes(function));
    } else {
        REQUIRE(length == 2U + reply[1] && reply[1] != 0);
        REQUIRE(reads_registers(function)
                    ? reply[1] % 2 == 0
                    : reads_bits(function) || function == MOVIFB_MODBUS_REPORT_ID);
    }
}

void modbus_require_answer(const uint8_t *request, const uint8_t *reply)
{
    unsigned count = judge_word_at(request + 3);
    REQUIRE((reply[0] | MODBUS_EXCEPTION) == (request[0] | MODBUS_EXCEPTION));
    REQUIRE(memcmp(reply, request, repeated_bytes(reply[0])) == 0);
    if (reads_registers(reply[0])) {
        REQUIRE(reply[1] == 2 * count);
    } else if (reads_bits(reply[0])) {
        REQUIRE(reply[1] == (count + 7) / 8 && reply[1 + reply[1]] >> ((count - 1) % 8 + 1) == 0);
    }
}
