/* The XFP11A, against its manual and our rulings. */
#include <stdio.h>
#include <string.h>

#include "dpv1_master.h"
#include "fake_drive.h"
#include "text_file.h"

#include "movifb/devices/xfp11a.h"

#define PRM_START                   "B0 00 00 00 6006 00"
#define PRM                         PRM_START "800000 06 81 0000 01 01"
#define THREE_WORDS                 "00 00 C0 C2 C2"
#define READY                       "00 04 00 02 6006"
#define INPUTS                      "8001 05DC 0000"
#define RUN                         "8000 05DC 1B58"
#define READ_HEAT                   "01 40 00 01 10 00 2643 0001"
#define HEAT                        "01 40 00 01 43 01 0203AECA"
#define READ_FIRMWARE               "01 01 00 01 10 00 25E5 001E"
#define FIRMWARE                    "01 01 00 01 43 01 08249458"
#define exchange(request, response) ds47_exchange(&master, DP_MS1, request, response)

#define LIMIT(number)                                                                              \
    {                                                                                              \
        9598, number, .type = MOVIFB_I32, .offset = 4 * ((number)-4), .flags = MOVIFB_SETTING,     \
                      .minimum = 1, .maximum = 1000000, .initial = (number)                        \
    }

static const movifb_param entries[] = {
    {8300, .type = MOVIFB_U32, .flags = MOVIFB_CONSTANT},
    LIMIT(4),
    LIMIT(5),
    LIMIT(6),
    {9701, 30, .type = MOVIFB_U32, .flags = MOVIFB_CONSTANT, .initial = 0x08249458},
    {9795, 1, .type = MOVIFB_I32, .flags = MOVIFB_CONSTANT, .initial = 33795786,
     .quantity = MOVIFB_CELSIUS, .exponent = -6},
};

static int32_t limits[3];
static fake_port port;
static fake_drive drive;
static movifb_xfp11a card;
static dp_master master, tool;

static uint32_t poll_card(void *device)
{
    return movifb_xfp11a_poll(device);
}

static movifb_result init_card(movifb_xfp11a_config config)
{
    fake_port_init(&port);
    fake_drive_init(&drive);
    fake_drive_set_inputs(&drive, INPUTS);
    drive.params.entries = entries;
    drive.params.count = MOVIFB_COUNT(entries);
    drive.params.values = limits;
    assert_int_equal(movifb_params_load(&drive.params), MOVIFB_OK);
    master = (dp_master){.port = &port,
                         .slave = &card.slave,
                         .poll = poll_card,
                         .device = &card,
                         .address = 2,
                         .station = config.address};
    tool = master;
    tool.address = 3;
    config.port = &port.port;
    config.drive = &drive.drive;
    return movifb_xfp11a_init(DIRTY(card), &config);
}

static int start(void **state)
{
    (void)state;
    assert_int_equal(init_card((movifb_xfp11a_config){.address = 4}), MOVIFB_OK);
    dp_set_up(&master, PRM, THREE_WORDS);
    return 0;
}

static void the_manuals_examples(void **state)
{
    (void)state;
    ds47_write(&master, DP_MS1, READ_HEAT, "5F 00 2F 0A");
    ds47_read(&master, DP_MS1, HEAT);
    exchange("01 40 00 01 30 00 257E 0006 43 01 00000BB8", "01 40 00 01");
    assert_true(limits[2] == 3000 && drive.stores == 0);
    exchange(READ_FIRMWARE, FIRMWARE);
    exchange("01 02 00 01 10 00 257E 0004 43 01 000186A0", "01 02 00 01");
    assert_true(limits[0] == 100000 && drive.stores == 1);
    drive.access_result = MOVIFB_ERR_UNSUPPORTED;
    exchange(READ_HEAT, "01 C0 00 01 44 01 0811");
    dp_exchange(&master, RUN, INPUTS);
    expect_drive(&drive, "online, " RUN);
}

