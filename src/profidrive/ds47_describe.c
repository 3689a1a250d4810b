#include "ds47_describe.h"

#include "../core/blocks.h"
#include "../core/bytes.h"
#include "ds47_check.h"

#define FLOAT_ONE UINT32_C(0x3F800000)

enum {
    TEXT_CHARS = 16,
    DESCRIPTION_BYTES = 46
};

/* Where the elements of a description begin. The others are zeros. */
enum {
    AT_IDENTIFIER = 0,
    AT_LENGTH = 2,
    AT_FACTOR = 4,
    AT_UNIT = 8,
    AT_NAME = 14,
    AT_MINIMUM = 30,
    AT_MAXIMUM = 34
};

/* The identifier's bits, above the type. */
enum {
    HAS_NO_UNIT = 0x0100,
    IS_READ_ONLY = 0x0200,
    HAS_TEXTS = 0x0400,
    DIFFERS_FROM_DEFAULT = 0x1000,
    IS_ARRAY = 0x4000
};

/* By subindex. The first is the whole description. */
static const struct description_element {
    uint8_t start, format, count;
} elements[] = {
    {0, FORMAT_OCTETS, DESCRIPTION_BYTES},
    {AT_IDENTIFIER, MOVIFB_U16, 1},
    {AT_LENGTH, MOVIFB_U16, 1},
    {AT_FACTOR, MOVIFB_FLOAT, 1},
    {AT_UNIT, FORMAT_OCTETS, 2},
    {10, FORMAT_OCTETS, 4},
    {AT_NAME, MOVIFB_STRING, TEXT_CHARS},
    {AT_MINIMUM, FORMAT_OCTETS, 4},
    {AT_MAXIMUM, FORMAT_OCTETS, 4},
    {38, FORMAT_OCTETS, 2},
    {40, MOVIFB_U16, 1},
    {42, MOVIFB_U16, 1},
    {44, MOVIFB_U16, 1},
};

/* Cut or filled up with spaces. A UTF-8 character beyond ASCII becomes one question mark. */
static void put_text(uint8_t *bytes, const char *text)
{
    size_t used = 0;
    for (; text != NULL && *text != '\0' && used < TEXT_CHARS; text++) {
        if (((uint8_t)*text & 0xC0) != 0x80) {
            bytes[used++] = is_printable(*text) ? (uint8_t)*text : (uint8_t)'?';
        }
    }
    memset(bytes + used, ' ', TEXT_CHARS - used);
}

/* 0 for what the drive does not give as 32 bits. */
static uint32_t ask(const movifb_drive *drive, const movifb_param *param, uint8_t service)
{
    movifb_access access = access_to(param->index, param->subindex, service);
    return movifb_drive_access(drive, &access) == MOVIFB_OK ? access.value : 0;
}

static unsigned length_of(const movifb_params *params, const movifb_param *first)
{
    if (first->type == MOVIFB_STRING) {
        return movifb_param_value_bytes(first);
    }
    unsigned highest = movifb_params_highest_subindex(params, first->index);
    if (highest != 0) {
        return highest + 1;
    }
    return is_array(first) ? first->details->count : 0;
}

static unsigned identifier_of(const movifb_drive *drive, const movifb_param *param, unsigned length)
{
    bool is_writable = (param->flags & MOVIFB_WRITABLE) != 0;
    unsigned identifier = is_octet_string(param) ? FORMAT_OCTETS : format_of_type(param->type);
    identifier |= param->quantity == MOVIFB_UNITLESS && param->exponent == 0 ? HAS_NO_UNIT : 0U;
    identifier |= !is_writable ? IS_READ_ONLY : 0U;
    identifier |= param->details != NULL && param->details->text_count != 0 ? HAS_TEXTS : 0U;
    identifier |=
        length != 0 && param->type != MOVIFB_STRING && !is_octet_string(param) ? IS_ARRAY : 0U;
    if (is_writable && !(param->flags & MOVIFB_WRITE_ONLY) && length == 0 &&
        ask(drive, param, MOVIFB_READ) != ask(drive, param, MOVIFB_READ_DEFAULT)) {
        identifier |= DIFFERS_FROM_DEFAULT;
    }
    return identifier;
}

static void put_description(uint8_t *bytes, const movifb_ds47_config *config,
                            const movifb_param *first)
{
    const movifb_drive *drive = config->drive;
    unsigned length = length_of(movifb_ds47_table(config, first->index), first);
    memset(bytes, 0, DESCRIPTION_BYTES);
    put_be16(bytes + AT_IDENTIFIER, (uint16_t)identifier_of(drive, first, length));
    put_be16(bytes + AT_LENGTH, (uint16_t)length);
    put_be32(bytes + AT_FACTOR, FLOAT_ONE);
    bytes[AT_UNIT] = first->quantity;
    bytes[AT_UNIT + 1] = (uint8_t)first->exponent;
    put_text(bytes + AT_NAME, first->name);
    put_be32(bytes + AT_MINIMUM, ask(drive, first, MOVIFB_READ_MINIMUM));
    put_be32(bytes + AT_MAXIMUM, ask(drive, first, MOVIFB_READ_MAXIMUM));
}

unsigned movifb_ds47_describe(const movifb_ds47_config *config, const movifb_param *first,
                              const movifb_ds47_address *address, uint8_t *block, size_t room)
{
    if (address->elements > 1) {
        return MOVIFB_DS47_BAD_ADDRESS;
    }
    if (address->subindex >= MOVIFB_COUNT(elements)) {
        return MOVIFB_DS47_BAD_SUBINDEX;
    }
    const struct description_element *element = &elements[address->subindex];
    size_t length = (size_t)movifb_ds47_value_bytes(element->format) * element->count;
    if (BLOCK_HEADER_BYTES + length > room) {
        return MOVIFB_DS47_TOO_LONG;
    }
    uint8_t description[DESCRIPTION_BYTES];
    put_description(description, config, first);
    block[BLOCK_FORMAT] = element->format;
    block[BLOCK_COUNT] = element->count;
    movifb_copy(block + BLOCK_HEADER_BYTES, description + element->start, length);
    return NO_ERROR;
}

static const char *text_of(const movifb_details *details, uint32_t value)
{
    for (size_t i = 0; i < details->text_count; i++) {
        if ((uint32_t)details->texts[i].value == value) {
            return details->texts[i].text;
        }
    }
    return NULL;
}

/* A value without a name is blank, so that a master can read a whole list across its gaps. */
unsigned movifb_ds47_name_values(const movifb_param *first, const movifb_ds47_address *address,
                                 uint8_t *block, size_t room)
{
    const movifb_details *details = first->details;
    size_t count = address->elements != 0 ? address->elements : 1;
    bool has_any = false;
    if (details == NULL || details->text_count == 0) {
        return MOVIFB_DS47_NO_TEXT;
    }
    if (BLOCK_HEADER_BYTES + count * TEXT_CHARS > room) {
        return MOVIFB_DS47_TOO_LONG;
    }
    for (size_t i = 0; i < count; i++) {
        const char *text = text_of(details, address->subindex + (uint32_t)i);
        put_text(block + BLOCK_HEADER_BYTES + i * TEXT_CHARS, text);
        has_any |= text != NULL;
    }
    block[BLOCK_FORMAT] = MOVIFB_STRING;
    block[BLOCK_COUNT] = (uint8_t)(count * TEXT_CHARS);
    return has_any ? NO_ERROR : MOVIFB_DS47_BAD_SUBINDEX;
}
