/* A record is read into `next`, and copied to `stored` once its CRC has proved it. */
#include "flash_records.h"

#include "blocks.h"
#include "bytes.h"
#include "table.h"
#include "values.h"

void movifb_flash_take(flash_reader *reader, uint8_t *bytes, size_t count)
{
    const movifb_flash *flash = reader->flash;
    movifb_result result = reader->has_failed || count == 0
                               ? MOVIFB_OK
                               : flash->read(flash->user, reader->at, bytes, count);
    while (result == MOVIFB_PENDING && flash->finish != NULL) {
        result = flash->finish(flash->user);
    }
    reader->has_failed |= result != MOVIFB_OK;
    if (reader->has_failed) {
        memset(bytes, 0, count);
    }
    reader->at += (uint32_t)count;
    reader->crc = movifb_crc32(reader->crc, bytes, count);
}

/* Takes the data that are left up to `end`, and the CRC. */
static bool ends_well(flash_reader *reader, uint32_t end)
{
    uint8_t bytes[MAX_VALUE_BYTES];
    while (reader->at != end) {
        movifb_flash_take(reader, bytes,
                          end - reader->at < sizeof bytes ? (size_t)(end - reader->at)
                                                          : sizeof bytes);
    }
    uint32_t crc = reader->crc;
    movifb_flash_take(reader, bytes, FLASH_CRC_BYTES);
    return get_le32(bytes) == crc;
}

static bool is_whole_number(uint8_t type)
{
    return is_integer_type(type) || type == MOVIFB_BOOL || type == MOVIFB_I64 || type == MOVIFB_U64;
}

/* An integer may have changed its type, as long as it is still the same number. */
static bool keeps_meaning(uint8_t from, uint8_t to, uint64_t bits)
{
    bool changes_sign = bits > INT64_MAX && is_signed_type(from) != is_signed_type(to);
    return movifb_value_extend(to, bits) == bits && !changes_sign;
}

static bool take_numbers(flash_reader *reader, const movifb_param *param, uint8_t *field,
                         const flash_label *label)
{
    unsigned size = movifb_type_bytes(label->kind);
    unsigned first = (unsigned)label->subindex - param->subindex;
    bool fits = label->length != 0 && label->length % size == 0;
    for (unsigned i = 0; fits && i < label->length / size && first + i < movifb_param_values(param);
         i++) {
        uint8_t bytes[MAX_VALUE_BYTES] = {0};
        movifb_flash_take(reader, bytes, size);
        uint64_t bits = (uint64_t)get_le32(bytes + sizeof(uint32_t)) << 32 | get_le32(bytes);
        const param_value value = {.bits = movifb_value_extend(label->kind, bits)};
        fits = keeps_meaning(label->kind, param->type, value.bits);
        movifb_value_put(param, field, first + i, &value);
    }
    return fits;
}

/* False if the entry has changed so that the record's value would mean something else. */
static bool take_values(flash_reader *reader, const movifb_param *param, uint8_t *field,
                        const flash_label *label)
{
    bool is_same_kind = label->kind == param->type ||
                        (is_whole_number(label->kind) && is_whole_number(param->type));
    if (!is_same_kind || label->exponent != param->exponent) {
        return false;
    }
    if (param->type != MOVIFB_STRING) {
        return take_numbers(reader, param, field, label);
    }
    if (label->length > movifb_param_value_bytes(param)) {
        return false;
    }
    memset(field, 0, movifb_param_field_bytes(param));
    movifb_flash_take(reader, field, label->length);
    return true;
}

static bool take_setting(flash_reader *reader, const movifb_flash_images *images,
                         const movifb_param *param, const flash_label *label)
{
    uint32_t end = reader->at + label->length;
    uint8_t *stored = images->stored + param->offset;
    uint8_t *field = images->next + param->offset;
    movifb_copy(field, stored, movifb_param_field_bytes(param));
    bool fits = take_values(reader, param, field, label);
    if (!ends_well(reader, end)) {
        return false;
    }
    if (fits) {
        movifb_copy(stored, field, movifb_param_field_bytes(param));
        *flash_entry_state(images, images->stored, param) = ENTRY_PRESENT;
    } else {
        movifb_flash_forget(images, images->stored, param, ENTRY_LOST);
    }
    return true;
}

static bool take_block(flash_reader *reader, const movifb_flash_images *images,
                       const flash_label *label)
{
    uint32_t end = reader->at + label->length;
    uint16_t length =
        label->length <= images->config->block_bytes[label->index] ? label->length : 0;
    uint8_t *block = movifb_flash_block(images, images->next, label->index);
    put_le16(block, length);
    movifb_flash_take(reader, block + BLOCK_LENGTH_BYTES, length);
    if (!ends_well(reader, end)) {
        return false;
    }
    movifb_copy(movifb_flash_block(images, images->stored, label->index), block,
                (size_t)BLOCK_LENGTH_BYTES + length);
    return true;
}

static bool take_device_value(flash_reader *reader, const movifb_flash_images *images,
                              const flash_label *label)
{
    uint8_t value[sizeof(uint32_t)];
    movifb_flash_take(reader, value, sizeof value);
    if (!ends_well(reader, reader->at)) {
        return false;
    }
    uint8_t *slot = movifb_flash_slot(images, images->stored, label->index, label->subindex);
    if (slot != NULL) {
        slot[SLOT_IS_USED] = true;
        movifb_copy(slot + SLOT_VALUE, value, sizeof value);
    }
    return true;
}

static const movifb_param *setting_of(const movifb_flash_images *images, const flash_label *label)
{
    return label->kind < FLASH_DEVICE_VALUE
               ? movifb_flash_setting(images, label->index, label->subindex)
               : NULL;
}

static bool is_block(const movifb_flash_images *images, const flash_label *label)
{
    return label->kind == FLASH_BLOCK && label->index < images->config->block_count;
}

bool movifb_flash_take_record(flash_reader *reader, const movifb_flash_images *images,
                              const flash_label *label)
{
    const movifb_param *param = setting_of(images, label);
    if (param != NULL) {
        return take_setting(reader, images, param, label);
    }
    if (is_block(images, label)) {
        return take_block(reader, images, label);
    }
    if (label->kind == FLASH_DEVICE_VALUE && label->length == sizeof(uint32_t)) {
        return take_device_value(reader, images, label);
    }
    reader->has_skipped = true;
    return ends_well(reader, reader->at + label->length);
}

void movifb_flash_lose_record(const movifb_flash_images *images, const flash_label *label)
{
    const movifb_param *param = setting_of(images, label);
    if (param != NULL) {
        movifb_flash_forget(images, images->stored, param, ENTRY_LOST);
    } else if (is_block(images, label)) {
        put_le16(movifb_flash_block(images, images->stored, label->index), 0);
    } else if (label->kind == FLASH_DEVICE_VALUE) {
        uint8_t *slot = movifb_flash_slot(images, images->stored, label->index, label->subindex);
        if (slot != NULL) {
            slot[SLOT_IS_USED] = false;
        }
    }
}
