/* A PDO's records: their defaults, and what a mapping means. */
#include <string.h>

#include "../core/table.h"
#include "node_parts.h"

enum {
    PREDEFINED_PDOS = 4,
    PREDEFINED_STEP = 0x100,
    WORDS_PER_PDO = 4,
    WORD_BITS = 16
};

bool movifb_canopen_is_mappable(const movifb_canopen_node *node, const movifb_canopen_pdo *pdo,
                                uint32_t entry)
{
    unsigned index = (unsigned)(entry >> 16);
    unsigned type = index;
    const movifb_param *param =
        movifb_params_find(node->drive->params, (uint16_t)(index - node->config->params_offset),
                           (uint8_t)(entry >> 8));
    if (param != NULL) {
        unsigned direction = pdo->is_tpdo ? ~(unsigned)param->flags & MOVIFB_WRITE_ONLY
                                          : param->flags & MOVIFB_WRITABLE;
        if (direction == 0 || !(param->flags & MOVIFB_MAPPABLE)) {
            return false;
        }
        type = param->type;
        entry &= UINT8_MAX;
    } else if (movifb_canopen_word_at(node, index, pdo->is_tpdo) != NULL) {
        type = MOVIFB_U16;
    } else if (pdo->is_tpdo) {
        return entry == MOVIFB_PDO_ENTRY(INDEX_ERROR_REGISTER, 0, 8);
    } else if (index < MOVIFB_I8 || index > MOVIFB_U32) {
        return false; /* not a dummy either, whose index is its type */
    }
    return (uint16_t)entry == 8 * movifb_type_bytes((uint8_t)type);
}

verdict movifb_canopen_measure(const movifb_canopen_node *node, const movifb_canopen_pdo *pdo,
                               uint32_t count, uint8_t *length)
{
    unsigned bytes = 0;
    if (count > MOVIFB_PDO_MAX_ENTRIES) {
        return ABORT_PDO_TOO_LONG;
    }
    for (unsigned i = 0; i < count; i++) {
        if (!movifb_canopen_is_mappable(node, pdo, pdo->entries[i])) {
            return ABORT_NOT_MAPPABLE;
        }
        bytes += entry_bytes(pdo->entries[i]);
    }
    if (bytes > FRAME_BYTES) {
        return ABORT_PDO_TOO_LONG;
    }
    *length = (uint8_t)bytes;
    return ACCEPTED;
}

/* Most PDOs carry a run of two to four process words. That is copied without entries or a loop, as
 * its first pair and its last, which may overlap. */
static uint16_t *run_of_words(const movifb_canopen_node *node, const movifb_canopen_pdo *pdo)
{
    uint16_t *first = NULL;
    for (unsigned i = 0; i < pdo->count; i++) {
        uint16_t *word =
            movifb_canopen_word_at(node, (unsigned)(pdo->entries[i] >> 16), pdo->is_tpdo);
        first = i == 0 ? word : first;
        if (word == NULL || word != first + i) {
            return NULL;
        }
    }
    return pdo->count >= 2 ? first : NULL;
}

static void note_overlap(movifb_canopen_node *node, const movifb_canopen_pdo *pdo)
{
    for (unsigned i = 0; carries_data(pdo) && i < pdo->count; i++) {
        const uint16_t *word =
            movifb_canopen_word_at(node, (unsigned)(pdo->entries[i] >> 16), false);
        for (const movifb_canopen_pdo *other = node->config->pdos; other != node->tpdos; other++) {
            node->rpdos_overlap |= word != NULL && other != pdo &&
                                   movifb_canopen_offset_of(node, other, word) != NOT_MAPPED;
        }
    }
}

verdict movifb_canopen_map(movifb_canopen_node *node, movifb_canopen_pdo *pdo)
{
    uint8_t length = 0;
    verdict outcome = movifb_canopen_measure(node, pdo, pdo->count, &length);
    if (length == 0 || (pdo->id & MOVIFB_CANOPEN_INVALID)) {
        pdo->frame.id = MOVIFB_CANOPEN_INVALID;
        pdo->frame.length = 0;
    } else {
        pdo->frame.id = pdo->id & CAN_ID_MASK;
        pdo->frame.length = length;
        pdo->words = run_of_words(node, pdo);
    }
    if (pdo->is_tpdo) {
        pdo->event.state = TIMER_OFF;
        restart_pdo(pdo);
    } else {
        note_overlap(node, pdo);
    }
    return outcome;
}

uint32_t movifb_canopen_node_remap(movifb_canopen_node *node, movifb_canopen_pdo *pdo)
{
    node->needs_poll = true;
    return movifb_canopen_abort_code(node, pdo->is_tpdo ? movifb_canopen_map(node, pdo)
                                                        : movifb_canopen_change_rpdo(node, pdo, 0));
}

static void set_defaults(const movifb_canopen_node *node, movifb_canopen_pdo *pdo, unsigned number)
{
    const word_area *area = &node->areas[pdo->is_tpdo];
    unsigned count = 0;
    for (unsigned word = number * WORDS_PER_PDO; word < area->count && count < WORDS_PER_PDO;
         word++) {
        pdo->entries[count++] = MOVIFB_PDO_ENTRY(area->index + word, 0, WORD_BITS);
    }
    pdo->count = (uint8_t)count;
    pdo->type = TYPE_EVENT;
    pdo->id = MOVIFB_CANOPEN_INVALID;
    if (number < PREDEFINED_PDOS) {
        pdo->id = (count != 0 ? 0 : MOVIFB_CANOPEN_INVALID) +
                  (pdo->is_tpdo ? MOVIFB_CANOPEN_TPDO : MOVIFB_CANOPEN_RPDO) +
                  number * PREDEFINED_STEP + node->config->node_id;
    }
}

bool movifb_canopen_reset_pdos(movifb_canopen_node *node)
{
    const movifb_canopen_node_config *config = node->config;
    bool are_valid = true;
    unsigned number = 0;
    memset(config->pdos, 0, (size_t)(node->end_of_pdos - config->pdos) * sizeof *config->pdos);
    node->rpdos_overlap = false;
    for (movifb_canopen_pdo *pdo = config->pdos; pdo != node->end_of_pdos; pdo++, number++) {
        bool is_tpdo = pdo >= node->tpdos;
        number = pdo == node->tpdos ? 0 : number;
        pdo->is_tpdo = is_tpdo;
        set_defaults(node, pdo, number);
        if (config->setup_pdo != NULL) {
            config->setup_pdo(config->user, is_tpdo, (uint8_t)number, pdo);
            pdo->is_tpdo = is_tpdo; /* it may have assigned the whole struct */
        }
        if (movifb_canopen_map(node, pdo) != ACCEPTED || !allows_type(pdo, pdo->type) ||
            !movifb_canopen_may_change_id(MOVIFB_CANOPEN_INVALID, pdo->id)) {
            are_valid = false;
        }
    }
    return are_valid;
}
