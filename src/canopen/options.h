/* How a service that not every node needs, such as LSS, storage or block transfer, plugs in. It is
 * an object of the caller's that begins with a movifb_canopen_option. The node reaches it only
 * through the table of calls, so the linker drops a service that nobody attaches. No option lies on
 * the path of a PDO or SYNC. */
#ifndef MOVIFB_SRC_CANOPEN_OPTIONS_H
#define MOVIFB_SRC_CANOPEN_OPTIONS_H

#include "movifb/canopen/node.h"

typedef struct movifb_canopen_option {
    const struct movifb_canopen_option_calls *calls;
    struct movifb_canopen_option *next;
} movifb_canopen_option;

typedef struct movifb_canopen_option_calls {
    /* Sees NMT, the node's SDO requests and every frame above 0x700, before the node does. True if
     * it has taken the frame. */
    bool (*receive)(movifb_canopen_option *option, const movifb_can_frame *frame);
    /* Adds objects, as `on_object` does. It is asked for those that the node does not have. */
    uint32_t (*on_object)(movifb_canopen_option *option, movifb_canopen_object *object);
    /* The communication objects have just been given their defaults. */
    void (*on_reset)(movifb_canopen_option *option);
    /* Runs in each full poll, after the node's services. */
    void (*poll)(movifb_canopen_option *option);
} movifb_canopen_option_calls;

static inline void attach_option(movifb_canopen_option **first, movifb_canopen_option *option,
                                 const movifb_canopen_option_calls *calls)
{
    *option = (movifb_canopen_option){.calls = calls, .next = *first};
    *first = option;
}

/* Each of these goes through the list that begins with `option`. */

static inline bool options_take(movifb_canopen_option *option, const movifb_can_frame *frame)
{
    while (option != NULL && !option->calls->receive(option, frame)) {
        option = option->next;
    }
    return option != NULL;
}

static inline uint32_t options_serve(movifb_canopen_option *option, movifb_canopen_object *object)
{
    for (; option != NULL; option = option->next) {
        uint32_t outcome = option->calls->on_object(option, object);
        if (outcome != MOVIFB_CANOPEN_PASS) {
            return outcome;
        }
    }
    return MOVIFB_ABORT_NO_OBJECT;
}

static inline void options_reset(movifb_canopen_option *option)
{
    for (; option != NULL; option = option->next) {
        option->calls->on_reset(option);
    }
}

static inline void options_poll(movifb_canopen_option *option)
{
    for (; option != NULL; option = option->next) {
        option->calls->poll(option);
    }
}

#endif
