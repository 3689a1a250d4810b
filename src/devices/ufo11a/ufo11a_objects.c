#include "ufo11a_objects.h"

#include "../../canopen/error_control.h"
#include "../../canopen/image.h"
#include "../../canopen/objects.h"
#include "../../canopen/pdo.h"
#include "../../canopen/pdo_records.h"
#include "errors.h"

enum {
    INDEX_STATUS = 0x1002,
    INDEX_PDO_COUNTS = 0x1004,
    INDEX_NODE_ID = 0x100B,
    INDEX_GUARD_ID = 0x100E,
    INDEX_SDO_COUNT = 0x100F,
    FIRST_MOVILINK_INDEX = 0x206C,
    LAST_MOVILINK_INDEX = 0x5FFF,
    DEFAULT_WORDS_PER_PDO = 3,
    MAX_WORDS_PER_PDO = 4,
    UPPER_PDOS_OFFSET = 0x40,
    LEAST_LIFE_TIME_MS = 5
};

/* PDOs lie end to end in the buffer. An entry past its PDO's length shows what it would be. */
static void fill_entries(movifb_canopen_pdo *pdo, bool is_tpdo, unsigned first_word)
{
    unsigned first_index = is_tpdo ? UFO_INPUTS_INDEX : UFO_OUTPUTS_INDEX;
    for (unsigned i = 0; i < MOVIFB_PDO_MAX_ENTRIES; i++) {
        bool exists = i < MAX_WORDS_PER_PDO && first_word + i < MOVIFB_UFO11A_WORDS;
        pdo->entries[i] = exists ? MOVIFB_PDO_ENTRY(first_index + first_word + i, 0, 16) : 0;
    }
}

void movifb_ufo11a_setup_pdo(void *user, bool is_tpdo, uint8_t number, movifb_canopen_pdo *pdo)
{
    movifb_ufo11a *gateway = user;
    /* This is a reset, and a master knows nothing of what was sent before the boot-up. */
    movifb_ufo11a_forget_emergencies(gateway);
    unsigned words = gateway->values.word_count;
    unsigned first_word =
        number * DEFAULT_WORDS_PER_PDO < words ? number * (unsigned)DEFAULT_WORDS_PER_PDO : words;
    pdo->count = (uint8_t)(words - first_word < DEFAULT_WORDS_PER_PDO ? words - first_word
                                                                      : DEFAULT_WORDS_PER_PDO);
    pdo->type = 1;
    pdo->id = (is_tpdo ? MOVIFB_CANOPEN_TPDO : MOVIFB_CANOPEN_RPDO | MOVIFB_CANOPEN_NO_REMOTE) +
              number % 4U * 0x100 + number / 4U * UPPER_PDOS_OFFSET + gateway->values.node_id;
    pdo->id |= pdo->count == 0 ? MOVIFB_CANOPEN_INVALID : 0;
    fill_entries(pdo, is_tpdo, first_word);
}

/* Subindex 0 counts all valid PDOs, 1 the synchronous ones, and 2 the others. */
static uint32_t count_pdos(const movifb_ufo11a *gateway, uint8_t subindex)
{
    uint32_t counts = 0;
    for (size_t i = 0; i < MOVIFB_COUNT(gateway->pdos); i++) {
        const movifb_canopen_pdo *pdo = &gateway->pdos[i];
        if (is_valid_pdo(pdo) && subindex != (is_synchronous(pdo) ? 2 : 1)) {
            counts += i < MOVIFB_UFO11A_PDOS ? UINT32_C(0x10000) : 1;
        }
    }
    return counts;
}

static uint32_t add_number(movifb_canopen_object *object, const char *name, uint32_t value,
                           uint8_t last_subindex)
{
    object->name = name;
    object->value = value;
    object->size = 4;
    return object->subindex <= last_subindex ? 0 : MOVIFB_ABORT_NO_SUBINDEX;
}

static uint32_t shorten_record(movifb_canopen_object *object, uint8_t last_subindex)
{
    if (object->subindex == 0) {
        object->value = last_subindex;
    }
    return object->subindex <= last_subindex ? 0 : MOVIFB_ABORT_NO_SUBINDEX;
}

