/* 1010 and 1011. A command only leaves work for poll, and the SDO server waits for that. */
#include "movifb/canopen/store.h"

#include "dictionary.h"
#include "emergencies.h"
#include "link.h"
#include "nmt.h"
#include "objects.h"
#include "options.h"
#include "saving.h"
#include "store_objects.h"
#include "store_params.h"
#include "wire.h"

#define SIGNATURE_SAVE UINT32_C(0x65766173)
#define SIGNATURE_LOAD UINT32_C(0x64616F6C)

/* What a read gives. */
enum {
    ON_COMMAND = 0x01,
    BY_ITSELF = 0x02
};

/* --- The objects */

static bool has_block(const movifb_canopen_store *store, unsigned part)
{
    return part == PART_COMMUNICATION ||
           (part == PART_APPLICATION && store->config->profile != NULL);
}

static uint32_t abilities_of(const movifb_canopen_store *store, const movifb_canopen_object *object)
{
    const movifb_canopen_node *node = store->option.node;
    const movifb_drive *drive = movifb_store_drive_of(node, object->subindex);
    if (object->subindex == PART_APPLICATION && node->image.profile != NULL) {
        return store->config->profile != NULL ? ON_COMMAND : 0;
    }
    if (drive == NULL) {
        return ON_COMMAND;
    }
    if (!keeps_params(drive)) {
        return 0;
    }
    return object->index == INDEX_STORE && !drive->volatile_writes ? ON_COMMAND | BY_ITSELF
                                                                   : ON_COMMAND;
}

static void choose_block(movifb_canopen_store *store, unsigned part)
{
    store->saving.block =
        part == PART_APPLICATION ? store->config->profile_block : store->config->block;
}

static void note_damage(movifb_canopen_store *store, unsigned part, bool is_damaged)
{
    store->damaged_parts =
        (uint8_t)((store->damaged_parts & ~(1U << part)) | (unsigned)is_damaged << part);
}

static void begin_part(movifb_canopen_store *store, unsigned part)
{
    store->part = (uint8_t)part;
    movifb_saving_begin(&store->saving, store->option.node);
}

static uint32_t on_object(movifb_canopen_option *option, movifb_canopen_object *object)
{
    movifb_canopen_store *store = (movifb_canopen_store *)option;
    unsigned part = object->subindex;
    if (object->index != INDEX_STORE && object->index != INDEX_RESTORE) {
        return MOVIFB_CANOPEN_PASS;
    }
    if (part == 0 || part > PART_MANUFACTURER) {
        return movifb_object_is_variable(object, PART_MANUFACTURER, 1, READ_ONLY);
    }
    uint32_t abilities = abilities_of(store, object);
    if (!object->is_write) {
        return movifb_object_is_entry(object, abilities, 4, READ_WRITE | MOVIFB_OBJECT_LIVE);
    }
    if (abilities == 0 ||
        object->value != (object->index == INDEX_STORE ? SIGNATURE_SAVE : SIGNATURE_LOAD)) {
        return MOVIFB_ABORT_NOT_STORED;
    }
    /* The parameters come first, since their guards may refuse. */
    store->last_part = (uint8_t)(part == PART_ALL ? PART_COMMUNICATION : part);
    begin_part(store, part == PART_ALL ? PART_MANUFACTURER : part);
    return dictionary_defer(&option->node->dictionary);
}

/* --- The work */

/* A block with no values stands for the defaults. */
static size_t pack(const movifb_canopen_store *store, bool is_restore)
{
    const movifb_canopen_store_config *config = store->config;
    if (is_restore) {
        return LEAST_SAVED_BYTES;
    }
    return store->part == PART_APPLICATION
               ? config->profile->pack(store->option.node, config->buffer)
               : movifb_store_pack_objects(store->option.node, config->buffer);
}

static movifb_result go_on_with_block(movifb_canopen_store *store, bool is_restore)
{
    if (!store->saving.is_put) {
        choose_block(store, store->part);
        store->length = (uint16_t)pack(store, is_restore);
    }
    movifb_result result = movifb_saving_go_on(&store->saving, &store->option.node->link,
                                               store->config->buffer, store->length);
    if (result == MOVIFB_OK) {
        note_damage(store, store->part, false);
    }
    return result;
}

static movifb_result go_on_with_params(movifb_canopen_store *store, bool is_restore)
{
    movifb_canopen_link *link = &store->option.node->link;
    const movifb_drive *drive = movifb_store_drive_of(store->option.node, store->part);
    if (drive == NULL || !keeps_params(drive)) {
        return MOVIFB_OK;
    }
    movifb_result result = store->saving.is_put
                               ? movifb_job_poll(&store->job, link->polled_us, &link->idle_us)
                               : movifb_store_start_params(store, is_restore);
    store->saving.is_put = result == MOVIFB_PENDING;
    return result == MOVIFB_PENDING || result == MOVIFB_ERR_BUSY
               ? movifb_saving_wait(&store->saving, link)
               : result;
}

