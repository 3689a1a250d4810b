/* The five devices, each started and run as its manual says. */
#include "rig.h"

#include <string.h>

enum {
    MS1 = 51,
    SLAVE_DIAG = 60,
    SET_PRM = 61,
    CHK_CFG = 62
};

static void runs_a_dfe11b(void)
{
    static movifb_dfe11b card;
    static const movifb_modbus_object objects[] = {{.id = 0, .text = "V"}};
    static movifb_dfe11b_config config = {.port = &rig_port,
                                          .drive = &rig_drive,
                                          .identity = {.objects = objects, .count = 1},
                                          .any_unit = true,
                                          .address_switch = 9,
                                          .mac = {0, 0x0F, 0x69, 1, 2, 3},
                                          .storage = &rig_storage};
    movifb_ip_settings settings;
    rig_reset();
    CHECK_OK(movifb_dfe11b_init(&card, &config));
    const movifb_addressing addressing = movifb_dfe11b_get_address(&card, &settings);
    CHECK(addressing == MOVIFB_ADDRESS_STATIC && settings.address == 0xC0A80A09);
    CHECK(settings.mask == 0xFFFFFF00 && settings.gateway == 0);
    const movifb_dfe11b_network network = {
        .settings = settings, .bits_per_second = 100000000, .has_failed = false};
    movifb_dfe11b_report(&card, &network);
    const movifb_dfe11b_leds leds = movifb_dfe11b_get_leds(&card);
    CHECK(leds.green == MOVIFB_LED_ON && leds.yellow == MOVIFB_LED_OFF &&
          leds.red == MOVIFB_LED_OFF);
    CHECK(read_parameter(&card.parameters, 8997) == 0x69010203);

    for (int i = 0; i < MOVIFB_DFE11B_CONNECTIONS; i++) {
        CHECK(movifb_modbus_server_open(&card.slave.server) == i);
    }
    movifb_dfe11b_receive(&card, 0,
                          BYTES("0001 0000 0013 07 17 0200 0004 0200 0004 08 3100206C00000000"));
    CHECK_BYTES(rig.sent, rig.sent_count, "0001 0000 000B 07 17 08 3100206C319141CF");
    movifb_dfe11b_receive(&card, 0, BYTES("0002 0000 0009 FF 10 000D 0001 02 1234"));
    CHECK(rig.outputs[MOVIFB_DFE11B_WORDS - 1] == 0x1234 && movifb_dfe11b_poll(&card) <= 500000);

    config.address_switch = 255;
    CHECK_OK(movifb_dfe11b_init(&card, &config));
    CHECK(movifb_dfe11b_get_address(&card, &settings) == MOVIFB_ADDRESS_INVALID);
    config.dhcp_switch = true;
    CHECK_OK(movifb_dfe11b_init(&card, &config));
    CHECK(movifb_dfe11b_get_address(&card, &settings) == MOVIFB_ADDRESS_DHCP);
}

static movifb_dfp21a dfp21a;
static movifb_xfp11a xfp11a;
static movifb_mw500 mw500;
static const movifb_dpv1_im0 im0 = {.manufacturer = 0x0102};

static void step_dfp21a(const uint8_t *bytes, size_t count)
{
    movifb_dfp21a_receive(&dfp21a, bytes, count);
    movifb_dfp21a_poll(&dfp21a);
}

static void step_xfp11a(const uint8_t *bytes, size_t count)
{
    movifb_xfp11a_receive(&xfp11a, bytes, count);
    movifb_xfp11a_poll(&xfp11a);
}

static void step_mw500(const uint8_t *bytes, size_t count)
{
    movifb_mw500_receive(&mw500, bytes, count);
    movifb_mw500_poll(&mw500);
}

static void check_im0(void)
{
    dp_request(MS1, "5F 00 FF 04 08 00 FDE8");
    dp_request(MS1, "");
    dp_request(MS1, "5E 00 FF 44");
    dp_request(MS1, "");
    CHECK_BYTES(rig.reply + 19, 2, "0102");
}

