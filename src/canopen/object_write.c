/* Writing an object of the communication area, or an output word: checks first, then effects. */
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
    return ((from & MOVIFB_CANOPEN_INVALID) || (from & CAN_ID_MASK) == id) && is_free_id(id);
}

static verdict check_consumer(const movifb_canopen_node_config *config, const void *place,
                              uint32_t entry)
{
    if (entry >> 16 > UINT8_MAX) {
        return ABORT_INVALID_VALUE;
    }
    for (unsigned i = 0; is_consuming(entry) && i < config->consumer_count; i++) {
        const uint32_t *other = &config->consumers[i].entry;
        if (other != place && *other >> 16 == entry >> 16 && (uint16_t)*other != 0) {
            return ABORT_INCOMPATIBLE;
        }
    }
    return ACCEPTED;
}

static bool is_on(const movifb_canopen_pdo *pdo)
{
    return !(pdo->id & MOVIFB_CANOPEN_INVALID);
}

static verdict check(movifb_canopen_node *node, uint32_t value)
{
    const lookup *found = &node->sdo;
    const movifb_canopen_pdo *pdo = found->pdo;
    bool is_valid = true;
    uint8_t length = 0;
    switch (found->rule) {
    case RULE_SYNC_ID:
        is_valid = is_free_id(value & ~MOVIFB_CANOPEN_INVALID);
        break;
    case RULE_EMCY_ID:
    case RULE_PDO_ID:
        is_valid = (pdo != NULL || !(value & MOVIFB_CANOPEN_NO_REMOTE)) &&
                   movifb_canopen_may_change_id(found->value, value);
        break;
    case RULE_CONSUMER:
        return check_consumer(node->config, found->place, value);
    case RULE_ERROR_BEHAVIOUR:
        is_valid = value <= LAST_ERROR_BEHAVIOUR;
        break;
    case RULE_PDO_TYPE:
        is_valid = allows_type(pdo, value);
        break;
    case RULE_PDO_INHIBIT:
        is_valid = !is_on(pdo);
        break;
    case RULE_PDO_COUNT:
        return is_on(pdo) ? ABORT_UNSUPPORTED : movifb_canopen_measure(node, pdo, value, &length);
    case RULE_PDO_ENTRY:
        if (is_on(pdo) || pdo->count != 0) {
            return ABORT_UNSUPPORTED;
        }
        return value == 0 || movifb_canopen_is_mappable(node, pdo, value) ? ACCEPTED
                                                                          : ABORT_NOT_MAPPABLE;
    default:
        break;
    }
    return is_valid ? ACCEPTED : ABORT_INVALID_VALUE;
}

static void take_effect(movifb_canopen_node *node)
{
    const lookup *found = &node->sdo;
    unsigned rule = found->rule;
    node->needs_poll = true;
    if (found->pdo != NULL && !found->pdo->is_tpdo) {
        movifb_canopen_change_rpdo(
            node, found->pdo, found->object.index & MAPPING_OFFSET ? 0 : found->object.subindex);
    } else if (found->pdo != NULL) {
        movifb_canopen_map(node, found->pdo);
    } else if (rule == RULE_CONSUMER) {
        movifb_canopen_restart_consumer(node, &node->config->consumers[found->object.subindex - 1]);
    } else if (rule == RULE_GUARDING || rule == RULE_HEARTBEAT) {
        if (rule == RULE_HEARTBEAT) {
            movifb_canopen_start_ms(node, &node->heartbeat, node->heartbeat_ms);
            node->owes_state = false; /* an unsent beat must not become a guard answer */
        }
        if (restarts_at_once(node, &node->life)) {
            movifb_canopen_restart_life_time(node);
        }
    }
}

static void store(void *place, unsigned size, uint32_t value)
{
    if (size == 1) {
        *(uint8_t *)place = (uint8_t)value;
    } else if (size == 2) {
        *(uint16_t *)place = (uint16_t)value;
    } else {
        *(uint32_t *)place = value;
    }
}

verdict movifb_canopen_write(movifb_canopen_node *node)
{
    lookup *found = &node->sdo;
    found->object.is_write = true;
    verdict outcome = movifb_canopen_ask_hook(node, found, PASSED_ON);
    if (outcome != PASSED_ON) {
        return outcome;
    }
    uint32_t value = found->object.value;
    if (!(found->object.flags & MOVIFB_OBJECT_WRITABLE) || found->rule == RULE_READ_ONLY) {
        return ABORT_READ_ONLY;
    }
    if (found->rule == RULE_OUTPUT) {
        return movifb_canopen_write_output(node, found->place, (uint16_t)value);
    }
    if (found->rule == RULE_HISTORY && value != 0) {
        return ABORT_INVALID_VALUE;
    }
    /* Masters write every default back, in any state. That changes nothing, so it needs no leave,
     * and it does not interrupt a supervision. */
    if (value == found->value) {
        return ACCEPTED;
    }
    outcome = check(node, value);
    if (outcome == ACCEPTED) {
        store(found->place, found->size, value);
        take_effect(node);
    }
    return outcome;
}
