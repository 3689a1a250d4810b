/* Writing an object of the communication area, or an output word: checks first, then effects. */
#include "../core/deadline.h"
#include "node_parts.h"

enum {
    LAST_ERROR_BEHAVIOUR = 2
};

static bool is_free_id(uint32_t id)
{
    static const uint16_t restricted[][2] = {
        {0x000, 0x07F}, {0x101, 0x180}, {0x581, 0x5FF}, {0x601, 0x67F}, {0x6E0, 0x6FF}};
    for (size_t i = 0; i < MOVIFB_COUNT(restricted); i++) {
        if (id >= restricted[i][0] && id <= restricted[i][1]) {
            return false;
        }
    }
    return id <= MOVIFB_CANOPEN_ERROR_CONTROL;
}

bool movifb_canopen_may_change_id(uint32_t from, uint32_t to)
{
    uint32_t id = to & ~(MOVIFB_CANOPEN_INVALID | MOVIFB_CANOPEN_NO_REMOTE);
    if (to & MOVIFB_CANOPEN_INVALID) {
        return id <= CAN_ID_MASK;
    }
    return is_free_id(id) && ((from & MOVIFB_CANOPEN_INVALID) || (from & CAN_ID_MASK) == id);
}

static uint32_t check_consumer(const movifb_canopen_node_config *config, const void *field,
                               uint32_t entry)
{
    if (entry >> 16 > UINT8_MAX) {
        return MOVIFB_ABORT_INVALID_VALUE;
    }
    for (unsigned i = 0; i < config->consumer_count; i++) {
        const uint32_t *other = &config->consumers[i].entry;
        if (other != field && *other >> 16 == entry >> 16 && is_consuming(*other) &&
            is_consuming(entry)) {
            return MOVIFB_ABORT_INCOMPATIBLE;
        }
    }
    return 0;
}

static uint32_t check(movifb_canopen_node *node, const movifb_canopen_object *object,
                      const void *field)
{
    uint32_t value = object->value;
    bool is_valid = true;
    switch (object->index) {
    case INDEX_SYNC_ID:
        is_valid = is_free_id(value & ~MOVIFB_CANOPEN_INVALID);
        break;
    case INDEX_EMCY_ID:
        is_valid = !(value & MOVIFB_CANOPEN_NO_REMOTE) &&
                   movifb_canopen_may_change_id(node->emcy_id, value);
        break;
    case INDEX_CONSUMERS:
        return check_consumer(node->config, field, value);
    case INDEX_ERROR_BEHAVIOUR:
        is_valid = value <= LAST_ERROR_BEHAVIOUR;
        break;
    default:
        /* An output word moves the motor, so it is taken only when an RPDO would be. */
        return object->index >= INDEX_FIRST_PARAM && !takes_outputs(node) ? MOVIFB_ABORT_WRONG_STATE
                                                                          : 0;
    }
    return is_valid ? 0 : MOVIFB_ABORT_INVALID_VALUE;
}

static void take_effect(movifb_canopen_node *node, const movifb_canopen_object *object)
{
    uint16_t index = object->index;
    if (index == INDEX_CONSUMERS) {
        node->config->consumers[object->subindex - 1].state = WATCH_OFF;
    } else if (index >= INDEX_FIRST_PARAM) {
        movifb_canopen_deliver_outputs(node);
    } else if (index == INDEX_GUARD_TIME || index == INDEX_LIFE_FACTOR ||
               index == INDEX_HEARTBEAT) {
        if (index == INDEX_HEARTBEAT) {
            node->heartbeat_due_us = movifb_canopen_now_us(node) + node->heartbeat_ms * US_PER_MS;
            node->owed &= (uint8_t)~OWES_STATE; /* an unsent beat must not become a guard answer */
        }
        if (node->life_state != WATCH_OFF) {
            movifb_canopen_restart_life_time(node);
        }
    }
}

static void store(void *field, uint16_t size, uint32_t value)
{
    if (size == 1) {
        *(uint8_t *)field = (uint8_t)value;
    } else if (size == 2) {
        *(uint16_t *)field = (uint16_t)value;
    } else {
        *(uint32_t *)field = value;
    }
}

uint32_t movifb_canopen_write(movifb_canopen_node *node, movifb_canopen_object *object,
                              const movifb_canopen_field *field)
{
    const movifb_canopen_node_config *config = node->config;
    object->is_write = true;
    uint32_t code =
        config->on_object != NULL ? config->on_object(config->user, object) : MOVIFB_CANOPEN_PASS;
    if (code != MOVIFB_CANOPEN_PASS) {
        return code;
    }
    if (!(object->flags & MOVIFB_OBJECT_WRITABLE) || field->place == NULL) {
        return MOVIFB_ABORT_READ_ONLY;
    }
    if (object->index == INDEX_HISTORY && object->value != 0) {
        return MOVIFB_ABORT_INVALID_VALUE;
    }
    /* Masters write every default back, in any state. That changes nothing, so it needs no leave,
     * and it does not interrupt a supervision. */
    if (object->value == field->value) {
        return 0;
    }
    movifb_canopen_pdo *pdo = movifb_canopen_pdo_at(config, object->index);
    code = pdo != NULL ? movifb_canopen_check_pdo_write(node, pdo, object)
                       : check(node, object, field->place);
    if (code != 0) {
        return code;
    }
    store(field->place, field->size, object->value);
    if (pdo != NULL) {
        movifb_canopen_node_remap(node, pdo);
    } else {
        take_effect(node, object);
    }
    node->needs_poll = true;
    return 0;
}
