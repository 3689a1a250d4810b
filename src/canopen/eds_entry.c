#include "eds_entry.h"

#include "../core/table.h"
#include "../core/values.h"
#include "dictionary.h"
#include "image.h"
#include "objects.h"
#include "param_objects.h"
#include "pdo.h"
#include "pdo_records.h"
#include "wire.h"

static const struct standard_name {
    uint16_t index;
    const char *whole;
    const char *entries[7]; /* by subindex; the last one given stands for those after it */
} names[] = {
    {INDEX_DEVICE_TYPE, "Device type", {0}},
    {INDEX_ERROR_REGISTER, "Error register", {0}},
    {INDEX_HISTORY, "Pre-defined error field", {"Number of errors", "Standard error field %u"}},
    {INDEX_SYNC_ID, "COB-ID SYNC", {0}},
    {INDEX_SYNC_PERIOD, "Communication cycle period", {0}},
    {INDEX_SYNC_WINDOW, "Synchronous window length", {0}},
    {INDEX_NAME, "Manufacturer device name", {0}},
    {INDEX_HARDWARE_VERSION, "Manufacturer hardware version", {0}},
    {INDEX_SOFTWARE_VERSION, "Manufacturer software version", {0}},
    {INDEX_GUARD_TIME, "Guard time", {0}},
    {INDEX_LIFE_FACTOR, "Life time factor", {0}},
    {INDEX_STORE,
     "Store parameters",
     {0, "Save all parameters", "Save communication parameters", "Save application parameters",
      "Save manufacturer parameters"}},
    {INDEX_RESTORE,
     "Restore default parameters",
     {0, "Restore all default parameters", "Restore communication default parameters",
      "Restore application default parameters", "Restore manufacturer default parameters"}},
    {INDEX_EMCY_ID, "COB-ID EMCY", {0}},
    {INDEX_EMCY_INHIBIT, "Inhibit time EMCY", {0}},
    {INDEX_CONSUMERS, "Consumer heartbeat time", {0, "Consumer heartbeat time %u"}},
    {INDEX_HEARTBEAT, "Producer heartbeat time", {0}},
    {INDEX_IDENTITY,
     "Identity object",
     {0, "Vendor-ID", "Product code", "Revision number", "Serial number"}},
    {INDEX_SYNC_COUNTER, "Synchronous counter overflow value", {0}},
    {INDEX_ERROR_BEHAVIOUR, "Error behaviour", {0, "Communication error"}},
    {INDEX_SDO_SERVER,
     "SDO server parameter",
     {0, "COB-ID client to server", "COB-ID server to client"}},
    {INDEX_RPDO,
     "RPDO %u communication parameter",
     {0, "COB-ID", "Transmission type", "Inhibit time", "Event timer"}},
    {INDEX_RPDO + MAPPING_OFFSET,
     "RPDO %u mapping parameter",
     {"Number of mapped objects", "Mapped object %u"}},
    {INDEX_TPDO,
     "TPDO %u communication parameter",
     {0, "COB-ID", "Transmission type", "Inhibit time", 0, "Event timer", "SYNC start value"}},
    {INDEX_TPDO + MAPPING_OFFSET,
     "TPDO %u mapping parameter",
     {"Number of mapped objects", "Mapped object %u"}},
};

static const char highest_subindex[] = "Highest sub-index supported";

static const struct standard_name *standard_name_of(const movifb_canopen_node *node, uint16_t index)
{
    if (movifb_pdo_at(node->config, index) != NULL) {
        index = (uint16_t)(index - index % MAPPING_OFFSET);
    }
    for (size_t i = 0; i < MOVIFB_COUNT(names); i++) {
        if (names[i].index == index) {
            return &names[i];
        }
    }
    return NULL;
}

static void number_name(eds_entry *entry, const char *format, uint32_t number)
{
    entry->name = format;
    entry->name_number = number;
    entry->is_numbered = true;
}

static void give_name(const movifb_canopen_node *node, eds_entry *entry, const char *own_name)
{
    uint16_t index = entry->object.index;
    unsigned subindex = entry->object.subindex;
    const struct standard_name *standard = standard_name_of(node, index);
    if (own_name != NULL) {
        entry->name = own_name;
    } else if (lies_in(&node->image.outputs, index)) {
        number_name(entry, "Output word %u", index - node->image.outputs.index + 1U);
    } else if (lies_in(&node->image.inputs, index)) {
        number_name(entry, "Input word %u", index - node->image.inputs.index + 1U);
    } else if (standard == NULL) {
        number_name(entry, subindex == 0 ? "Object %4" : "Entry %u",
                    subindex == 0 ? index : subindex);
    } else if (standard->entries[1] == NULL) {
        entry->name = standard->whole;
    } else {
        unsigned position = subindex < MOVIFB_COUNT(standard->entries)
                                ? subindex
                                : MOVIFB_COUNT(standard->entries) - 1;
        while (position > 1 && standard->entries[position] == NULL) {
            position--;
        }
        number_name(entry,
                    standard->entries[position] != NULL ? standard->entries[position]
                                                        : highest_subindex,
                    subindex);
    }
}

