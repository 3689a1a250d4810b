#include "pdo_records.h"

#include <string.h>

#include "image.h"
#include "mapping.h"
#include "objects.h"
#include "pdo.h"

enum {
    PREDEFINED_PDOS = 4,
    PREDEFINED_STEP = 0x100,
    WORDS_PER_PDO = 4
};

movifb_canopen_pdo *movifb_pdo_at(const movifb_canopen_node_config *config, unsigned index)
{
    unsigned number = index % MAPPING_OFFSET;
    if (index >= INDEX_RPDO && index < INDEX_TPDO && number < config->rpdo_count) {
        return config->pdos + number;
    }
    if (index >= INDEX_TPDO && index < INDEX_END_OF_PDOS && number < config->tpdo_count) {
        return config->pdos + config->rpdo_count + number;
    }
    return NULL;
}

static bool allows_type(const movifb_canopen_pdo *pdo, uint32_t type)
{
    return type <= TYPE_LAST_SYNCHRONOUS ||
           type >= (pdo->is_tpdo ? TYPE_REMOTE_AT_SYNC : TYPE_VENDOR_EVENT);
}

uint8_t movifb_pdo_bad_setting(const movifb_canopen_pdo *pdo)
{
    if (!movifb_cob_id_may_change(MOVIFB_CANOPEN_INVALID, pdo->id)) {
        return PDO_ID;
    }
    return allows_type(pdo, pdo->type) ? 0 : PDO_TYPE;
}

static void set_defaults(const movifb_canopen_image *image, movifb_canopen_pdo *pdo,
                         unsigned number, uint8_t node_id)
{
    const word_area *area = pdo->is_tpdo ? &image->inputs : &image->outputs;
    for (unsigned word = number * WORDS_PER_PDO; word < area->count && pdo->count < WORDS_PER_PDO;
         word++) {
        pdo->entries[pdo->count++] = MOVIFB_PDO_ENTRY(area->index + word, 0, WORD_BITS);
    }
    pdo->type = TYPE_EVENT;
    if (number < PREDEFINED_PDOS) {
        pdo->id = (pdo->is_tpdo ? MOVIFB_CANOPEN_TPDO : MOVIFB_CANOPEN_RPDO) +
                  number * PREDEFINED_STEP + node_id;
    }
    if (number >= PREDEFINED_PDOS || pdo->count == 0) {
        pdo->id |= MOVIFB_CANOPEN_INVALID;
    }
}

bool movifb_pdo_reset_records(const movifb_canopen_node_config *config,
                              const movifb_canopen_image *image, uint8_t node_id)
{
    unsigned count = (unsigned)config->rpdo_count + config->tpdo_count;
    bool are_good = true;
    memset(config->pdos, 0, count * sizeof *config->pdos);
    for (unsigned i = 0; i < count; i++) {
        movifb_canopen_pdo *pdo = &config->pdos[i];
        bool is_tpdo = i >= config->rpdo_count;
        unsigned number = is_tpdo ? i - config->rpdo_count : i;
        pdo->is_tpdo = is_tpdo;
        set_defaults(image, pdo, number, node_id);
        if (config->setup_pdo != NULL) {
            config->setup_pdo(config->user, is_tpdo, (uint8_t)number, pdo);
            pdo->is_tpdo = is_tpdo; /* it may have assigned the whole struct */
        }
        if (movifb_mapping_resolve(image, pdo) != ACCEPTED || movifb_pdo_bad_setting(pdo) != 0) {
            are_good = false;
        }
        pdo->deadline_ms = deadline_ms_of(pdo);
    }
    return are_good;
}

uint32_t movifb_pdo_describe(const movifb_canopen_pdo *pdo, movifb_canopen_object *object)
{
    unsigned subindex = object->subindex;
    if (object->index & MAPPING_OFFSET) {
        if (subindex > MOVIFB_PDO_MAX_ENTRIES) {
            return MOVIFB_ABORT_NO_SUBINDEX;
        }
        return subindex == 0
                   ? movifb_object_is_entry(object, pdo->count, 1, READ_WRITE)
                   : movifb_object_is_entry(object, pdo->entries[subindex - 1], 4, READ_WRITE);
    }
    switch (subindex) {
    case 0:
        return object_is_count(object, PDO_EVENT);
    case PDO_ID:
        return movifb_object_is_entry(object, pdo->id, 4, READ_WRITE);
    case PDO_TYPE:
        return movifb_object_is_entry(object, pdo->type, 1, READ_WRITE);
    case PDO_INHIBIT:
        return movifb_object_is_entry(object, pdo->inhibit_100us, 2, READ_WRITE);
    case PDO_EVENT:
        return movifb_object_is_entry(object, pdo->event_ms, 2, READ_WRITE);
    default:
        return MOVIFB_ABORT_NO_SUBINDEX;
    }
}

/* The order is: make the PDO invalid, write a count of 0, the entries, and then the count. */
static uint32_t write_mapping(const movifb_canopen_image *image, movifb_canopen_pdo *pdo,
                              unsigned subindex, uint32_t value)
{
    if (is_valid_pdo(pdo) || (subindex != 0 && pdo->count != 0)) {
        return MOVIFB_ABORT_UNSUPPORTED;
    }
    if (subindex == 0) {
        uint32_t outcome = movifb_mapping_check(image, pdo, (uint8_t)value);
        if (outcome == ACCEPTED) {
            pdo->count = (uint8_t)value;
        }
        return outcome;
    }
    if (value != 0 && !movifb_mapping_allows(image, pdo, value)) {
        return MOVIFB_ABORT_NOT_MAPPABLE;
    }
    pdo->entries[subindex - 1] = value;
    return ACCEPTED;
}

uint32_t movifb_pdo_write(const movifb_canopen_image *image, movifb_canopen_pdo *pdo,
                          const movifb_canopen_object *object)
{
    unsigned subindex = object->subindex;
    uint32_t value = object->value;
    if (object->index & MAPPING_OFFSET) {
        return write_mapping(image, pdo, subindex, value);
    }
    if (subindex == PDO_ID && movifb_cob_id_may_change(pdo->id, value)) {
        pdo->id = value;
    } else if (subindex == PDO_TYPE && allows_type(pdo, value)) {
        pdo->type = (uint8_t)value;
    } else if (subindex == PDO_INHIBIT && !is_valid_pdo(pdo)) {
        pdo->inhibit_100us = (uint16_t)value;
    } else if (subindex == PDO_EVENT) {
        pdo->event_ms = (uint16_t)value;
    } else {
        return MOVIFB_ABORT_INVALID_VALUE;
    }
    return ACCEPTED;
}
