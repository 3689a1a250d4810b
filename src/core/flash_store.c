/* The store's calls. Every write edits the `next` image, and then has the chip follow. */
#include "movifb/core/flash_store.h"

#include "blocks.h"
#include "bytes.h"
#include "deadline.h"
#include "flash_fit.h"
#include "flash_images.h"
#include "flash_mount.h"
#include "flash_writer.h"
#include "flaws.h"
#include "table.h"
#include "types.h"
#include "values.h"

#define CHIP_POLL_US US_PER_MS

/* --- Writing */

static movifb_result begin_edit(movifb_flash_store *store, bool may_erase_all)
{
    if (flash_is_writing(store)) {
        return MOVIFB_ERR_BUSY;
    }
    if (flash_is_closed(store) && !may_erase_all) {
        return MOVIFB_ERR_NOT_STORED;
    }
    memcpy(store->images.next, store->images.stored, store->images.bytes);
    return MOVIFB_OK;
}

static bool is_changed(const flash_item *was, const flash_item *is)
{
    return was->is_present != is->is_present ||
           (is->is_present && (was->label.length != is->label.length ||
                               !movifb_equal(was->bytes, is->bytes, is->label.length)));
}

/* The access is completed later, if the chip makes it wait. */
static movifb_result end_edit(movifb_flash_store *store, const movifb_access *access)
{
    const movifb_flash_images *images = &store->images;
    const movifb_flash *flash = images->config->flash;
    size_t changes = 0;
    size_t changed = 0;
    for (size_t i = 0; i < movifb_flash_item_count(images); i++) {
        const flash_item was = movifb_flash_item(images, images->stored, i);
        const flash_item is = movifb_flash_item(images, images->next, i);
        if (is_changed(&was, &is)) {
            changes++;
            changed = i;
        }
    }
    if (changes == 0 && !store->needs_rewrite) {
        return MOVIFB_OK;
    }
    if (flash->finish != NULL && !access->may_wait) {
        return MOVIFB_ERR_BUSY;
    }
    const flash_item item =
        changes == 1 ? movifb_flash_item(images, images->next, changed) : (flash_item){0};
    if (item.is_present && !store->needs_rewrite &&
        movifb_flash_has_room(flash, &store->live, item.label.length)) {
        movifb_flash_begin_append(store, changed);
    } else {
        movifb_flash_begin_rewrite(store);
    }
    store->waiting = *access;
    return movifb_flash_write_on(store);
}

static movifb_result store_setting(void *user, const movifb_access *access)
{
    movifb_flash_store *store = user;
    const movifb_flash_images *images = &store->images;
    const movifb_param *param = movifb_flash_setting(images, access->index, access->subindex);
    movifb_result result = param != NULL && access->storing == images->params
                               ? begin_edit(store, false)
                               : MOVIFB_ERR_NOT_STORED;
    if (result != MOVIFB_OK) {
        return result;
    }
    unsigned first = (unsigned)access->subindex - param->subindex;
    unsigned count = access->data != NULL && param->type != MOVIFB_STRING
                         ? (unsigned)access->length / movifb_type_bytes(param->type)
                         : 1U;
    for (unsigned i = 0; i < count; i++) {
        const param_value value = access->data != NULL
                                      ? movifb_value_at(param, access->data, i, access->length)
                                      : (param_value){.bits = access->value};
        movifb_value_put(param, images->next + param->offset, first + i, &value);
    }
    *flash_entry_state(images, images->next, param) = ENTRY_PRESENT;
    return end_edit(store, access);
}

static movifb_result store_all(void *user, const movifb_access *access)
{
    movifb_flash_store *store = user;
    const movifb_flash_images *images = &store->images;
    const movifb_params *params = images->params;
    bool is_reset = access->service == MOVIFB_FACTORY_RESET;
    movifb_result result =
        access->storing == params ? begin_edit(store, is_reset) : MOVIFB_ERR_NOT_STORED;
    for (size_t i = 0; result == MOVIFB_OK && i < params->count; i++) {
        const movifb_param *param = &params->entries[i];
        if (is_setting(param) && !is_reset) {
            movifb_copy(images->next + param->offset, field_of(params, param),
                        movifb_param_field_bytes(param));
            *flash_entry_state(images, images->next, param) = ENTRY_PRESENT;
        } else if (is_setting(param) && !survives_reset(param)) {
            movifb_flash_forget(images, images->next, param, ENTRY_ABSENT);
        }
    }
    return result == MOVIFB_OK ? end_edit(store, access) : result;
}

