/* A CANopen node with LSS, 1010 and 1011. It opens their blocks of format 1, and writes them again.
 */
#include "rig.h"

#include <string.h>

/* Saved by node 8, with one consumer and a PDO each way. LSS has since stored 9 and 500 kbit/s. */
static const char objects_1[] = "0108010101 "
                                "810000000410270000881300002C0103880000001400E80301 "
                                "F4010100 "
                                "010000640000 "
                                "1000015E1000005E000000000000000000000000000000000000000000000000 "
                                "0222020000 "
                                "FE3200C80002 "
                                "1000005F00000000000000000000000000000000000000000000000000000000 "
                                "0188010000 "
                                "2AB5 ";
static const char lss_1[] = "01 09 02 EA AD";

enum {
    OBJECTS_BYTES = MOVIFB_CANOPEN_STORE_BYTES(1, 2)
};

static struct {
    uint8_t bytes[OBJECTS_BYTES];
    size_t length;
} blocks[2];

static size_t get(void *user, uint8_t block, void *bytes, size_t room)
{
    (void)user;
    memcpy(bytes, blocks[block].bytes, blocks[block].length <= room ? blocks[block].length : 0);
    return blocks[block].length;
}

static movifb_result put(void *user, uint8_t block, const void *bytes, size_t length)
{
    (void)user;
    memcpy(blocks[block].bytes, bytes, length);
    blocks[block].length = length;
    return MOVIFB_OK;
}

static bool supports_rate(uint32_t bits_per_second)
{
    return bits_per_second <= 500000;
}

static uint16_t words[2 + 2];
static movifb_canopen_pdo pdos[1 + 1];
static movifb_canopen_consumer consumer;
static uint8_t buffer[OBJECTS_BYTES];
static movifb_port port;
static movifb_drive drive;
static const movifb_canopen_node_config config = {.port = &port,
                                                  .drive = &drive,
                                                  .node_id = 8,
                                                  .words = words,
                                                  .output_words = 2,
                                                  .input_words = 2,
                                                  .pdos = pdos,
                                                  .rpdo_count = 1,
                                                  .tpdo_count = 1,
                                                  .consumers = &consumer,
                                                  .consumer_count = 1};
static const movifb_canopen_storage storage = {
    .user = NULL, .get = get, .put = put, .is_busy = NULL};
static const movifb_canopen_store_config store_config = {
    .storage = &storage, .block = 0, .buffer = buffer, .buffer_bytes = sizeof buffer};
static const movifb_canopen_lss_config lss_config = {.storage = &storage,
                                                     .block = 1,
                                                     .starts_unconfigured = true,
                                                     .bits_per_second = 125000,
                                                     .supports_rate = supports_rate};
static movifb_canopen_node node;
static movifb_canopen_sync sync_service;
static movifb_canopen_store store;
static movifb_canopen_lss lss;

static void receive(uint32_t id, const char *data)
{
    movifb_canopen_node_receive(&node, can(id, data));
    rig.now_us += movifb_canopen_node_poll(&node) <= 1000 ? 1000 : 0;
    movifb_canopen_node_poll(&node);
}

static void power_up(void)
{
    rig_reset();
    port = rig_port;
    port.set_rate = rig_set_rate;
    drive = rig_drive;
    drive.params = NULL;
    CHECK_OK(movifb_canopen_node_init(&node, &config));
    movifb_canopen_add_sync(&node, &sync_service);
    CHECK_OK(movifb_canopen_add_lss(&node, &lss, &lss_config));
    CHECK_OK(movifb_canopen_add_store(&node, &store, &store_config));
    movifb_canopen_node_poll(&node);
}

static void opens_format_1(void)
{
    static const char *const trace[][2] = {
        {"40 0510 00 00000000", "43 0510 00 81000000"},
        {"40 0610 00 00000000", "43 0610 00 10270000"},
        {"40 0710 00 00000000", "43 0710 00 88130000"},
        {"40 0C10 00 00000000", "4B 0C10 00 2C010000"},
        {"40 0D10 00 00000000", "4F 0D10 00 03000000"},
        {"40 1410 00 00000000", "43 1410 00 89000000"},
        {"40 1510 00 00000000", "4B 1510 00 14000000"},
        {"40 1610 01 00000000", "43 1610 01 F4010100"},
        {"40 1710 00 00000000", "4B 1710 00 E8030000"},
        {"40 1910 00 00000000", "4F 1910 00 04000000"},
        {"40 2910 01 00000000", "4F 2910 01 01000000"},
        {"40 0018 06 00000000", "4F 0018 06 02000000"},
    };
    put(NULL, 0, BYTES(objects_1));
    put(NULL, 1, BYTES(lss_1));
    CHECK(blocks[0].length == OBJECTS_BYTES && blocks[1].length == MOVIFB_CANOPEN_LSS_BYTES);
    power_up();
    CHECK_SENT(0x709, "00");
    CHECK(lss.node_id == 9 && lss.bits_per_second == 500000 && rig.bits_per_second == 500000);
    for (size_t i = 0; i < MOVIFB_COUNT(trace); i++) {
        receive(0x609, trace[i][0]);
        CHECK_SENT(0x589, trace[i][1]);
    }
    CHECK(pdos[0].id == 0x222 && pdos[0].type == 1 && pdos[0].event_ms == 100);
    CHECK(pdos[0].count == 2 && pdos[0].entries[0] == 0x5E010010);
    CHECK(pdos[1].id == 0x189 && pdos[1].type == 254 && pdos[1].inhibit_100us == 50);
    CHECK(pdos[1].count == 1 && pdos[1].event_ms == 200 && node.error_register == 0);
}

static void saves_and_restores(void)
{
    receive(0x609, "2B 1710 00 F4010000");
    receive(0x609, "23 1010 01 73617665");
    power_up();
    CHECK(node.heartbeat_ms == 500);
    receive(0x609, "23 1110 01 6C6F6164");
    CHECK_SENT(0x589, "60 1110 01 00000000");
    power_up();
    CHECK(node.heartbeat_ms == 0 && lss.node_id == 9);
    put(NULL, 0, BYTES("01 21 10")); /* format 1, after a restore */
    power_up();
    CHECK(node.error_register == 0);
}

int main(void)
{
    static movifb_flash_store flash_store;
    const movifb_access forget = {.service = MOVIFB_FACTORY_RESET, .at_next_reset = true};
    CHECK(forget.at_next_reset && movifb_canopen_flash_storage(&flash_store).user == &flash_store);
    power_up();
    CHECK(lss.node_id == MOVIFB_CANOPEN_UNCONFIGURED && rig.bits_per_second == 125000);
    opens_format_1();
    saves_and_restores();
    return verdict();
}
