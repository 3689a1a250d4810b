/* PROFIdrive on PROFIBUS: telegrams, the diagnosis and the GSD file. */
#include <stdio.h>

#include "profidrive_rig.h"
#include "text_file.h"

static void each_form_of_each_telegram_runs_the_motor(void **state)
{
    (void)state;
    static const struct {
        const char *identifiers, *pkw, *outputs, *inputs, *p922;
    } rows[] = {
        {"F1", "", "", "", "0001"},
        {"E1 D1", "", "", "", "0001"},
        {"C3 C1 C1 FD 00 01", "", "", "", "0001"},
        {"F3", "", "0000 0000", "0000 0000", "0002"},
        {"E3 D3", "", "0000 1000", "0000 0000", "0002"},
        {"C3 C3 C3 FD 00 02", "", "0000 0000", "0000 0000", "0002"},
        {"E1 D5", "", "", "2000 0000 0000 0000", "0014"},
        {"C3 C1 C5 FD 00 14", "", "", "2000 0000 0000 0000", "0014"},
        {"F3 F1", "00*8", "", "", "0001"},
        {"F3 F5", "00*8", "FF*8", "0000 0000 2000 0000", "0000"},
        {"F5", "", "FF*8", "0000 0000 2000 0000", "0000"},
        {"F3 F9", "00*8", "FF*16", "0000 0000 2000 00*10", "0000"},
    };
    FOR_EACH (i, rows) {
        char outputs[80];
        char inputs[80];
        profidrive_rig *rig = profidrive_rig_start();
        rig->motor->feedback.current_permille = 500;
        dp_master *master = profidrive_rig_connect(rig, rows[i].identifiers);
        for (unsigned control = 0x047E; control <= 0x047F; control++) {
            snprintf(outputs, sizeof outputs, "%s %04X E000 %s", rows[i].pkw, control,
                     rows[i].outputs);
            dp_send(master, DP_NO_SAP, outputs);
            fake_port_take(&rig->port, HERE);
        }
        snprintf(inputs, sizeof inputs, "%s 0737 E000 %s", rows[i].pkw, rows[i].inputs);
        dp_exchange(master, outputs, inputs);
        assert_int_equal(rig->motor->command.speed_mrpm, -750000);
        snprintf(inputs, sizeof inputs, "01 01 01 01 06 01 %s", rows[i].p922);
        ds47_exchange(master, DP_MS1, "01 01 01 01 10 00 039A 0000", inputs);

        dp_wait_us(master, 300000);
        assert_int_equal(rig->motor->command.action, MOVIFB_AXIS_COAST);
        assert_int_equal(rig->motor->event, MOVIFB_EVENT_LOST);
    }
}

static void another_telegram_or_option_is_refused(void **state)
{
    (void)state;
    static const char *const identifiers[] = {
        "F0", "F2", "F9", "F3 F3", "F1 F1", "D1 E1", "C3 C1 C1 FD 00 03"};
    static const char *const user_data[] = {"80", "800000 02", "800000 00 00"};
    FOR_EACH (i, identifiers) {
        dp_master *master = &profidrive_rig_start()->master;
        dp_set_up(master, PROFIDRIVE_PRM "800000", identifiers[i]);
        dp_expect_diag(master, "06 05 00 FF 7FF2");
    }
    FOR_EACH (i, user_data) {
        char prm[64];
        dp_master *master = &profidrive_rig_start()->master;
        snprintf(prm, sizeof prm, PROFIDRIVE_PRM "%s", user_data[i]);
        dp_request(master, DP_SET_PRM, prm, "SC");
        dp_expect_diag(master, "42 05 00 FF 7FF2");
    }
}

static void a_new_layout_stops_the_motor_whatever_the_old_one_was(void **state)
{
    (void)state;
    profidrive_rig *rig = profidrive_rig_start();
    dp_master *master = profidrive_rig_connect(rig, "F1");
    dp_exchange(master, "047E 2000", "0240 0000");
    dp_exchange(master, "047F 2000", "0231 0000");
    dp_request(master, DP_CHK_CFG, "F3 F9", "SC");
    assert_int_equal(rig->motor->command.action, MOVIFB_AXIS_COAST);
}

