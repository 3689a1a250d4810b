/* A CANopen node, with its hooks and its EDS file. */
#include "rig.h"

#include <string.h>

#define CHECK_SDO(request, reply) (receive(0x608, request), CHECK_SENT(0x588, reply))

static uint16_t words[2 + 2];
static movifb_canopen_pdo pdos[1 + 1];
static movifb_canopen_consumer consumers[1];
static uint32_t history[2];
static uint8_t download[8];
static const movifb_canopen_node_config usual = {.port = &rig_port,
                                                 .drive = &rig_drive,
                                                 .node_id = 8,
                                                 .identity = {.device_type = 0x012D,
                                                              .vendor_id = 1,
                                                              .product_code = 2,
                                                              .revision = 3,
                                                              .serial_number = 4,
                                                              .name = "Pump",
                                                              .hardware_version = "HW",
                                                              .software_version = "SW"},
                                                 .words = words,
                                                 .output_words = 2,
                                                 .input_words = 2,
                                                 .pdos = pdos,
                                                 .rpdo_count = 1,
                                                 .tpdo_count = 1,
                                                 .consumers = consumers,
                                                 .consumer_count = 1,
                                                 .history = history,
                                                 .history_length = 2,
                                                 .params_offset = 0x2000};

static movifb_canopen_node_config config;
static movifb_canopen_node node;

static void wait_us(uint32_t time_us)
{
    rig.now_us += time_us;
    movifb_canopen_node_poll(&node);
}

static void receive(uint32_t id, const char *data)
{
    movifb_canopen_node_receive(&node, can(id, data));
    wait_us(0);
}

static void start(void)
{
    rig_reset();
    CHECK_OK(movifb_canopen_node_init(&node, &config));
    wait_us(0);
    CHECK_SENT(0x708, "00");
}

static void serves_its_dictionary(void)
{
    static const char *const trace[][2] = {
        {"40 0010 00 00000000", "43 0010 00 2D010000"},
        {"40 0810 00 00000000", "43 0810 00 50756D70"},
        {"40 0910 00 00000000", "4B 0910 00 48570000"},
        {"40 0A10 00 00000000", "4B 0A10 00 53570000"},
        {"40 1810 01 00000000", "43 1810 01 01000000"},
        {"40 1810 02 00000000", "43 1810 02 02000000"},
        {"40 1810 03 00000000", "43 1810 03 03000000"},
        {"40 1810 04 00000000", "43 1810 04 04000000"},
        {"40 001A 01 00000000", "43 001A 01 1000005F"},
        {"2B 6420 00 D0070000", "60 6420 00 00000000"},
        {"2B 6420 00 B90B0000", "80 6420 00 31000906"},
        {"2B 0C10 00 64000000", "60 0C10 00 00000000"},
        {"2F 0D10 00 03000000", "60 0D10 00 00000000"},
        {"2B 1710 00 E8030000", "60 1710 00 00000000"},
    };
    const movifb_canopen_counters *counters = &node.counters;
    config = usual;
    start();
    for (size_t i = 0; i < MOVIFB_COUNT(trace); i++) {
        CHECK_SDO(trace[i][0], trace[i][1]);
    }
    CHECK(rig.values.limit_rpm == 2000 && rig.stored_index == 100);
    CHECK(node.guard_ms == 100 && node.life_factor == 3 && node.heartbeat_ms == 1000);
    CHECK(counters->received == MOVIFB_COUNT(trace) && counters->sent > MOVIFB_COUNT(trace) &&
          counters->aborts == 1);
    receive(0x000, "81 08");
    CHECK(rig.event == MOVIFB_EVENT_RESET && node.heartbeat_ms == 0);
}

static void runs_and_loses_its_master(bool holds)
{
    config = usual;
    config.hold_outputs = holds;
    config.error_behaviour = 1;
    config.sample_ms = 5;
    start();
    rig.inputs[0] = 0x0407;
    CHECK_SDO("23 1610 01 64000100", "60 1610 01 00000000");
    receive(0x000, "01 08");
    CHECK_SENT(0x188, "0704 0000");
    CHECK(movifb_canopen_node_poll(&node) <= 5000);
    receive(0x701, "05");
    receive(0x208, "0600 DC05");
    CHECK(rig.outputs[1] == 1500);
    wait_us(101000);
    CHECK_SENT(0x088, "3081 11 0000000000");
    CHECK(node.has_lost_master && node.state == MOVIFB_NMT_OPERATIONAL);
    CHECK(rig.event == MOVIFB_EVENT_LOST && rig.outputs[1] == (holds ? 1500 : 0));
    receive(0x208, "0600 DC05");
    CHECK(node.counters.dropped_rpdos == (holds ? 0 : 1));
}

static void reports_errors(void)
{
    static movifb_canopen_error too_hot = {
        .emcy = {.code = 0x4210, .error_register = MOVIFB_CANOPEN_TEMPERATURE}};
    static const movifb_can_state states[] = {MOVIFB_CAN_PASSIVE, MOVIFB_CAN_BUS_OFF,
                                              MOVIFB_CAN_ACTIVE};
    config = usual;
    start();
    CHECK_OK(movifb_canopen_node_set_error(&node, &too_hot, true));
    wait_us(0);
    CHECK_SENT(0x088, "1042 09 0000000000");
    CHECK(node.error_register == 0x09);
    CHECK_SDO("40 0310 01 00000000", "43 0310 01 10420000");
    movifb_canopen_node_report(&node, MOVIFB_CAN_OVERRUN);
    wait_us(0);
    CHECK_SENT(0x088, "1081 19 0000000000");
    for (size_t i = 0; i < MOVIFB_COUNT(states); i++) {
        movifb_canopen_node_report(&node, states[i]);
        CHECK(node.can_state == states[i]);
    }
}

