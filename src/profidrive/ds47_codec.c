#include "../core/bytes.h"
#include "ds47_formats.h"

enum {
    FORMAT_N2 = 0x71,
    FORMAT_N4 = 0x72,
    FORMAT_V2 = 0x73
};

unsigned movifb_ds47_value_bytes(uint8_t format)
{
    /* None, bool, three signed, three unsigned, float, text and octets. */
    static const uint8_t standard[] = {0, 1, 1, 2, 4, 1, 2, 4, 4, 1, 1};
    switch (format) {
    case MOVIFB_DS47_BYTE:
        return 1;
    case MOVIFB_DS47_WORD:
    case MOVIFB_DS47_ERROR:
    case FORMAT_N2:
    case FORMAT_V2:
        return 2;
    case MOVIFB_DS47_DOUBLE_WORD:
    case FORMAT_N4:
        return 4;
    case FORMAT_I64:
    case FORMAT_U64:
        return 8;
    default:
        return format < sizeof standard ? standard[format] : 0;
    }
}

size_t movifb_ds47_decode_header(movifb_ds47_header *header, const uint8_t *bytes, size_t length)
{
    if (length < MOVIFB_DS47_HEADER_BYTES) {
        return 0;
    }
    *header = (movifb_ds47_header){.reference = bytes[HEADER_REFERENCE],
                                   .id = bytes[HEADER_ID],
                                   .axis = bytes[HEADER_AXIS],
                                   .count = bytes[HEADER_COUNT]};
    return MOVIFB_DS47_HEADER_BYTES;
}

size_t movifb_ds47_encode_header(uint8_t *bytes, const movifb_ds47_header *header)
{
    bytes[HEADER_REFERENCE] = header->reference;
    bytes[HEADER_ID] = header->id;
    bytes[HEADER_AXIS] = header->axis;
    bytes[HEADER_COUNT] = header->count;
    return MOVIFB_DS47_HEADER_BYTES;
}

size_t movifb_ds47_decode_address(movifb_ds47_address *address, const uint8_t *bytes, size_t length)
{
    if (length < MOVIFB_DS47_ADDRESS_BYTES) {
        return 0;
    }
    address->attribute = bytes[ADDRESS_ATTRIBUTE];
    address->elements = bytes[ADDRESS_ELEMENTS];
    address->number = get_be16(bytes + ADDRESS_NUMBER);
    address->subindex = get_be16(bytes + ADDRESS_SUBINDEX);
    return MOVIFB_DS47_ADDRESS_BYTES;
}

size_t movifb_ds47_encode_address(uint8_t *bytes, const movifb_ds47_address *address)
{
    bytes[ADDRESS_ATTRIBUTE] = address->attribute;
    bytes[ADDRESS_ELEMENTS] = address->elements;
    put_be16(bytes + ADDRESS_NUMBER, address->number);
    put_be16(bytes + ADDRESS_SUBINDEX, address->subindex);
    return MOVIFB_DS47_ADDRESS_BYTES;
}

size_t movifb_ds47_decode_values(movifb_ds47_values *values, const uint8_t *bytes, size_t length)
{
    if (length < BLOCK_HEADER_BYTES) {
        return 0;
    }
    *values = (movifb_ds47_values){.format = bytes[BLOCK_FORMAT],
                                   .count = bytes[BLOCK_COUNT],
                                   .data = bytes + BLOCK_HEADER_BYTES};
    unsigned size = movifb_ds47_value_bytes(values->format);
    size_t used = block_bytes(size, values->count);
    return used <= length && (size != 0 || values->count == 0) ? used : 0;
}

uint32_t movifb_ds47_value_at(const movifb_ds47_values *values, uint8_t position)
{
    unsigned size = movifb_ds47_value_bytes(values->format);
    return get_value(values->data + (size_t)position * size, size);
}

size_t movifb_ds47_encode_values(uint8_t *bytes, uint8_t format, const uint32_t *values,
                                 uint8_t count)
{
    unsigned size = movifb_ds47_value_bytes(format);
    if ((size == 0 || size > sizeof *values) && count != 0) {
        return 0;
    }
    size_t used = block_bytes(size, count);
    bytes[used - 1] = 0;
    bytes[BLOCK_FORMAT] = format;
    bytes[BLOCK_COUNT] = count;
    for (unsigned i = 0; i < count; i++) {
        put_value(bytes + BLOCK_HEADER_BYTES + i * size, size, values[i]);
    }
    return used;
}
