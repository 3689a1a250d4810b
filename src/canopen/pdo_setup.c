/* A PDO's records: their defaults, what may be written to them, and what a mapping means. */
#include <string.h>

#include "../core/table.h"
#include "node_parts.h"

enum {
    PREDEFINED_PDOS = 4,
    PREDEFINED_STEP = 0x100,
    WORDS_PER_PDO = 4,
    WORD_BITS = 16
};

static bool is_tpdo(const movifb_canopen_node *node, const movifb_canopen_pdo *pdo)
{
    return pdo >= tpdos_of(node->config);
}

static uint16_t *word_of_entry(const movifb_canopen_node *node, uint32_t entry, bool is_input)
{
    return (uint16_t)entry == WORD_BITS
               ? movifb_canopen_word_at(node, (uint16_t)(entry >> 16), is_input)
               : NULL;
}

static bool is_mappable(const movifb_canopen_node *node, uint32_t entry, bool transmits)
{
    const movifb_canopen_node_config *config = node->config;
    uint16_t index = (uint16_t)(entry >> 16);
    if (index >= MOVIFB_I8 && index <= MOVIFB_U32) {
        return !transmits && (uint16_t)entry == 8 * movifb_type_bytes((uint8_t)index);
    }
    if (entry == MOVIFB_PDO_ENTRY(INDEX_ERROR_REGISTER, 0, 8)) {
        return transmits;
    }
    const movifb_param *param = movifb_params_find(
        config->drive->params, (uint16_t)(index - config->params_offset), (uint8_t)(entry >> 8));
    if (param == NULL) {
        return word_of_entry(node, entry, transmits) != NULL;
    }
    bool suits_direction =
        transmits ? !(param->flags & MOVIFB_WRITE_ONLY) : (param->flags & MOVIFB_WRITABLE) != 0;
    return (param->flags & MOVIFB_MAPPABLE) && suits_direction &&
           (uint8_t)entry == 8 * movifb_type_bytes(param->type);
}

static uint32_t measure(const movifb_canopen_node *node, const movifb_canopen_pdo *pdo,
                        uint32_t count, uint8_t *length)
{
    unsigned bytes = 0;
    if (count > MOVIFB_PDO_MAX_ENTRIES) {
        return MOVIFB_ABORT_PDO_TOO_LONG;
    }
    for (unsigned i = 0; i < count; i++) {
        if (!is_mappable(node, pdo->entries[i], is_tpdo(node, pdo))) {
            return MOVIFB_ABORT_NOT_MAPPABLE;
        }
        bytes += entry_bytes(pdo->entries[i]);
    }
    if (bytes > FRAME_BYTES) {
        return MOVIFB_ABORT_PDO_TOO_LONG;
    }
    *length = (uint8_t)bytes;
    return 0;
}

/* An RPDO keeps its deadline, so that editing it does not end the supervision of its words. */
void movifb_canopen_restart_pdo(movifb_canopen_node *node, movifb_canopen_pdo *pdo)
{
    bool is_supervised = !is_tpdo(node, pdo) && carries_data(pdo) && pdo->event_ms != 0;
    pdo->flags =
        (uint8_t)(pdo->flags & (is_supervised ? PDO_IS_TIMED | PDO_IS_LATE : PDO_IS_INHIBITED));
    pdo->syncs = 0;
    node->needs_poll = true;
}

uint32_t movifb_canopen_node_remap(movifb_canopen_node *node, movifb_canopen_pdo *pdo)
{
    pdo->length = 0;
    uint32_t code = measure(node, pdo, pdo->count, &pdo->length);
    /* Most PDOs carry a run of process words, which can be copied without looking at entries. */
    pdo->words = word_of_entry(node, pdo->entries[0], is_tpdo(node, pdo));
    for (unsigned i = 1; code == 0 && i < pdo->count; i++) {
        if (pdo->entries[i] != pdo->entries[i - 1] + MOVIFB_PDO_ENTRY(1, 0, 0) ||
            word_of_entry(node, pdo->entries[i], is_tpdo(node, pdo)) == NULL) {
            pdo->words = NULL;
        }
    }
    movifb_canopen_restart_pdo(node, pdo);
    return code;
}

static bool is_type(const movifb_canopen_node *node, const movifb_canopen_pdo *pdo, uint32_t type)
{
    return type <= TYPE_LAST_SYNCHRONOUS ||
           type >= (is_tpdo(node, pdo) ? TYPE_REMOTE_AT_SYNC : TYPE_VENDOR_EVENT);
}

uint32_t movifb_canopen_check_pdo_write(movifb_canopen_node *node, movifb_canopen_pdo *pdo,
                                        const movifb_canopen_object *object)
{
    uint32_t value = object->value;
    uint8_t subindex = object->subindex;
    bool is_valid = !(pdo->id & MOVIFB_CANOPEN_INVALID);
    if (object->index & MAPPING_OFFSET) {
        uint8_t length = 0;
        if (is_valid || (subindex != 0 && pdo->count != 0)) {
            return MOVIFB_ABORT_UNSUPPORTED;
        }
        if (subindex == 0) {
            return measure(node, pdo, value, &length);
        }
        return value == 0 || is_mappable(node, value, is_tpdo(node, pdo))
                   ? 0
                   : MOVIFB_ABORT_NOT_MAPPABLE;
    }
    bool is_refused = (subindex == PDO_ID && !movifb_canopen_may_change_id(pdo->id, value)) ||
                      (subindex == PDO_TYPE && !is_type(node, pdo, value)) ||
                      (subindex == PDO_INHIBIT && is_valid);
    return is_refused ? MOVIFB_ABORT_INVALID_VALUE : 0;
}

static void set_defaults(const movifb_canopen_node *node, movifb_canopen_pdo *pdo, bool transmits,
                         unsigned number)
{
    const movifb_canopen_node_config *config = node->config;
    unsigned first_index = transmits ? node->inputs_index : node->outputs_index;
    unsigned words = transmits ? config->input_words : config->output_words;
    memset(pdo, 0, sizeof *pdo);
    for (unsigned word = number * WORDS_PER_PDO; word < words && pdo->count < WORDS_PER_PDO;
         word++) {
        pdo->entries[pdo->count++] = MOVIFB_PDO_ENTRY(first_index + word, 0, WORD_BITS);
    }
    pdo->type = TYPE_EVENT;
    pdo->id = MOVIFB_CANOPEN_INVALID;
    if (number < PREDEFINED_PDOS) {
        pdo->id = (pdo->count != 0 ? 0 : MOVIFB_CANOPEN_INVALID) +
                  (transmits ? MOVIFB_CANOPEN_TPDO : MOVIFB_CANOPEN_RPDO) +
                  number * PREDEFINED_STEP + config->node_id;
    }
}

bool movifb_canopen_reset_pdos(movifb_canopen_node *node)
{
    const movifb_canopen_node_config *config = node->config;
    bool are_valid = true;
    for (movifb_canopen_pdo *pdo = config->pdos; pdo != end_of_pdos(config); pdo++) {
        bool transmits = is_tpdo(node, pdo);
        uint8_t number = (uint8_t)(pdo - (transmits ? tpdos_of(config) : config->pdos));
        set_defaults(node, pdo, transmits, number);
        if (config->setup_pdo != NULL) {
            config->setup_pdo(config->user, transmits, number, pdo);
        }
        are_valid &= movifb_canopen_node_remap(node, pdo) == 0 && is_type(node, pdo, pdo->type) &&
                     movifb_canopen_may_change_id(MOVIFB_CANOPEN_INVALID, pdo->id);
    }
    return are_valid;
}
