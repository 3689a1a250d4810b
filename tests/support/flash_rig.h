/* A table of every type, two blocks and two values of a device, in a flash store. */
#ifndef MOVIFB_TEST_FLASH_RIG_H
#define MOVIFB_TEST_FLASH_RIG_H

#include "fake_flash.h"

#include "movifb/core/drive.h"

enum flash_index {
    FLASH_RAMP = 100,    /* U16 in ms, default 1000 */
    FLASH_TRIM = 101,    /* I8, default -5, needs inhibit */
    FLASH_GAIN = 102,    /* float, default 1.5 */
    FLASH_PRESETS = 110, /* 4 x I16, default 100 */
    FLASH_NAME = 120,    /* up to 8 characters, default "Drive" */
    FLASH_COUNT = 130,   /* I64 */
    FLASH_ADDRESS = 140, /* U8, default 8, survives a reset */
    FLASH_SPEED = 150    /* U16, writable and not stored */
};

typedef struct flash_values {
    int64_t count;
    float gain;
    int16_t presets[4];
    uint16_t ramp_ms, speed;
    char name[9];
    int8_t trim;
    uint8_t address;
} flash_values;

typedef struct flash_rig {
    fake_flash chip;
    flash_values values;
    movifb_param entries[8]; /* A test may change them, as a firmware update does. */
    movifb_params params;
    movifb_drive drive;
    movifb_flash_store_config config;
    movifb_flash_store store;
    movifb_job job;
    bool is_running;
    uint16_t block_bytes[2];
    uint8_t memory[MOVIFB_FLASH_MEMORY_BYTES(sizeof(flash_values), 8, 34 + 2 + 5 + 2 + 2 * 8)];
} flash_rig;

/* With an erased chip, and not yet started. */
void flash_rig_init(flash_rig *rig, movifb_flash shape, bool is_slow);

/* As at power-up: forgets all that is in RAM, initialises the store, and loads the table. */
void flash_rig_start(flash_rig *rig);

/* Polls the store until it is idle. */
void flash_rig_settle(flash_rig *rig);

/* These run to their end, and return the outcome. */
movifb_result flash_rig_access(flash_rig *rig, movifb_access access);
movifb_result flash_rig_write(flash_rig *rig, uint16_t index, uint32_t value);
movifb_result flash_rig_write_data(flash_rig *rig, uint16_t index, uint8_t subindex,
                                   const void *data, size_t length);
movifb_result flash_rig_put_block(flash_rig *rig, uint8_t number, const void *bytes, size_t length);
movifb_result flash_rig_write_device(flash_rig *rig, uint16_t index, uint32_t value);

/* All that the store has given back after a start, in a form that memcmp can compare. */
typedef struct flash_contents {
    flash_values values;
    uint8_t blocks[2][35];          /* the length first */
    uint32_t device_value_count[2]; /* of indexes 1 and 2; 0 if there is none */
} flash_contents;

void flash_rig_contents(const flash_rig *rig, flash_contents *contents);

/* One step of a workload with every kind of write. It also brings `model` up to date. */
movifb_result flash_rig_work(flash_rig *rig, unsigned step, flash_contents *model);

#endif
