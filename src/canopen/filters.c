/* The identifiers for a controller's acceptance filters. */
#include "movifb/canopen/controller.h"

#include "error_control.h"
#include "options.h"
#include "pdo.h"
#include "wire.h"

typedef struct id_list {
    uint16_t *ids;
    size_t room, count;
} id_list;

static void add(id_list *list, uint32_t id)
{
    for (size_t i = 0; i < list->count && i < list->room; i++) {
        if (list->ids[i] == id) {
            return;
        }
    }
    if (list->count < list->room) {
        list->ids[list->count++] = (uint16_t)id;
    } else {
        list->count = list->room + 1;
    }
}

static void add_node(id_list *list, const movifb_canopen_node *node)
{
    const movifb_canopen_node_config *config = node->config;
    add(list, MOVIFB_CANOPEN_NMT);
    add(list, node->sync_id & CAN_ID_MASK);
    add(list, node->sdo.request_id);
    if (node->heartbeat_ms == 0) {
        add(list, MOVIFB_CANOPEN_REMOTE_ID + MOVIFB_CANOPEN_ERROR_CONTROL + node->link.node_id);
    }
    for (unsigned i = 0; i < config->consumer_count; i++) {
        uint32_t entry = config->consumers[i].entry;
        if (is_consuming(entry) && entry >> 16 <= NODE_ID_MASK) {
            add(list, MOVIFB_CANOPEN_ERROR_CONTROL + (entry >> 16));
        }
    }
    for (const movifb_canopen_pdo *pdo = node->rpdos.first; pdo != node->tpdos.end; pdo++) {
        if (carries_data(pdo) && !pdo->is_tpdo) {
            add(list, pdo->frame.id);
        } else if (carries_data(pdo) && !(pdo->id & MOVIFB_CANOPEN_NO_REMOTE)) {
            add(list, MOVIFB_CANOPEN_REMOTE_ID + pdo->frame.id);
        }
    }
}

size_t movifb_canopen_list_ids(const movifb_canopen_node *node, uint16_t *ids, size_t room)
{
    id_list list = {.room = room};
    list.ids = ids;
    if (node->link.node_id != UNCONFIGURED) {
        add_node(&list, node);
    }
    if (options_find_lss(node->options) != NULL) {
        add(&list, LSS_REQUEST);
    }
    return list.count;
}
