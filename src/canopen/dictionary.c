/* Who has an object: the communication area, the process words, `on_object` or the drive. */
#include "node_parts.h"

uint16_t *movifb_canopen_word_at(const movifb_canopen_node *node, unsigned index, bool is_input)
{
    const word_area *area = &node->areas[is_input];
    unsigned position = index - area->index;
    return position < area->count ? area->words + position : NULL;
}

static verdict find_word(movifb_canopen_node *node, lookup *found)
{
    movifb_canopen_object *object = &found->object;
    uint16_t *output = movifb_canopen_word_at(node, object->index, false);
    uint16_t *word = output != NULL ? output : movifb_canopen_word_at(node, object->index, true);
    if (word == NULL) {
        return object->index >= node->config->params_offset ? PASSED_ON : ABORT_NO_OBJECT;
    }
    if (object->subindex != 0) {
        return ABORT_NO_SUBINDEX;
    }
    if (output != NULL) {
        object->flags = MOVIFB_OBJECT_MAPPABLE | MOVIFB_OBJECT_WRITABLE;
        found->rule = RULE_OUTPUT;
    } else {
        object->flags = MOVIFB_OBJECT_MAPPABLE | MOVIFB_OBJECT_LIVE;
        movifb_canopen_read_inputs(node);
    }
    found->place = word;
    found->value = object->value = *word;
    object->size = found->size = sizeof *word;
    return ACCEPTED;
}

verdict movifb_canopen_ask_hook(movifb_canopen_node *node, movifb_canopen_object *object,
                                verdict own)
{
    const movifb_canopen_node_config *config = node->config;
    if (config->on_object == NULL) {
        return own;
    }
    node->abort_code = config->on_object(config->user, object);
    if (node->abort_code == MOVIFB_CANOPEN_PASS) {
        return own;
    }
    return node->abort_code != 0 ? ABORT_BY_HOOK : ACCEPTED;
}

verdict movifb_canopen_describe(movifb_canopen_node *node, lookup *found, uint16_t index,
                                uint8_t subindex)
{
    *found = (lookup){.object = {.index = index, .subindex = subindex}};
    verdict own = index >= INDEX_FIRST_PARAM ? find_word(node, found)
                                             : movifb_canopen_find_communication(node, found);
    verdict outcome = movifb_canopen_ask_hook(node, &found->object, own);
    found->is_param = outcome == PASSED_ON;
    return found->is_param ? ACCEPTED : outcome;
}
