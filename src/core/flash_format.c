#include "flash_format.h"

#include "bytes.h"

#define CRC_POLYNOMIAL UINT32_C(0xEDB88320)

enum {
    MAGIC = 0x464D, /* "MF" */
    FORMAT = 1
};

/* Offsets in a header, and in a label or a seal. */
enum {
    HEADER_MAGIC = 0,
    HEADER_FORMAT = 2,
    HEADER_UNIT = 3,
    HEADER_HALF_BYTES = 4,
    HEADER_GENERATION = 8,
    HEADER_CRC = 12
};

enum {
    LABEL_INDEX = 0,
    LABEL_SUBINDEX = 2,
    LABEL_KIND = 3,
    LABEL_LENGTH = 4,
    LABEL_EXPONENT = 6,
    SEAL_CRC = 6
};

uint32_t movifb_crc32(uint32_t crc, const uint8_t *bytes, size_t count)
{
    crc = ~crc;
    for (size_t i = 0; i < count; i++) {
        crc ^= bytes[i];
        for (unsigned bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ (crc & 1 ? CRC_POLYNOMIAL : 0);
        }
    }
    return ~crc;
}

bool movifb_flash_is_erased(const uint8_t *bytes, size_t count)
{
    while (count != 0 && bytes[count - 1] == FLASH_ERASED) {
        count--;
    }
    return count == 0;
}

void movifb_flash_put_header(uint8_t *bytes, const movifb_flash *flash, uint32_t generation)
{
    put_le16(bytes + HEADER_MAGIC, MAGIC);
    bytes[HEADER_FORMAT] = FORMAT;
    bytes[HEADER_UNIT] = (uint8_t)flash_unit(flash);
    put_le32(bytes + HEADER_HALF_BYTES, flash_half_bytes(flash));
    put_le32(bytes + HEADER_GENERATION, generation);
    put_le32(bytes + HEADER_CRC, movifb_crc32(0, bytes, HEADER_CRC));
}

flash_header_state movifb_flash_get_header(const uint8_t *bytes, const movifb_flash *flash,
                                           uint32_t *generation)
{
    if (get_le16(bytes + HEADER_MAGIC) != MAGIC ||
        get_le32(bytes + HEADER_CRC) != movifb_crc32(0, bytes, HEADER_CRC)) {
        return HEADER_BAD;
    }
    *generation = get_le32(bytes + HEADER_GENERATION);
    return bytes[HEADER_FORMAT] == FORMAT && bytes[HEADER_UNIT] == flash_unit(flash) &&
                   get_le32(bytes + HEADER_HALF_BYTES) == flash_half_bytes(flash)
               ? HEADER_GOOD
               : HEADER_FOREIGN;
}

void movifb_flash_put_label(uint8_t *bytes, const flash_label *label)
{
    put_le16(bytes + LABEL_INDEX, label->index);
    bytes[LABEL_SUBINDEX] = label->subindex;
    bytes[LABEL_KIND] = label->kind;
    put_le16(bytes + LABEL_LENGTH, label->length);
    bytes[LABEL_EXPONENT] = (uint8_t)label->exponent;
}

flash_label movifb_flash_get_label(const uint8_t *bytes)
{
    return (flash_label){.index = get_le16(bytes + LABEL_INDEX),
                         .length = get_le16(bytes + LABEL_LENGTH),
                         .subindex = bytes[LABEL_SUBINDEX],
                         .kind = bytes[LABEL_KIND],
                         .exponent = (int8_t)((bytes[LABEL_EXPONENT] ^ 0x80) - 0x80)};
}

void movifb_flash_put_seal(uint8_t *bytes, const flash_label *label)
{
    movifb_flash_put_label(bytes, label);
    put_le16(bytes + SEAL_CRC, (uint16_t)movifb_crc32(0, bytes, SEAL_CRC));
}

bool movifb_flash_get_seal(const uint8_t *bytes, flash_label *label)
{
    *label = movifb_flash_get_label(bytes);
    return get_le16(bytes + SEAL_CRC) == (uint16_t)movifb_crc32(0, bytes, SEAL_CRC);
}

uint32_t movifb_flash_padded(const movifb_flash *flash, uint32_t bytes)
{
    return (bytes + flash_unit(flash) - 1) & ~(flash_unit(flash) - 1);
}

movifb_flash_half movifb_flash_empty_half(const movifb_flash *flash, uint32_t start,
                                          uint32_t generation)
{
    return (movifb_flash_half){.start = start,
                               .generation = generation,
                               .next_record = start + flash_mark_offset(flash) +
                                              movifb_flash_padded(flash, FLASH_MARK_BYTES),
                               .next_seal =
                                   start + flash_half_bytes(flash) - flash_seal_bytes(flash)};
}

bool movifb_flash_has_room(const movifb_flash *flash, const movifb_flash_half *half,
                           uint32_t length)
{
    return half->next_record + flash_record_bytes(flash, length) + flash_seal_bytes(flash) <=
           half->next_seal;
}

void movifb_flash_advance(const movifb_flash *flash, movifb_flash_half *half, uint32_t length)
{
    half->next_record += flash_record_bytes(flash, length);
    half->next_seal -= flash_seal_bytes(flash);
}
