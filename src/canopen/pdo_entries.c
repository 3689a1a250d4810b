/* A PDO that is more than a run of process words is served entry by entry. */
#include "../core/drive_calls.h"
#include "../core/table.h"
#include "node_parts.h"

bool movifb_canopen_access_entries(movifb_canopen_node *node, movifb_canopen_pdo *pdo,
                                   const uint8_t *bytes, unsigned service)
{
    unsigned offset = 0;
    for (unsigned i = 0; i < pdo->count; i++) {
        uint32_t entry = pdo->entries[i];
        unsigned index = (unsigned)(entry >> 16);
        unsigned size = entry_bytes(entry);
        uint16_t *word = movifb_canopen_word_at(node, index, pdo->is_tpdo);
        movifb_access access = {.index = (uint16_t)(index - node->config->params_offset),
                                .subindex = (uint8_t)(entry >> 8),
                                .service = (uint8_t)service};
        if (service != MOVIFB_READ) {
            access.type = type_of_bytes(size);
            access.value = movifb_canopen_get(bytes + offset, size);
        }
        if (word != NULL) {
            if (service == MOVIFB_WRITE_VOLATILE) {
                *word = (uint16_t)access.value;
            }
            access.value = *word;
        } else if (index < INDEX_FIRST_PARAM) {
            access.value = node->error_register; /* in an RPDO it is a dummy */
        } else if (service == MOVIFB_TRY_WRITE) {
            if (movifb_drive_try_write(node->drive, &access) != MOVIFB_OK) {
                node->counters.dropped_rpdos++;
                return false;
            }
        } else if (movifb_drive_access(node->drive, &access) != MOVIFB_OK) {
            access.value = 0;
        }
        if (service == MOVIFB_READ) {
            movifb_canopen_put(pdo->frame.data + offset, size, access.value);
        }
        offset += size;
    }
    return true;
}