static void runs_a_dfp21a(void)
{
    static movifb_dfp21a_config config = {.port = &rig_port,
                                          .drive = &rig_drive,
                                          .address = 8,
                                          .is_dfp11a = true,
                                          .bits_per_second = 0,
                                          .max_bits_per_second = 500000};
    rig_reset();
    rig.dp_step = step_dfp21a;
    CHECK_OK(movifb_dfp21a_init(&dfp21a, &config));
    CHECK_DP(SLAVE_DIAG, "", "08 02 05 00 FF 6000");
    CHECK_DP(SET_PRM, "88 0A 01 0B 6000 00", "E5");
    CHECK_DP(CHK_CFG, "F3 F1", "E5");
    dp_request(DATA_EXCHANGE, "7100206C00000000 0006 05DC");
    CHECK_DP(DATA_EXCHANGE, "7100206C00000000 0006 05DC", "08 7100206C319141CF 0000 0000");
    CHECK(rig.outputs[1] == 1500 && dfp21a.slave.status.owner == 2);
    CHECK(read_parameter(&dfp21a.parameters, 8451) == 2);
    const movifb_sew_leds leds = movifb_dfp21a_get_leds(&dfp21a);
    CHECK(leds.run == MOVIFB_LED_ON && leds.bus_fault == MOVIFB_LED_OFF);

    config.ident = 0x1234;
    CHECK_OK(movifb_dfp21a_init(&dfp21a, &config));
    CHECK_OK(movifb_dfp21a_write_gsd(&dfp21a, &rig_writer));
    CHECK(has_written("0x1234"));
    config.address = 126;
    CHECK(movifb_dfp21a_init(&dfp21a, &config) == MOVIFB_ERR_ADDRESS);
    const movifb_led run = movifb_dfp21a_get_leds(&dfp21a).run;
    CHECK(run == MOVIFB_LED_FLASHING);
}

static void runs_an_xfp11a(void)
{
    static const movifb_xfp11a_config config = {.port = &rig_port,
                                                .drive = &rig_drive,
                                                .address = 8,
                                                .ident = 0x1234,
                                                .im0 = &im0,
                                                .bits_per_second = 0,
                                                .max_bits_per_second = 500000};
    rig_reset();
    rig.dp_step = step_xfp11a;
    CHECK_OK(movifb_xfp11a_init(&xfp11a, &config));
    CHECK_OK(movifb_xfp11a_write_gsd(&xfp11a, &rig_writer));
    CHECK(has_written("0x1234"));
    CHECK_DP(SET_PRM, "88 0A 01 0B 1234 00 80 00 00 06 81 00 00 01 01", "E5");
    CHECK_DP(CHK_CFG, "00 00 C0 C1 C1", "E5");
    dp_request(DATA_EXCHANGE, "8000 05DC");
    CHECK(rig.outputs[0] == 0x8000 && xfp11a.slave.status.owner == 2);
    CHECK(read_parameter(&xfp11a.parameters, 8454) == 8);
    CHECK(movifb_xfp11a_get_leds(&xfp11a).bus_fault == MOVIFB_LED_OFF);
    check_im0();
}

static void runs_an_mw500(void)
{
    static const movifb_mw500_config config = {.port = &rig_port,
                                               .drive = &rig_drive,
                                               .storage = &rig_storage,
                                               .ident = 0x1234,
                                               .address = 8,
                                               .im0 = &im0,
                                               .bits_per_second = 0,
                                               .max_bits_per_second = 500000};
    rig_reset();
    rig.dp_step = step_mw500;
    rig.stored_index = 313; /* a lost bus is a fault */
    rig.stored_value = 5;
    CHECK_OK(movifb_mw500_init(&mw500, &config));
    CHECK_OK(movifb_mw500_write_gsd(&mw500, &rig_writer));
    CHECK(has_written("0x1234"));
    CHECK_DP(SET_PRM, "88 0A 01 0B 1234 00 80 00 00", "E5");
    CHECK_DP(CHK_CFG, "F1", "E5");
    dp_request(DATA_EXCHANGE, "0017 1000");
    CHECK(rig.outputs[0] == 0x0017 && mw500.slave.status.owner == 2);
    check_im0();
    rig.now_us += 110000;
    movifb_mw500_poll(&mw500);
    CHECK(rig.outputs[0] == 0x0014 && read_parameter(&mw500.parameters, 49) == 239);

    CHECK_DP(SET_PRM, "88 0A 01 0B 1234 00 80 00 00", "E5");
    CHECK_DP(CHK_CFG, "F1", "E5");
    dp_request(DATA_EXCHANGE, "0017 1000");
    CHECK(rig.outputs[0] == 0x0014);
    movifb_mw500_reset(&mw500);
    dp_request(DATA_EXCHANGE, "0017 1000");
    CHECK(rig.outputs[0] == 0x0017);
    movifb_mw500_fail(&mw500);
    movifb_mw500_poll(&mw500);
    CHECK(read_parameter(&mw500.parameters, 49) == 240);
}

