/* A DP slave, with its GSD file, Set_Slave_Add and DP-V1. */
#include "rig.h"

#include <string.h>

enum {
    MS1 = 51,
    SET_SLAVE_ADD = 55,
    GET_CFG = 59,
    SLAVE_DIAG = 60,
    SET_PRM = 61,
    CHK_CFG = 62
};

static const uint8_t one_word[] = {0xF0};
static const uint8_t user_prm[] = {0x00, 0x00, 0x00, 0x01};
static const movifb_dp_module modules[] = {{.name = "1 word", .identifiers = one_word, .length = 1},
                                           MOVIFB_DP_MODULE("2 words", 0xF1)};
static uint16_t memory[MOVIFB_DP_MEMORY_WORDS(4, 2, 2)];
static const movifb_dp_slave_config usual = {.port = &rig_port,
                                             .drive = &rig_drive,
                                             .ident = 0x1234,
                                             .address = 8,
                                             .modules = modules,
                                             .module_count = 2,
                                             .default_module = 1,
                                             .max_modules = 1,
                                             .max_output_bytes = 4,
                                             .max_input_bytes = 4,
                                             .max_cfg_bytes = 2,
                                             .max_block_bytes = 2,
                                             .user_prm = user_prm,
                                             .user_prm_length = 4,
                                             .has_status_bytes = true,
                                             .no_sync = true,
                                             .no_freeze = true,
                                             .memory = memory,
                                             .memory_words = MOVIFB_COUNT(memory),
                                             .max_bits_per_second = 1500000};

static movifb_dp_slave_config config;
static movifb_dp_slave slave;
static const movifb_dp_status *const status = &slave.status;

static void step(const uint8_t *bytes, size_t count)
{
    movifb_dp_slave_receive(&slave, bytes, count);
    movifb_dp_slave_poll(&slave);
}

static void start(void)
{
    rig_reset();
    rig.dp_step = step;
    CHECK_OK(movifb_dp_slave_init(&slave, &config));
}

static void connect_master(void)
{
    CHECK_DP(SET_PRM, config.dpv1 ? "88 0A 01 0B 1234 00 80000001" : "88 0A 01 0B 1234 00 00000001",
             "E5");
    CHECK(status->state == MOVIFB_DP_WAIT_CFG);
    CHECK_DP(CHK_CFG, "F1", "E5");
    const movifb_dp_state state = (movifb_dp_state)status->state;
    CHECK(state == MOVIFB_DP_DATA_EXCH && status->refusal == MOVIFB_DP_ACCEPTED);
}

static void wait_us(uint32_t time_us)
{
    rig.now_us += time_us;
    movifb_dp_slave_poll(&slave);
}

static void exchanges_data_and_stops(void)
{
    const movifb_dp_counters *counters = &slave.counters;
    config = usual;
    start();
    rig.inputs[0] = 0x0407;
    CHECK_DP(GET_CFG, "", "08 F1");
    connect_master();
    CHECK_DP(DATA_EXCHANGE, "0006 05DC", "08 0407 0000");
    CHECK(rig.outputs[1] == 1500 && rig.event == MOVIFB_EVENT_ONLINE);
    CHECK(status->address == 8 && status->owner == 2 && status->hears_bus);
    CHECK(status->output_bytes == 4 && status->input_bytes == 4 && status->prm_count == 1);
    CHECK(status->watchdog_ms == 100 && status->flags == MOVIFB_DP_DIAG_WD_ON);
    CHECK_OK(movifb_dp_slave_diagnose(&slave, MOVIFB_DP_DIAG_EXT_DIAG, BYTES("02 1C")));
    wait_us(0);
    CHECK_DP(SLAVE_DIAG, "", "08 08 0C 00 02 1234 02 1C");

    step(BYTES("68 07 07 68 FF 82 46 3A 3E 02 00 41 16")); /* Clear */
    CHECK(status->is_cleared && rig.outputs[1] == 0 && rig.event == MOVIFB_EVENT_CLEAR);
    wait_us(110000);
    CHECK(status->state == MOVIFB_DP_WAIT_PRM && rig.event == MOVIFB_EVENT_LOST);
    movifb_dp_slave_report(&slave, MOVIFB_FDL_ERROR);
    movifb_dp_slave_report(&slave, MOVIFB_FDL_IDLE);
    CHECK(counters->requests >= 5 && counters->retries == 0 && counters->damaged == 1);
    CHECK(counters->refusals == 0 && counters->timeouts == 1);
}

