/* A CANopen node with the SYNC counter, and a PDO that is mapped by bits. */
#include "rig.h"

static uint16_t words[1 + 2];
static movifb_canopen_pdo pdos[1];
static movifb_canopen_node node;
static movifb_canopen_sync sync_service;

static void setup_pdo(void *user, bool is_tpdo, uint8_t number, movifb_canopen_pdo *pdo)
{
    (void)user, (void)is_tpdo, (void)number;
    pdo->type = 1;
    pdo->sync_start = 2;
    pdo->entries[0] = MOVIFB_PDO_ENTRY(MOVIFB_CANOPEN_INPUTS_INDEX, 0, 4);
}

static const movifb_canopen_node_config config = {.port = &rig_port,
                                                  .drive = &rig_drive,
                                                  .node_id = 8,
                                                  .words = words,
                                                  .output_words = 1,
                                                  .input_words = 2,
                                                  .pdos = pdos,
                                                  .tpdo_count = 1,
                                                  .params_offset = 0x2000,
                                                  .setup_pdo = setup_pdo,
                                                  .bit_mapping = &movifb_canopen_bit_mapping};

static void receive(uint32_t id, const char *data)
{
    movifb_canopen_node_receive(&node, can(id, data));
    movifb_canopen_node_poll(&node);
}

int main(void)
{
    rig_reset();
    CHECK_OK(movifb_canopen_node_init(&node, &config));
    movifb_canopen_add_sync(&node, &sync_service);
    movifb_canopen_node_poll(&node);
    receive(0x608, "2F 1910 00 04000000");
    CHECK_SENT(0x588, "60 1910 00 00000000");
    receive(0x000, "01 08");
    receive(0x080, "01");
    rig.inputs[0] = 0x00F7;
    rig.inputs[1] = 0x1234;
    receive(0x080, "02");
    CHECK_SENT(0x188, "47 23 01");

    uint8_t id_changes = node.id_changes;
    receive(0x608, "23 0510 00 81000000");
    CHECK(node.id_changes != id_changes);
    return verdict();
}
