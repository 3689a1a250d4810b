/* Who has an object: the node, `on_object` or the drive. */
#include "node_parts.h"

uint16_t *movifb_canopen_word_at(const movifb_canopen_node *node, unsigned index, bool is_input)
{
    const word_area *area = &node->areas[is_input];
    unsigned position = index - area->index;
    return position < area->count ? area->words + position : NULL;
}

verdict movifb_canopen_ask_hook(movifb_canopen_node *node, lookup *found, verdict own)
{
    const movifb_canopen_node_config *config = node->config;
    if (config->on_object == NULL) {
        return own;
    }
    node->abort_code = config->on_object(config->user, &found->object);
    if (node->abort_code == MOVIFB_CANOPEN_PASS) {
        return own;
    }
    found->is_param = false;
    return node->abort_code != 0 ? ABORT_BY_HOOK : ACCEPTED;
}

verdict movifb_canopen_describe(movifb_canopen_node *node, lookup *found, unsigned index,
                                uint8_t subindex)
{
    *found = (lookup){.object = {.index = (uint16_t)index, .subindex = subindex}};
    found->place = movifb_canopen_word_at(node, index, false);
    if (found->place == NULL) {
        found->place = movifb_canopen_word_at(node, index, true);
    }
    if (found->place != NULL || index < INDEX_FIRST_PARAM || index < node->config->params_offset) {
        return movifb_canopen_describe_own(node, found);
    }
    found->is_param = true;
    return movifb_canopen_ask_hook(node, found, ACCEPTED);
}
