#include "flash_rig.h"

#include <string.h>

#define SETTING(type, member) MOVIFB_FIELD(type, flash_values, member), .flags = MOVIFB_SETTING

static const movifb_param entries[] = {
    {.index = FLASH_RAMP, SETTING(MOVIFB_U16, ramp_ms), .exponent = -3, .initial = 1000},
    {.index = FLASH_TRIM, SETTING(MOVIFB_I8, trim) | MOVIFB_NEEDS_INHIBIT, .initial = -5},
    {.index = FLASH_GAIN, SETTING(MOVIFB_FLOAT, gain), MOVIFB_DETAILS(.real = {.initial = 1.5F})},
    {.index = FLASH_PRESETS,
     SETTING(MOVIFB_I16, presets[0]),
     .initial = 100,
     MOVIFB_DETAILS(.count = 4)},
    {.index = FLASH_NAME,
     SETTING(MOVIFB_STRING, name[0]),
     MOVIFB_DETAILS(.count = 9, .initial = "Drive")},
    {.index = FLASH_COUNT, SETTING(MOVIFB_I64, count)},
    {.index = FLASH_ADDRESS,
     SETTING(MOVIFB_U8, address),
     .initial = 8,
     MOVIFB_DETAILS(.survives_reset = true)},
    {.index = FLASH_SPEED, MOVIFB_FIELD(MOVIFB_U16, flash_values, speed), .flags = MOVIFB_WRITABLE},
};

static bool is_inhibited(void *user)
{
    return !((flash_rig *)user)->is_running;
}

void flash_rig_init(flash_rig *rig, movifb_flash shape, bool is_slow)
{
    memset(rig, 0, sizeof *rig);
    fake_flash_init(&rig->chip, shape, is_slow);
    memcpy(rig->entries, entries, sizeof entries);
    rig->block_bytes[0] = 34;
    rig->block_bytes[1] = 5;
    rig->params = (movifb_params){.entries = rig->entries,
                                  .count = MOVIFB_COUNT(entries),
                                  .values = &rig->values,
                                  .storage = &rig->store.storage,
                                  .user = rig,
                                  .is_inhibited = is_inhibited,
                                  .types = &movifb_all_types};
    rig->drive.params = &rig->params;
    rig->config = (movifb_flash_store_config){.flash = &rig->chip.flash,
                                              .params = &rig->params,
                                              .memory = rig->memory,
                                              .memory_bytes = sizeof rig->memory,
                                              .block_bytes = rig->block_bytes,
                                              .block_count = 2,
                                              .device_value_count = 2};
}

void flash_rig_start(flash_rig *rig)
{
    fake_flash_restore_power(&rig->chip);
    memset(&rig->values, 0, sizeof rig->values);
    DIRTY(rig->memory);
    unsigned long changes = rig->chip.changes;
    assert_int_equal(movifb_flash_store_init(DIRTY(rig->store), &rig->config), MOVIFB_OK);
    assert_int_equal(movifb_params_load(&rig->params), MOVIFB_OK);
    assert_int_equal(rig->chip.changes, changes);
}

void flash_rig_settle(flash_rig *rig)
{
    while (movifb_flash_store_poll(&rig->store) <= 1000) {
    }
}

static movifb_result run(flash_rig *rig, const movifb_drive *drive, movifb_access access)
{
    uint32_t idle_us = 0;
    movifb_job_start(&rig->job, drive, &access, 0);
    flash_rig_settle(rig);
    return movifb_job_poll(&rig->job, 0, &idle_us);
}

movifb_result flash_rig_access(flash_rig *rig, movifb_access access)
{
    return run(rig, &rig->drive, access);
}

movifb_result flash_rig_write(flash_rig *rig, uint16_t index, uint32_t value)
{
    return flash_rig_access(
        rig, (movifb_access){.value = value, .index = index, .service = MOVIFB_WRITE});
}

movifb_result flash_rig_write_data(flash_rig *rig, uint16_t index, uint8_t subindex,
                                   const void *data, size_t length)
{
    return flash_rig_access(rig, (movifb_access){.index = index,
                                                 .subindex = subindex,
                                                 .service = MOVIFB_WRITE,
                                                 .length = (uint16_t)length,
                                                 .data = data});
}

movifb_result flash_rig_put_block(flash_rig *rig, uint8_t number, const void *bytes, size_t length)
{
    movifb_result result = movifb_flash_store_put_block(&rig->store, number, bytes, length);
    flash_rig_settle(rig);
    return result == MOVIFB_PENDING ? rig->store.block_result : result;
}

