/* Each timer at its longest, where 16-bit arithmetic would overflow. This also runs on AVR, so it
 * has a port and a drive of its own that need little RAM. */
#include "dp_master.h"

#include "movifb/canopen/node.h"
#include "movifb/devices/dfe11b.h"

static struct bench {
    uint64_t elapsed_us;
    uint32_t (*poll)(void);
    uint32_t watched_id;
    uint16_t input;
    bool is_lost, has_sent;
    movifb_can_frame last_frame;
} bench;

static uint32_t now_us(void *user)
{
    (void)user;
    return (uint32_t)(FAKE_PORT_START_US + bench.elapsed_us);
}

static bool send_bytes(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user, (void)connection, (void)bytes, (void)count;
    bench.has_sent = true;
    return true;
}

static bool send_frame(void *user, const movifb_can_frame *frame)
{
    (void)user;
    bench.last_frame = *frame;
    bench.has_sent |= frame->id == bench.watched_id;
    return true;
}

static void close_connection(void *user, uint8_t connection)
{
    (void)user;
    fail_msg("connection %u was closed", connection);
}

static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    (void)user, (void)words, (void)count;
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    (void)user, (void)count;
    words[0] = bench.input;
}

static void on_event(void *user, movifb_event event)
{
    (void)user;
    bench.is_lost |= event == MOVIFB_EVENT_LOST;
}

static const movifb_port port = {
    .now_us = now_us, .send = send_bytes, .send_frame = send_frame, .close = close_connection};
static const movifb_param p819 = {
    .index = 8606, .type = MOVIFB_U32, .flags = MOVIFB_CONSTANT, .initial = 649000};
static const movifb_params params = {.entries = &p819, .count = 1};
static const movifb_drive drive = {
    .set_outputs = set_outputs, .get_inputs = get_inputs, .on_event = on_event, .params = &params};

/* Clears the flag, sleeps exactly as poll asks until it is set, and returns how long that took. */
static uint64_t time_until(bool *flag)
{
    const uint64_t patience_us = UINT64_C(20000000000);
    uint64_t start_us = bench.elapsed_us;
    *flag = false;
    for (uint32_t idle_us = bench.poll(); !*flag; idle_us = bench.poll()) {
        assert_in_range(idle_us, 1, MOVIFB_MAX_IDLE_US);
        bench.elapsed_us += idle_us;
        assert_true(bench.elapsed_us - start_us < patience_us);
    }
    return bench.elapsed_us - start_us;
}

static movifb_canopen_node node;

static uint32_t poll_node(void)
{
    return movifb_canopen_node_poll(&node);
}

static void put_frame(const char *text)
{
    movifb_can_frame frame = hex_frame(text);
    movifb_canopen_node_receive(&node, &frame);
    poll_node();
}

static void download(const char *text)
{
    put_frame(text);
    assert_frame_at(HERE, &bench.last_frame, "585: 60 xx xx xx 00000000");
}

static int start_node(void **state)
{
    static uint16_t words[2];
    static movifb_canopen_pdo pdos[2];
    static movifb_canopen_consumer consumer;
    static const movifb_canopen_node_config config = {.port = &port,
                                                      .drive = &drive,
                                                      .node_id = 5,
                                                      .words = words,
                                                      .output_words = 1,
                                                      .input_words = 1,
                                                      .pdos = pdos,
                                                      .rpdo_count = 1,
                                                      .tpdo_count = 1,
                                                      .consumers = &consumer,
                                                      .consumer_count = 1,
                                                      .sample_ms = 1000};
    (void)state;
    bench = (struct bench){.poll = poll_node};
    assert_int_equal(movifb_canopen_node_init(&node, &config), MOVIFB_OK);
    poll_node();
    return 0;
}

static void inhibit_time_ffff_is_6_5535_s(void **state)
{
    (void)state;
    download("605: 23 0018 01 85010080");
    download("605: 2B 0018 03 FFFF0000");
    download("605: 23 0018 01 85010000");
    put_frame("000: 01 05");
    assert_frame_at(HERE, &bench.last_frame, "185: 0000");
    bench.watched_id = 0x185;
    bench.input = 1;
    assert_int_equal(time_until(&bench.has_sent), 6553500);
}

static void emcy_inhibit_time_ffff_is_6_5535_s(void **state)
{
    static movifb_canopen_error error = {.emcy = {.code = 0xFF00}};
    (void)state;
    download("605: 2B 1510 00 FFFF0000");
    bench.watched_id = 0x085;
    assert_int_equal(movifb_canopen_node_set_error(&node, &error, true), MOVIFB_OK);
    assert_int_equal(time_until(&bench.has_sent), 0);
    assert_int_equal(movifb_canopen_node_set_error(&node, &error, false), MOVIFB_OK);
    assert_int_equal(time_until(&bench.has_sent), 6553500);
}

static void event_timer_ffff_is_65_535_s(void **state)
{
    (void)state;
    download("605: 2B 0018 05 FFFF0000");
    put_frame("000: 01 05");
    bench.watched_id = 0x185;
    assert_int_equal(time_until(&bench.has_sent), 65535000);
}

static void rpdo_deadline_ffff_is_65_535_s(void **state)
{
    (void)state;
    download("605: 2B 0014 05 FFFF0000");
    put_frame("000: 01 05");
    put_frame("205: 0100");
    assert_int_equal(time_until(&bench.is_lost), 65535000);
}

