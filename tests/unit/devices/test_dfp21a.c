/* The DFP21A, against its manual and our rulings. */
#include <stdio.h>
#include <string.h>

#include "dp_master.h"
#include "fake_drive.h"
#include "text_file.h"

#include "movifb/devices/dfp21a.h"

#define PRM_START   "B8 1E 01 00 6003 00"
#define PRM         PRM_START "000000 06 81 0000 01 01"
#define PRM_EXT     PRM_START "000000 06 81 0000 01 00"
#define WATCHDOG_US 300000
#define READY       "00 0C 00 02 6003"
#define INPUTS      "0407 05DC 0123"
#define RUN         "0006 05DC 0000"
#define WRITE_RAMP  "7200 2116 000009C4"

enum {
    P090 = 8451,
    P091,
    P092,
    P093,
    P094,
    P095,
    P096,
    P097,
    P098,
    P099,
    P819 = 8606,
    STATUS_WORD = 8310
};

static fake_port port;
static fake_drive drive;
static movifb_dfp21a card;
static dp_master master;

static uint32_t poll_card(void *device)
{
    return movifb_dfp21a_poll(device);
}

static void set_reply_delay(void *user, uint8_t bits)
{
    (void)user, (void)bits;
}

static movifb_result init_card(movifb_dfp21a_config config)
{
    fake_port_init(&port);
    port.port.set_reply_delay = set_reply_delay;
    fake_drive_init(&drive);
    fake_drive_set_inputs(&drive, INPUTS);
    master = (dp_master){.port = &port,
                         .slave = &card.slave,
                         .poll = poll_card,
                         .device = &card,
                         .address = 2,
                         .station = config.address};
    config.port = &port.port;
    config.drive = &drive.drive;
    return movifb_dfp21a_init(DIRTY(card), &config);
}

static void start(const char *prm, const char *cfg)
{
    assert_int_equal(init_card((movifb_dfp21a_config){.address = 8, .bits_per_second = 1500000}),
                     MOVIFB_OK);
    dp_set_up(&master, prm, cfg);
}

static uint32_t read_parameter(uint16_t index)
{
    movifb_access access = {.index = index, .service = MOVIFB_READ};
    assert_int_equal(movifb_drive_access(&card.parameters, &access), MOVIFB_OK);
    return access.value;
}

/* With "Param + 1 PD". A reply shows the work of the cycle before, so this runs two. */
#define channel(request, reply)                                                                    \
    (dp_exchange(&master, request "0006", "xx*8 0407"),                                            \
     dp_exchange(&master, request "0006", reply "0407"))

static void takes_the_ten_modules_and_universal_configurations(void **state)
{
    (void)state;
    static const struct {
        const char *cfg;
        bool has_channel;
        unsigned words;
    } cases[] = {
        {"F0", false, 1},     {"F1", false, 2},    {"F2", false, 3},   {"00 F5", false, 6},
        {"00 F9", false, 10}, {"F3 F0", true, 1},  {"F3 F1", true, 2}, {"F3 F2", true, 3},
        {"F3 F5", true, 6},   {"F3 F9", true, 10}, {"F3", false, 4},   {"70", false, 1},
        {"00 B1", false, 1},  {"B7 BF", true, 8},  {"B7 70", true, 1}, {"F3 F3", true, 4},
    };
    FOR_EACH (i, cases) {
        char outputs[32];
        char inputs[32];
        const char *request = cases[i].has_channel ? "00*8" : "";
        (void)snprintf(outputs, sizeof outputs, "%s 01 22*%u", request, 2 * cases[i].words - 1);
        (void)snprintf(inputs, sizeof inputs, "%s 02 33*%u", request, 2 * cases[i].words - 1);
        start(PRM, cases[i].cfg);
        fake_drive_set_inputs(&drive, "02 33*19");
        dp_expect_diag(&master, READY);
        dp_request(&master, DP_GET_CFG, "", cases[i].cfg);
        dp_exchange(&master, outputs, inputs);
        assert_words(drive.outputs, drive.output_count, outputs + strlen(request));
        assert_int_equal(read_parameter(P090), cases[i].words);
    }
}

static void refuses_other_configurations(void **state)
{
    (void)state;
    static const char *const cases[] = {
        "",   "00", "00 00", "F3 00", "FA",    "F3 FA", "F2 F2", "73 F2",    "71",      "31",
        "B2", "E2", "D2",    "E3 F2", "F3 E2", "01 F2", "80 F2", "C0 C2 C2", "00 F3 F2"};
    FOR_EACH (i, cases) {
        start(PRM, "F2");
        dp_set_up(&master, PRM, cases[i]);
        dp_expect_diag(&master, "06 05 00 FF 6003");
        assert_int_equal(read_parameter(P090), 0);
        assert_int_equal(movifb_dfp21a_get_leds(&card).bus_fault, MOVIFB_LED_FLASHING);
    }
}

