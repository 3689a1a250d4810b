#include "bits.h"

#include <string.h>

#include "../core/bytes.h"
#include "wire.h"

#define COIL_ON 0xFF00U

enum {
    MAX_READ_BITS = 2000,
    MAX_WRITE_BITS = 1968,
    WRITTEN_BITS_AT = SHORT_REQUEST_BYTES + 1
};

static unsigned bytes_of(unsigned bit_count)
{
    return (bit_count + 7) / 8;
}

static movifb_modbus_exception read_bits(modbus_call *call, movifb_modbus_bit_handler *handler,
                                         void *user)
{
    const movifb_modbus_request *request = call->request;
    uint8_t *bits = call->pdu + READ_HEADER_BYTES;
    movifb_modbus_exception answer =
        request->repeated ? MOVIFB_MODBUS_OK : movifb_modbus_call_take_read(call, MAX_READ_BITS);
    if (answer != MOVIFB_MODBUS_OK) {
        return answer;
    }
    unsigned count = bytes_of(request->read_count);
    memset(bits, 0, count);
    answer = handler(user, request, bits);
    if (answer == MOVIFB_MODBUS_OK) {
        bits[count - 1] = (uint8_t)(bits[count - 1] & 0xFFU >> (8 * count - request->read_count));
        call->pdu[1] = (uint8_t)count;
        call->length = READ_HEADER_BYTES + (size_t)count;
    }
    return answer;
}

/* The bits lie behind the part of the request that the reply repeats. */
static movifb_modbus_exception write_bits(modbus_call *call, movifb_modbus_bit_handler *handler,
                                          void *user)
{
    movifb_modbus_request *request = call->request;
    uint8_t *pdu = call->pdu;
    uint16_t value_or_count = get_be16(pdu + 3);
    bool is_single = pdu[0] == MOVIFB_MODBUS_WRITE_ONE_COIL;
    bool is_sound = is_single ? call->length == SHORT_REQUEST_BYTES &&
                                    (value_or_count == COIL_ON || value_or_count == 0)
                              : is_count(value_or_count, MAX_WRITE_BITS) &&
                                    call->length == WRITTEN_BITS_AT + bytes_of(value_or_count) &&
                                    pdu[SHORT_REQUEST_BYTES] == bytes_of(value_or_count);
    if (!is_sound) {
        return MOVIFB_MODBUS_ILLEGAL_VALUE;
    }
    request->function = MOVIFB_MODBUS_WRITE_COILS;
    request->write_address = get_be16(pdu + 1);
    request->write_count = is_single ? 1 : value_or_count;
    if (passes_last_address(request->write_address, request->write_count)) {
        return MOVIFB_MODBUS_ILLEGAL_ADDRESS;
    }
    if (is_single) {
        pdu[WRITTEN_BITS_AT] = value_or_count == COIL_ON;
    }
    movifb_modbus_exception answer = handler(user, request, pdu + WRITTEN_BITS_AT);
    if (answer == MOVIFB_MODBUS_OK) {
        call->length = SHORT_REQUEST_BYTES;
        tell_news(call->config, NEWS_COILS_WRITTEN, request, NULL);
    }
    return answer;
}

movifb_modbus_exception movifb_modbus_serve_bits(modbus_call *call,
                                                 movifb_modbus_bit_handler *handler, void *user)
{
    switch (call->pdu[0]) {
    case MOVIFB_MODBUS_READ_COILS:
    case MOVIFB_MODBUS_READ_DISCRETE_INPUTS:
        return read_bits(call, handler, user);
    case MOVIFB_MODBUS_WRITE_ONE_COIL:
    case MOVIFB_MODBUS_WRITE_COILS:
        return write_bits(call, handler, user);
    default:
        return MOVIFB_MODBUS_PASS;
    }
}

static movifb_modbus_exception serve(const movifb_modbus_option *option, modbus_call *call)
{
    return option->on_bits != NULL ? movifb_modbus_serve_bits(call, option->on_bits, option->user)
                                   : MOVIFB_MODBUS_PASS;
}

const struct movifb_modbus_service movifb_modbus_bits_service = {.serve = serve};
