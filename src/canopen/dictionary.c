/* Where each object of the communication area, and each process word, is found. */
#include "../core/drive_calls.h"
#include "node_parts.h"

enum {
    INDEX_DEVICE_TYPE = 0x1000,
    INDEX_END_OF_PDOS = 0x1C00,
    IDENTITY_ENTRIES = 4,
    LAST_PDO_SUBINDEX = 5
};

typedef struct finding {
    movifb_canopen_object *object;
    movifb_canopen_field *field;
} finding;

static uint32_t constant(const finding *found, uint16_t size, uint32_t value)
{
    found->object->size = size;
    found->object->value = value;
    return 0;
}

static uint32_t variable(const finding *found, uint8_t size, void *place)
{
    uint32_t value = size == 1   ? *(uint8_t *)place
                     : size == 2 ? *(uint16_t *)place
                                 : *(uint32_t *)place;
    found->object->flags |= MOVIFB_OBJECT_WRITABLE;
    *found->field = (movifb_canopen_field){.place = place, .value = value, .size = size};
    return constant(found, size, value);
}

#define VARIABLE(field) variable(found, sizeof(field), &(field))

static uint32_t text(const finding *found, const char *chars)
{
    movifb_canopen_object *object = found->object;
    if (chars == NULL) {
        return MOVIFB_ABORT_NO_OBJECT;
    }
    object->bytes = (const uint8_t *)chars;
    while (chars[object->size] != '\0' && object->size != UINT16_MAX) {
        object->size++;
    }
    return 0;
}

static uint32_t find_plain(movifb_canopen_node *node, const finding *found)
{
    const movifb_canopen_identity *identity = &node->config->identity;
    switch (found->object->index) {
    case INDEX_DEVICE_TYPE:
        return constant(found, 4, identity->device_type);
    case INDEX_ERROR_REGISTER:
        found->object->flags = MOVIFB_OBJECT_MAPPABLE | MOVIFB_OBJECT_LIVE;
        return constant(found, 1, node->error_register);
    case INDEX_SYNC_ID:
        return VARIABLE(node->sync_id);
    case INDEX_NAME:
        return text(found, identity->name);
    case INDEX_NAME + 1:
        return text(found, identity->hardware_version);
    case INDEX_NAME + 2:
        return text(found, identity->software_version);
    case INDEX_GUARD_TIME:
        return VARIABLE(node->guard_ms);
    case INDEX_LIFE_FACTOR:
        return VARIABLE(node->life_factor);
    case INDEX_EMCY_ID:
        return VARIABLE(node->emcy_id);
    case INDEX_EMCY_INHIBIT:
        return VARIABLE(node->emcy_inhibit_100us);
    case INDEX_HEARTBEAT:
        return VARIABLE(node->heartbeat_ms);
    default:
        return MOVIFB_ABORT_NO_OBJECT;
    }
}

/* The highest subindex of an array or record outside the PDOs, or 0 if this is none. */
static uint8_t entry_count(const movifb_canopen_node_config *config, uint16_t index)
{
    switch (index) {
    case INDEX_HISTORY:
        return config->history_length;
    case INDEX_CONSUMERS:
        return config->consumer_count;
    case INDEX_IDENTITY:
        return IDENTITY_ENTRIES;
    case INDEX_ERROR_BEHAVIOUR:
        return 1;
    case INDEX_SDO_SERVER:
        return 2;
    default:
        return 0;
    }
}

static uint32_t find_entry(movifb_canopen_node *node, const finding *found, unsigned position)
{
    const movifb_canopen_node_config *config = node->config;
    const movifb_canopen_identity *identity = &config->identity;
    switch (found->object->index) {
    case INDEX_HISTORY:
        found->object->flags = MOVIFB_OBJECT_LIVE;
        return constant(found, 4, position < node->history_count ? config->history[position] : 0);
    case INDEX_CONSUMERS:
        return VARIABLE(config->consumers[position].entry);
    case INDEX_IDENTITY:
        return constant(found, 4,
                        (const uint32_t[]){identity->vendor_id, identity->product_code,
                                           identity->revision, identity->serial_number}[position]);
    case INDEX_ERROR_BEHAVIOUR:
        return VARIABLE(node->error_behaviour);
    default:
        return constant(
            found, 4,
            (uint32_t)(position == 0 ? MOVIFB_CANOPEN_SDO_REQUEST : MOVIFB_CANOPEN_SDO_REPLY) +
                config->node_id);
    }
}