static void says_why_it_refuses(void)
{
    static const struct {
        int sap;
        const char *data;
        movifb_dp_refusal refusal;
    } cases[] = {
        {SET_PRM, "88 0A 01", MOVIFB_DP_BAD_PRM_LENGTH},
        {SET_PRM, "88 0A 01 0B 4321 00 00000001", MOVIFB_DP_BAD_IDENT},
        {SET_PRM, "88 00 01 0B 1234 00 00000001", MOVIFB_DP_BAD_WATCHDOG},
        {SET_PRM, "88 0A 01 0B 1234 00 000000", MOVIFB_DP_BAD_USER_PRM},
        {SET_PRM, "A8 0A 01 0B 1234 00 00000001", MOVIFB_DP_BAD_MODE},
        {CHK_CFG, "C0", MOVIFB_DP_BAD_CFG_FORMAT},
        {CHK_CFG, "F0 F0 F0", MOVIFB_DP_BAD_CFG_LENGTH},
        {CHK_CFG, "71", MOVIFB_DP_BAD_MODULES},
        {DATA_EXCHANGE, "0006", MOVIFB_DP_BAD_OUTPUT_LENGTH},
    };
    config = usual;
    start();
    for (size_t i = 0; i < MOVIFB_COUNT(cases); i++) {
        connect_master();
        dp_request(cases[i].sap, cases[i].data);
        CHECK(status->refusal == cases[i].refusal);
        CHECK(strcmp(movifb_dp_refusal_text(cases[i].refusal),
                     movifb_dp_refusal_text(MOVIFB_DP_ACCEPTED)) != 0);
    }
    connect_master();
    step(BYTES("68 07 07 68 FF 82 46 3A 3E 01 00 40 16")); /* Global_Control, with a reserved bit */
    CHECK(status->refusal == MOVIFB_DP_BAD_CONTROL);
}

static int depth, locks;
static uint8_t delay_bits;

static void lock(void *user)
{
    (void)user;
    CHECK(depth++ == 0);
    locks++;
}

static void unlock(void *user)
{
    (void)user;
    depth--;
}

static void set_reply_delay(void *user, uint8_t bits)
{
    (void)user;
    delay_bits = bits;
}

static bool tag_with_last_byte(void *user, const uint8_t *bytes, size_t length, uint8_t *tag)
{
    *tag = bytes[length - 1];
    return user == &config;
}

static void uses_its_hooks(void)
{
    static movifb_port port;
    port = rig_port;
    port.lock = lock;
    port.unlock = unlock;
    port.set_rate = rig_set_rate;
    port.set_reply_delay = set_reply_delay;
    config = usual;
    config.port = &port;
    config.bits_per_second = 500000;
    config.hold_outputs = true;
    config.user = &config;
    config.check_prm = config.check_cfg = tag_with_last_byte;
    start();
    connect_master();
    CHECK(status->prm_tag == 0x01 && status->cfg_tag == 0xF1 && status->bits_per_second == 500000);
    CHECK(locks > 0 && depth == 0 && delay_bits == 11);
    dp_request(DATA_EXCHANGE, "0006 05DC");
    config.address = 9;
    CHECK_OK(movifb_dp_slave_restart(&slave));
    wait_us(0);
    CHECK(status->address == 9 && rig.outputs[0] == 6 && rig.event == MOVIFB_EVENT_STOPPED);
}

static void writes_its_gsd_file(void)
{
    static const movifb_gsd_switch switches[] = {
        {.name = "Alarms", .texts = {"on", "off"}, .offset = 3, .bit = 0}};
    static const movifb_gsd_info info = {.vendor = "Acme",
                                         .model = "Pump",
                                         .revision = "7.1",
                                         .comment = "A remark",
                                         .switches = switches,
                                         .switch_count = 1};
    config = usual;
    start();
    CHECK_OK(movifb_dp_write_gsd(&slave, &info, &rig_writer));
    CHECK(has_written("#Profibus_DP") && has_written("0x1234") && has_written("\"2 words\""));
    CHECK(has_written("\"Acme\"") && has_written("\"Pump\"") && has_written("\"7.1\""));
    CHECK(has_written("A remark") && has_written("\"Alarms\"") && has_written("\"off\""));
}