static movifb_result store_device_value(void *user, const movifb_access *access)
{
    movifb_flash_store *store = user;
    movifb_result result = begin_edit(store, false);
    if (result != MOVIFB_OK) {
        return result;
    }
    uint8_t *slot =
        movifb_flash_slot(&store->images, store->images.next, access->index, access->subindex);
    if (slot == NULL) {
        return MOVIFB_ERR_NOT_STORED;
    }
    slot[SLOT_IS_USED] = true;
    put_le32(slot + SLOT_VALUE, access->value);
    return end_edit(store, access);
}

static movifb_result forget_device_values(void *user, const movifb_access *access)
{
    movifb_flash_store *store = user;
    const movifb_flash_images *images = &store->images;
    movifb_result result =
        access->service == MOVIFB_FACTORY_RESET ? begin_edit(store, true) : MOVIFB_ERR_UNSUPPORTED;
    if (result != MOVIFB_OK) {
        return result;
    }
    memset(movifb_flash_block(images, images->next, images->config->block_count), 0,
           (size_t)SLOT_BYTES * images->config->device_value_count);
    return end_edit(store, access);
}

static bool has_block(const movifb_flash_store *store, uint8_t number)
{
    return store->images.config != NULL && number < store->images.config->block_count;
}

movifb_result movifb_flash_store_put_block(movifb_flash_store *store, uint8_t number,
                                           const void *bytes, size_t length)
{
    const movifb_flash_store_config *config = store->images.config;
    if (!has_block(store, number)) {
        return MOVIFB_ERR_NO_INDEX;
    }
    movifb_result result =
        length <= config->block_bytes[number] ? begin_edit(store, false) : MOVIFB_ERR_TOO_WIDE;
    if (result != MOVIFB_OK) {
        return result;
    }
    uint8_t *block = movifb_flash_block(&store->images, store->images.next, number);
    put_le16(block, (uint16_t)length);
    movifb_copy(block + BLOCK_LENGTH_BYTES, bytes, length);
    store->block_result = end_edit(store, &(movifb_access){.may_wait = true});
    return store->block_result;
}

/* The motor may have started while the chip was working. */
static movifb_result ask_guards_again(const movifb_flash_store *store)
{
    movifb_access trial = store->waiting;
    const movifb_params *params = trial.storing;
    if (params == NULL || trial.service == MOVIFB_SAVE_ALL) {
        return MOVIFB_OK;
    }
    if (trial.service == MOVIFB_FACTORY_RESET) {
        return has_types(params) ? params->types->check_settings(params, &trial) : MOVIFB_OK;
    }
    if (trial.data != NULL) {
        const movifb_param *param = movifb_params_find(params, trial.index, trial.subindex);
        trial.data = store->images.stored + param->offset +
                     (size_t)(trial.subindex - param->subindex) * movifb_type_bytes(param->type);
    }
    trial.service = MOVIFB_TRY_WRITE;
    return movifb_params_access(params, &trial);
}

/* Loads give the old values from now on, and the master hears only when the chip has them again. */
static void take_back(movifb_flash_store *store, movifb_result refusal)
{
    flash_swap_images(&store->images);
    memcpy(store->images.next, store->images.stored, store->images.bytes);
    store->refusal = (uint8_t)refusal;
    store->needs_rewrite = true;
    movifb_flash_begin_rewrite(store);
}

static void end_write(movifb_flash_store *store, movifb_result result)
{
    movifb_result refusal = (movifb_result)store->refusal;
    store->refusal = MOVIFB_OK;
    if (store->block_result == MOVIFB_PENDING) {
        store->block_result = result;
    } else if (result != MOVIFB_OK || refusal != MOVIFB_OK) {
        if (result != MOVIFB_OK && refusal != MOVIFB_OK) {
            store->condition = MOVIFB_FLASH_DAMAGED; /* the chip still has what was refused */
        }
        movifb_access_complete(&store->waiting, result != MOVIFB_OK ? result : refusal);
    } else {
        refusal = ask_guards_again(store);
        if (refusal == MOVIFB_OK) {
            movifb_access_complete(&store->waiting, MOVIFB_OK);
        } else {
            take_back(store, refusal);
        }
    }
}

uint32_t movifb_flash_store_poll(movifb_flash_store *store)
{
    movifb_result result = flash_is_writing(store) ? movifb_flash_write_on(store) : MOVIFB_PENDING;
    if (result != MOVIFB_PENDING) {
        end_write(store, result);
    }
    if (!flash_is_writing(store)) {
        return MOVIFB_MAX_IDLE_US;
    }
    return store->writer.io.is_waiting ? CHIP_POLL_US : 0;
}

/* --- Loading */