static uint32_t describe_pdo(movifb_canopen_object *object)
{
    if (!(object->index & MAPPING_OFFSET)) {
        return shorten_record(object, object->index < INDEX_TPDO ? PDO_TYPE : PDO_INHIBIT);
    }
    if (object->subindex != 0) {
        object->flags = 0;
    }
    return object->subindex <= MAX_WORDS_PER_PDO ? 0 : MOVIFB_ABORT_NO_SUBINDEX;
}

static uint32_t describe_vendor_object(const movifb_ufo11a *gateway, movifb_canopen_object *object)
{
    if (lies_in(&gateway->node.image.outputs, object->index) ||
        lies_in(&gateway->node.image.inputs, object->index)) {
        /* A buffer word is 32 bits to an SDO, and 16 in a PDO. */
        object->size = 4;
        object->type = MOVIFB_U16;
        object->flags &= (uint8_t)~MOVIFB_OBJECT_WRITABLE;
        return MOVIFB_CANOPEN_PASS;
    }
    if (object->index < FIRST_MOVILINK_INDEX || object->index > LAST_MOVILINK_INDEX) {
        return MOVIFB_ABORT_NO_OBJECT;
    }
    return object->subindex <= MOVIFB_SBUS_MAX_ADDRESS ? MOVIFB_CANOPEN_PASS
                                                       : MOVIFB_ABORT_NO_SUBINDEX;
}

static uint32_t describe(const movifb_ufo11a *gateway, movifb_canopen_object *object)
{
    static const char *const count_names[] = {"Number of PDOs", "Synchronous PDOs",
                                              "Asynchronous PDOs"};
    uint16_t node_id = gateway->values.node_id;
    switch (object->index) {
    case INDEX_ERROR_REGISTER:
        object->flags &= (uint8_t)~MOVIFB_OBJECT_MAPPABLE;
        return MOVIFB_CANOPEN_PASS;
    case INDEX_STATUS:
        object->flags = MOVIFB_OBJECT_LIVE;
        return add_number(object, "Manufacturer status register", gateway->values.status, 0);
    case INDEX_PDO_COUNTS:
        return add_number(object, count_names[object->subindex % 3],
                          count_pdos(gateway, object->subindex), 2);
    case INDEX_NODE_ID:
        object->flags = MOVIFB_OBJECT_ADDS_NODE_ID;
        return add_number(object, "Node-ID", node_id, 0);
    case INDEX_GUARD_ID:
        object->flags = MOVIFB_OBJECT_ADDS_NODE_ID;
        return add_number(object, "COB-ID node guarding",
                          (uint32_t)MOVIFB_CANOPEN_ERROR_CONTROL + node_id, 0);
    case INDEX_SDO_COUNT:
        return add_number(object, "Number of SDOs", 1, 0);
    case INDEX_IDENTITY:
        return gateway->config->identity == NULL ? shorten_record(object, 1) : MOVIFB_CANOPEN_PASS;
    case INDEX_ERROR_BEHAVIOUR:
        return MOVIFB_ABORT_NO_OBJECT;
    default:
        if (object->index >= INDEX_FIRST_PARAM) {
            return describe_vendor_object(gateway, object);
        }
        return movifb_pdo_at(&gateway->node_config, object->index) != NULL ? describe_pdo(object)
                                                                           : MOVIFB_CANOPEN_PASS;
    }
}

static uint32_t check_supervision(const movifb_ufo11a *gateway, const movifb_canopen_object *object)
{
    const movifb_canopen_node *node = &gateway->node;
    uint16_t index = object->index;
    uint32_t life_time_ms = (index == INDEX_GUARD_TIME ? object->value : node->guard_ms) *
                            (index == INDEX_LIFE_FACTOR ? object->value : node->life_factor);
    uint32_t consumer = index == INDEX_CONSUMERS ? object->value : gateway->consumer.entry;
    bool has_heartbeat = (index == INDEX_HEARTBEAT ? object->value : node->heartbeat_ms) != 0 ||
                         is_consuming(consumer);
    if (life_time_ms != 0 && life_time_ms < LEAST_LIFE_TIME_MS) {
        return MOVIFB_ABORT_INVALID_VALUE;
    }
    return life_time_ms != 0 && has_heartbeat ? MOVIFB_ABORT_INCOMPATIBLE : MOVIFB_CANOPEN_PASS;
}