static void every_module_and_no_other(void **state)
{
    (void)state;
    for (unsigned i = 0; i < 2 * 34; i++) {
        unsigned words = i / 2 + 1;
        char cfg[40];
        char data[40];
        (void)snprintf(cfg, sizeof cfg, "00 %s C0 %02X %02X", i % 2 ? "C0 87 87" : "00",
                       0xBF + words, 0xBF + words);
        dp_set_up(&master, PRM, cfg);
        if (words > 16 && words != 32) {
            dp_expect_diag(&master, "06 05 00 FF 6006");
            continue;
        }
        dp_expect_diag(&master, READY);
        (void)snprintf(data, sizeof data, "00*%u", 2 * words + i % 2 * 8);
        dp_send(&master, DP_NO_SAP, data);
        assert_int_equal(fake_port_take(&port, HERE).count, 9 + hex(data).count);
        assert_int_equal(drive.output_count, words);
    }
    static const char *const refused[] = {"F2", "C0 C2 C2", "00 00 C0 C2 C1",
                                          "C0 87 87 00 C0 C2 C2"};
    FOR_EACH (i, refused) {
        dp_set_up(&master, PRM, refused[i]);
        dp_expect_diag(&master, "06 05 00 FF 6006");
    }
}

static void the_cyclic_channel_has_a_subindex(void **state)
{
    (void)state;
    dp_set_up(&master, PRM, "00 C0 87 87 C0 C0 C0");
    dp_exchange(&master, "41 01 2643 00000000 8000", "00*8 8001");
    dp_exchange(&master, "41 01 2643 00000000 8000", "41 01 2643 0203AECA 8001");
}

static void a_lost_bus_stops_the_drive(void **state)
{
    (void)state;
    dp_set_up(&master, "B8 1E 01 00 6006 00 800000 06 81 0000 01 01", THREE_WORDS);
    dp_exchange(&master, RUN, INPUTS);
    assert_int_equal(movifb_xfp11a_get_leds(&card).bus_fault, MOVIFB_LED_OFF);
    exchange("01 01 00 01 10 00 219E 0000", "01 01 00 01 43 01 0000012C");
    dp_wait_us(&master, 300000);
    expect_drive(&drive, "online, " RUN ", 0000 0000 0000, lost");
    assert_int_equal(movifb_xfp11a_get_leds(&card).bus_fault, MOVIFB_LED_ON);
}

static void only_dpv0_mode_reports_a_fault_and_it_has_no_records(void **state)
{
    (void)state;
    fake_drive_set_inputs(&drive, "0020");
    dp_set_up(&master, PRM_START "800000 06 81 0000 01 00", THREE_WORDS);
    dp_expect_diag(&master, READY);
    dp_set_up(&master, PRM_START "000000 06 81 0000 01 00", THREE_WORDS);
    dp_expect_diag(&master, "08 04 00 02 6006");
    dp_request(&master, DP_MS1, DPV1_READ_47, "RS");
}

static void record_errors(void **state)
{
    (void)state;
    dpv1_job(&master, DP_MS1, "5E 00 30 F0", "DE 80 B0 00");
    dpv1_job(&master, DP_MS1, "5F 00 FF 04 0800FDE8", "DF 80 B0 00");
    dpv1_job(&master, DP_MS1, DPV1_READ_47, "DE 80 B5 00");
    ds47_write(&master, DP_MS1, "00 40 00 01 10 00 2643 0001", "DF 80 B7 00");
    ds47_write(&master, DP_MS1, "01 41 00 01 10 00 2643 0001", "DF 80 B7 00");
    ds47_write(&master, DP_MS1, "01 40 00 01 20 00 257E 0004", "DF 80 B7 00");
    ds47_write(&master, DP_MS1, "01 01 00 14 10*120", "DF 80 B7 00");
    ds47_write(&master, DP_MS1, "01 01 00 13 10*114", "5F 00 2F 76");
    dpv1_job(&master, DP_MS1, "5F 07 2F 0A" READ_HEAT, "5F 07 2F 0A");
    dpv1_job(&master, DP_MS1, "5E 09 2F 09", "DE 80 B7 00");
    dpv1_job(&master, DP_MS1, "5E 09 2F 0A", "5E 09 2F 0A" HEAT);
    dpv1_job(&master, DP_MS1, DPV1_READ_47, "DE 80 B5 00");
}

static void expect_errors(const char *rest, unsigned movilink, unsigned profidrive)
{
    char request[80];
    char response[80];
    (void)snprintf(request, sizeof request, "01 40 00 01 20 %s", rest);
    (void)snprintf(response, sizeof response, "01 C0 00 01 44 01 %04X", movilink);
    exchange(request, response);
    (void)snprintf(request, sizeof request, "01 02 00 01 10 %s", rest);
    (void)snprintf(response, sizeof response, "01 82 00 01 44 01 %04X", profidrive);
    exchange(request, response);
}

