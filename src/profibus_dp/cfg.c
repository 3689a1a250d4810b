#include "movifb/profibus_dp/telegrams.h"

#include "../core/blocks.h"

enum {
    GENERAL_COUNT = 0x0F,
    GENERAL_INPUTS = 0x10,
    GENERAL_OUTPUTS = 0x20,
    GENERAL_AREAS = GENERAL_INPUTS | GENERAL_OUTPUTS,
    SPECIAL_VENDOR_LENGTH = 0x0F,
    SPECIAL_INPUTS = 0x40,
    SPECIAL_OUTPUTS = 0x80,
    SPECIAL_COUNT = 0x3F,
    IN_WORDS = 0x40,
    CONSISTENT = 0x80,
    MAX_VENDOR_BYTES = 14
};

static unsigned area_bytes(unsigned byte, unsigned count_mask)
{
    return ((byte & count_mask) + 1) << ((byte & IN_WORDS) != 0);
}

/* The bytes that the first identifier takes, or 0 if it is malformed. */
static size_t identifier_bytes(const uint8_t *bytes, size_t length)
{
    if (length == 0) {
        return 0;
    }
    unsigned first = bytes[0];
    if (first & GENERAL_AREAS) {
        return 1;
    }
    size_t vendor_length = first & SPECIAL_VENDOR_LENGTH;
    size_t used = 1 + vendor_length + first / SPECIAL_OUTPUTS + first / SPECIAL_INPUTS % 2;
    return used <= length && vendor_length <= MAX_VENDOR_BYTES ? used : 0;
}

static void decode_area(movifb_dp_area *area, unsigned byte, unsigned count_mask)
{
    area->in_words = (byte & IN_WORDS) != 0;
    area->consistent = (byte & CONSISTENT) != 0;
    area->bytes = (uint8_t)area_bytes(byte, count_mask);
}

size_t movifb_dp_decode_identifier(movifb_dp_identifier *identifier, const uint8_t *bytes,
                                   size_t length)
{
    size_t used = identifier_bytes(bytes, length);
    *identifier = (movifb_dp_identifier){0};
    if (used == 0) {
        return 0;
    }
    unsigned first = *bytes++;
    if (first & GENERAL_OUTPUTS) {
        decode_area(&identifier->outputs, first, GENERAL_COUNT);
    }
    if (first & GENERAL_INPUTS) {
        decode_area(&identifier->inputs, first, GENERAL_COUNT);
    }
    if (first & GENERAL_AREAS) {
        return used;
    }
    if (first & SPECIAL_OUTPUTS) {
        decode_area(&identifier->outputs, *bytes++, SPECIAL_COUNT);
    }
    if (first & SPECIAL_INPUTS) {
        decode_area(&identifier->inputs, *bytes++, SPECIAL_COUNT);
    }
    identifier->special = true;
    identifier->vendor_length = first & SPECIAL_VENDOR_LENGTH;
    identifier->vendor_data = bytes;
    return used;
}

movifb_result movifb_dp_measure_cfg(size_t *output_bytes, size_t *input_bytes, const uint8_t *bytes,
                                    size_t length)
{
    *output_bytes = *input_bytes = 0;
    do {
        size_t used = identifier_bytes(bytes, length);
        if (used == 0) {
            return MOVIFB_ERR_MALFORMED;
        }
        /* A general identifier is its own length byte, for both directions. */
        unsigned is_special = !(bytes[0] & GENERAL_AREAS);
        unsigned areas =
            is_special ? bytes[0] / (unsigned)(SPECIAL_INPUTS / GENERAL_INPUTS) : bytes[0];
        unsigned count_mask = is_special ? SPECIAL_COUNT : GENERAL_COUNT;
        const uint8_t *area = bytes;
        if (areas & GENERAL_OUTPUTS) {
            area += is_special;
            *output_bytes += area_bytes(*area, count_mask);
        }
        if (areas & GENERAL_INPUTS) {
            area += is_special;
            *input_bytes += area_bytes(*area, count_mask);
        }
        bytes += used;
        length -= used;
    } while (length != 0);
    return MOVIFB_OK;
}

/* False if the area is empty, or its length cannot be said. */
static bool encode_area(uint8_t *byte, const movifb_dp_area *area, unsigned count_mask)
{
    unsigned count = (unsigned)area->bytes >> area->in_words;
    *byte = (uint8_t)((count - 1) | (area->in_words ? IN_WORDS : 0U) |
                      (area->consistent ? CONSISTENT : 0U));
    return count - 1 <= count_mask && count << area->in_words == area->bytes;
}

static size_t encode_general(uint8_t *bytes, const movifb_dp_identifier *identifier)
{
    bool has_outputs = identifier->outputs.bytes != 0;
    bool has_inputs = identifier->inputs.bytes != 0;
    uint8_t other = 0;
    if (!encode_area(bytes, has_outputs ? &identifier->outputs : &identifier->inputs,
                     GENERAL_COUNT) ||
        !encode_area(&other, has_inputs ? &identifier->inputs : &identifier->outputs,
                     GENERAL_COUNT) ||
        other != *bytes || identifier->vendor_length != 0) {
        return 0;
    }
    *bytes |= (uint8_t)((has_outputs ? GENERAL_OUTPUTS : 0) | (has_inputs ? GENERAL_INPUTS : 0));
    return 1;
}

size_t movifb_dp_encode_identifier(uint8_t *bytes, const movifb_dp_identifier *identifier)
{
    if (!identifier->special) {
        return encode_general(bytes, identifier);
    }
    bool has_outputs = identifier->outputs.bytes != 0;
    bool has_inputs = identifier->inputs.bytes != 0;
    size_t used = 1;
    if (identifier->vendor_length > MAX_VENDOR_BYTES ||
        (has_outputs && !encode_area(&bytes[used++], &identifier->outputs, SPECIAL_COUNT)) ||
        (has_inputs && !encode_area(&bytes[used++], &identifier->inputs, SPECIAL_COUNT))) {
        return 0;
    }
    bytes[0] = (uint8_t)((has_outputs ? SPECIAL_OUTPUTS : 0) | (has_inputs ? SPECIAL_INPUTS : 0) |
                         identifier->vendor_length);
    movifb_copy(bytes + used, identifier->vendor_data, identifier->vendor_length);
    return used + identifier->vendor_length;
}
