/* A million writes to a table of 35 settings, on three chips. It prints how often each block was
 * erased, and fails if they wear unevenly or a start gives another value. */
#include <stdio.h>
#include <string.h>

#include "fake_flash.h"

enum {
    SETTINGS = 35,
    WRITES = 1000000,
    WRITES_PER_START = 10000
};

static fake_flash chip;
static movifb_param table[SETTINGS];
static uint16_t values[SETTINGS];
static movifb_flash_store store;
static const movifb_params params = {
    .entries = table, .count = SETTINGS, .values = values, .storage = &store.storage};

static void start(void)
{
    static uint8_t memory[MOVIFB_FLASH_MEMORY_BYTES(sizeof values, SETTINGS, 0)];
    static const movifb_flash_store_config config = {
        .flash = &chip.flash, .params = &params, .memory = memory, .memory_bytes = sizeof memory};
    assert_int_equal(movifb_flash_store_init(&store, &config), MOVIFB_OK);
    assert_int_equal(movifb_params_load(&params), MOVIFB_OK);
}

static void wear(movifb_flash shape)
{
    seeded dice = {1};
    fake_flash_init(&chip, shape, false);
    start();
    for (unsigned i = 1; i <= WRITES; i++) {
        uint16_t index = (uint16_t)seeded_between(&dice, 0, SETTINGS - 1);
        movifb_access access = {
            .value = (values[index] + 1U) % 0x10000, .index = index, .service = MOVIFB_WRITE};
        assert_int_equal(movifb_params_access(&params, &access), MOVIFB_OK);
        if (i % WRITES_PER_START == 0) {
            uint16_t before[SETTINGS];
            memcpy(before, values, sizeof values);
            start();
            assert_memory_equal(before, values, sizeof values);
        }
    }
    unsigned long least = chip.erases[0];
    unsigned long most = least;
    for (uint32_t i = 0; shape.erase_bytes != 0 && i < shape.size_bytes / shape.erase_bytes; i++) {
        least = chip.erases[i] < least ? chip.erases[i] : least;
        most = chip.erases[i] > most ? chip.erases[i] : most;
    }
    printf("flash wear: %u bytes, blocks of %u, units of %u: %lu to %lu %s\n",
           (unsigned)shape.size_bytes, (unsigned)shape.erase_bytes, shape.program_bytes, least,
           most, shape.erase_bytes != 0 ? "erases of each block" : "writes of the first byte");
    assert_in_range(most, least, least + 1);
}

int main(void)
{
    for (unsigned i = 0; i < SETTINGS; i++) {
        table[i] = (movifb_param){.index = (uint16_t)i,
                                  .type = MOVIFB_U16,
                                  .offset = (uint16_t)(i * sizeof *values),
                                  .flags = MOVIFB_SETTING};
    }
    wear((movifb_flash){
        .size_bytes = 8192, .erase_bytes = 4096, .program_bytes = 1, .page_bytes = 256});
    wear((movifb_flash){.size_bytes = 8192, .erase_bytes = 2048, .program_bytes = 8});
    wear((movifb_flash){.size_bytes = 4096, .program_bytes = 1, .page_bytes = 32});
    return 0;
}
