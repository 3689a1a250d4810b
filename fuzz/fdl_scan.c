#include "fdl_scan.h"

enum {
    SD1 = 0x10,
    SD2 = 0x68,
    SD3 = 0xA2,
    TOKEN = 0xDC,
    SHORT_ACKNOWLEDGEMENT = 0xE5,
    END = 0x16,
    SD1_BODY_BYTES = 3,
    SD3_BODY_BYTES = 11,
    MOST_BODY_BYTES = 249
};

uint8_t fdl_sum(span bytes)
{
    unsigned sum = 0;
    for (size_t i = 0; i < bytes.count; i++) {
        sum += bytes.bytes[i];
    }
    return (uint8_t)sum;
}

/* 0 if the header is damaged. */
static size_t take_body_length(span *bytes, uint32_t delimiter)
{
    if (delimiter != SD2) {
        return delimiter == SD1 ? SD1_BODY_BYTES : delimiter == SD3 ? SD3_BODY_BYTES : 0;
    }
    uint32_t length = take_number(bytes, 1);
    bool is_repeated = take_number(bytes, 2) == (length << 8 | SD2);
    return is_repeated && length > SD1_BODY_BYTES && length <= MOST_BODY_BYTES ? length : 0;
}

bool fdl_take_frame(span *bytes, span *body)
{
    uint32_t delimiter = take_number(bytes, 1);
    *body = take(bytes, 0);
    if (delimiter == SHORT_ACKNOWLEDGEMENT) {
        return true;
    }
    if (delimiter == TOKEN) {
        return take(bytes, 2).count == 2;
    }
    *body = take(bytes, take_body_length(bytes, delimiter));
    return body->count != 0 && take_number(bytes, 2) == ((uint32_t)fdl_sum(*body) << 8 | END);
}
