/* Says in words why init has refused a configuration. */
#include "../core/flaws.h"
#include "image.h"
#include "mapping.h"
#include "node_memory.h"
#include "objects.h"
#include "param_objects.h"
#include "pdo_records.h"

static bool blame_record(movifb_flaw *flaw, unsigned index, unsigned subindex, const char *cause)
{
    *flaw = (movifb_flaw){
        .index = (uint16_t)index, .subindex = (uint8_t)subindex, .name = "", .cause = cause};
    return true;
}

static bool find_pdo_flaw(const movifb_canopen_image *image, const movifb_canopen_pdo *pdo,
                          unsigned index, movifb_flaw *flaw)
{
    for (unsigned i = 0; i < pdo->count && i < MOVIFB_PDO_MAX_ENTRIES; i++) {
        if (!movifb_mapping_allows(image, pdo, pdo->entries[i])) {
            return blame_record(
                flaw, index + MAPPING_OFFSET, i + 1,
                "it maps what does not exist, is not mappable this way, or has another length");
        }
    }
    if (movifb_mapping_check(image, pdo, pdo->count) != ACCEPTED) {
        return blame_record(flaw, index + MAPPING_OFFSET, 0, "it maps more than 8 bytes");
    }
    uint8_t subindex = movifb_pdo_bad_setting(pdo);
    return subindex != 0 &&
           blame_record(flaw, index, subindex, "a PDO cannot have this id or type");
}

/* Init has left each PDO as `setup_pdo` made it. */
static bool find_flaw_in_pdos(const movifb_canopen_node_config *config,
                              const movifb_canopen_image *image, movifb_flaw *flaw)
{
    for (unsigned index = INDEX_RPDO; index < INDEX_END_OF_PDOS; index++) {
        const movifb_canopen_pdo *pdo =
            index & MAPPING_OFFSET ? NULL : movifb_pdo_at(config, index);
        if (pdo != NULL && find_pdo_flaw(image, pdo, index, flaw)) {
            return true;
        }
    }
    return false;
}

bool movifb_canopen_node_find_flaw(const movifb_canopen_node_config *config, movifb_flaw *flaw)
{
    if (config->drive == NULL) {
        return false;
    }
    if (movifb_params_find_flaw(config->drive->params, flaw)) {
        return true;
    }
    if (!has_memory(config)) {
        return false; /* init has not come to the PDOs */
    }
    const movifb_param *culprit = movifb_param_objects_too_long(config);
    if (culprit != NULL) {
        return movifb_flaw_blame(flaw, culprit, "it is longer than `download_bytes`");
    }
    movifb_canopen_image image;
    movifb_can_image_init(&image, config, NULL);
    if (!movifb_can_image_has_room(&image)) {
        return movifb_flaw_blame(flaw, NULL,
                                 "the process words overlap, or lie outside 0x2000 to 0xFFFF");
    }
    culprit = movifb_can_image_misplaced(&image);
    if (culprit != NULL) {
        return movifb_flaw_blame(
            flaw, culprit,
            "with `params_offset`, it lies outside 0x2000 to 0xFFFF, or on a process word");
    }
    return find_flaw_in_pdos(config, &image, flaw);
}