const movifb_param *movifb_eds_array_at(const movifb_canopen_node *node, uint16_t index)
{
    const movifb_param *param = movifb_can_image_param(&node->image, index, 1);
    return param != NULL && is_array(param) ? param : NULL;
}

void movifb_eds_name_whole(const movifb_canopen_node *node, eds_entry *entry)
{
    uint16_t index = entry->object.index;
    const movifb_param *array = movifb_eds_array_at(node, index);
    const struct standard_name *standard = standard_name_of(node, index);
    if (standard != NULL) {
        number_name(entry, standard->whole, index % MAPPING_OFFSET + 1U);
    } else if (array != NULL && array->name != NULL) {
        entry->name = array->name;
    } else if (entry->name == highest_subindex) {
        number_name(entry, "Object %4", index);
    }
}

static const char *access_of(bool is_writable, bool is_write_only, bool is_mappable)
{
    if (!is_writable) {
        return "ro";
    }
    return is_write_only ? "wo" : is_mappable ? "rww" : "rw";
}

static bool find_param(const movifb_canopen_node *node, eds_entry *entry)
{
    const movifb_canopen_node_config *config = node->config;
    const movifb_params *params = config->drive->params;
    movifb_canopen_object *object = &entry->object;
    uint16_t index = param_index_of(&node->image, object->index);
    const movifb_param *param =
        movifb_can_image_param(&node->image, object->index, object->subindex);
    if (param == NULL) {
        object->value = object->subindex == 0 ? movifb_param_highest_subindex(params, index) : 0;
        object->type = config->wide_params ? MOVIFB_U32 : MOVIFB_U8;
        entry->name = highest_subindex;
        entry->access = "ro";
        return object->value != 0;
    }
    bool is_writable = (param->flags & MOVIFB_WRITABLE) != 0;
    bool is_mappable = (param->flags & MOVIFB_MAPPABLE) != 0;
    entry->param = param;
    entry->access = access_of(is_writable, (param->flags & MOVIFB_WRITE_ONLY) != 0, is_mappable);
    object->type = param->type;
    if (config->wide_params && param->type <= MOVIFB_U32) {
        object->type = is_signed_type(param->type) ? (uint8_t)MOVIFB_I32 : (uint8_t)MOVIFB_U32;
    }
    object->value = (uint32_t)param->initial;
    object->flags =
        (uint8_t)((is_mappable ? MOVIFB_OBJECT_MAPPABLE : 0) |
                  (is_writable || (param->flags & MOVIFB_CONSTANT) ? 0 : MOVIFB_OBJECT_LIVE));
    give_name(node, entry, is_array(param) ? NULL : param->name);
    return true;
}

static bool is_cob_id(const movifb_canopen_node *node, const movifb_canopen_object *object)
{
    uint16_t index = object->index;
    bool is_pdo_id = movifb_pdo_at(node->config, index) != NULL && !(index & MAPPING_OFFSET) &&
                     object->subindex == PDO_ID;
    return is_pdo_id || index == INDEX_EMCY_ID ||
           (index == INDEX_SDO_SERVER && object->subindex != 0);
}

bool movifb_eds_find(movifb_canopen_node *node, eds_entry *entry, uint16_t index, uint8_t subindex)
{
    movifb_canopen_object *object = &entry->object;
    movifb_canopen_dictionary found = {.node = node,
                                       .object = {.index = index, .subindex = subindex}};
    uint32_t outcome = movifb_dictionary_find(&found, index, subindex);
    *entry = (eds_entry){.object = found.object};
    if (outcome != ACCEPTED || found.is_param) {
        return found.is_param && find_param(node, entry);
    }
    bool is_writable = (object->flags & MOVIFB_OBJECT_WRITABLE) != 0;
    entry->access = access_of(is_writable, (object->flags & OBJECT_WRITE_ONLY) != 0,
                              (object->flags & MOVIFB_OBJECT_MAPPABLE) != 0);
    /* An id that holds the node id on a boundary of 0x40 or 0x80 follows it to another node. */
    uint32_t base = (object->value & CAN_ID_MASK) - node->link.node_id;
    if (is_cob_id(node, object) && base <= CAN_ID_MASK && base % 0x40 == 0) {
        object->flags |= MOVIFB_OBJECT_ADDS_NODE_ID;
    }
    if (object->type == MOVIFB_NUMBER) {
        object->type = type_of_bytes(object->size);
    }
    give_name(node, entry, object->name);
    return true;
}