static bool is_valid_on(uint32_t cob_id, uint32_t id)
{
    return (cob_id & ~MOVIFB_CANOPEN_NO_REMOTE) == id;
}

/* `own` is the PDO whose id is written, or NULL for the EMCY's. */
static uint32_t check_id_is_unused(const movifb_ufo11a *gateway, const movifb_canopen_pdo *own,
                                   uint32_t cob_id)
{
    uint32_t id = cob_id & ~MOVIFB_CANOPEN_NO_REMOTE;
    bool is_taken = own != NULL && is_valid_on(gateway->node.emergencies.id, id);
    for (const movifb_canopen_pdo *pdo = gateway->pdos;
         pdo != gateway->pdos + MOVIFB_COUNT(gateway->pdos); pdo++) {
        is_taken |= pdo != own && is_valid_on(pdo->id, id);
    }
    return is_taken && !(id & MOVIFB_CANOPEN_INVALID) ? MOVIFB_ABORT_INVALID_VALUE
                                                      : MOVIFB_CANOPEN_PASS;
}

static uint32_t set_length(movifb_ufo11a *gateway, movifb_canopen_pdo *changed, bool is_tpdo,
                           uint32_t length)
{
    movifb_canopen_pdo *first = gateway->pdos + (is_tpdo ? MOVIFB_UFO11A_PDOS : 0);
    movifb_canopen_pdo *end = first + MOVIFB_UFO11A_PDOS;
    uint32_t words_before = 0;
    uint32_t words_after = 0;
    bool shifts_valid_pdo = false;
    for (const movifb_canopen_pdo *pdo = first; pdo != end; pdo++) {
        words_before += pdo < changed ? pdo->count : 0U;
        words_after += pdo > changed ? pdo->count : 0U;
        shifts_valid_pdo |= pdo > changed && is_valid_pdo(pdo) && pdo->count != 0;
    }
    if (length == changed->count) {
        return 0;
    }
    if (length > MAX_WORDS_PER_PDO || words_before + length + words_after > MOVIFB_UFO11A_WORDS) {
        return MOVIFB_ABORT_PDO_TOO_LONG;
    }
    bool moves_outputs = !is_tpdo && gateway->node.state == MOVIFB_NMT_OPERATIONAL;
    if (moves_outputs && shifts_valid_pdo) {
        return MOVIFB_ABORT_WRONG_STATE;
    }
    changed->count = (uint8_t)length;
    for (movifb_canopen_pdo *pdo = changed; pdo != end; words_before += pdo++->count) {
        fill_entries(pdo, is_tpdo, (unsigned)words_before);
        movifb_canopen_node_remap(&gateway->node, pdo);
    }
    return 0;
}

static uint32_t write_pdo(movifb_ufo11a *gateway, movifb_canopen_pdo *pdo,
                          const movifb_canopen_object *object)
{
    uint8_t subindex = object->subindex;
    if (object->index & MAPPING_OFFSET) {
        if (subindex == 0) {
            return set_length(gateway, pdo, object->index >= INDEX_TPDO, object->value);
        }
        return object->value == pdo->entries[subindex - 1] ? 0 : MOVIFB_ABORT_READ_ONLY;
    }
    if (subindex == PDO_TYPE && object->value > TYPE_LAST_SYNCHRONOUS &&
        object->value < TYPE_VENDOR_EVENT) {
        return MOVIFB_ABORT_INVALID_VALUE;
    }
    return subindex == PDO_ID ? check_id_is_unused(gateway, pdo, object->value)
                              : MOVIFB_CANOPEN_PASS;
}

uint32_t movifb_ufo11a_on_object(void *user, movifb_canopen_object *object)
{
    movifb_ufo11a *gateway = user;
    movifb_canopen_pdo *pdo = movifb_pdo_at(&gateway->node_config, object->index);
    if (!object->is_write) {
        return describe(gateway, object);
    }
    if (pdo != NULL) {
        return write_pdo(gateway, pdo, object);
    }
    if (!(object->flags & MOVIFB_OBJECT_WRITABLE)) {
        return MOVIFB_ABORT_READ_ONLY;
    }
    return object->index == INDEX_EMCY_ID ? check_id_is_unused(gateway, NULL, object->value)
                                          : check_supervision(gateway, object);
}
