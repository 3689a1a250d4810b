#include "store_params.h"

#include "../core/table.h"
#include "objects.h"

#define END_OF_PROFILES UINT32_C(0xA000)

const movifb_drive *movifb_store_drive_of(const movifb_canopen_node *node, unsigned part)
{
    const movifb_drive *drive = node->config->drive;
    const movifb_param *first = movifb_params_seek(drive->params, 0);
    uint32_t index = first != NULL ? (uint32_t)first->index + node->config->params_offset : 0;
    bool is_application =
        node->image.profile == NULL && index >= INDEX_FIRST_PROFILE && index < END_OF_PROFILES;
    bool has_params = first != NULL || drive->access != NULL;
    return has_params && part == (is_application ? PART_APPLICATION : PART_MANUFACTURER) ? drive
                                                                                         : NULL;
}

/* A table of plain integers knows neither service. Both concern only its storage, so it need not
 * link `types` for them. */
static movifb_result serve(void *user, movifb_access *access)
{
    const movifb_canopen_store *store = user;
    const movifb_drive *drive = movifb_store_drive_of(store->option.node, store->part);
    const movifb_params *params = drive->params;
    movifb_result result = movifb_drive_access(drive, access);
    bool is_unknown = result == MOVIFB_ERR_NO_INDEX || result == MOVIFB_ERR_NO_SUBINDEX ||
                      result == MOVIFB_ERR_UNSUPPORTED;
    if (!is_unknown || params == NULL || has_types(params)) {
        return result;
    }
    result = params->check != NULL ? params->check(params->user, access) : MOVIFB_OK;
    access->storing = params;
    return result == MOVIFB_OK ? params->storage->store_all(params->storage->user, access) : result;
}

movifb_result movifb_store_start_params(movifb_canopen_store *store, bool is_restore)
{
    const movifb_canopen_node *node = store->option.node;
    const movifb_drive front = {
        .user = store, .access = serve, .access_limit_us = node->config->drive->access_limit_us};
    movifb_access access = {.service = is_restore ? MOVIFB_FACTORY_RESET : MOVIFB_SAVE_ALL,
                            .at_next_reset = is_restore};
    return movifb_job_start(&store->job, &front, &access, node->link.polled_us);
}
