/* A chip in format 1 of the flash store opens whole. Its low half is obsolete, and its high half
 * ends with a write that was cut. */
#include <string.h>

#include "rig.h"

static const char *const image[] = {
#include "flash-1/image.hex"
};

static uint8_t chip[1024];

static movifb_result read_chip(void *user, uint32_t address, uint8_t *bytes, size_t count)
{
    memcpy(bytes, (uint8_t *)user + address, count);
    return MOVIFB_OK;
}

static movifb_result program(void *user, uint32_t address, const uint8_t *bytes, size_t count)
{
    memcpy((uint8_t *)user + address, bytes, count);
    return MOVIFB_PENDING;
}

static movifb_result erase(void *user, uint32_t address)
{
    memset((uint8_t *)user + address, 0xFF, 512);
    return MOVIFB_PENDING;
}

static movifb_result finish(void *user)
{
    (void)user;
    return MOVIFB_OK;
}

static struct values {
    uint64_t energy;
    float gain;
    uint16_t ramp_ms;
    int16_t presets[3];
    char name[17];
    bool is_reversed;
} values;

#define SETTING(type, member) MOVIFB_FIELD(type, struct values, member), .flags = MOVIFB_SETTING

static const movifb_param table[] = {
    {.index = 100, SETTING(MOVIFB_U16, ramp_ms), .exponent = -3},
    {.index = 102, SETTING(MOVIFB_FLOAT, gain)},
    {.index = 110, SETTING(MOVIFB_I16, presets[0]), MOVIFB_DETAILS(.count = 3)},
    {.index = 120, SETTING(MOVIFB_STRING, name[0]), MOVIFB_DETAILS(.count = 17)},
    {.index = 130, SETTING(MOVIFB_U64, energy)},
    {.index = 131, SETTING(MOVIFB_BOOL, is_reversed)},
};

static movifb_flash_store store;
static const movifb_params params = {.entries = table,
                                     .count = MOVIFB_COUNT(table),
                                     .values = &values,
                                     .storage = &store.storage,
                                     .types = &movifb_all_types};
static const movifb_flash flash = {.user = chip,
                                   .size_bytes = sizeof chip,
                                   .erase_bytes = 512,
                                   .program_bytes = 8,
                                   .page_bytes = 256,
                                   .read = read_chip,
                                   .program = program,
                                   .erase = erase,
                                   .finish = finish};
static const uint16_t block_bytes[] = {34};
static uint8_t memory[MOVIFB_FLASH_MEMORY_BYTES(sizeof values, MOVIFB_COUNT(table), 34 + 2 + 8)];
static const movifb_flash_store_config config = {.flash = &flash,
                                                 .params = &params,
                                                 .memory = memory,
                                                 .memory_bytes = sizeof memory,
                                                 .block_bytes = block_bytes,
                                                 .block_count = 1,
                                                 .device_value_count = 1};

static void opens_whole(uint8_t route_count)
{
    uint8_t map[34];
    uint32_t number = 0;
    memset(&values, 0, sizeof values);
    CHECK_OK(movifb_flash_store_init(&store, &config));
    CHECK((movifb_flash_condition)store.condition == MOVIFB_FLASH_SOUND && store.lost_count == 0);
    CHECK_OK(movifb_params_load(&params));
    memcpy(&number, &values.gain, sizeof number);
    CHECK(values.ramp_ms == 2500 && number == 0x40200000 && values.energy == UINT64_C(5000000000));
    CHECK(values.presets[0] == -1 && values.presets[1] == 2 && values.presets[2] == -3);
    CHECK(strcmp(values.name, "Pump") == 0 && values.is_reversed);
    CHECK(movifb_flash_store_get_block(&store, 0, map, sizeof map) == sizeof map);
    CHECK(map[0] == route_count && map[2] == 3);
    CHECK(store.device_storage.load(store.device_storage.user, 8606, 0, &number) && number == 750);
}

int main(void)
{
    for (size_t i = 0; i < MOVIFB_COUNT(image); i++) {
        memcpy(chip + 32 * i, BYTES(image[i]));
    }
    opens_whole(1);
    movifb_result result =
        movifb_flash_store_put_block(&store, 0, (const uint8_t[34]){2, 1, 3}, 34);
    while (result == MOVIFB_PENDING) {
        movifb_flash_store_poll(&store);
        result = store.block_result;
    }
    CHECK_OK(result);
    opens_whole(2);
    CHECK(MOVIFB_FLASH_DAMAGED == 1 && MOVIFB_FLASH_FOREIGN == 2 && MOVIFB_FLASH_UNREADABLE == 3);
    return verdict();
}
