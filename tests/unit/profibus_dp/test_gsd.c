/* The GSD file of a vendor's own slave. */
#include <string.h>

#include "dp_rig.h"
#include "text_file.h"

#include "movifb/profibus_dp/gsd.h"

#define LONGEST_NAME "12345678901234567890123456789012"

static const movifb_gsd_info acme = {.vendor = "Acme", .model = "Spinner"};
static text_file file;

static movifb_result write_gsd(dp_rig *rig, const movifb_gsd_info *info)
{
    dp_rig_start(rig);
    return movifb_dp_write_gsd(&rig->slave, info, text_file_open(&file));
}

static void describes_the_configuration(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_prepare();
    rig->config.max_input_bytes = 6;
    assert_int_equal(write_gsd(rig, &acme), MOVIFB_OK);
    assert_ptr_equal(strstr(file.chars, "#Profibus_DP\nGSD_Revision=3\n"), file.chars);
    expect_lines(&file, "Vendor_Name=\"Acme\"\nModel_Name=\"Spinner\"\nRevision=\"1\"");
    expect_lines(&file, "Ident_Number=0x6003\nProtocol_Ident=0\nStation_Type=0\nSlave_Family=1");
    expect_lines(&file, "Auto_Baud_supp=1");
    expect_lines(&file, "9.6_supp=1\nMaxTsdr_9.6=60\n19.2_supp=1\nMaxTsdr_19.2=60\n"
                        "45.45_supp=1\nMaxTsdr_45.45=250\n93.75_supp=1\nMaxTsdr_93.75=60\n"
                        "187.5_supp=1\nMaxTsdr_187.5=60\n500_supp=1\nMaxTsdr_500=100\n"
                        "1.5M_supp=1\nMaxTsdr_1.5M=150\n3M_supp=1\nMaxTsdr_3M=250\n"
                        "6M_supp=1\nMaxTsdr_6M=450\n12M_supp=1\nMaxTsdr_12M=800");
    expect_lines(&file, "Freeze_Mode_supp=1\nSync_Mode_supp=1\nSet_Slave_Add_supp=0");
    expect_lines(&file, "Fail_Safe=1\nMax_Diag_Data_Len=10");
    expect_lines(&file, "Max_Module=2\nMax_Input_Len=6\nMax_Output_Len=12\nMax_Data_Len=18");
    expect_lines(&file, "Module=\"3 words\" 0xF2\n1\nEndModule");
    expect_lines(&file, "Module=\"2 words out, 1 in\" 0xC1,0xC1,0xC0,0xAA\n6\nEndModule");
}

static bool store_nothing(void *user, uint8_t address, bool is_locked)
{
    (void)user, (void)address, (void)is_locked;
    return false;
}

static void offers_only_what_is_configured(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_prepare();
    rig->config.bits_per_second = 500000;
    rig->config.no_sync = true;
    static movifb_dp_address_store store;
    static const movifb_dp_address_store_config store_config = {.store = store_nothing};
    movifb_dp_address_store_init(&store, &store_config);
    rig->config.address_store = &store;
    rig->config.has_status_bytes = false;
    rig->config.user_prm_length = rig->config.max_modules = 0;
    assert_int_equal(write_gsd(rig, &acme), MOVIFB_OK);
    expect_lines(&file, "Auto_Baud_supp=0\nMin_Slave_Intervall=1\n500_supp=1\nMaxTsdr_500=100\n");
    expect_lines(&file, "Freeze_Mode_supp=1\nSync_Mode_supp=0\nSet_Slave_Add_supp=1");
    expect_lines(&file, "User_Prm_Data_Len=0\n");
    expect_lines(&file, "Max_Module=1");
}

static void gives_constant_defaults_beside_the_switches(void **state)
{
    (void)state;
    static const uint8_t user_prm[] = {0, 0, 0, 0x10};
    static const movifb_gsd_switch switches[] = {{"Fan", {"off", "on"}, 3, 4},
                                                 {"Brake", {"no", "yes"}, 3, 0}};
    const movifb_gsd_info info = {"Acme", "Spinner", "V2", "C:\\", switches, .switch_count = 2};
    dp_rig *rig = dp_rig_prepare();
    rig->config.user_prm = user_prm;
    rig->config.user_prm_length = sizeof user_prm;
    assert_int_equal(write_gsd(rig, &info), MOVIFB_OK);
    expect_lines(&file, "; C:\\\n\nGSD_Revision=3");
    expect_lines(&file, "Revision=\"V2\"\nHardware_Release=\"V2\"\nSoftware_Release=\"V2\"");
    expect_lines(&file, "PrmText=1\nText(0)=\"off\"\nText(1)=\"on\"\nEndPrmText");
    expect_lines(&file,
                 "ExtUserPrmData=1 \"Fan\"\nBit(4) 1 0-1\nPrm_Text_Ref=1\nEndExtUserPrmData");
    expect_lines(&file, "ExtUserPrmData=2 \"Brake\"\nBit(0) 0 0-1\nPrm_Text_Ref=2");
    expect_lines(&file, "User_Prm_Data_Len=4\nUser_Prm_Data=0x00,0x00,0x00,0x10");
    expect_lines(&file, "Max_User_Prm_Data_Len=4\nExt_User_Prm_Data_Const(0)=0x00,0x00,0x00,0x10\n"
                        "Ext_User_Prm_Data_Ref(3)=1\nExt_User_Prm_Data_Ref(3)=2");
}