static void refused_requests_under_both_ids(void **state)
{
    (void)state;
    expect_errors("00 0001 0000 43 01 00000001", 0x0810, 0x00);
    expect_errors("00 257E 0007 43 01 00000001", 0x0810, 0x03);
    expect_errors("00 257E 0104 43 01 00000001", 0x0810, 0x03);
    expect_errors("00 2643 0002 43 01 00000001", 0x0810, 0x03);
    expect_errors("00 206C 0001 43 01 00000001", 0x0810, 0x04); /* the drive's plain parameter */
    expect_errors("00 206C 0100 43 01 00000001", 0x0810, 0x04);
    expect_errors("00 219E 0001 43 01 00000001", 0x0810, 0x04); /* and the card's */
    expect_errors("00 2643 0001 43 01 00000001", 0x0812, 0x01);
    expect_errors("00 257E 0004 43 01 000F4241", 0x0815, 0x02);
    expect_errors("02 257E 0004 43 02 00000001 00000000", 0x0816, 0x02);
    expect_errors("00 257E 0004 42 01 0001", 0x0505, 0x05);
    expect_errors("76 257E 0004 43 01 00000001", 0x0505, 0x16);
    expect_errors("00 257E 0004 77 01 00000001", 0x0505, 0x17);
    expect_errors("02 257E 0004 43 01 00000001", 0x0505, 0x18);
    exchange("01 40 01 01 10 00 2643 0001", "01 C0 01 01 44 01 0811");
    exchange("01 02 01 01 10 00 257E 0004 43 01 000186A0", "01 82 01 01 44 01 0019");
    exchange("01 40 00 01 10 3B 257E 0004", "01 C0 00 01 44 01 0015");
    exchange("01 01 00 01 10 75 257E 0004", "01 81 00 01 44 01 0015");
    assert_int_equal(drive.changes, 0);
}

static void the_drives_refusals_under_both_ids(void **state)
{
    (void)state;
    static const unsigned cases[][3] = {
        {MOVIFB_ERR_LOCKED, 0x0813, 0x93},        {MOVIFB_ERR_INTERNAL, 0x0818, 0x98},
        {MOVIFB_ERR_PROTECTED, 0x081B, 0x9B},     {MOVIFB_ERR_NEEDS_INHIBIT, 0x081C, 0x11},
        {MOVIFB_ERR_INVALID_VALUE, 0x081D, 0x14}, {MOVIFB_ERR_NOT_STORED, 0x081F, 0x9F},
        {MOVIFB_ERR_WRONG_STATE, 0x0820, 0x11},   {MOVIFB_ERR_BUSY, 0x0602, 0x80},
        {MOVIFB_ERR_TIMEOUT, 0x0502, 0x80},
    };
    FOR_EACH (i, cases) {
        drive.access_result = (movifb_result)cases[i][0];
        expect_errors("00 257E 0004 43 01 00000001", cases[i][1], cases[i][2]);
    }
    drive.access_result = MOVIFB_ERR_VENDOR;
    for (unsigned code = 0x10; code <= 0x24; code++) {
        drive.vendor_code = 0x08000000 + code;
        expect_errors("00 257E 0004 43 01 00000001", 0x0800 + code, 0x80 + code);
    }
}

static void the_attribute_is_the_movilink_service(void **state)
{
    (void)state;
    exchange("01 40 00 01 00 00 0000 0000", "01 40 00 01");
    exchange("01 40 00 02 00 00 0000 0000 10 00 2643 0001", "01 40 00 02 40 00 43 01 0203AECA");
    exchange(
        "01 40 00 05 40 00 257E 0004 50 00 257E 0004 60 00 257E 0004 70 00 2643 0001 80 00 257E "
        "0004",
        "01 40 00 05 43 01 00000001 43 01 000F4240 43 01 00000004 43 01 000011FA 43 01 25E50023");
    exchange("01 40 00 02 90 00 257E 0004 11 00 257E 0004", "01 C0 00 02 44 01 0505 44 01 0505");
}

static void reads_and_writes_mix_and_the_good_ones_are_carried_out(void **state)
{
    (void)state;
    exchange("01 40 00 03 20 00 2643 0001 30 02 257E 0005 10 03 257E 0004 43 01 00000001 43 02 "
             "00000050 00000060",
             "01 C0 00 03 44 01 0812 40 00 43 03 00000004 00000050 00000060");
}