static bool save_address(void *user, uint8_t address, bool is_locked)
{
    *(uint8_t *)user = address;
    return !is_locked;
}

static void takes_a_new_address(void)
{
    static movifb_dp_address_store store;
    static uint8_t saved;
    static const movifb_dp_address_store_config storing = {
        .user = &saved, .store = save_address, .is_locked = false};
    CHECK_OK(movifb_dp_address_store_init(&store, &storing));
    config = usual;
    config.address_store = &store;
    start();
    CHECK_DP(SET_SLAVE_ADD, "21 1234 00", "E5");
    wait_us(0);
    CHECK(saved == 0x21 && status->address == 0x21);
}

/* Record 5 of slot 1 reads as one byte, when it is asked again. The rest is DS47's. */
static movifb_dpv1_error on_record(void *user, movifb_dpv1_record *record)
{
    if (record->slot != 1 || record->index != 5 || record->is_write) {
        return movifb_ds47_on_record(user, record);
    }
    record->data[0] = (uint8_t)(0x40 + record->connection);
    record->length = 1;
    return record->repeated ? MOVIFB_DPV1_OK : MOVIFB_DPV1_PENDING;
}

static void ask_ms1(const char *request)
{
    CHECK_DP(MS1, request, "E5");
    wait_us(0);
    dp_request(MS1, "");
}

static movifb_dpv1 dpv1;
static movifb_dpv1_connection connections[1];
static movifb_ds47 executors[1];

static void start_with_records(const movifb_dpv1_config *records)
{
    static const movifb_ds47_config ds47 = {.drive = &rig_drive};
    CHECK_OK(movifb_ds47_init(executors, 1, &ds47));
    CHECK_OK(movifb_dpv1_init(&dpv1, records));
    config = usual;
    config.dpv1 = &dpv1;
    start();
    connect_master();
    ask_ms1("5F 00 2F 0A  01 01 00 01 10 00 0064 0000");
    ask_ms1("5E 00 2F F0");
    CHECK_BYTES(rig.reply, rig.reply_count, "08 5E 00 2F 08  01 01 00 01 06 01 05DC");
}

static void serves_records(void)
{
    static const movifb_dpv1_im0 im0 = {.manufacturer = 0x0102,
                                        .order_number = "A",
                                        .serial_number = "B",
                                        .hardware_revision = 3,
                                        .software_revision = {4, 5, 6},
                                        .revision_counter = 7,
                                        .profile_type = 8};
    static const movifb_dpv1_config ds47_alone = {
        .connections = connections, .connection_count = 1, MOVIFB_DS47_RECORDS(executors)};
    static const movifb_dpv1_config with_more = {.connections = connections,
                                                 .connection_count = 1,
                                                 .profile = 0x3A00,
                                                 .response_limit_ms = 50,
                                                 MOVIFB_DPV1_IM0(&im0),
                                                 .user = executors,
                                                 .on_record = on_record,
                                                 .on_close = movifb_ds47_on_close,
                                                 .on_poll = movifb_ds47_on_poll};
    start_with_records(&ds47_alone);
    start_with_records(&with_more);
    ask_ms1("5E 01 05 10");
    CHECK_BYTES(rig.reply, rig.reply_count, "08 5E 01 05 01 40");
    ask_ms1("5F 00 FF 04 08 00 FDE8");
    ask_ms1("5E 00 FF 44");
    CHECK_BYTES(rig.reply + 19, 4, "0102 41 20");
    CHECK_BYTES(rig.reply + 57, 12, "0003 56 040506 0007 3A00 0008");
}

int main(void)
{
    exchanges_data_and_stops();
    says_why_it_refuses();
    uses_its_hooks();
    writes_its_gsd_file();
    takes_a_new_address();
    serves_records();
    return verdict();
}
