/* The flash store's reader. A fuzzer cannot guess a CRC, so most steps add their own:
 *
 *     SEND    the next record and its seal, from a label and data
 *     BURST   the same without the seal
 *     EVENT   a header: the half, the format, and the generation
 *     RAW     an address, and bytes to put there */
#include <movifb/core/drive.h>
#include <movifb/core/flash_store.h>
#include <string.h>

#include "../src/core/flash_format.h"
#include "harness.h"

enum {
    HALF_BYTES = 512
};

static uint8_t chip[2 * HALF_BYTES];

static movifb_result read_chip(void *user, uint32_t address, uint8_t *bytes, size_t count)
{
    (void)user;
    REQUIRE(address + count <= sizeof chip);
    memcpy(bytes, chip + address, count);
    return MOVIFB_OK;
}

static movifb_result program(void *user, uint32_t address, const uint8_t *bytes, size_t count)
{
    (void)user;
    REQUIRE(address + count <= sizeof chip && movifb_flash_is_erased(chip + address, count));
    memcpy(chip + address, bytes, count);
    return MOVIFB_OK;
}

static movifb_result erase(void *user, uint32_t address)
{
    (void)user;
    REQUIRE(address == 0 || address == HALF_BYTES);
    memset(chip + address, FLASH_ERASED, HALF_BYTES);
    return MOVIFB_OK;
}

static struct values {
    uint64_t energy;
    float gain;
    int16_t presets[3];
    uint16_t ramp;
    char name[7];
    bool is_reversed;
} values;

#define SETTING(type, member) MOVIFB_FIELD(type, struct values, member), .flags = MOVIFB_SETTING

static const movifb_param table[] = {
    {.index = 1, SETTING(MOVIFB_U16, ramp), .maximum = 1000},
    {.index = 2, SETTING(MOVIFB_FLOAT, gain), MOVIFB_DETAILS(.real = {.maximum = 100})},
    {.index = 3,
     SETTING(MOVIFB_I16, presets[0]),
     .minimum = -9,
     .maximum = 9,
     MOVIFB_DETAILS(.count = 3)},
    {.index = 4, SETTING(MOVIFB_STRING, name[0]), MOVIFB_DETAILS(.count = 7)},
    {.index = 5, SETTING(MOVIFB_U64, energy)},
    {.index = 6, SETTING(MOVIFB_BOOL, is_reversed)},
};

static movifb_flash_store store;
static const movifb_params params = {.entries = table,
                                     .count = MOVIFB_COUNT(table),
                                     .values = &values,
                                     .storage = &store.storage,
                                     .types = &movifb_all_types};
static const movifb_flash flash = {.size_bytes = sizeof chip,
                                   .erase_bytes = HALF_BYTES,
                                   .program_bytes = 4,
                                   .read = read_chip,
                                   .program = program,
                                   .erase = erase};

static void put_crc(uint8_t *bytes, size_t count)
{
    uint32_t crc = movifb_crc32(0, bytes, count);
    for (unsigned i = 0; i < FLASH_CRC_BYTES; i++) {
        bytes[count + i] = (uint8_t)(crc >> 8 * i);
    }
}

static void add_record(movifb_flash_half *half, span step, bool is_sealed)
{
    flash_label label = {.index = (uint16_t)take_number(&step, 1)};
    label.subindex = (uint8_t)take_number(&step, 1);
    label.kind = (uint8_t)take_number(&step, 1);
    label.exponent = (int8_t)take_number(&step, 1);
    label.length = (uint16_t)step.count;
    if (!movifb_flash_has_room(&flash, half, label.length)) {
        return;
    }
    uint8_t *record = chip + half->next_record;
    movifb_flash_put_label(record, &label);
    memcpy(record + FLASH_LABEL_BYTES, step.bytes, step.count);
    put_crc(record, FLASH_LABEL_BYTES + step.count);
    if (is_sealed) {
        movifb_flash_put_seal(chip + half->next_seal, &label);
    }
    movifb_flash_advance(&flash, half, label.length);
}

static movifb_flash_half add_header(span step)
{
    uint32_t start = take_number(&step, 1) % 2 * HALF_BYTES;
    uint8_t format = (uint8_t)take_number(&step, 1);
    movifb_flash_put_header(chip + start, &flash, take_number(&step, 4));
    chip[start + 2] = format;
    put_crc(chip + start, FLASH_HEADER_BYTES - FLASH_CRC_BYTES);
    memcpy(chip + start + FLASH_HEADER_BYTES, chip + start, FLASH_HEADER_BYTES);
    return movifb_flash_empty_half(&flash, start, 0);
}

static void fill_chip(span input)
{
    movifb_flash_half half = movifb_flash_empty_half(&flash, 0, 0);
    memset(chip, FLASH_ERASED, sizeof chip);
    while (input.count != 0) {
        verb kind = SEND;
        span step = take_step(&input, &kind);
        if (kind == SEND || kind == BURST) {
            add_record(&half, step, kind == SEND);
        } else if (kind == EVENT) {
            half = add_header(step);
        } else {
            size_t address = take_number(&step, 2) % sizeof chip;
            step = take(&step, sizeof chip - address);
            memcpy(chip + address, step.bytes, step.count);
        }
    }
}

static void start(void)
{
    static const uint16_t block_bytes[] = {10};
    static uint8_t memory[MOVIFB_FLASH_MEMORY_BYTES(sizeof values, MOVIFB_COUNT(table), 12 + 16)];
    static const movifb_flash_store_config config = {.flash = &flash,
                                                     .params = &params,
                                                     .memory = memory,
                                                     .memory_bytes = sizeof memory,
                                                     .block_bytes = block_bytes,
                                                     .block_count = 1,
                                                     .device_value_count = 2};
    memset(&values, 0, sizeof values);
    REQUIRE(movifb_flash_store_init(&store, &config) == MOVIFB_OK);
    REQUIRE(movifb_params_load(&params) == MOVIFB_OK);
    REQUIRE(values.ramp <= 1000 && values.gain >= 0 && values.gain <= 100);
    for (size_t i = 0; i < MOVIFB_COUNT(values.presets); i++) {
        REQUIRE(values.presets[i] >= -9 && values.presets[i] <= 9);
    }
    REQUIRE(values.name[6] == '\0' && *(const uint8_t *)&values.is_reversed <= 1);
    REQUIRE(movifb_flash_store_get_block(&store, 0, NULL, 0) <= 10);
}

/* Whatever the chip held, a write must then work, and lose nothing that was loaded. */
void fuzz_flash(span input)
{
    fill_chip(input);
    start();
    accepts(store.condition == MOVIFB_FLASH_SOUND && values.ramp != 0);
    if (store.condition == MOVIFB_FLASH_FOREIGN) {
        REQUIRE(movifb_params_access(&params, &(movifb_access){.service = MOVIFB_FACTORY_RESET}) ==
                MOVIFB_OK);
    }
    REQUIRE(movifb_params_access(
                &params, &(movifb_access){.value = 77, .index = 1, .service = MOVIFB_WRITE}) ==
            MOVIFB_OK);
    uint8_t before[sizeof values];
    memcpy(before, &values, sizeof values);
    start();
    REQUIRE(memcmp(before, (const uint8_t *)&values, sizeof values) == 0);
}