static void a_fault_is_in_the_diagnosis_only_on_request(void **state)
{
    (void)state;
    profidrive_rig *rig = profidrive_rig_start();
    dp_master *master = &rig->master;
    dp_set_up(master, PROFIDRIVE_PRM, "F1");
    axis_rig_trip(rig->motor, RIG_OVERLOAD);
    dp_poll(master);
    dp_expect_diag(master, "00 0C 00 02 7FF2");
    dp_exchange(master, "047E 0000", "0248 0000");

    dp_set_up(master, PROFIDRIVE_PRM "800000 01", "F1");
    dp_expect_diag(master, "08 0C 00 02 7FF2  80 C0 16  06 81 00 00 012C");
    dp_exchange(master, "04FE 0000", "0248 0000");
    dp_exchange(master, "047E 0000", "DH 0231 0000");
    dp_expect_diag(master, "00 0C 00 02 7FF2");

    axis_rig_trip(rig->motor, RIG_OVERCURRENT);
    dp_poll(master);
    dp_exchange(master, "047E 0000", "DH 0278 0000");
    dp_expect_diag(master, "08 0C 00 02 7FF2  80 C0 13  06 81 00 00 0007");
}

static void the_gsd_file_names_the_switch_and_the_faults(void **state)
{
    (void)state;
    static text_file file;
    profidrive_rig *rig = profidrive_rig_start();
    const movifb_gsd_info info = {.vendor = "Acme", .model = "Spinner"};
    assert_int_equal(movifb_profidrive_dp_write_gsd(&rig->drive, &info, text_file_open(&file)),
                     MOVIFB_OK);
    expect_lines(&file, "OrderNumber=\"EX-100\"");
    expect_lines(&file, "Max_Diag_Data_Len=15");
    expect_lines(&file, "Channel_Diag(22)=\"Motor overload\"");
    expect_lines(&file, "Unit_Diag_Area=24-39\nValue(7)=\"Overcurrent\"\nValue(300)=\"Motor "
                        "overload\"\nUnit_Diag_Area_End");
    expect_lines(&file, "ExtUserPrmData=1 \"Faults in the diagnosis\"\nBit(0) 0 0-1");
    expect_lines(&file,
                 "Ext_User_Prm_Data_Const(0)=0x80,0x00,0x00,0x00\nExt_User_Prm_Data_Ref(3)=1");
    expect_lines(&file, "Module=\"Standard telegram 1\" 0xE1,0xD1");
    expect_lines(&file, "Module=\"Standard telegram 2\" 0xE3,0xD3");
    expect_lines(&file, "Module=\"Standard telegram 20\" 0xE1,0xD5");
    expect_lines(&file, "Module=\"PPO 1: PKW, 2 words\" 0xF3,0xF1");
    expect_lines(&file, "Module=\"PPO 2: PKW, 6 words\" 0xF3,0xF5");
    expect_lines(&file, "Module=\"PPO 3: 2 words\" 0xF1");
    expect_lines(&file, "Module=\"PPO 4: 6 words\" 0xF5");
    expect_lines(&file, "Module=\"PPO 5: PKW, 10 words\" 0xF3,0xF9");
}

static void init_names_what_is_wrong(void **state)
{
    (void)state;
    profidrive_rig *rig = profidrive_rig_start();
    rig->config.im0 = NULL;
    assert_int_equal(movifb_profidrive_dp_init(&rig->drive, &rig->config), MOVIFB_OK);
    rig->config.address = 127;
    assert_int_equal(movifb_profidrive_dp_init(&rig->drive, &rig->config), MOVIFB_ERR_ADDRESS);
    rig->config.source = 5;
    assert_int_equal(movifb_profidrive_dp_init(&rig->drive, &rig->config), MOVIFB_ERR_SETTING);
    rig->config.axis = NULL;
    assert_int_equal(movifb_profidrive_dp_init(&rig->drive, &rig->config), MOVIFB_ERR_DRIVE);
}

static void without_a_pkw_channel_only_the_telegrams_words_are_written(void **state)
{
    (void)state;
    profidrive_rig *rig = profidrive_rig_start();
    const movifb_drive *bus_side = &rig->drive.bus_side;
    uint16_t words[] = {0, 0, 0xAAAA, 0xAAAA};
    profidrive_rig_connect(rig, "F1");
    bus_side->get_inputs(bus_side->user, words, 2);
    assert_words(words + 2, 2, "AAAA AAAA");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_form_of_each_telegram_runs_the_motor),
        cmocka_unit_test(another_telegram_or_option_is_refused),
        cmocka_unit_test(a_new_layout_stops_the_motor_whatever_the_old_one_was),
        cmocka_unit_test(a_fault_is_in_the_diagnosis_only_on_request),
        cmocka_unit_test(the_gsd_file_names_the_switch_and_the_faults),
        cmocka_unit_test(init_names_what_is_wrong),
        cmocka_unit_test(without_a_pkw_channel_only_the_telegrams_words_are_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