static void judges_the_user_bytes(void **state)
{
    (void)state;
    static const char *const good[] = {PRM_START, PRM, PRM_EXT,
                                       PRM_START "440100 06 81 0000 01 01"};
    static const char *const bad[] = {
        PRM_START "00",
        PRM_START "000000",
        PRM_START "000000 06 81 0000 01",
        PRM "00",
        PRM_START "800000 06 81 0000 01 01",
        PRM_START "000400 06 81 0000 01 01",
        PRM_START "000000 06 81 0000 00 01",
        PRM_START "000000 06 81 0000 01 02",
    };
    FOR_EACH (i, good) {
        start(good[i], "F2");
        dp_expect_diag(&master, READY);
    }
    FOR_EACH (i, bad) {
        start(bad[i], "F2");
        dp_expect_diag(&master, "42 05 00 FF 6003");
        dp_request(&master, DP_SET_SLAVE_ADD, "09 6003 00", "RS");
    }
}

static void runs_a_service_when_the_handshake_toggles(void **state)
{
    (void)state;
    start(PRM, "F3 F0");
    channel("3200 2116 000009C4", "3200 2116 000009C4");
    assert_int_equal(drive.stores, 0);
    drive.store_result = MOVIFB_PENDING;
    channel(WRITE_RAMP, "3200 2116 000009C4");
    assert_true(movifb_access_complete(&drive.held, MOVIFB_OK));
    channel(WRITE_RAMP, WRITE_RAMP);
    channel("0100 2116 00000000", "0100 2116 000009C4");
    channel("7200 206C 00000001", "F200 206C 08000012");
    channel("0101 2135 00000000", "8101 2135 05050000");
}

static void ends_a_slow_service_at_its_limit(void **state)
{
    (void)state;
    start("80 00 00 00 6003 00", "F3 F0");
    drive.access_result = MOVIFB_PENDING;
    channel("4100 206C 00000000", "0100 206C 00000000");
    dp_wait_us(&master, 1000000);
    dp_exchange(&master, "4100 206C 00000000 0006", "C100 206C 05020000 0407");
}

static void a_write_runs_once_across_retries_clear_and_a_reconnect(void **state)
{
    (void)state;
    start(PRM, "F3 F0");
    dp_exchange(&master, WRITE_RAMP "0006", "00*8 0407");
    dp_retry(&master, "00*8 0407");
    channel(WRITE_RAMP, WRITE_RAMP);

    dp_broadcast(&master, "02 00");
    dp_exchange(&master, "00*10", WRITE_RAMP "0407");
    dp_broadcast(&master, "00 00");
    channel(WRITE_RAMP, WRITE_RAMP);
    dp_exchange(&master, "", WRITE_RAMP "0407");
    channel(WRITE_RAMP, WRITE_RAMP);

    dp_wait_us(&master, WATCHDOG_US);
    master.control = 0;
    dp_expect_diag(&master, "02 05 00 FF 6003");
    dp_set_up(&master, PRM, "F3 F0");
    channel("0000 0000 00000000", WRITE_RAMP); /* a stopped master, before its next Clear */
    channel(WRITE_RAMP, WRITE_RAMP);

    dp_set_up(&master, PRM, "F2");
    dp_exchange(&master, RUN, INPUTS);
    dp_set_up(&master, PRM, "F3 F0");
    channel(WRITE_RAMP, WRITE_RAMP);
    assert_int_equal(drive.stores, 1);
    assert_int_equal(drive.values.ramp_ms, 2500);
}

static void zeros_outside_clear_are_a_request(void **state)
{
    (void)state;
    start(PRM, "F3 F0");
    channel(WRITE_RAMP, WRITE_RAMP);
    channel("0000 0000 00000000", "0000 0000 00000000");
    channel(WRITE_RAMP, WRITE_RAMP);
    assert_int_equal(drive.stores, 2);
}

static void shows_the_bus_in_p090_to_p099(void **state)
{
    (void)state;
    static const uint32_t values[] = {3,      1,      1500000, 8,      0x0006,
                                      0x05DC, 0x0042, 0x0407,  0x05DC, 0x0123};
    start(PRM, "F3 F2");
    dp_exchange(&master, "00*8 0006 05DC 0042", "00*8 " INPUTS);
    FOR_EACH (i, values) {
        assert_int_equal(read_parameter((uint16_t)(P090 + i)), values[i]);
    }
    dp_set_up(&master, PRM, "F3 F0");
    channel("7200 2103 00000005", "F200 2103 08000012");
    assert_int_equal(read_parameter(P095), 0);
    assert_int_equal(read_parameter(P098), 0);
}