static void three_connections_wait_apart_while_cyclic_data_flow(void **state)
{
    (void)state;
    dpv1_connect(&tool, 48);
    dpv1_connect(&tool, 47);
    dp_request(&tool, DP_RESOURCE_MANAGER, DPV1_INITIATE_1S, "RS");
    drive.access_result = MOVIFB_PENDING;
    ds47_write(&tool, 48, READ_HEAT, "5F 00 2F 0A");
    drive.access_result = MOVIFB_OK;
    ds47_write(&tool, 47, READ_FIRMWARE, "5F 00 2F 0A");
    ds47_write(&tool, 48, READ_FIRMWARE, "DF 80 B5 00");
    dpv1_job(&tool, 48, DPV1_READ_47, "DE 80 B5 00");
    dpv1_job(&master, DP_MS1, DPV1_READ_47, "DE 80 B5 00");
    dp_exchange(&master, RUN, INPUTS);
    expect_drive(&drive, "online, " RUN);
    assert_true(fake_drive_finish(&drive));
    dp_poll(&master);
    ds47_read(&tool, 48, HEAT);
    ds47_read(&tool, 47, FIRMWARE);
}

static void a_vanished_master_leaves_nothing_behind(void **state)
{
    (void)state;
    dpv1_connect(&tool, 48);
    ds47_write(&tool, 48, READ_HEAT, "5F 00 2F 0A");
    drive.access_result = MOVIFB_PENDING;
    ds47_write(&master, DP_MS1, READ_HEAT, "5F 00 2F 0A");
    dp_wait_us(&master, 2000000);
    ds47_read(&master, DP_MS1, "01 C0 00 01 44 01 0502");
    dpv1_connect(&master, 48);
    dpv1_job(&master, 48, DPV1_READ_47, "DE 80 B5 00");
}

static void the_identity_can_be_replaced(void **state)
{
    (void)state;
    static const movifb_dpv1_im0 im0 = {.manufacturer = 0x010A};
    static const movifb_dpv1_im0 bad_im0 = {.serial_number = "\n"};
    assert_int_equal(init_card((movifb_xfp11a_config){.address = 126}), MOVIFB_ERR_ADDRESS);
    assert_int_equal(movifb_xfp11a_get_leds(&card).run, MOVIFB_LED_FLASHING);
    assert_int_equal(init_card((movifb_xfp11a_config){.im0 = &bad_im0}), MOVIFB_ERR_IDENTITY);
    assert_int_equal(init_card((movifb_xfp11a_config){.ident = 0x1234, .im0 = &im0}), MOVIFB_OK);
    movifb_xfp11a_receive(&card, hex("10 00 02 49 4B 16").bytes, 6);
    expect_sent(&port, 0, "10 02 00 00 02 16");
    dp_expect_diag(&master, "02 05 00 FF 1234");
    dp_request(&master, DP_GET_CFG, "", THREE_WORDS);
    dpv1_connect(&tool, 48);
    dpv1_job(&tool, 48, "5F 00 FF 04 0800FDE8", "5F 00 FF 04");
    dpv1_job(&tool, 48, "5E 00 FF F0",
             "5E 00 FF 44 0800FDE8 00*10 010A 20*36 0000 56 00*9 0101 0000");
}

static void the_gsd_file(void **state)
{
    (void)state;
    static text_file file;
    assert_int_equal(movifb_xfp11a_write_gsd(&card, text_file_open(&file)), MOVIFB_OK);
    expect_lines(&file, "Ident_Number=0x6006");
    expect_lines(&file, "Max_Diag_Data_Len=6");
    expect_lines(&file, "Ident_Maintenance_supp=0\nC1_Read_Write_supp=1\nC1_Max_Data_Len=240");
    expect_lines(&file, "C2_Max_Data_Len=240\nC2_Response_Timeout=100\nC2_Max_Count_Channels=2");
    expect_lines(&file, "User_Prm_Data=0x80,0x00,0x00,0x06,0x81,0x00,0x00,0x01,0x01");
    assert_null(strstr(file.chars, "External diagnosis"));
}

