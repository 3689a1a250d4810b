/* The settings and the port's hook that keep a stop from being lost, or a master from being kept
 * out. */
#include "rig.h"

#include <movifb/core/gate.h>

enum {
    SET_PRM = 61,
    CHK_CFG = 62
};

static movifb_modbus_connection connections[1];
static uint32_t waited_us;

static uint32_t input_age_us(void *user)
{
    CHECK(user == &rig);
    return waited_us;
}

static void refuses_outputs_that_have_waited(void)
{
    static movifb_modbus_drive slave;
    const char *const run = "0001 0000 0009 FF 10 0004 0001 02 0006";
    movifb_port port = rig_port;
    port.input_age_us = input_age_us;
    const movifb_modbus_drive_config config = {.port = &port,
                                               .drive = &rig_drive,
                                               .connections = connections,
                                               .connection_count = 1,
                                               .output_words = 1,
                                               .process_address = 4};
    rig_reset();
    CHECK_OK(movifb_modbus_drive_init(&slave, &config));
    CHECK(movifb_modbus_server_open(&slave.server) == 0);
    waited_us = 3000000;
    movifb_modbus_drive_receive(&slave, 0, BYTES(run));
    CHECK_BYTES(rig.sent, rig.sent_count, "0001 0000 0003 FF 90 06");
    CHECK(rig.outputs[0] == 0);
    waited_us = 1000;
    movifb_modbus_drive_receive(&slave, 0, BYTES(run));
    CHECK(rig.outputs[0] == 6 && rig.event == MOVIFB_EVENT_ONLINE);
}

static void check_place_is_kept(movifb_modbus_server *server, int connection_count)
{
    rig.closed = NOTHING;
    for (int i = 0; i < connection_count; i++) {
        CHECK(movifb_modbus_server_open(server) == i);
    }
    CHECK(rig.closed == NOTHING);
    uint8_t master = movifb_modbus_server_open(server);
    CHECK(master < connection_count && rig.closed == master);
}

static movifb_modbus_exception refuse_all(void *user, movifb_modbus_request *request,
                                          uint16_t *words)
{
    (void)user, (void)request, (void)words;
    return MOVIFB_MODBUS_ILLEGAL_ADDRESS;
}

static void keeps_a_place_for_the_master(void)
{
    static movifb_modbus_server server;
    static movifb_modbus_drive slave;
    static movifb_dfe11b card;
    const movifb_modbus_server_config server_config = {.port = &rig_port,
                                                       .connections = connections,
                                                       .connection_count = 1,
                                                       .on_request = refuse_all,
                                                       .keeps_place_for_master = true};
    const movifb_modbus_drive_config drive_config = {.port = &rig_port,
                                                     .drive = &rig_drive,
                                                     .connections = connections,
                                                     .connection_count = 1,
                                                     .keeps_place_for_master = true};
    const movifb_dfe11b_config card_config = {
        .port = &rig_port, .drive = &rig_drive, .keeps_place_for_master = true};
    rig_reset();
    CHECK_OK(movifb_modbus_server_init(&server, &server_config));
    check_place_is_kept(&server, 1);
    CHECK_OK(movifb_modbus_drive_init(&slave, &drive_config));
    check_place_is_kept(&slave.server, 1);
    CHECK_OK(movifb_dfe11b_init(&card, &card_config));
    check_place_is_kept(&card.slave.server, MOVIFB_DFE11B_CONNECTIONS);
}

static const movifb_dp_module modules[] = {MOVIFB_DP_MODULE("1 word", 0xF0)};
static movifb_dp_slave dp_slave;

static void only_receive(const uint8_t *bytes, size_t count)
{
    movifb_dp_slave_receive(&dp_slave, bytes, count);
}

static void receive_and_poll(const uint8_t *bytes, size_t count)
{
    only_receive(bytes, count);
    movifb_dp_slave_poll(&dp_slave);
}

static void run_on_profibus(void)
{
    static uint16_t memory[MOVIFB_DP_MEMORY_WORDS(2, 1, 0)];
    static const movifb_dp_slave_config config = {.port = &rig_port,
                                                  .drive = &rig_drive,
                                                  .ident = 0x1234,
                                                  .address = 8,
                                                  .modules = modules,
                                                  .module_count = 1,
                                                  .max_output_bytes = 2,
                                                  .max_input_bytes = 2,
                                                  .max_cfg_bytes = 1,
                                                  .memory = memory,
                                                  .memory_words = MOVIFB_COUNT(memory),
                                                  .hold_outputs = true,
                                                  .holds_only_on_loss = true,
                                                  .max_unpolled_exchanges = 2};
    rig_reset();
    rig.dp_step = receive_and_poll;
    CHECK_OK(movifb_dp_slave_init(&dp_slave, &config));
    CHECK_DP(SET_PRM, "88 0A 01 0B 1234 00", "E5");
    CHECK_DP(CHK_CFG, "F0", "E5");
    CHECK_DP(DATA_EXCHANGE, "0006", "08 0000");
    CHECK(rig.outputs[0] == 6);
}

static void holds_on_a_loss_but_not_on_a_release(void)
{
    run_on_profibus();
    rig.now_us += 100001;
    movifb_dp_slave_poll(&dp_slave);
    CHECK(rig.outputs[0] == 6 && rig.event == MOVIFB_EVENT_LOST);
    run_on_profibus();
    CHECK_DP(SET_PRM, "40 00 00 00 1234 00", "E5");
    CHECK(rig.outputs[0] == 0 && rig.event == MOVIFB_EVENT_STOPPED);
}

static void leaves_data_exchange_without_polls(void)
{
    run_on_profibus();
    rig.dp_step = only_receive;
    CHECK_DP(DATA_EXCHANGE, "0000", "08 0000");
    CHECK_DP(DATA_EXCHANGE, "0000", "08 0000");
    CHECK_DP(DATA_EXCHANGE, "0000", "03");
    movifb_dp_slave_poll(&dp_slave);
    CHECK(rig.outputs[0] == 0 && dp_slave.status.state == MOVIFB_DP_WAIT_PRM);
}

int main(void)
{
    refuses_outputs_that_have_waited();
    keeps_a_place_for_the_master();
    holds_on_a_loss_but_not_on_a_release();
    leaves_data_exchange_without_polls();
    return verdict();
}