static void p819_shows_the_watchdog_but_does_not_set_it(void **state)
{
    (void)state;
    start(PRM, "F3 F0");
    channel("4100 219E 00000000", "4100 219E 0000012C");
    channel("3200 219E 00002710", "3200 219E 00002710");
    assert_int_equal(read_parameter(P819), 10000);
    fake_drive_forget(&drive);
    dp_wait_us(&master, WATCHDOG_US);
    expect_drive(&drive, "0000, lost");
    dp_set_up(&master, PRM, "F3 F0");
    assert_int_equal(read_parameter(P819), 300);
}

static void p819_stays_within_its_limit_under_the_longest_watchdog(void **state)
{
    (void)state;
    start("B8 FF FE 00 6003 00", "F2");
    assert_int_equal(read_parameter(P819), 647700);
    start("B8 FF FF 00 6003 00", "F2");
    assert_int_equal(card.slave.status.watchdog_ms, 650250);
    assert_int_equal(read_parameter(P819), 650000);
}

static void p831_holds_the_outputs_on_a_lost_bus_only(void **state)
{
    (void)state;
    for (uint8_t reaction = 0; reaction <= 7; reaction++) {
        start(PRM, "F3 F2");
        drive.values.reaction = reaction;
        dp_exchange(&master, "00*8 " RUN, "00*8 " INPUTS);
        expect_drive(&drive, "online, " RUN);
        dp_wait_us(&master, WATCHDOG_US);
        expect_drive(&drive, reaction <= 1 ? "lost" : "0000 0000 0000, lost");
        assert_int_equal(read_parameter(P095), reaction <= 1 ? 0x05DC : 0);

        dp_set_up(&master, PRM, "F0");
        dp_broadcast(&master, "02 00");
        expect_drive(&drive, "0000 0000 0000, clear");
    }
}

static void announces_a_fault_coming_and_going_if_asked_to(void **state)
{
    (void)state;
    start(PRM, "F0");
    fake_drive_set_inputs(&drive, "0B20");
    dp_poll(&master);
    dp_exchange(&master, "0000", "0B20");
    dp_expect_diag(&master, READY);

    dp_set_up(&master, PRM_EXT, "F0");
    dp_exchange(&master, "0000", "DH 0B20");
    dp_expect_diag(&master, "08 0C 00 02 6003 02 0B");
    fake_drive_set_inputs(&drive, "0206");
    dp_exchange(&master, "0040", "0B20");
    dp_exchange(&master, "0000", "DH 0206");
    dp_expect_diag(&master, READY);
    dp_exchange(&master, "0000", "0206");
}

static void prefers_the_status_word_parameter_to_the_first_input(void **state)
{
    (void)state;
    static const movifb_param status = {STATUS_WORD, .type = MOVIFB_U16, .flags = MOVIFB_CONSTANT,
                                        .initial = 0x0720};
    start(PRM_EXT, "F0");
    drive.params.entries = &status;
    drive.params.count = 1;
    dp_poll(&master);
    dp_expect_diag(&master, "08 0C 00 02 6003 02 07");
}

static void expect_leds(movifb_led run, movifb_led bus_fault)
{
    assert_int_equal(movifb_dfp21a_get_leds(&card).run, run);
    assert_int_equal(movifb_dfp21a_get_leds(&card).bus_fault, bus_fault);
}

static void shows_its_state_on_the_leds(void **state)
{
    (void)state;
    assert_int_equal(init_card((movifb_dfp21a_config){.address = 126}), MOVIFB_ERR_ADDRESS);
    expect_leds(MOVIFB_LED_FLASHING, MOVIFB_LED_ON);
    assert_int_equal(init_card((movifb_dfp21a_config){.address = 125}), MOVIFB_OK);
    expect_leds(MOVIFB_LED_ON, MOVIFB_LED_ON);
    hex_bytes to_another = hex("10 08 02 49 53 16");
    movifb_dfp21a_receive(&card, to_another.bytes, to_another.count);
    dp_poll(&master);
    expect_leds(MOVIFB_LED_ON, MOVIFB_LED_FLASHING);
    dp_set_up(&master, PRM, "F2");
    expect_leds(MOVIFB_LED_ON, MOVIFB_LED_OFF);
    dp_wait_us(&master, WATCHDOG_US);
    expect_leds(MOVIFB_LED_ON, MOVIFB_LED_ON);
}

static void refuses_a_bad_configuration_at_init(void **state)
{
    (void)state;
    assert_int_equal(
        init_card((movifb_dfp21a_config){.is_dfp11a = true, .bits_per_second = 3000000}),
        MOVIFB_ERR_SETTING);
    assert_int_equal(movifb_dfp21a_init(&card, &(movifb_dfp21a_config){.port = &port.port}),
                     MOVIFB_ERR_DRIVE);
    assert_int_equal(movifb_dfp21a_init(&card, &(movifb_dfp21a_config){.drive = &drive.drive}),
                     MOVIFB_ERR_PORT);
}