/* A reset during a save-all keeps the values that are being saved, or the two would part. */
static const uint8_t *stored_field(const movifb_flash_store *store, const movifb_param *param)
{
    const movifb_flash_images *images = &store->images;
    bool is_saving = flash_is_writing(store) && store->waiting.service == MOVIFB_SAVE_ALL;
    uint8_t *image = is_saving ? images->next : images->stored;
    bool is_stored = param != NULL && *flash_entry_state(images, image, param) == ENTRY_PRESENT;
    return is_stored ? image + param->offset : NULL;
}

static bool load_setting(void *user, uint16_t index, uint8_t subindex, uint32_t *value)
{
    const movifb_flash_store *store = user;
    const movifb_param *param = movifb_flash_setting(&store->images, index, subindex);
    const uint8_t *field = stored_field(store, param);
    if (field != NULL) {
        *value =
            (uint32_t)movifb_value_at(param, field, (unsigned)subindex - param->subindex, 0).bits;
    }
    return field != NULL;
}

static const void *load_data(void *user, uint16_t index, uint8_t subindex, size_t *length)
{
    const movifb_flash_store *store = user;
    const movifb_param *param = movifb_flash_setting(&store->images, index, subindex);
    const uint8_t *field = stored_field(store, param);
    if (field == NULL) {
        return NULL;
    }
    size_t size = movifb_param_value_bytes(param);
    *length = param->type == MOVIFB_STRING ? movifb_value_at(param, field, 0, size).length : size;
    return field + (size_t)(subindex - param->subindex) * size;
}

/* The chip follows at the next write. Until then each start drops the value anew. */
static void on_dropped(void *user, uint16_t index, uint8_t subindex)
{
    movifb_flash_store *store = user;
    const movifb_param *param = movifb_flash_setting(&store->images, index, subindex);
    if (stored_field(store, param) != NULL) {
        unsigned element = (unsigned)subindex - param->subindex;
        const param_value value = movifb_value_default(param, element);
        movifb_value_put(param, store->images.stored + param->offset, element, &value);
        store->lost_count++;
        store->needs_rewrite = true;
    }
}

static bool load_device_value(void *user, uint16_t index, uint8_t subindex, uint32_t *value)
{
    const movifb_flash_store *store = user;
    const uint8_t *slot = movifb_flash_slot(&store->images, store->images.stored, index, subindex);
    if (slot == NULL || !slot[SLOT_IS_USED]) {
        return false;
    }
    *value = get_le32(slot + SLOT_VALUE);
    return true;
}

size_t movifb_flash_store_get_block(const movifb_flash_store *store, uint8_t number, void *bytes,
                                    size_t room)
{
    if (!has_block(store, number)) {
        return 0;
    }
    const uint8_t *block = movifb_flash_block(&store->images, store->images.stored, number);
    size_t length = get_le16(block);
    movifb_copy(bytes, block + BLOCK_LENGTH_BYTES, length <= room ? length : 0);
    return length;
}

/* --- Init */

movifb_result movifb_flash_store_init(movifb_flash_store *store,
                                      const movifb_flash_store_config *config)
{
    movifb_result result = movifb_flash_check_chip(config->flash);
    if (result != MOVIFB_OK) {
        return result;
    }
    if (config->params != NULL && config->params->storage == NULL) {
        return MOVIFB_ERR_SETTING; /* every write would be confirmed, and none stored */
    }
    memset(store, 0, sizeof *store);
    store->storage = (movifb_storage){.user = store,
                                      .load = load_setting,
                                      .store = store_setting,
                                      .load_data = load_data,
                                      .store_all = store_all,
                                      .on_dropped = on_dropped};
    store->device_storage = (movifb_storage){.user = store,
                                             .load = load_device_value,
                                             .store = store_device_value,
                                             .store_all = forget_device_values};
    store->writer.io.flash = config->flash;
    if (!params_are_valid(config->params)) {
        result = MOVIFB_ERR_PARAMS; /* the callbacks stay, for movifb_params_find_flaw() */
    } else if (!movifb_flash_images_init(&store->images, config)) {
        result = MOVIFB_ERR_MEMORY;
    } else {
        movifb_flash_images_clear(&store->images, ENTRY_ABSENT);
        result = movifb_flash_holds_everything(&store->images) ? MOVIFB_OK : MOVIFB_ERR_MEMORY;
    }
    if (result == MOVIFB_OK) {
        movifb_flash_mount(store);
    } else if (result != MOVIFB_ERR_PARAMS) {
        memset(store, 0, sizeof *store); /* no table will take it as its storage */
    }
    return result;
}
