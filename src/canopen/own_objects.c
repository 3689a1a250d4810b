#include "own_objects.h"

#include "emergencies.h"
#include "error_control.h"
#include "image.h"
#include "objects.h"
#include "outputs.h"
#include "pdo_records.h"
#include "rpdo_changes.h"
#include "states.h"
#include "tpdos.h"

static uint32_t describe_record(movifb_canopen_object *object, const uint32_t *entries,
                                unsigned count)
{
    if (object->subindex > count) {
        return MOVIFB_ABORT_NO_SUBINDEX;
    }
    return object->subindex == 0
               ? object_is_count(object, count)
               : movifb_object_is_entry(object, entries[object->subindex - 1], 4, READ_ONLY);
}

static uint32_t describe_identity(const movifb_canopen_identity *identity,
                                  movifb_canopen_object *object)
{
    const uint32_t entries[] = {identity->vendor_id, identity->product_code, identity->revision,
                                identity->serial_number};
    return describe_record(object, entries, MOVIFB_COUNT(entries));
}

static uint32_t describe_sdo_ids(uint32_t node_id, movifb_canopen_object *object)
{
    const uint32_t entries[] = {MOVIFB_CANOPEN_SDO_REQUEST + node_id,
                                MOVIFB_CANOPEN_SDO_REPLY + node_id};
    return describe_record(object, entries, MOVIFB_COUNT(entries));
}

static uint32_t describe_error_behaviour(uint8_t behaviour, movifb_canopen_object *object)
{
    if (object->subindex > 1) {
        return MOVIFB_ABORT_NO_SUBINDEX;
    }
    return object->subindex == 0 ? object_is_count(object, 1)
                                 : movifb_object_is_entry(object, behaviour, 1, READ_WRITE);
}

static uint32_t describe_process_data(movifb_canopen_node *node, movifb_canopen_object *object)
{
    const movifb_canopen_pdo *pdo = movifb_pdo_at(node->config, object->index);
    const uint16_t *output = word_at(&node->image.outputs, object->index);
    const uint16_t *input = word_at(&node->image.inputs, object->index);
    if (pdo != NULL) {
        return movifb_pdo_describe(pdo, object);
    }
    if (output != NULL) {
        return movifb_object_is_variable(object, *output, 2, MOVIFB_OBJECT_MAPPABLE | READ_WRITE);
    }
    if (input != NULL) {
        movifb_can_image_read_inputs(&node->image);
        return movifb_object_is_variable(object, *input, 2,
                                         MOVIFB_OBJECT_MAPPABLE | MOVIFB_OBJECT_LIVE);
    }
    return MOVIFB_ABORT_NO_OBJECT;
}

uint32_t movifb_own_objects_describe(movifb_canopen_node *node, movifb_canopen_object *object)
{
    const movifb_canopen_identity *identity = &node->config->identity;
    switch (object->index) {
    case INDEX_ERROR_REGISTER:
    case INDEX_HISTORY:
    case INDEX_EMCY_ID:
    case INDEX_EMCY_INHIBIT:
        return movifb_emergencies_describe(&node->emergencies, object);
    case INDEX_GUARD_TIME:
    case INDEX_LIFE_FACTOR:
    case INDEX_CONSUMERS:
    case INDEX_HEARTBEAT:
        return movifb_error_control_describe(&node->error_control, object);
    case INDEX_DEVICE_TYPE:
        return movifb_object_is_variable(object, identity->device_type, 4, READ_ONLY);
    case INDEX_SYNC_ID:
        return movifb_object_is_variable(object, node->sync_id, 4, READ_WRITE);
    case INDEX_NAME:
        return movifb_object_is_text(object, identity->name);
    case INDEX_HARDWARE_VERSION:
        return movifb_object_is_text(object, identity->hardware_version);
    case INDEX_SOFTWARE_VERSION:
        return movifb_object_is_text(object, identity->software_version);
    case INDEX_IDENTITY:
        return describe_identity(identity, object);
    case INDEX_ERROR_BEHAVIOUR:
        return describe_error_behaviour(node->error_behaviour, object);
    case INDEX_SDO_SERVER:
        return describe_sdo_ids(node->link.node_id, object);
    default:
        return describe_process_data(node, object);
    }
}

static uint32_t change_pdo(movifb_canopen_node *node, movifb_canopen_pdo *pdo, bool is_remapped)
{
    node->link.needs_poll = true;
    return pdo->is_tpdo ? movifb_tpdos_change(&node->tpdos, pdo)
                        : movifb_rpdo_change(&node->outputs, pdo, is_remapped);
}

uint32_t movifb_canopen_node_remap(movifb_canopen_node *node, movifb_canopen_pdo *pdo)
{
    node->id_changes++;
    return change_pdo(node, pdo, true);
}

static uint32_t write_pdo(movifb_canopen_node *node, movifb_canopen_pdo *pdo,
                          const movifb_canopen_object *object)
{
    uint32_t outcome = movifb_pdo_write(&node->image, pdo, object);
    if (outcome == ACCEPTED) {
        change_pdo(node, pdo, (object->index & MAPPING_OFFSET) != 0);
    }
    return outcome;
}

static uint32_t write_supervision(movifb_canopen_node *node, const movifb_canopen_object *object)
{
    uint32_t outcome =
        movifb_error_control_write(&node->error_control, object, are_in_force(&node->outputs));
    show_supervision(node);
    return outcome;
}

static uint32_t write_setting(movifb_canopen_node *node, movifb_canopen_object *object)
{
    node->id_changes++;
    switch (object->index) {
    case INDEX_HISTORY:
    case INDEX_EMCY_ID:
    case INDEX_EMCY_INHIBIT:
        return movifb_emergencies_write(&node->emergencies, object);
    case INDEX_GUARD_TIME:
    case INDEX_LIFE_FACTOR:
    case INDEX_CONSUMERS:
    case INDEX_HEARTBEAT:
        return write_supervision(node, object);
    case INDEX_SYNC_ID:
        if (!movifb_can_id_is_free(object->value & ~MOVIFB_CANOPEN_INVALID)) {
            return MOVIFB_ABORT_INVALID_VALUE;
        }
        node->sync_id = object->value;
        return ACCEPTED;
    case INDEX_ERROR_BEHAVIOUR:
        if (object->value > ON_ERROR_STOPPED) {
            return MOVIFB_ABORT_INVALID_VALUE;
        }
        node->error_behaviour = (uint8_t)object->value;
        return ACCEPTED;
    default:
        return write_pdo(node, movifb_pdo_at(node->config, object->index), object);
    }
}

uint32_t movifb_own_objects_write(movifb_canopen_node *node, movifb_canopen_object *object,
                                  uint32_t old_value)
{
    if (lies_in(&node->image.outputs, object->index)) {
        return movifb_can_outputs_write(&node->outputs, object->index, (uint16_t)object->value,
                                        takes_sdo_outputs(node));
    }
    /* Masters write every default back, in any state. That changes nothing, so it needs no leave,
     * and it does not interrupt a supervision. Only the history's count is a command. */
    if (object->value == old_value && object->index != INDEX_HISTORY) {
        return ACCEPTED;
    }
    return write_setting(node, object);
}
