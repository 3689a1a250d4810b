/* A PDO that is more than a run of process words is served entry by entry. */
#include "../core/bytes.h"
#include "../core/drive_calls.h"
#include "node_parts.h"

static unsigned index_of(uint32_t entry)
{
    return (unsigned)(entry >> 16);
}

static uint32_t read_entry(movifb_canopen_node *node, uint32_t entry)
{
    const uint16_t *word = movifb_canopen_word_at(node, index_of(entry), true);
    movifb_access access = {.index = (uint16_t)(index_of(entry) - node->config->params_offset),
                            .subindex = (uint8_t)(entry >> 8),
                            .service = MOVIFB_READ};
    if (word != NULL) {
        return *word;
    }
    if (index_of(entry) == INDEX_ERROR_REGISTER) {
        return node->error_register;
    }
    return movifb_drive_access(node->drive, &access) == MOVIFB_OK ? access.value : 0;
}

void movifb_canopen_pack_entries(movifb_canopen_node *node, movifb_canopen_pdo *pdo)
{
    uint8_t *at = pdo->frame.data;
    for (const uint32_t *entry = pdo->entries; entry != pdo->entries + pdo->count; entry++) {
        movifb_canopen_put(at, entry_bytes(*entry), read_entry(node, *entry));
        at += entry_bytes(*entry);
    }
}

bool movifb_canopen_unpack_entries(movifb_canopen_node *node, const movifb_canopen_pdo *pdo)
{
    const uint8_t *at = pdo->frame.data;
    bool are_taken = true;
    for (const uint32_t *entry = pdo->entries; entry != pdo->entries + pdo->count; entry++) {
        unsigned index = index_of(*entry);
        uint32_t value = movifb_canopen_get(at, entry_bytes(*entry));
        uint16_t *word = movifb_canopen_word_at(node, index, false);
        if (word != NULL) {
            *word = (uint16_t)value;
        } else if (index >= INDEX_FIRST_PARAM) {
            are_taken &= movifb_drive_update(
                             node->drive, (uint16_t)(index - node->config->params_offset),
                             (uint8_t)(*entry >> 8), entry_bytes(*entry), value) == MOVIFB_OK;
        }
        at += entry_bytes(*entry);
    }
    return are_taken;
}

unsigned movifb_canopen_offset_of(const movifb_canopen_node *node, const movifb_canopen_pdo *pdo,
                                  const uint16_t *word)
{
    unsigned found = NOT_MAPPED;
    unsigned offset = 0;
    for (unsigned i = 0; carries_data(pdo) && i < pdo->count; i++) {
        if (movifb_canopen_word_at(node, index_of(pdo->entries[i]), false) == word) {
            found = offset;
        }
        offset += entry_bytes(pdo->entries[i]);
    }
    return found;
}

bool movifb_canopen_changes_words(const movifb_canopen_node *node, const movifb_canopen_pdo *pdo,
                                  const uint8_t *bytes)
{
    for (const uint32_t *entry = pdo->entries; entry != pdo->entries + pdo->count; entry++) {
        const uint16_t *word = movifb_canopen_word_at(node, index_of(*entry), false);
        if (word != NULL && *word != get_le16(bytes)) {
            return true;
        }
        bytes += entry_bytes(*entry);
    }
    return false;
}

void movifb_canopen_supersede(movifb_canopen_node *node, const uint16_t *word, uint16_t value)
{
    for (movifb_canopen_pdo *pdo = node->config->pdos; pdo != node->tpdos; pdo++) {
        unsigned offset = pdo->is_due ? movifb_canopen_offset_of(node, pdo, word) : NOT_MAPPED;
        if (offset != NOT_MAPPED) {
            put_le16(pdo->frame.data + offset, value);
        }
    }
}