static void keeps_lines_within_80_characters(void **state)
{
    (void)state;
    static const uint8_t zeros[237];
    const movifb_dp_module module = {LONGEST_NAME, zeros, 9};
    dp_rig *rig = dp_rig_prepare();
    rig->config.modules = &module;
    rig->config.module_count = 1;
    rig->config.max_cfg_bytes = 9;
    rig->config.user_prm = zeros;
    rig->config.user_prm_length = sizeof zeros;
    assert_int_equal(write_gsd(rig, &acme), MOVIFB_OK);
    for (const char *line = file.chars; *line != '\0'; line += strcspn(line, "\n") + 1) {
        assert_in_range(strcspn(line, "\n"), 0, 80);
    }
    expect_lines(&file,
                 "Module=\"" LONGEST_NAME "\" 0x00,0x00,0x00,0x00,0x00,0x00,0x00,\\\n0x00,0x00\n1");
}

static void expect_refusal(dp_rig *rig, const movifb_gsd_info *info, movifb_result result)
{
    assert_int_equal(write_gsd(rig, info), result);
    assert_int_equal(file.length, 0);
}

static void writes_nothing_for_a_bad_description(void **state)
{
    (void)state;
    static const movifb_gsd_info bad_texts[] = {
        {.model = "m"},
        {.vendor = "v", .model = LONGEST_NAME "3"},
        {.vendor = "v", .model = "m", .revision = "\""},
        {.vendor = "v", .model = "m", .comment = "a\nb"},
    };
    static const struct {
        movifb_gsd_switch choice;
        movifb_result result;
    } bad_switches[] = {
        {{NULL, {"0", "1"}, 0, 0}, MOVIFB_ERR_IDENTITY},
        {{"s", {NULL, "1"}, 0, 0}, MOVIFB_ERR_IDENTITY},
        {{"s", {"0", NULL}, 0, 0}, MOVIFB_ERR_IDENTITY},
        {{"s", {"0", "1"}, 3, 0}, MOVIFB_ERR_SETTING},
        {{"s", {"0", "1"}, 0, 8}, MOVIFB_ERR_SETTING},
    };
    dp_rig *rig = dp_rig_prepare();
    FOR_EACH (i, bad_texts) {
        expect_refusal(rig, &bad_texts[i], MOVIFB_ERR_IDENTITY);
    }
    FOR_EACH (i, bad_switches) {
        const movifb_gsd_info info = {"v", "m", .switches = &bad_switches[i].choice,
                                      .switch_count = 1};
        expect_refusal(rig, &info, bad_switches[i].result);
    }
    rig->config.user_prm = NULL;
    expect_refusal(rig, &acme, MOVIFB_ERR_SETTING);

    const movifb_dp_module nameless = {.identifiers = (const uint8_t[]){0xF2}, .length = 1};
    rig->config.modules = &nameless;
    rig->config.module_count = 1;
    expect_refusal(rig, &acme, MOVIFB_ERR_MODULES);
}

static void promises_the_integrators_times(void **state)
{
    (void)state;
    static const movifb_gsd_timing timing = {.max_tsdr_bits = {11, 0, 300, [9] = 65535},
                                             .min_interval_us = 2000};
    dp_rig *rig = dp_rig_prepare();
    rig->config.gsd_timing = &timing;
    assert_int_equal(write_gsd(rig, &acme), MOVIFB_OK);
    expect_lines(&file, "Min_Slave_Intervall=20\n9.6_supp=1\nMaxTsdr_9.6=11\n"
                        "19.2_supp=1\nMaxTsdr_19.2=60\n45.45_supp=1\nMaxTsdr_45.45=300");
    expect_lines(&file, "MaxTsdr_6M=450\n12M_supp=1\nMaxTsdr_12M=65535");

    rig->config.max_bits_per_second = 45450;
    assert_int_equal(write_gsd(rig, &acme), MOVIFB_OK);
    assert_null(strstr(file.chars, "12M"));
}