static void setup_pdo(void *user, bool is_tpdo, uint8_t number, movifb_canopen_pdo *pdo)
{
    CHECK(user == &config && number == 0);
    if (is_tpdo) {
        pdo->id |= MOVIFB_CANOPEN_NO_REMOTE;
        pdo->type = 1;
        pdo->inhibit_100us = 10;
        pdo->event_ms = 20;
        pdo->entries[0] = MOVIFB_PDO_ENTRY(0x2064, 0, 16);
        pdo->count = 1;
    } else {
        pdo->id |= MOVIFB_CANOPEN_INVALID;
    }
}

static char label[8] = "none";

/* 3000 is a string, and a write to 3001 maps that input word into the TPDO. */
static uint32_t on_object(void *user, movifb_canopen_object *object)
{
    (void)user;
    if ((object->index != 0x3000 && object->index != 0x3001) || object->subindex != 0) {
        return MOVIFB_CANOPEN_PASS;
    }
    if (object->is_write && object->index == 0x3001) {
        pdos[1].entries[0] = MOVIFB_PDO_ENTRY(0x5100 + object->value, 0, 16);
        return movifb_canopen_node_remap(&node, &pdos[1]);
    }
    if (object->is_write) {
        memcpy(label, object->bytes, object->size);
    } else if (object->index == 0x3000) {
        object->bytes = (const uint8_t *)label;
        object->size = (uint16_t)strlen(label);
        object->flags = MOVIFB_OBJECT_WRITABLE;
        object->name = "Label";
    } else {
        object->size = 1;
        object->type = MOVIFB_U8;
        object->flags = MOVIFB_OBJECT_WRITABLE | MOVIFB_OBJECT_LIVE;
    }
    return 0;
}

static uint32_t abort_code(movifb_result result, uint32_t vendor_code)
{
    return movifb_movilink_error(result, vendor_code);
}

static bool supports_rate(uint32_t bits_per_second)
{
    return bits_per_second == 500000;
}

static void uses_its_hooks(void)
{
    static const movifb_eds_info info = {.vendor = "Acme",
                                         .file_name = "pump.eds",
                                         .comment = "A remark",
                                         .supports_rate = supports_rate};
    config = usual;
    config.outputs_index = 0x5000;
    config.inputs_index = 0x5100;
    config.download_buffer = download;
    config.download_bytes = sizeof download;
    config.user = &config;
    config.setup_pdo = setup_pdo;
    config.on_object = on_object;
    config.abort_code = abort_code;
    start();
    CHECK_OK(movifb_canopen_write_eds(&node, &info, &rig_writer));
    CHECK(has_written("VendorName=Acme") && has_written("FileName=pump.eds") &&
          has_written("A remark"));
    CHECK(has_written("BaudRate_500=1") && has_written("BaudRate_125=0") && has_written("[5001]"));
    CHECK(has_written("ParameterName=Label") && has_written("ParameterName=Speed limit"));

    CHECK_SDO("40 0014 01 00000000", "43 0014 01 08020080");
    CHECK_SDO("2B 6420 00 B90B0000", "80 6420 00 15000008");
    CHECK_SDO("21 0030 00 05000000", "60 0030 00 00000000");
    CHECK_SDO("05 48656C6C6F 0000", "20 00000000000000");
    CHECK(strcmp(label, "Hello") == 0);
    receive(0x000, "01 08");
    receive(0x080, "");
    CHECK_SENT(0x188, "DC05");
    rig.inputs[1] = 0x1234;
    CHECK_SDO("2F 0130 00 01000000", "60 0130 00 00000000");
    wait_us(2000);
    receive(0x080, "");
    CHECK_SENT(0x188, "3412");
}

static void set_type_254(void *user, bool is_tpdo, uint8_t number, movifb_canopen_pdo *pdo)
{
    (void)user, (void)number;
    pdo->type = 254;
    pdo->inhibit_100us = is_tpdo ? 1 : 0;
}

static void departs_from_the_standard_on_request(void)
{
    config = usual;
    config.wide_params = config.no_length_emcy = config.inhibit_in_whole_ms =
        config.pairs_type_254 = true;
    config.setup_pdo = set_type_254;
    start();
    CHECK_SDO("40 6420 00 00000000", "43 6420 00 DC050000");
    receive(0x000, "01 08");
    receive(0x208, "06");
    CHECK(rig.frame_count == 0);
    receive(0x208, "0600 DC05");
    CHECK_SENT(0x188, "0000 0000");
    wait_us(500);
    receive(0x208, "0600 DC05");
    CHECK(rig.frame_count == 0);
    wait_us(500);
    CHECK_SENT(0x188, "0000 0000");
}

int main(void)
{
    serves_its_dictionary();
    runs_and_loses_its_master(false);
    runs_and_loses_its_master(true);
    reports_errors();
    uses_its_hooks();
    departs_from_the_standard_on_request();
    return verdict();
}
