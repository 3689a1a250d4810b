#include "store_objects.h"

#include "dictionary.h"
#include "objects.h"
#include "pdo.h"
#include "wire.h"

/* Offsets in the block. */
enum {
    AT_NODE_ID = 1,
    AT_CONSUMERS,
    AT_RPDOS,
    AT_TPDOS,
    AT_VALUES
};

typedef struct setting {
    uint16_t index;
    uint8_t subindex, bytes;
} setting;

/* Both lists are in an order in which a master could write them. */
static const setting node_settings[] = {{INDEX_SYNC_ID, 0, 4},     {INDEX_SYNC_COUNTER, 0, 1},
                                        {INDEX_SYNC_PERIOD, 0, 4}, {INDEX_SYNC_WINDOW, 0, 4},
                                        {INDEX_GUARD_TIME, 0, 2},  {INDEX_LIFE_FACTOR, 0, 1},
                                        {INDEX_EMCY_ID, 0, 4},     {INDEX_EMCY_INHIBIT, 0, 2},
                                        {INDEX_HEARTBEAT, 0, 2},   {INDEX_ERROR_BEHAVIOUR, 1, 1}};

/* Each index is an offset from the communication record. */
static const setting pdo_settings[] = {
    {0, PDO_TYPE, 1},       {0, PDO_INHIBIT, 2},    {0, PDO_EVENT, 2},      {0, PDO_SYNC_START, 1},
    {MAPPING_OFFSET, 1, 4}, {MAPPING_OFFSET, 2, 4}, {MAPPING_OFFSET, 3, 4}, {MAPPING_OFFSET, 4, 4},
    {MAPPING_OFFSET, 5, 4}, {MAPPING_OFFSET, 6, 4}, {MAPPING_OFFSET, 7, 4}, {MAPPING_OFFSET, 8, 4},
    {MAPPING_OFFSET, 0, 1}, {0, PDO_ID, 4}};

/* The nth setting of a block, by the counts at its beginning. False after the last. */
static bool find_setting(const uint8_t *block, size_t n, setting *found)
{
    if (n < MOVIFB_COUNT(node_settings)) {
        *found = node_settings[n];
        return true;
    }
    n -= MOVIFB_COUNT(node_settings);
    if (n < block[AT_CONSUMERS]) {
        *found = (setting){INDEX_CONSUMERS, (uint8_t)(n + 1), 4};
        return true;
    }
    n -= block[AT_CONSUMERS];
    size_t pdo = n / MOVIFB_COUNT(pdo_settings);
    size_t record = pdo < block[AT_RPDOS] ? INDEX_RPDO + pdo : INDEX_TPDO + pdo - block[AT_RPDOS];
    *found = pdo_settings[n % MOVIFB_COUNT(pdo_settings)];
    found->index = (uint16_t)(found->index + record);
    return pdo < (size_t)block[AT_RPDOS] + block[AT_TPDOS];
}

/* The node's own dictionary is busy with the command, so each access here has one of its own. An
 * object that the node lacks reads as 0. */
static uint32_t read_object(movifb_canopen_node *node, unsigned index, unsigned subindex)
{
    movifb_canopen_dictionary access = {.node = node};
    return movifb_dictionary_find(&access, (uint16_t)index, (uint8_t)subindex) == ACCEPTED
               ? access.object.value
               : 0;
}

/* One that the node lacks, or that no master may write, is passed over. */
static bool write_object(movifb_canopen_node *node, unsigned index, unsigned subindex,
                         uint32_t value)
{
    movifb_canopen_dictionary access = {.node = node};
    uint8_t bytes[sizeof value];
    store_le32(bytes, value);
    return movifb_dictionary_find(&access, (uint16_t)index, (uint8_t)subindex) != ACCEPTED ||
           !(access.object.flags & MOVIFB_OBJECT_WRITABLE) ||
           movifb_dictionary_write(&access, bytes, sizeof bytes, false) == ACCEPTED;
}

size_t movifb_store_pack_objects(movifb_canopen_node *node, uint8_t *block)
{
    block[AT_NODE_ID] = node->link.node_id;
    block[AT_CONSUMERS] = node->config->consumer_count;
    block[AT_RPDOS] = node->config->rpdo_count;
    block[AT_TPDOS] = node->config->tpdo_count;
    uint8_t *at = block + AT_VALUES;
    setting each;
    for (size_t n = 0; find_setting(block, n, &each); n++, at += each.bytes) {
        movifb_canopen_put(at, each.bytes, read_object(node, each.index, each.subindex));
    }
    return stored_bytes_of(node->config);
}

static void invalidate(movifb_canopen_node *node, unsigned index, unsigned subindex)
{
    write_object(node, index, subindex,
                 read_object(node, index, subindex) | MOVIFB_CANOPEN_INVALID);
}

/* An identifier that was the default of the old node id becomes that of the new one. */
static uint32_t follow_node_id(movifb_canopen_node *node, const setting *cob_id, uint32_t value,
                               unsigned old_node_id)
{
    uint32_t followed = value - old_node_id + node->link.node_id;
    uint32_t present = read_object(node, cob_id->index, cob_id->subindex);
    return ((followed ^ present) & CAN_ID_MASK) == 0 ? followed : value;
}

bool movifb_store_unpack_objects(movifb_canopen_node *node, const uint8_t *block, size_t length)
{
    bool are_taken = length > AT_VALUES &&
                     length == MOVIFB_CANOPEN_STORE_BYTES(
                                   block[AT_CONSUMERS], (size_t)block[AT_RPDOS] + block[AT_TPDOS]);
    const uint8_t *at = block + AT_VALUES;
    uint8_t id_changes = node->id_changes;
    setting each;
    for (size_t n = 0; are_taken && find_setting(block, n, &each); n++, at += each.bytes) {
        uint32_t value = movifb_canopen_get(at, each.bytes);
        bool is_pdo_record = each.index >= INDEX_RPDO && !(each.index & MAPPING_OFFSET);
        if (is_pdo_record && each.subindex == PDO_TYPE) {
            invalidate(node, each.index, PDO_ID);
            write_object(node, each.index + (unsigned)MAPPING_OFFSET, 0, 0);
        } else if (each.index == INDEX_EMCY_ID || (is_pdo_record && each.subindex == PDO_ID)) {
            invalidate(node, each.index, each.subindex);
            value = follow_node_id(node, &each, value, block[AT_NODE_ID]);
        }
        are_taken = write_object(node, each.index, each.subindex, value);
    }
    node->id_changes = id_changes; /* The reset has counted. These writes could wrap it back. */
    return are_taken;
}
