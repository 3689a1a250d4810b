#include "movifb/movilink/message.h"

#include "../core/bytes.h"

enum {
    SERVICE_MASK = 0x0F,
    LENGTH_SHIFT = 4,
    LENGTH_MASK = 0x03,
    HANDSHAKE = 0x40,
    FAILED = 0x80
};

#define LOWER_LAYER_TIMEOUT    UINT32_C(0x05020000)
#define INTERNAL_COMMUNICATION UINT32_C(0x06020000)
#define WRONG_LENGTH           UINT32_C(0x06080000)

/* Where two results share a code, the first is what the code is read as. */
static const uint32_t errors[MOVIFB_ERR_VENDOR] = {
    [MOVIFB_ERR_NO_INDEX] = MOVIFB_MOVILINK_REFUSED(0x10),
    [MOVIFB_ERR_NO_SUBINDEX] = MOVIFB_MOVILINK_REFUSED(0x10),
    [MOVIFB_ERR_READ_ONLY] = MOVIFB_MOVILINK_REFUSED(0x12),
    [MOVIFB_ERR_WRITE_ONLY] = MOVIFB_MOVILINK_REFUSED(0x1B),
    [MOVIFB_ERR_TOO_LARGE] = MOVIFB_MOVILINK_REFUSED(0x15),
    [MOVIFB_ERR_TOO_SMALL] = MOVIFB_MOVILINK_REFUSED(0x16),
    [MOVIFB_ERR_INVALID_VALUE] = MOVIFB_MOVILINK_REFUSED(0x1D),
    [MOVIFB_ERR_TOO_WIDE] = WRONG_LENGTH,
    [MOVIFB_ERR_TOO_NARROW] = WRONG_LENGTH,
    [MOVIFB_ERR_LOCKED] = MOVIFB_MOVILINK_REFUSED(0x13),
    [MOVIFB_ERR_PROTECTED] = MOVIFB_MOVILINK_REFUSED(0x1B),
    [MOVIFB_ERR_NEEDS_INHIBIT] = MOVIFB_MOVILINK_REFUSED(0x1C),
    [MOVIFB_ERR_WRONG_STATE] = MOVIFB_MOVILINK_REFUSED(0x20),
    [MOVIFB_ERR_NOT_STORED] = MOVIFB_MOVILINK_REFUSED(0x1F),
    [MOVIFB_ERR_UNSUPPORTED] = MOVIFB_MOVILINK_REFUSED(0x11),
    [MOVIFB_ERR_BUSY] = INTERNAL_COMMUNICATION,
    [MOVIFB_ERR_TIMEOUT] = LOWER_LAYER_TIMEOUT,
    [MOVIFB_ERR_INTERNAL] = MOVIFB_MOVILINK_REFUSED(0x18),
};

void movifb_movilink_decode(movifb_movilink_message *message, const uint8_t *bytes)
{
    message->service = bytes[0] & SERVICE_MASK;
    message->length = (uint8_t)((bytes[0] >> LENGTH_SHIFT & LENGTH_MASK) + 1);
    message->handshake = (bytes[0] & HANDSHAKE) != 0;
    message->failed = (bytes[0] & FAILED) != 0;
    message->subindex = bytes[1];
    message->index = get_be16(bytes + 2);
    message->value = get_be32(bytes + 4);
}

void movifb_movilink_encode(uint8_t *bytes, const movifb_movilink_message *message)
{
    bytes[0] = (uint8_t)((message->service & SERVICE_MASK) |
                         ((message->length + 3) & LENGTH_MASK) << LENGTH_SHIFT |
                         (message->handshake ? HANDSHAKE : 0) | (message->failed ? FAILED : 0));
    bytes[1] = message->subindex;
    put_be16(bytes + 2, message->index);
    put_be32(bytes + 4, message->value);
}

uint32_t movifb_movilink_error(movifb_result result, uint32_t vendor_code)
{
    if (result == MOVIFB_ERR_VENDOR) {
        return vendor_code;
    }
    return errors[result > MOVIFB_PENDING && result < MOVIFB_ERR_VENDOR ? result
                                                                        : MOVIFB_ERR_INTERNAL];
}

movifb_result movifb_movilink_result(uint32_t error)
{
    if (error == errors[MOVIFB_ERR_PROTECTED]) {
        return MOVIFB_ERR_PROTECTED; /* MOVILINK has no write-only parameters */
    }
    unsigned result = MOVIFB_ERR_NO_INDEX;
    while (result < MOVIFB_ERR_VENDOR && errors[result] != error) {
        result++;
    }
    return (movifb_result)result;
}