static uint32_t find_in_pdo(movifb_canopen_pdo *pdo, const finding *found)
{
    uint8_t subindex = found->object->subindex;
    if (found->object->index & MAPPING_OFFSET) {
        if (subindex > MOVIFB_PDO_MAX_ENTRIES) {
            return MOVIFB_ABORT_NO_SUBINDEX;
        }
        return subindex == 0 ? VARIABLE(pdo->count) : VARIABLE(pdo->entries[subindex - 1]);
    }
    switch (subindex) {
    case 0:
        return constant(found, 1, LAST_PDO_SUBINDEX);
    case PDO_ID:
        return VARIABLE(pdo->id);
    case PDO_TYPE:
        return VARIABLE(pdo->type);
    case PDO_INHIBIT:
        return VARIABLE(pdo->inhibit_100us);
    case PDO_EVENT:
        return VARIABLE(pdo->event_ms);
    default:
        return MOVIFB_ABORT_NO_SUBINDEX;
    }
}

movifb_canopen_pdo *movifb_canopen_pdo_at(const movifb_canopen_node_config *config, uint16_t index)
{
    unsigned number = index % MAPPING_OFFSET;
    if (index < INDEX_RPDO || index >= INDEX_END_OF_PDOS ||
        number >= (index < INDEX_TPDO ? config->rpdo_count : config->tpdo_count)) {
        return NULL;
    }
    return (index < INDEX_TPDO ? config->pdos : tpdos_of(config)) + number;
}

uint16_t *movifb_canopen_word_at(const movifb_canopen_node *node, uint16_t index, bool is_input)
{
    const movifb_canopen_node_config *config = node->config;
    uint16_t position = (uint16_t)(index - (is_input ? node->inputs_index : node->outputs_index));
    if (position >= (is_input ? config->input_words : config->output_words)) {
        return NULL;
    }
    return (is_input ? inputs_of(config) : config->words) + position;
}

static uint32_t find_word(movifb_canopen_node *node, const finding *found)
{
    const movifb_canopen_node_config *config = node->config;
    uint16_t *output = movifb_canopen_word_at(node, found->object->index, false);
    const uint16_t *input = movifb_canopen_word_at(node, found->object->index, true);
    if (output == NULL && input == NULL) {
        return found->object->index >= config->params_offset ? MOVIFB_CANOPEN_PASS
                                                             : MOVIFB_ABORT_NO_OBJECT;
    }
    found->object->flags = MOVIFB_OBJECT_MAPPABLE;
    if (output != NULL) {
        return VARIABLE(*output);
    }
    found->object->flags |= MOVIFB_OBJECT_LIVE;
    read_inputs(config->drive, inputs_of(config), config->input_words);
    return constant(found, 2, *input);
}

static uint32_t find(movifb_canopen_node *node, const finding *found)
{
    uint16_t index = found->object->index;
    uint8_t subindex = found->object->subindex;
    uint32_t code = 0;
    if (index >= INDEX_FIRST_PARAM) {
        code = find_word(node, found);
    } else {
        movifb_canopen_pdo *pdo = movifb_canopen_pdo_at(node->config, index);
        uint8_t count = entry_count(node->config, index);
        if (pdo != NULL) {
            return find_in_pdo(pdo, found);
        }
        if (count != 0 && subindex == 0) {
            return index == INDEX_HISTORY ? VARIABLE(node->history_count)
                                          : constant(found, 1, count);
        }
        if (count != 0) {
            return subindex <= count ? find_entry(node, found, subindex - 1U)
                                     : MOVIFB_ABORT_NO_SUBINDEX;
        }
        code = find_plain(node, found);
    }
    return code == 0 && subindex != 0 ? MOVIFB_ABORT_NO_SUBINDEX : code;
}

uint32_t movifb_canopen_describe(movifb_canopen_node *node, movifb_canopen_object *object,
                                 movifb_canopen_field *field)
{
    const movifb_canopen_node_config *config = node->config;
    field->place = NULL;
    uint32_t code = find(node, &(finding){object, field});
    if (config->on_object == NULL) {
        return code;
    }
    if (code != 0) {
        *object = (movifb_canopen_object){.index = object->index, .subindex = object->subindex};
        field->place = NULL;
    }
    uint32_t answer = config->on_object(config->user, object);
    return answer != MOVIFB_CANOPEN_PASS ? answer : code;
}