static void has_an_identity_for_each_preset(void **state)
{
    (void)state;
    static const struct {
        movifb_dfp21a_config config;
        const char *diag, *model, *last_rate;
    } cases[] = {
        {{.address = 8}, "02 05 00 FF 6003", "DFP21A\"", "12M=800\n\n"},
        {{.ident = 0x1234}, "02 05 00 FF 1234", "DFP21A\"", "12M=800\n\n"},
        {{.is_dfp11a = true}, "02 05 00 FF 6000", "DFP11A\"", "1.5M=150\n\n"},
        {{.is_dfp11a = true, .max_bits_per_second = 6000000},
         "02 05 00 FF 6000",
         "DFP11A\"",
         "1.5M=150\n\n"},
        {{.is_dfp11a = true, .max_bits_per_second = 19200},
         "02 05 00 FF 6000",
         "DFP11A\"",
         "19.2=60\n\n"},
    };
    static text_file file;
    FOR_EACH (i, cases) {
        assert_int_equal(init_card(cases[i].config), MOVIFB_OK);
        dp_expect_diag(&master, cases[i].diag);
        dp_request(&master, DP_GET_CFG, "", "F2");
        assert_int_equal(movifb_dfp21a_write_gsd(&card, text_file_open(&file)), MOVIFB_OK);
        assert_non_null(strstr(file.chars, cases[i].model));
        assert_non_null(strstr(file.chars, cases[i].last_rate));
        expect_lines(&file, "Max_Diag_Data_Len=8");
        expect_lines(&file, "User_Prm_Data=0x00,0x00,0x00,0x06,0x81,0x00,0x00,0x01,0x01");
        expect_lines(&file, "Text(0)=\"on\"\nText(1)=\"off\"");
        expect_lines(&file, "Ext_User_Prm_Data_Ref(8)=1");
        expect_lines(&file, "Module=\"Param + 10 PD\" 0xF3,0xF9\n10\nEndModule");
    }
}

static void p819_has_its_default_until_a_master_sets_the_watchdog(void **state)
{
    (void)state;
    assert_int_equal(init_card((movifb_dfp21a_config){.address = 8}), MOVIFB_OK);
    poll_card(&card);
    assert_int_equal(read_parameter(P819), 500);
}

static void the_gsd_file_offers_the_manuals_ten_modules(void **state)
{
    (void)state;
    static text_file file;
    start(PRM, "F2");
    assert_int_equal(movifb_dfp21a_write_gsd(&card, text_file_open(&file)), MOVIFB_OK);
    expect_lines(&file, "Module=\"1 PD\" 0xF0");
    expect_lines(&file, "Module=\"2 PD\" 0xF1");
    expect_lines(&file, "Module=\"3 PD\" 0xF2");
    expect_lines(&file, "Module=\"6 PD\" 0x00,0xF5");
    expect_lines(&file, "Module=\"10 PD\" 0x00,0xF9");
    expect_lines(&file, "Module=\"Param + 1 PD\" 0xF3,0xF0");
    expect_lines(&file, "Module=\"Param + 2 PD\" 0xF3,0xF1");
    expect_lines(&file, "Module=\"Param + 3 PD\" 0xF3,0xF2");
    expect_lines(&file, "Module=\"Param + 6 PD\" 0xF3,0xF5");
    expect_lines(&file, "Module=\"Param + 10 PD\" 0xF3,0xF9");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(takes_the_ten_modules_and_universal_configurations),
        cmocka_unit_test(refuses_other_configurations),
        cmocka_unit_test(judges_the_user_bytes),
        cmocka_unit_test(runs_a_service_when_the_handshake_toggles),
        cmocka_unit_test(ends_a_slow_service_at_its_limit),
        cmocka_unit_test(a_write_runs_once_across_retries_clear_and_a_reconnect),
        cmocka_unit_test(zeros_outside_clear_are_a_request),
        cmocka_unit_test(shows_the_bus_in_p090_to_p099),
        cmocka_unit_test(p819_shows_the_watchdog_but_does_not_set_it),
        cmocka_unit_test(p819_stays_within_its_limit_under_the_longest_watchdog),
        cmocka_unit_test(p831_holds_the_outputs_on_a_lost_bus_only),
        cmocka_unit_test(announces_a_fault_coming_and_going_if_asked_to),
        cmocka_unit_test(prefers_the_status_word_parameter_to_the_first_input),
        cmocka_unit_test(shows_its_state_on_the_leds),
        cmocka_unit_test(refuses_a_bad_configuration_at_init),
        cmocka_unit_test(has_an_identity_for_each_preset),
        cmocka_unit_test(p819_has_its_default_until_a_master_sets_the_watchdog),
        cmocka_unit_test(the_gsd_file_offers_the_manuals_ten_modules),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