movifb_result flash_rig_write_device(flash_rig *rig, uint16_t index, uint32_t value)
{
    uint32_t field = 0;
    const movifb_param entry = {.index = index, .type = MOVIFB_U32, .flags = MOVIFB_SETTING};
    const movifb_params params = {
        .entries = &entry, .count = 1, .values = &field, .storage = &rig->store.device_storage};
    return run(rig, &(movifb_drive){.params = &params},
               (movifb_access){.value = value, .index = index, .service = MOVIFB_WRITE});
}

void flash_rig_contents(const flash_rig *rig, flash_contents *contents)
{
    const movifb_storage *device = &rig->store.device_storage;
    memset(contents, 0, sizeof *contents);
    memcpy(&contents->values, &rig->values, sizeof rig->values);
    for (uint8_t i = 0; i < 2; i++) {
        uint8_t *block = contents->blocks[i];
        block[0] = (uint8_t)movifb_flash_store_get_block(&rig->store, i, block + 1, 34);
        device->load(device->user, (uint16_t)(i + 1), 0, &contents->device_value_count[i]);
    }
}

static movifb_result work_on_block(flash_rig *rig, unsigned step, flash_contents *model)
{
    uint8_t number = step / 10 % 2;
    uint8_t *block = model->blocks[number];
    memset(block, 0, sizeof model->blocks[0]);
    block[0] = (uint8_t)(step / 10 % 4 == 3 ? 0 : rig->block_bytes[number]);
    memset(block + 1, step % 20 == 6 ? 0xFF : (int)step, block[0]);
    return flash_rig_put_block(rig, number, block + 1, block[0]);
}

static movifb_result work_on_all(flash_rig *rig, unsigned step, flash_values *values)
{
    if (step % 30 == 29) {
        const flash_values defaults = {.gain = 1.5F,
                                       .presets = {100, 100, 100, 100},
                                       .ramp_ms = 1000,
                                       .name = "Drive",
                                       .trim = -5,
                                       .address = values->address};
        memset(values, 0, sizeof *values);
        values->gain = defaults.gain;
        memcpy(values->presets, defaults.presets, sizeof defaults.presets);
        memcpy(values->name, defaults.name, sizeof defaults.name);
        values->ramp_ms = defaults.ramp_ms;
        values->trim = defaults.trim;
        values->address = defaults.address;
        return flash_rig_access(rig, (movifb_access){.service = MOVIFB_FACTORY_RESET});
    }
    values->ramp_ms = rig->values.ramp_ms = (uint16_t)(step + 7);
    values->trim = rig->values.trim = (int8_t)(step % 100);
    return flash_rig_access(rig, (movifb_access){.service = MOVIFB_SAVE_ALL});
}

movifb_result flash_rig_work(flash_rig *rig, unsigned step, flash_contents *model)
{
    flash_values *values = &model->values;
    uint32_t bits = UINT32_C(0x40000000) + step;
    switch (step % 10) {
    case 0:
        values->ramp_ms = (uint16_t)(2000 + step);
        return flash_rig_write(rig, FLASH_RAMP, values->ramp_ms);
    case 1:
        memcpy(&values->gain, &bits, sizeof bits);
        return flash_rig_write(rig, FLASH_GAIN, bits);
    case 2:
        values->presets[1] = values->presets[2] = values->presets[3] = (int16_t)(-1 - (int)step);
        return flash_rig_write_data(rig, FLASH_PRESETS, 1, &values->presets[1], 6);
    case 3:
        memset(values->name, 0, sizeof values->name);
        memset(values->name, 'A' + (int)(step % 26), step % 9);
        return flash_rig_write_data(rig, FLASH_NAME, 0, values->name, step % 9);
    case 4:
        values->count = -INT64_C(5000000000) * step;
        return flash_rig_write_data(rig, FLASH_COUNT, 0, &values->count, 8);
    case 5:
        values->address = (uint8_t)step;
        return flash_rig_write(rig, FLASH_ADDRESS, values->address);
    case 6:
        return work_on_block(rig, step, model);
    case 7:
    case 8:
        model->device_value_count[step % 2] = bits;
        return flash_rig_write_device(rig, (uint16_t)(step % 2 + 1), bits);
    default:
        return step % 30 == 9 ? flash_rig_write(rig, FLASH_RAMP, values->ramp_ms)
                              : work_on_all(rig, step, values);
    }
}
