/* The node's own objects: 0x1000 to 0x1FFF, and the process words. */
#include "node_parts.h"

enum {
    INDEX_END_OF_PDOS = 0x1C00,
    INDEX_MAPPING = INDEX_RPDO + MAPPING_OFFSET
};

/* What a row's offset counts from. The last three are arrays, from the row's subindex on. */
enum {
    IS_CONSTANT, /* the offset is the value */
    IS_TEXT,     /* a pointer in the configuration */
    IN_NODE,
    IN_CONFIG,
    IN_PDO,
    IN_HISTORY,
    IN_CONSUMERS,
    IN_MAPPING
};

typedef struct row {
    unsigned offset : 8, home : 3, size : 3;
    unsigned rule : 4, subindex : 3, index : 11; /* the index counts from 0x1000 */
} row;

#define ROW(index, subindex, where, rule)                                                          \
    {                                                                                              \
        where, (rule), (subindex), (index)-INDEX_DEVICE_TYPE                                       \
    }
#define FIELD(home, type, member) offsetof(type, member), (home), sizeof(((type *)0)->member)
#define NODE(member)              FIELD(IN_NODE, movifb_canopen_node, member)
#define CONFIG(member)            FIELD(IN_CONFIG, movifb_canopen_node_config, member)
#define PDO(member)               FIELD(IN_PDO, movifb_canopen_pdo, member)
#define CONSTANT(value)           (value), IS_CONSTANT, 1
#define TEXT(member)              offsetof(movifb_canopen_node_config, member), IS_TEXT, 0
#define ARRAY(home)               0, (home), 4

/* Sorted. The first RPDO's records stand for those of every PDO. */
static const row rows[] = {
    ROW(INDEX_DEVICE_TYPE, 0, CONFIG(identity.device_type), RULE_READ_ONLY),
    ROW(INDEX_ERROR_REGISTER, 0, NODE(error_register), RULE_READ_ONLY),
    ROW(INDEX_HISTORY, 0, NODE(history_count), RULE_HISTORY),
    ROW(INDEX_HISTORY, 1, ARRAY(IN_HISTORY), RULE_READ_ONLY),
    ROW(INDEX_SYNC_ID, 0, NODE(sync_id), RULE_SYNC_ID),
    ROW(INDEX_NAME, 0, TEXT(identity.name), RULE_READ_ONLY),
    ROW(INDEX_NAME + 1, 0, TEXT(identity.hardware_version), RULE_READ_ONLY),
    ROW(INDEX_NAME + 2, 0, TEXT(identity.software_version), RULE_READ_ONLY),
    ROW(INDEX_GUARD_TIME, 0, NODE(guard_ms), RULE_GUARDING),
    ROW(INDEX_LIFE_FACTOR, 0, NODE(life_factor), RULE_GUARDING),
    ROW(INDEX_EMCY_ID, 0, NODE(emcy_id), RULE_EMCY_ID),
    ROW(INDEX_EMCY_INHIBIT, 0, NODE(emcy_inhibit_100us), RULE_ANY_VALUE),
    ROW(INDEX_CONSUMERS, 0, CONFIG(consumer_count), RULE_READ_ONLY),
    ROW(INDEX_CONSUMERS, 1, ARRAY(IN_CONSUMERS), RULE_CONSUMER),
    ROW(INDEX_HEARTBEAT, 0, NODE(heartbeat_ms), RULE_HEARTBEAT),
    ROW(INDEX_IDENTITY, 0, CONSTANT(4), RULE_READ_ONLY),
    ROW(INDEX_IDENTITY, 1, CONFIG(identity.vendor_id), RULE_READ_ONLY),
    ROW(INDEX_IDENTITY, 2, CONFIG(identity.product_code), RULE_READ_ONLY),
    ROW(INDEX_IDENTITY, 3, CONFIG(identity.revision), RULE_READ_ONLY),
    ROW(INDEX_IDENTITY, 4, CONFIG(identity.serial_number), RULE_READ_ONLY),
    ROW(INDEX_ERROR_BEHAVIOUR, 0, CONSTANT(1), RULE_READ_ONLY),
    ROW(INDEX_ERROR_BEHAVIOUR, 1, NODE(error_behaviour), RULE_ERROR_BEHAVIOUR),
    ROW(INDEX_SDO_SERVER, 0, CONSTANT(2), RULE_READ_ONLY),
    ROW(INDEX_SDO_SERVER, 1, NODE(request_id), RULE_READ_ONLY),
    ROW(INDEX_SDO_SERVER, 2, NODE(reply.id), RULE_READ_ONLY),
    ROW(INDEX_RPDO, 0, CONSTANT(PDO_EVENT), RULE_READ_ONLY),
    ROW(INDEX_RPDO, PDO_ID, PDO(id), RULE_PDO_ID),
    ROW(INDEX_RPDO, PDO_TYPE, PDO(type), RULE_PDO_TYPE),
    ROW(INDEX_RPDO, PDO_INHIBIT, PDO(inhibit_100us), RULE_PDO_INHIBIT),
    ROW(INDEX_RPDO, PDO_EVENT, PDO(event_ms), RULE_ANY_VALUE),
    ROW(INDEX_MAPPING, 0, PDO(count), RULE_PDO_COUNT),
    ROW(INDEX_MAPPING, 1, ARRAY(IN_MAPPING), RULE_PDO_ENTRY),
};

