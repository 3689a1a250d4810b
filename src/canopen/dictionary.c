#include "dictionary.h"

#include "image.h"
#include "objects.h"
#include "options.h"
#include "own_objects.h"
#include "param_objects.h"
#include "wire.h"

/* What `on_object` makes of the object, or `own` if it passes. */
static uint32_t ask_hook(movifb_canopen_dictionary *dictionary, uint32_t own)
{
    const movifb_canopen_node_config *config = dictionary->node->config;
    uint32_t outcome = config->on_object != NULL
                           ? config->on_object(config->user, &dictionary->object)
                           : MOVIFB_CANOPEN_PASS;
    if (outcome == MOVIFB_CANOPEN_PASS) {
        return own;
    }
    dictionary->is_param = dictionary->is_empty = false;
    return outcome;
}

static bool is_param_index(const movifb_canopen_image *image, unsigned index)
{
    return index >= INDEX_FIRST_PARAM && index >= image->params_offset &&
           !lies_in(&image->outputs, index) && !lies_in(&image->inputs, index);
}

uint32_t movifb_dictionary_find(movifb_canopen_dictionary *dictionary, uint16_t index,
                                uint8_t subindex)
{
    movifb_canopen_node *node = dictionary->node;
    movifb_canopen_object *object = &dictionary->object;
    dictionary->index = index;
    dictionary->subindex = subindex;
    dictionary->is_waiting = false;
    dictionary->is_param = is_param_index(&node->image, index);
    if (dictionary->is_param && node->options == NULL && node->config->on_object == NULL) {
        object->bytes = NULL; /* nobody needs the rest of a description */
        return ACCEPTED;
    }
    *object = (movifb_canopen_object){.index = dictionary->index, .subindex = dictionary->subindex};
    uint32_t outcome = options_serve(node->options, object);
    if (outcome != MOVIFB_CANOPEN_PASS) {
        dictionary->is_param = false;
    } else {
        outcome = dictionary->is_param ? ACCEPTED : movifb_own_objects_describe(node, object);
    }
    dictionary->is_empty = outcome == ABORT_NO_DATA;
    dictionary->own_value = object->value;
    dictionary->is_own_writable = (object->flags & MOVIFB_OBJECT_WRITABLE) != 0;
    return ask_hook(dictionary, dictionary->is_empty ? ACCEPTED : outcome);
}

uint32_t movifb_dictionary_read(movifb_canopen_dictionary *dictionary)
{
    if (dictionary->is_param) {
        return movifb_param_object_read(dictionary);
    }
    return dictionary->is_empty ? ABORT_NO_DATA : ACCEPTED;
}

uint32_t movifb_dictionary_check_writable(movifb_canopen_dictionary *dictionary)
{
    if (dictionary->is_param) {
        return movifb_param_object_check_writable(dictionary);
    }
    return dictionary->object.flags & MOVIFB_OBJECT_WRITABLE ? ACCEPTED : MOVIFB_ABORT_READ_ONLY;
}

uint32_t movifb_dictionary_refuse_size(movifb_canopen_dictionary *dictionary, uint32_t given,
                                       unsigned expected)
{
    uint32_t outcome = movifb_dictionary_check_writable(dictionary);
    if (outcome != ACCEPTED) {
        return outcome;
    }
    return given > expected ? MOVIFB_ABORT_TOO_LONG : MOVIFB_ABORT_TOO_SHORT;
}

static uint32_t write_object(movifb_canopen_dictionary *dictionary)
{
    movifb_canopen_object *object = &dictionary->object;
    object->is_write = true;
    uint32_t outcome = ask_hook(dictionary, MOVIFB_CANOPEN_PASS);
    if (outcome != MOVIFB_CANOPEN_PASS) {
        return outcome;
    }
    if (!(object->flags & MOVIFB_OBJECT_WRITABLE) || !dictionary->is_own_writable) {
        return MOVIFB_ABORT_READ_ONLY;
    }
    object->index = dictionary->index; /* whatever the hook has made of them */
    object->subindex = dictionary->subindex;
    movifb_canopen_node *node = dictionary->node;
    node->link.needs_poll = true;
    outcome = options_serve(node->options, object);
    return outcome != MOVIFB_CANOPEN_PASS
               ? outcome
               : movifb_own_objects_write(node, object, dictionary->own_value);
}

uint32_t movifb_dictionary_write(movifb_canopen_dictionary *dictionary, const uint8_t *bytes,
                                 unsigned size, bool has_size)
{
    movifb_canopen_object *object = &dictionary->object;
    bool is_param = dictionary->is_param;
    if (!is_param && object->bytes != NULL) {
        object->bytes = bytes;
        object->size = (uint16_t)size;
        return write_object(dictionary);
    }
    if (is_param && movifb_param_object_is_wide(dictionary)) {
        return movifb_param_object_write_wide(dictionary, bytes, size);
    }
    unsigned expected = is_param ? movifb_param_object_bytes(dictionary) : object->size;
    if (!has_size && size > expected) {
        size = expected;
    }
    if (size != expected && !(is_param && param_object_may_have(dictionary, size))) {
        return movifb_dictionary_refuse_size(dictionary, size, expected);
    }
    object->value = movifb_canopen_get(bytes, size);
    return is_param ? movifb_param_object_write(dictionary, size) : write_object(dictionary);
}

uint32_t movifb_dictionary_poll(movifb_canopen_dictionary *dictionary)
{
    return dictionary->is_param ? movifb_param_object_poll(dictionary) : dictionary->late_outcome;
}
