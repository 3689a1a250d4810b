/* Who has an object: the node, `on_object` or the drive. */
#include "node_parts.h"

static bool is_in(const word_area *area, unsigned index)
{
    return index - area->index < area->count;
}

uint16_t *movifb_canopen_word_at(const movifb_canopen_node *node, unsigned index, bool is_input)
{
    const word_area *area = &node->areas[is_input];
    return is_in(area, index) ? area->words + (index - area->index) : NULL;
}

/* Whether `count` objects from `first` on lie among the parameters, and begin outside an area. */
static bool has_room(uint32_t first, unsigned count, const word_area *other)
{
    return first >= INDEX_FIRST_PARAM && first + count <= UINT32_C(0x10000) &&
           !is_in(other, (unsigned)first);
}

bool movifb_canopen_has_room_for_objects(const movifb_canopen_node *node)
{
    const movifb_params *params = node->drive->params;
    for (unsigned side = OUTPUTS; side <= INPUTS; side++) {
        const word_area *area = &node->areas[side];
        if (!has_room(area->index, area->count, &node->areas[side ^ 1])) {
            return false;
        }
        for (size_t i = 0; params != NULL && i < params->count; i++) {
            if (!has_room((uint32_t)node->config->params_offset + params->entries[i].index, 1,
                          area)) {
                return false;
            }
        }
    }
    return true;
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
    found->is_param = found->is_empty = false;
    return node->abort_code != 0 ? ABORT_BY_HOOK : ACCEPTED;
}

verdict movifb_canopen_describe(movifb_canopen_node *node, lookup *found, unsigned index,
                                uint8_t subindex)
{
    found->object = (movifb_canopen_object){.index = (uint16_t)index, .subindex = subindex};
    found->rule = RULE_READ_ONLY;
    found->is_param = found->is_empty = false;
    unsigned offset = node->config->params_offset;
    if (index < INDEX_FIRST_PARAM || index < offset || is_in(&node->areas[OUTPUTS], index) ||
        is_in(&node->areas[INPUTS], index)) {
        return movifb_canopen_describe_own(node, found);
    }
    found->is_param = true;
    found->access = (movifb_access){.index = (uint16_t)(index - offset), .subindex = subindex};
    return movifb_canopen_ask_hook(node, found, ACCEPTED);
}