movifb_canopen_pdo *movifb_canopen_pdo_at(const movifb_canopen_node_config *config, unsigned index)
{
    unsigned position = index % MAPPING_OFFSET;
    unsigned end = config->rpdo_count;
    if (index >= INDEX_TPDO) {
        position += end;
        end += config->tpdo_count;
    }
    return index >= INDEX_RPDO && index < INDEX_END_OF_PDOS && position < end
               ? config->pdos + position
               : NULL;
}

/* The object's last row at or below the subindex, or NULL if the node has no such object. */
static const row *row_of(const movifb_canopen_node_config *config, const lookup *found)
{
    unsigned index = found->object.index;
    if (found->pdo != NULL) {
        index = INDEX_RPDO | (index & MAPPING_OFFSET);
    } else if (index >= INDEX_RPDO || (index == INDEX_HISTORY && config->history_length == 0) ||
               (index == INDEX_CONSUMERS && config->consumer_count == 0)) {
        return NULL;
    }
    const row *last = NULL;
    index -= INDEX_DEVICE_TYPE;
    for (const row *at = rows; at != rows + MOVIFB_COUNT(rows) && at->index <= index; at++) {
        if (at->index == index && at->subindex <= found->object.subindex) {
            last = at;
        }
    }
    return last;
}

static verdict describe_text(movifb_canopen_object *object, const char *chars)
{
    if (chars == NULL) {
        return ABORT_NO_OBJECT;
    }
    if (object->subindex != 0) {
        return ABORT_NO_SUBINDEX;
    }
    object->bytes = (const uint8_t *)chars;
    while (chars[object->size] != '\0' && object->size != UINT16_MAX) {
        object->size++;
    }
    return ACCEPTED;
}

static uint32_t load(const void *place, unsigned size)
{
    return size == 1   ? *(const uint8_t *)place
           : size == 2 ? *(const uint16_t *)place
                       : *(const uint32_t *)place;
}

static verdict describe_by_row(movifb_canopen_node *node, lookup *found)
{
    const movifb_canopen_node_config *config = node->config;
    movifb_canopen_object *object = &found->object;
    const row *at = row_of(config, found);
    if (at == NULL) {
        return ABORT_NO_OBJECT;
    }
    unsigned home = at->home;
    unsigned position = object->subindex - (unsigned)at->subindex;
    uint32_t value = at->offset;
    const void *place = (const uint8_t *)config + at->offset;
    if (home == IS_TEXT) {
        return describe_text(object, *(const char *const *)place);
    }
    if (home == IN_HISTORY && position < config->history_length) {
        object->flags = MOVIFB_OBJECT_LIVE;
        found->is_empty = position >= node->history_count;
        place = found->is_empty ? NULL : &config->history[position];
    } else if (home == IN_CONSUMERS && position < config->consumer_count) {
        place = found->place = &config->consumers[position].entry;
    } else if (home == IN_MAPPING && position < MOVIFB_PDO_MAX_ENTRIES) {
        place = found->place = &found->pdo->entries[position];
    } else if (position != 0) {
        return ABORT_NO_SUBINDEX;
    } else if (home == IS_CONSTANT) {
        place = NULL;
    } else if (home != IN_CONFIG) {
        place = found->place =
            (home == IN_PDO ? (uint8_t *)found->pdo : (uint8_t *)node) + at->offset;
    }
    found->value = object->value = place != NULL ? load(place, at->size) : value;
    object->size = found->size = at->size;
    found->rule = at->rule;
    if (at->rule != RULE_READ_ONLY) {
        object->flags = MOVIFB_OBJECT_WRITABLE;
    } else if (place == &node->error_register) {
        object->flags = MOVIFB_OBJECT_MAPPABLE | MOVIFB_OBJECT_LIVE;
    }
    return ACCEPTED;
}

static verdict describe_word(movifb_canopen_node *node, lookup *found)
{
    movifb_canopen_object *object = &found->object;
    uint16_t *output = movifb_canopen_word_at(node, object->index, false);
    uint16_t *word = output != NULL ? output : movifb_canopen_word_at(node, object->index, true);
    if (word == NULL) {
        return ABORT_NO_OBJECT;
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

verdict movifb_canopen_describe_own(movifb_canopen_node *node, lookup *found)
{
    found->pdo = movifb_canopen_pdo_at(node->config, found->object.index);
    return movifb_canopen_ask_hook(node, found,
                                   found->object.index >= INDEX_FIRST_PARAM
                                       ? describe_word(node, found)
                                       : describe_by_row(node, found));
}
