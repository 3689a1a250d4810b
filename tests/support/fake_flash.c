#include "fake_flash.h"

#include <string.h>

enum {
    NONE,
    READ,
    PROGRAM,
    ERASE
};

enum {
    EEPROM_BLOCK_BYTES = 128
};

static uint8_t goal_of(const struct fake_operation *operation, size_t i)
{
    return operation->kind == ERASE ? 0xFF : operation->from[i];
}

static void tear(fake_flash *chip, const struct fake_operation *operation)
{
    uint8_t *bytes = chip->bytes + operation->address;
    for (size_t i = 0; i < operation->count && i <= chip->torn_bytes; i++) {
        bool is_done = i < chip->torn_bytes && chip->torn_bytes != TORN_ANYWHERE;
        uint32_t changed = is_done ? 0xFF : seeded_next(&chip->dice);
        bytes[i] = (uint8_t)((bytes[i] & ~changed) | (goal_of(operation, i) & changed));
    }
    chip->is_cut = true;
    chip->cut_count = operation->count;
}

static movifb_result change(fake_flash *chip, const struct fake_operation *operation)
{
    uint32_t block_bytes = chip->flash.erase_bytes;
    if (++chip->changes == chip->cut_at) {
        tear(chip, operation);
        return MOVIFB_ERR_INTERNAL;
    }
    if (chip->changes >= chip->fails_at && chip->changes < chip->fails_at + chip->failures) {
        return chip->fails_silently ? MOVIFB_OK : MOVIFB_ERR_INTERNAL;
    }
    for (size_t i = 0; i < operation->count; i++) {
        uint8_t *byte = &chip->bytes[operation->address + i];
        assert_true(operation->kind == ERASE || block_bytes == 0 || *byte == 0xFF);
        *byte = goal_of(operation, i);
    }
    if (block_bytes != 0 ? operation->kind == ERASE
                         : operation->address % EEPROM_BLOCK_BYTES == 0) {
        chip->erases[operation->address / (block_bytes != 0 ? block_bytes : EEPROM_BLOCK_BYTES)]++;
    }
    return MOVIFB_OK;
}

static movifb_result finish(void *user)
{
    fake_flash *chip = user;
    const struct fake_operation operation = chip->pending;
    assert_int_not_equal(operation.kind, NONE);
    if (chip->pending.waits != 0) {
        chip->pending.waits--;
        return MOVIFB_PENDING;
    }
    chip->pending.kind = NONE;
    if (chip->is_cut || (operation.kind == READ && chip->fails_to_read)) {
        return MOVIFB_ERR_INTERNAL;
    }
    if (operation.kind != READ) {
        return change(chip, &operation);
    }
    memcpy(operation.to, chip->bytes + operation.address, operation.count);
    return MOVIFB_OK;
}

static movifb_result begin(fake_flash *chip, struct fake_operation operation)
{
    assert_int_equal(chip->pending.kind, NONE);
    assert_true(operation.count != 0 &&
                operation.address + operation.count <= chip->flash.size_bytes);
    chip->pending = operation;
    chip->pending.waits = chip->flash.finish != NULL;
    return chip->flash.finish != NULL ? MOVIFB_PENDING : finish(chip);
}

static movifb_result read_chip(void *user, uint32_t address, uint8_t *bytes, size_t count)
{
    memset(bytes, 0x5A, count);
    return begin(user, (struct fake_operation){
                           .kind = READ, .address = address, .count = count, .to = bytes});
}

static movifb_result program(void *user, uint32_t address, const uint8_t *bytes, size_t count)
{
    const movifb_flash *flash = &((fake_flash *)user)->flash;
    unsigned unit = flash->program_bytes != 0 ? flash->program_bytes : 1;
    assert_true(address % unit == 0 && count % unit == 0 && count <= 64);
    assert_true(flash->page_bytes == 0 || address % flash->page_bytes + count <= flash->page_bytes);
    return begin(user, (struct fake_operation){
                           .kind = PROGRAM, .address = address, .count = count, .from = bytes});
}

static movifb_result erase(void *user, uint32_t address)
{
    uint32_t block_bytes = ((fake_flash *)user)->flash.erase_bytes;
    assert_int_equal(address % block_bytes, 0);
    return begin(user,
                 (struct fake_operation){.kind = ERASE, .address = address, .count = block_bytes});
}

void fake_flash_init(fake_flash *chip, movifb_flash shape, bool is_slow)
{
    *chip = (fake_flash){.flash = shape};
    memset(chip->bytes, 0xFF, sizeof chip->bytes);
    chip->flash.user = chip;
    chip->flash.read = read_chip;
    chip->flash.program = program;
    chip->flash.erase = shape.erase_bytes != 0 ? erase : NULL;
    chip->flash.finish = is_slow ? finish : NULL;
}

void fake_flash_restore_power(fake_flash *chip)
{
    chip->is_cut = false;
    chip->cut_at = 0;
    chip->pending.kind = NONE;
}