static void rounds_the_interval_up(void **state)
{
    (void)state;
    static const struct {
        uint32_t interval_us;
        const char *line;
    } cases[] = {
        {0, "\nMin_Slave_Intervall=1\n"},
        {100, "\nMin_Slave_Intervall=1\n"},
        {101, "\nMin_Slave_Intervall=2\n"},
        {6553500, "\nMin_Slave_Intervall=65535\n"},
    };
    FOR_EACH (i, cases) {
        const movifb_gsd_timing timing = {.min_interval_us = cases[i].interval_us};
        dp_rig *rig = dp_rig_prepare();
        rig->config.gsd_timing = &timing;
        assert_int_equal(write_gsd(rig, &acme), MOVIFB_OK);
        expect_lines_at(HERE, &file, cases[i].line);
    }
}

static void writes_nothing_for_an_impossible_time(void **state)
{
    (void)state;
    static const movifb_gsd_timing bad_timings[] = {
        {.max_tsdr_bits = {10}},
        {.max_tsdr_bits = {[9] = 1}},
        {.min_interval_us = 6553501},
        {.min_interval_us = UINT32_MAX},
    };
    FOR_EACH (i, bad_timings) {
        dp_rig *rig = dp_rig_prepare();
        rig->config.gsd_timing = &bad_timings[i];
        expect_refusal(rig, &acme, MOVIFB_ERR_SETTING);
    }
}

static void slots_offer_runs_of_modules(void **state)
{
    (void)state;
    static const movifb_gsd_slot slots[] = {{"Head", 0, 0, 0}, {"Data", 2, 4, 3}};
    const movifb_gsd_info info = {"Acme", "Spinner", .slots = slots, .slot_count = 2};
    assert_int_equal(write_gsd(dp_rig_prepare(), &info), MOVIFB_OK);
    expect_lines(&file, "5\nEndModule\n\nSlotDefinition\nSlot(1)=\"Head\" 1 1-1\n"
                        "Slot(2)=\"Data\" 4 3-5\nEndSlotDefinition");
    assert_null(strstr(file.chars, "\n2\nEndModule"));
    assert_int_equal(write_gsd(dp_rig_prepare(), &acme), MOVIFB_OK);
    assert_null(strstr(file.chars, "Slot"));
}

static void writes_nothing_for_a_bad_slot(void **state)
{
    (void)state;
    static const movifb_gsd_slot bad_slots[] = {
        {NULL, 0, 0, 0}, {"A \"", 0, 0, 0}, {"A", 1, 2, 0}, {"A", 1, 2, 3}, {"A", 0, 200, 0},
    };
    static const movifb_gsd_slot too_many[] = {{"A", 0, 0, 0}, {"B", 0, 0, 0}, {"C", 0, 0, 0}};
    movifb_gsd_info info = {"Acme", "Spinner", .slots = too_many, .slot_count = 3};
    expect_refusal(dp_rig_prepare(), &info, MOVIFB_ERR_MODULES);
    info.slot_count = 1;
    FOR_EACH (i, bad_slots) {
        info.slots = &bad_slots[i];
        expect_refusal(dp_rig_prepare(), &info, MOVIFB_ERR_MODULES);
    }
}

static void each_text_may_fill_its_field(void **state)
{
    (void)state;
    const movifb_gsd_info info = {.vendor = LONGEST_NAME,
                                  .model = LONGEST_NAME,
                                  .revision = LONGEST_NAME,
                                  .order_number = LONGEST_NAME,
                                  .comment = LONGEST_NAME LONGEST_NAME "12345678901234"};
    assert_int_equal(write_gsd(dp_rig_prepare(), &info), MOVIFB_OK);
    movifb_gsd_info longer[] = {info, info, info};
    longer[0].revision = longer[1].order_number = LONGEST_NAME "3";
    longer[2].comment = LONGEST_NAME LONGEST_NAME "123456789012345";
    FOR_EACH (i, longer) {
        expect_refusal(dp_rig_prepare(), &longer[i], MOVIFB_ERR_IDENTITY);
    }
}

static void every_module_needs_a_name(void **state)
{
    (void)state;
    const movifb_dp_module modules[] = {MOVIFB_DP_MODULE("3 words", 0xF2),
                                        MOVIFB_DP_MODULE(NULL, 0xF0)};
    dp_rig *rig = dp_rig_prepare();
    rig->config.modules = modules;
    rig->config.module_count = MOVIFB_COUNT(modules);
    expect_refusal(rig, &acme, MOVIFB_ERR_MODULES);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(describes_the_configuration),
        cmocka_unit_test(offers_only_what_is_configured),
        cmocka_unit_test(gives_constant_defaults_beside_the_switches),
        cmocka_unit_test(keeps_lines_within_80_characters),
        cmocka_unit_test(writes_nothing_for_a_bad_description),
        cmocka_unit_test(promises_the_integrators_times),
        cmocka_unit_test(rounds_the_interval_up),
        cmocka_unit_test(writes_nothing_for_an_impossible_time),
        cmocka_unit_test(slots_offer_runs_of_modules),
        cmocka_unit_test(writes_nothing_for_a_bad_slot),
        cmocka_unit_test(each_text_may_fill_its_field),
        cmocka_unit_test(every_module_needs_a_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
