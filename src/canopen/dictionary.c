/* Where each object of the communication area, and each process word, is found. */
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

enum {
    HOME_SHIFT = 4,
    SIZE_MASK = 0x0F
};

typedef struct row {
    uint16_t index;
    uint8_t subindex, home_and_size, offset, rule;
} row;

#define AT(home, size, offset)    (home) << HOME_SHIFT | (size), (offset)
#define FIELD(home, type, member) AT(home, sizeof(((type *)0)->member), offsetof(type, member))
#define NODE(member)              FIELD(IN_NODE, movifb_canopen_node, member)
#define CONFIG(member)            FIELD(IN_CONFIG, movifb_canopen_node_config, member)
#define PDO(member)               FIELD(IN_PDO, movifb_canopen_pdo, member)
#define CONSTANT(value)           AT(IS_CONSTANT, 1, value)
#define TEXT(member)              AT(IS_TEXT, 0, offsetof(movifb_canopen_node_config, member))
#define ARRAY(home)               AT(home, 4, 0)

/* Sorted. The first RPDO's records stand for those of every PDO. */
static const row rows[] = {
    {INDEX_DEVICE_TYPE, 0, CONFIG(identity.device_type), RULE_READ_ONLY},
    {INDEX_ERROR_REGISTER, 0, NODE(error_register), RULE_READ_ONLY},
    {INDEX_HISTORY, 0, NODE(history_count), RULE_HISTORY},
    {INDEX_HISTORY, 1, ARRAY(IN_HISTORY), RULE_READ_ONLY},
    {INDEX_SYNC_ID, 0, NODE(sync_id), RULE_SYNC_ID},
    {INDEX_NAME, 0, TEXT(identity.name), RULE_READ_ONLY},
    {INDEX_NAME + 1, 0, TEXT(identity.hardware_version), RULE_READ_ONLY},
    {INDEX_NAME + 2, 0, TEXT(identity.software_version), RULE_READ_ONLY},
    {INDEX_GUARD_TIME, 0, NODE(guard_ms), RULE_GUARDING},
    {INDEX_LIFE_FACTOR, 0, NODE(life_factor), RULE_GUARDING},
    {INDEX_EMCY_ID, 0, NODE(emcy_id), RULE_EMCY_ID},
    {INDEX_EMCY_INHIBIT, 0, NODE(emcy_inhibit_100us), RULE_ANY_VALUE},
    {INDEX_CONSUMERS, 0, CONFIG(consumer_count), RULE_READ_ONLY},
    {INDEX_CONSUMERS, 1, ARRAY(IN_CONSUMERS), RULE_CONSUMER},
    {INDEX_HEARTBEAT, 0, NODE(heartbeat_ms), RULE_HEARTBEAT},
    {INDEX_IDENTITY, 0, CONSTANT(4), RULE_READ_ONLY},
    {INDEX_IDENTITY, 1, CONFIG(identity.vendor_id), RULE_READ_ONLY},
    {INDEX_IDENTITY, 2, CONFIG(identity.product_code), RULE_READ_ONLY},
    {INDEX_IDENTITY, 3, CONFIG(identity.revision), RULE_READ_ONLY},
    {INDEX_IDENTITY, 4, CONFIG(identity.serial_number), RULE_READ_ONLY},
    {INDEX_ERROR_BEHAVIOUR, 0, CONSTANT(1), RULE_READ_ONLY},
    {INDEX_ERROR_BEHAVIOUR, 1, NODE(error_behaviour), RULE_ERROR_BEHAVIOUR},
    {INDEX_SDO_SERVER, 0, CONSTANT(2), RULE_READ_ONLY},
    {INDEX_SDO_SERVER, 1, NODE(request_id), RULE_READ_ONLY},
    {INDEX_SDO_SERVER, 2, NODE(reply.id), RULE_READ_ONLY},
    {INDEX_RPDO, 0, CONSTANT(PDO_EVENT), RULE_READ_ONLY},
    {INDEX_RPDO, PDO_ID, PDO(id), RULE_PDO_ID},
    {INDEX_RPDO, PDO_TYPE, PDO(type), RULE_PDO_TYPE},
    {INDEX_RPDO, PDO_INHIBIT, PDO(inhibit_100us), RULE_PDO_INHIBIT},
    {INDEX_RPDO, PDO_EVENT, PDO(event_ms), RULE_ANY_VALUE},
    {INDEX_MAPPING, 0, PDO(count), RULE_PDO_COUNT},
    {INDEX_MAPPING, 1, ARRAY(IN_MAPPING), RULE_PDO_ENTRY},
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

uint16_t *movifb_canopen_word_at(const movifb_canopen_node *node, unsigned index, bool is_input)
{
    return word_in(&node->areas[is_input], index);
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
    for (const row *at = rows + MOVIFB_COUNT(rows); at != rows;) {
        at--;
        if (at->index == index && at->subindex <= found->object.subindex) {
            return at;
        }
    }
    return NULL;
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

static verdict describe_number(lookup *found, const void *place, unsigned size, unsigned rule)
{
    found->value = found->object.value = size == 1   ? *(const uint8_t *)place
                                         : size == 2 ? *(const uint16_t *)place
                                                     : *(const uint32_t *)place;
    found->object.size = found->size = (uint8_t)size;
    found->rule = (uint8_t)rule;
    if (rule != RULE_READ_ONLY) {
        found->object.flags |= MOVIFB_OBJECT_WRITABLE;
    }
    return ACCEPTED;
}

static verdict find_in_rows(movifb_canopen_node *node, lookup *found)
{
    static const uint32_t no_error = 0;
    const movifb_canopen_node_config *config = node->config;
    found->pdo = movifb_canopen_pdo_at(config, found->object.index);
    const row *at = row_of(config, found);
    if (at == NULL) {
        return ABORT_NO_OBJECT;
    }
    unsigned home = at->home_and_size >> HOME_SHIFT;
    unsigned position = (unsigned)found->object.subindex - at->subindex;
    const void *place = (const uint8_t *)config + at->offset;
    if (home == IS_TEXT) {
        return describe_text(&found->object, *(const char *const *)place);
    }
    if (position >= (home == IN_HISTORY     ? config->history_length
                     : home == IN_CONSUMERS ? config->consumer_count
                     : home == IN_MAPPING   ? (unsigned)MOVIFB_PDO_MAX_ENTRIES
                                            : 1U)) {
        return ABORT_NO_SUBINDEX;
    }
    switch (home) {
    case IS_CONSTANT:
        place = &at->offset;
        break;
    case IN_NODE:
        place = found->place = (uint8_t *)node + at->offset;
        break;
    case IN_PDO:
        place = found->place = (uint8_t *)found->pdo + at->offset;
        break;
    case IN_HISTORY:
        found->object.flags = MOVIFB_OBJECT_LIVE;
        place = position < node->history_count ? &config->history[position] : &no_error;
        break;
    case IN_CONSUMERS:
        place = found->place = &config->consumers[position].entry;
        break;
    case IN_MAPPING:
        place = found->place = &found->pdo->entries[position];
        break;
    default:
        break;
    }
    if (at->index == INDEX_ERROR_REGISTER) {
        found->object.flags = MOVIFB_OBJECT_MAPPABLE | MOVIFB_OBJECT_LIVE;
    }
    return describe_number(found, place, at->home_and_size & SIZE_MASK, at->rule);
}

static verdict find_word(movifb_canopen_node *node, lookup *found)
{
    movifb_canopen_object *object = &found->object;
    uint16_t *output = movifb_canopen_word_at(node, object->index, false);
    uint16_t *word = output != NULL ? output : movifb_canopen_word_at(node, object->index, true);
    if (word == NULL) {
        return object->index >= node->config->params_offset ? ASK_DRIVE : ABORT_NO_OBJECT;
    }
    if (object->subindex != 0) {
        return ABORT_NO_SUBINDEX;
    }
    found->place = word;
    object->flags = MOVIFB_OBJECT_MAPPABLE;
    if (output == NULL) {
        object->flags |= MOVIFB_OBJECT_LIVE;
        movifb_canopen_read_inputs(node);
    }
    return describe_number(found, word, sizeof *word,
                           output != NULL ? RULE_OUTPUT : RULE_READ_ONLY);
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

verdict movifb_canopen_describe(movifb_canopen_node *node, lookup *found)
{
    movifb_canopen_object *object = &found->object;
    *found = (lookup){.object = {.index = object->index, .subindex = object->subindex}};
    verdict own =
        object->index >= INDEX_FIRST_PARAM ? find_word(node, found) : find_in_rows(node, found);
    return movifb_canopen_ask_hook(node, object, own);
}
