/* How a service that not every node needs, such as LSS, storage or block transfer, plugs in. It is
 * an object of the caller's that begins with a movifb_canopen_option. The node reaches it only
 * through the table of calls, so the linker drops a service that nobody attaches. None of these
 * calls lies on the path of a PDO or SYNC. */
#ifndef MOVIFB_SRC_CANOPEN_OPTIONS_H
#define MOVIFB_SRC_CANOPEN_OPTIONS_H

#include "movifb/canopen/node.h"
#include "movifb/canopen/storage.h"

/* Each may be NULL. */
typedef struct movifb_canopen_option_calls {
    /* Sees NMT, the node's SDO requests and every frame above 0x700, before the node does. True if
     * it has taken the frame. */
    bool (*receive)(movifb_canopen_option *option, const movifb_can_frame *frame);
    /* Adds objects, as `on_object` does. It is asked before the node. */
    uint32_t (*on_object)(movifb_canopen_option *option, movifb_canopen_object *object);
    /* The communication objects are about to get their defaults. */
    void (*on_reset)(movifb_canopen_option *option);
    /* They have got them, and the boot-up has yet to go. */
    void (*on_defaults)(movifb_canopen_option *option);
    /* Ends each full poll, when the TPDOs have gone. It never runs within receive. */
    void (*poll)(movifb_canopen_option *option);
    /* Whether it keeps what it saves there. */
    bool (*owns_block)(const movifb_canopen_option *option, const movifb_canopen_storage *storage,
                       uint8_t block);
    bool is_lss;
} movifb_canopen_option_calls;

/* Options are asked in the order in which they have been attached. */
static inline void attach_option(movifb_canopen_node *node, movifb_canopen_option *option,
                                 const movifb_canopen_option_calls *calls)
{
    movifb_canopen_option **last = &node->options;
    while (*last != NULL) {
        last = &(*last)->next;
    }
    *option = (movifb_canopen_option){.calls = calls, .node = node};
    *last = option;
}

/* Each of these goes through the list that begins with `option`. */

static inline bool options_take(movifb_canopen_option *option, const movifb_can_frame *frame)
{
    for (; option != NULL; option = option->next) {
        if (option->calls->receive != NULL && option->calls->receive(option, frame)) {
            return true;
        }
    }
    return false;
}

static inline uint32_t options_serve(movifb_canopen_option *option, movifb_canopen_object *object)
{
    uint32_t outcome = MOVIFB_CANOPEN_PASS;
    for (; option != NULL && outcome == MOVIFB_CANOPEN_PASS; option = option->next) {
        if (option->calls->on_object != NULL) {
            outcome = option->calls->on_object(option, object);
        }
    }
    return outcome;
}

static inline void options_reset(movifb_canopen_option *option)
{
    for (; option != NULL; option = option->next) {
        if (option->calls->on_reset != NULL) {
            option->calls->on_reset(option);
        }
    }
}

static inline void options_follow_defaults(movifb_canopen_option *option)
{
    for (; option != NULL; option = option->next) {
        if (option->calls->on_defaults != NULL) {
            option->calls->on_defaults(option);
        }
    }
}

static inline void options_poll(movifb_canopen_option *option)
{
    for (; option != NULL; option = option->next) {
        if (option->calls->poll != NULL) {
            option->calls->poll(option);
        }
    }
}

static inline bool options_own_block(const movifb_canopen_option *option,
                                     const movifb_canopen_storage *storage, uint8_t block)
{
    for (; option != NULL; option = option->next) {
        if (option->calls->owns_block != NULL &&
            option->calls->owns_block(option, storage, block)) {
            return true;
        }
    }
    return false;
}

static inline const movifb_canopen_option *options_find_lss(const movifb_canopen_option *option)
{
    while (option != NULL && !option->calls->is_lss) {
        option = option->next;
    }
    return option;
}

#endif