static void heartbeat_ffff_is_65_535_s(void **state)
{
    (void)state;
    put_frame("605: 2B 1710 00 FFFF0000");
    bench.watched_id = 0x705;
    time_until(&bench.has_sent);
    assert_int_equal(time_until(&bench.has_sent), 65535000);
}

static void consumer_time_ffff_is_65_535_s(void **state)
{
    (void)state;
    download("605: 23 1610 01 FFFF7F00");
    put_frame("000: 01 05");
    put_frame("205: 0100");
    put_frame("77F: 05");
    assert_int_equal(time_until(&bench.is_lost), 65535000);
}

static void the_longest_life_time_outlasts_three_wraps(void **state)
{
    (void)state;
    download("605: 23 0018 01 85010080");
    download("605: 2B 0C10 00 FFFF0000");
    download("605: 2F 0D10 00 FF000000");
    put_frame("000: 01 05");
    put_frame("205: 0100");
    put_frame("705: R1");
    assert_int_equal(time_until(&bench.is_lost), UINT64_C(16711425000));
}

static movifb_dp_slave slave;

static uint32_t poll_slave(void)
{
    return movifb_dp_slave_poll(&slave);
}

/* Returns how long the reply took. */
static uint64_t request(int dsap, const char *data)
{
    hex_bytes frame = dp_frame(8, 2, 0x6D, dsap, dsap == DP_NO_SAP ? DP_NO_SAP : 62, data);
    movifb_dp_slave_receive(&slave, frame.bytes, frame.count);
    return time_until(&bench.has_sent);
}

static const movifb_dp_module module = MOVIFB_DP_MODULE("One word", 0xF0);

static int start_slave(void **state)
{
    static uint16_t memory[MOVIFB_DP_MEMORY_WORDS(2, 1, 0)];
    static const movifb_dp_slave_config config = {.port = &port,
                                                  .drive = &drive,
                                                  .memory = memory,
                                                  .memory_words = MOVIFB_COUNT(memory),
                                                  .ident = 0xABCD,
                                                  .address = 8,
                                                  .modules = &module,
                                                  .module_count = 1,
                                                  .max_output_bytes = 2,
                                                  .max_input_bytes = 2,
                                                  .max_cfg_bytes = 1,
                                                  .bits_per_second = 9600};
    (void)state;
    bench = (struct bench){.poll = poll_slave};
    assert_int_equal(movifb_dp_slave_init(&slave, &config), MOVIFB_OK);
    return 0;
}

static void the_longest_dp_watchdog_is_650_25_s(void **state)
{
    (void)state;
    request(DP_SET_PRM, "88 FF FF 0B ABCD 00");
    request(DP_CHK_CFG, "F0");
    uint64_t reply_us = request(DP_NO_SAP, "0001");
    assert_int_equal(reply_us + time_until(&bench.is_lost), 650250000);
}

static void the_longest_min_tsdr_is_26_6_ms(void **state)
{
    (void)state;
    request(DP_SET_PRM, "80 01 01 FF ABCD 00");
    /* 255 bits at 9600 bit/s take 26562.5 us. */
    assert_in_range(request(DP_CHK_CFG, "F0"), 26563, 26565);
}

static movifb_dfe11b card;

static uint32_t poll_card(void)
{
    return movifb_dfe11b_poll(&card);
}

static uint64_t modbus_timeout_us(const movifb_drive *served)
{
    static movifb_dfe11b_config config = {.port = &port};
    static const uint8_t write_word_4[] = {0, 1, 0, 0, 0, 9, 0, 0x10, 0, 4, 0, 1, 2, 0, 6};
    bench = (struct bench){.poll = poll_card};
    config.drive = served;
    assert_int_equal(movifb_dfe11b_init(&card, &config), MOVIFB_OK);
    uint8_t connection = movifb_modbus_server_open(&card.slave.server);
    movifb_dfe11b_receive(&card, connection, write_word_4, sizeof write_word_4);
    return time_until(&bench.is_lost);
}

static void the_modbus_timeout_is_500_ms_or_p819(void **state)
{
    static const movifb_drive without_p819 = {
        .set_outputs = set_outputs, .get_inputs = get_inputs, .on_event = on_event};
    (void)state;
    assert_int_equal(modbus_timeout_us(&without_p819), 500000);
    assert_int_equal(modbus_timeout_us(&drive), 649000000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(inhibit_time_ffff_is_6_5535_s, start_node),
        cmocka_unit_test_setup(emcy_inhibit_time_ffff_is_6_5535_s, start_node),
        cmocka_unit_test_setup(event_timer_ffff_is_65_535_s, start_node),
        cmocka_unit_test_setup(rpdo_deadline_ffff_is_65_535_s, start_node),
        cmocka_unit_test_setup(heartbeat_ffff_is_65_535_s, start_node),
        cmocka_unit_test_setup(consumer_time_ffff_is_65_535_s, start_node),
        cmocka_unit_test_setup(the_longest_life_time_outlasts_three_wraps, start_node),
        cmocka_unit_test_setup(the_longest_dp_watchdog_is_650_25_s, start_slave),
        cmocka_unit_test_setup(the_longest_min_tsdr_is_26_6_ms, start_slave),
        cmocka_unit_test(the_modbus_timeout_is_500_ms_or_p819),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
