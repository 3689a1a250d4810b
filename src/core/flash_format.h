/* Format 1 of the flash store, which docs/flash.md describes. Each half is
 *
 *     header | header again | mark | records -->            <-- seals
 *
 * A seal is programmed after its record is whole. So a bad record without a seal is a write that
 * was cut, and one with a seal is damage, to the value that the seal names. */
#ifndef MOVIFB_SRC_CORE_FLASH_FORMAT_H
#define MOVIFB_SRC_CORE_FLASH_FORMAT_H

#include "movifb/core/flash_store.h"

enum {
    FLASH_ERASED = 0xFF,
    FLASH_HEADER_BYTES = 16,
    FLASH_MARK_BYTES = 8,
    FLASH_LABEL_BYTES = 7,
    FLASH_CRC_BYTES = 4,
    FLASH_SEAL_BYTES = 8
};

/* Beside the numbers of movifb_type. */
enum {
    FLASH_DEVICE_VALUE = 0x80,
    FLASH_BLOCK = 0x81
};

/* On a half that a newer one has replaced. */
#define FLASH_MARK "obsolete"

/* What a record holds. Its seal repeats all but the exponent. */
typedef struct flash_label {
    uint16_t index, length;
    uint8_t subindex, kind;
    int8_t exponent;
} flash_label;

typedef enum flash_header_state {
    HEADER_BAD,
    HEADER_GOOD,
    HEADER_FOREIGN
} flash_header_state;

/* The CRC-32 of IEEE 802.3. Begin with 0. */
uint32_t movifb_crc32(uint32_t crc, const uint8_t *bytes, size_t count);

bool movifb_flash_is_erased(const uint8_t *bytes, size_t count);

void movifb_flash_put_header(uint8_t *bytes, const movifb_flash *flash, uint32_t generation);
flash_header_state movifb_flash_get_header(const uint8_t *bytes, const movifb_flash *flash,
                                           uint32_t *generation);

void movifb_flash_put_label(uint8_t *bytes, const flash_label *label);
flash_label movifb_flash_get_label(const uint8_t *bytes);

void movifb_flash_put_seal(uint8_t *bytes, const flash_label *label);
bool movifb_flash_get_seal(const uint8_t *bytes, flash_label *label);

/* --- Where things lie. Each takes whole program units. */

static inline uint32_t flash_unit(const movifb_flash *flash)
{
    return flash->program_bytes != 0 ? flash->program_bytes : 1U;
}

uint32_t movifb_flash_padded(const movifb_flash *flash, uint32_t bytes);

static inline uint32_t flash_half_bytes(const movifb_flash *flash)
{
    return flash->size_bytes / 2;
}

static inline uint32_t flash_header_bytes(const movifb_flash *flash)
{
    return movifb_flash_padded(flash, FLASH_HEADER_BYTES);
}

static inline uint32_t flash_mark_offset(const movifb_flash *flash)
{
    return 2 * flash_header_bytes(flash);
}

static inline uint32_t flash_seal_bytes(const movifb_flash *flash)
{
    return movifb_flash_padded(flash, FLASH_SEAL_BYTES);
}

static inline uint32_t flash_record_bytes(const movifb_flash *flash, uint32_t length)
{
    return movifb_flash_padded(flash, FLASH_LABEL_BYTES + length + FLASH_CRC_BYTES);
}

movifb_flash_half movifb_flash_empty_half(const movifb_flash *flash, uint32_t start,
                                          uint32_t generation);

/* The place of the seal after next always stays erased, so no record is ever read as a seal. */
bool movifb_flash_has_room(const movifb_flash *flash, const movifb_flash_half *half,
                           uint32_t length);

/* Moves on past a record of this length, and its seal. */
void movifb_flash_advance(const movifb_flash *flash, movifb_flash_half *half, uint32_t length);

#endif