static movifb_ufo11a gateway;
static uint8_t stored_map[34];

static const movifb_drive *drive_at(void *drives, uint8_t address)
{
    return drives == &rig && address == 5 ? &rig_drive : NULL;
}

static bool store_map(void *user, const movifb_ufo11a_map *map)
{
    memcpy(user, map, sizeof stored_map);
    return true;
}

static void send_gateway(uint32_t id, const char *data)
{
    movifb_ufo11a_receive(&gateway, can(id, data));
    movifb_ufo11a_poll(&gateway);
}

static void start_gateway(void)
{
    static const movifb_port sbus_port = {.set_rate = rig_set_rate};
    static const movifb_canopen_identity identity = {.vendor_id = 0x77, .name = "Gate"};
    static movifb_ufo11a_map map;
    static const movifb_ufo11a_config config = {.port = &rig_port,
                                                .sbus_port = &sbus_port,
                                                .storage = &rig_storage,
                                                .map = &map,
                                                .identity = &identity,
                                                .bits_per_second = 250000,
                                                .node_id = 3,
                                                .process_words = 3,
                                                .drives = &rig,
                                                .drive_at = drive_at,
                                                .user = stored_map,
                                                .store_map = store_map};
    /* As the first release stored it: drive 5 has two words, from output 1 and input 0. */
    static const uint8_t first_release[34] = {1, 1, 5, 2, 1, 0};
    memcpy(&map, first_release, sizeof first_release);
    rig_reset();
    rig.inputs[0] = 0x0407;
    rig.stored_index = 8603; /* the SBus runs at 500 kbit/s */
    rig.stored_value = 2;
    CHECK_OK(movifb_ufo11a_init(&gateway, &config));
}

static void runs_a_ufo11a(void)
{
    start_gateway();
    CHECK_OK(movifb_ufo11a_write_eds(&gateway, &rig_writer));
    CHECK(has_written("ProductName=Gate"));
    movifb_ufo11a_poll(&gateway);
    CHECK(rig.bits_per_second == 500000 && read_parameter(&gateway.parameters, 8453) == 250000);
    send_gateway(0x603, "40 6C20 05 00000000");
    CHECK_SENT(0x583, "43 6C20 05 CF419131");
    send_gateway(0x000, "01 03");
    send_gateway(0x203, "FFFF 0600 DC05");
    send_gateway(0x080, "");
    CHECK_SENT(0x183, "0704 0000 0000");
    CHECK(rig.outputs[0] == 6 && rig.outputs[1] == 1500 &&
          gateway.node.state == MOVIFB_NMT_OPERATIONAL);
    const movifb_ufo11a_leds leds = movifb_ufo11a_get_leds(&gateway);
    CHECK(leds.comm == MOVIFB_LED_BLINKING && leds.state == MOVIFB_LED_ON &&
          leds.user == MOVIFB_LED_ON);
    CHECK(leds.guard == MOVIFB_LED_OFF && leds.bus_fault == MOVIFB_LED_OFF &&
          leds.system_fault == MOVIFB_LED_OFF);
    movifb_ufo11a_set_fault(&gateway, 25);
    movifb_ufo11a_poll(&gateway);
    CHECK(rig.outputs[0] == 0 && movifb_ufo11a_autosetup(&gateway) == MOVIFB_ERR_WRONG_STATE);
}

static void maps_a_ufo11a(void)
{
    const movifb_ufo11a_route route = {.address = 5, .words = 1, .output_word = 2, .input_word = 3};
    const movifb_ufo11a_map map = {.count = 1, .is_expert = 1, .routes = {route}};
    start_gateway();
    CHECK_OK(movifb_ufo11a_set_map(&gateway, &map));
    CHECK_BYTES(stored_map, 6, "01 01 05 01 02 03");
    CHECK_OK(movifb_ufo11a_autosetup(&gateway));
    for (int i = 0; i < 1000 && gateway.is_in_autosetup; i++) {
        rig.now_us += movifb_ufo11a_poll(&gateway);
    }
    CHECK_BYTES(stored_map, 6, "01 00 05 03 00 00");
    CHECK(gateway.map.routes[0].words == 3);
}

int main(void)
{
    runs_a_dfe11b();
    runs_a_dfp21a();
    runs_an_xfp11a();
    runs_an_mw500();
    runs_a_ufo11a();
    maps_a_ufo11a();
    return verdict();
}