static movifb_result go_on(movifb_canopen_store *store, bool is_restore)
{
    for (;;) {
        movifb_result result = has_block(store, store->part) ? go_on_with_block(store, is_restore)
                                                             : go_on_with_params(store, is_restore);
        if (result != MOVIFB_OK || store->part == store->last_part) {
            return result;
        }
        begin_part(store, store->part - 1U);
    }
}

static uint32_t outcome_of(movifb_result result)
{
    bool is_guarded = result >= MOVIFB_ERR_LOCKED && result <= MOVIFB_ERR_WRONG_STATE;
    if (result == MOVIFB_OK) {
        return ACCEPTED;
    }
    return is_guarded ? MOVIFB_ABORT_WRONG_STATE : MOVIFB_ABORT_HARDWARE;
}

static void poll(movifb_canopen_option *option)
{
    movifb_canopen_store *store = (movifb_canopen_store *)option;
    movifb_canopen_node *node = option->node;
    movifb_canopen_dictionary *command = &node->dictionary;
    bool is_restore = command->index == INDEX_RESTORE;
    /* A newer request ends the work, and may need the buffer. */
    if (!command->is_waiting || (command->index != INDEX_STORE && !is_restore)) {
        store->part = 0;
    }
    movifb_result result = store->part != 0 ? go_on(store, is_restore) : MOVIFB_PENDING;
    if (result != MOVIFB_PENDING) {
        dictionary_finish(command, outcome_of(result));
        poll_again_at_once(&node->link);
    }
    movifb_emergencies_set(&node->emergencies, &store->error, store->damaged_parts != 0);
}

/* --- Loading */

static void on_reset(movifb_canopen_option *option)
{
    movifb_canopen_store *store = (movifb_canopen_store *)option;
    withdraw_error(&option->node->emergencies, &store->error);
    store->part = 0;
}

/* Returns whether the part is sound. */
static bool load(movifb_canopen_store *store, unsigned part)
{
    const movifb_canopen_store_config *config = store->config;
    movifb_canopen_node *node = store->option.node;
    choose_block(store, part);
    size_t length = movifb_saving_load(&store->saving, config->buffer, config->buffer_bytes);
    bool is_sound = length != SAVED_IS_DAMAGED;
    if (length > LEAST_SAVED_BYTES) {
        is_sound = part == PART_APPLICATION
                       ? config->profile->unpack(node, config->buffer, length)
                       : movifb_store_unpack_objects(node, config->buffer, length);
    }
    note_damage(store, part, !is_sound);
    return is_sound;
}

static void on_defaults(movifb_canopen_option *option)
{
    movifb_canopen_store *store = (movifb_canopen_store *)option;
    movifb_canopen_node *node = option->node;
    if (node->is_resetting_node && store->config->profile != NULL) {
        load(store, PART_APPLICATION);
    }
    if (node->link.node_id != UNCONFIGURED && !load(store, PART_COMMUNICATION)) {
        movifb_nmt_give_defaults(node);
    }
}

static bool can_store_all(const movifb_drive *drive)
{
    return drive == NULL || drive->params == NULL || !keeps_params(drive) ||
           drive->params->storage->store_all != NULL;
}

static bool owns_block(const movifb_canopen_option *option, const movifb_canopen_storage *storage,
                       uint8_t block)
{
    const movifb_canopen_store_config *config = ((const movifb_canopen_store *)option)->config;
    return is_same_storage(config->storage, storage) &&
           (block == config->block || (config->profile != NULL && block == config->profile_block));
}

static bool are_blocks_free(const movifb_canopen_node *node,
                            const movifb_canopen_store_config *config)
{
    if (options_own_block(node->options, config->storage, config->block)) {
        return false;
    }
    return config->profile == NULL ||
           (config->profile_block != config->block &&
            !options_own_block(node->options, config->storage, config->profile_block));
}

movifb_result movifb_canopen_add_store(movifb_canopen_node *node, movifb_canopen_store *store,
                                       const movifb_canopen_store_config *config)
{
    static const movifb_canopen_option_calls calls = {.on_object = on_object,
                                                      .on_reset = on_reset,
                                                      .on_defaults = on_defaults,
                                                      .poll = poll,
                                                      .owns_block = owns_block};
    if (!is_usable_storage(config->storage)) {
        return MOVIFB_ERR_PORT;
    }
    if (config->buffer == NULL || config->buffer_bytes < stored_bytes_of(node->config)) {
        return MOVIFB_ERR_MEMORY;
    }
    for (unsigned part = PART_APPLICATION; part <= PART_MANUFACTURER; part++) {
        if (!can_store_all(movifb_store_drive_of(node, part))) {
            return MOVIFB_ERR_PARAMS;
        }
    }
    if ((config->profile != NULL && node->image.profile == NULL) ||
        !are_blocks_free(node, config)) {
        return MOVIFB_ERR_SETTING;
    }
    *store = (movifb_canopen_store){
        .config = config, .error.emcy.code = EMCY_DATA_SET, .saving = {.storage = config->storage}};
    attach_option(node, &store->option, &calls);
    if (config->profile != NULL) {
        load(store, PART_APPLICATION);
    }
    movifb_nmt_reset_communication(node);
    return MOVIFB_OK;
}