static void both_gsd_files_have_the_manuals_three_slots(void **state)
{
    (void)state;
    static text_file files[2];
    assert_int_equal(movifb_xfp11a_write_gsd(&card, text_file_open(&files[0])), MOVIFB_OK);
    assert_int_equal(movifb_xfp11a_write_dpv0_gsd(&card, text_file_open(&files[1])), MOVIFB_OK);
    FOR_EACH (i, files) {
        expect_lines(&files[i], "Max_Module=3");
        expect_lines(&files[i], "Module=\"Empty\" 0x00\n1\nEndModule");
        expect_lines(&files[i], "Module=\"Param (4 words)\" 0xC0,0x87,0x87\n2\nEndModule");
        expect_lines(&files[i], "Module=\"32 PD\" 0xC0,0xDF,0xDF\n19\nEndModule");
        for (unsigned words = 1; words <= 16; words++) {
            char module[64];
            (void)snprintf(module, sizeof module, "\nModule=\"%u PD\" 0xC0,0xC%X,0xC%X\n%u\n",
                           words, words - 1, words - 1, words + 2);
            expect_lines_at(HERE, &files[i], module);
        }
        expect_lines(&files[i], "SlotDefinition\n"
                                "Slot(1)=\"Reserved\" 1 1-1\n"
                                "Slot(2)=\"Parameter channel\" 1 1-2\n"
                                "Slot(3)=\"Process data\" 5 3-19\n"
                                "EndSlotDefinition");
    }
}

static void the_switch_in_the_dpv0_file_works_with_that_files_defaults(void **state)
{
    (void)state;
    static text_file file;
    assert_int_equal(movifb_xfp11a_write_dpv0_gsd(&card, text_file_open(&file)), MOVIFB_OK);
    assert_null(strstr(file.chars, "DPV1"));
    expect_lines(&file, "User_Prm_Data=0x00,0x00,0x00,0x06,0x81,0x00,0x00,0x01,0x01");
    expect_lines(&file, "ExtUserPrmData=1 \"External diagnosis\"\nBit(0) 1 0-1");
    expect_lines(&file, "Ext_User_Prm_Data_Ref(8)=1");
    fake_drive_set_inputs(&drive, "0020");
    dp_set_up(&master, PRM_START "000000 06 81 0000 01 01", THREE_WORDS);
    dp_expect_diag(&master, READY);
    dp_set_up(&master, PRM_START "000000 06 81 0000 01 00", THREE_WORDS);
    dp_expect_diag(&master, "08 04 00 02 6006");
}

static void a_file_under_other_names_has_whole_configurations(void **state)
{
    (void)state;
    static const movifb_gsd_info acme = {.vendor = "Acme", .model = "Axis"};
    static text_file file;
    assert_int_equal(movifb_dp_write_gsd(&card.slave, &acme, text_file_open(&file)), MOVIFB_OK);
    expect_lines(&file, "Module=\"3 PD\" 0x00,0x00,0xC0,0xC2,0xC2");
    expect_lines(&file,
                 "Module=\"Param + 32 PD\" 0x00,0xC0,0x87,0x87,0xC0,0xDF,0xDF\n34\nEndModule");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(the_manuals_examples, start),
        cmocka_unit_test_setup(every_module_and_no_other, start),
        cmocka_unit_test_setup(the_cyclic_channel_has_a_subindex, start),
        cmocka_unit_test_setup(a_lost_bus_stops_the_drive, start),
        cmocka_unit_test_setup(only_dpv0_mode_reports_a_fault_and_it_has_no_records, start),
        cmocka_unit_test_setup(record_errors, start),
        cmocka_unit_test_setup(refused_requests_under_both_ids, start),
        cmocka_unit_test_setup(the_drives_refusals_under_both_ids, start),
        cmocka_unit_test_setup(the_attribute_is_the_movilink_service, start),
        cmocka_unit_test_setup(reads_and_writes_mix_and_the_good_ones_are_carried_out, start),
        cmocka_unit_test_setup(three_connections_wait_apart_while_cyclic_data_flow, start),
        cmocka_unit_test_setup(a_vanished_master_leaves_nothing_behind, start),
        cmocka_unit_test_setup(the_identity_can_be_replaced, start),
        cmocka_unit_test_setup(the_gsd_file, start),
        cmocka_unit_test_setup(both_gsd_files_have_the_manuals_three_slots, start),
        cmocka_unit_test_setup(the_switch_in_the_dpv0_file_works_with_that_files_defaults, start),
        cmocka_unit_test_setup(a_file_under_other_names_has_whole_configurations, start),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
