/* User parameters and diagnosis texts in the GSD file. */
#include <string.h>

#include "dp_rig.h"
#include "text_file.h"

#include "movifb/profibus_dp/gsd.h"

static text_file file;
static const movifb_text reactions[] = {{0, "Stop"}, {1, "Hold"}};

static movifb_result write_gsd(movifb_gsd_info info)
{
    static const uint8_t user_prm[] = {0x80, 0, 0, 0x24, 0x01, 0xF4};
    dp_rig *rig = dp_rig_prepare();
    rig->config.user_prm = user_prm;
    rig->config.user_prm_length = sizeof user_prm;
    dp_rig_start(rig);
    info.vendor = info.model = "Acme";
    return movifb_dp_write_gsd(&rig->slave, &info, text_file_open(&file));
}

static void parameters_follow_the_switches(void **state)
{
    (void)state;
    const movifb_gsd_switch mode = {.name = "Mode", .texts = {"V0", "V1"}, .bit = 7};
    const movifb_gsd_parameter parameters[] = {
        {.name = "On bus loss",
         .offset = 3,
         .bits = 2,
         .maximum = 1,
         .texts = reactions,
         .text_count = 2},
        {.name = "Level", .offset = 3, .first_bit = 4, .bits = 4, .minimum = 1, .maximum = 15},
        {.name = "Byte", .offset = 5, .bits = 8, .maximum = 255},
        {.name = "Delay", .offset = 4, .bits = 16, .maximum = 65535}};
    assert_int_equal(
        write_gsd((movifb_gsd_info){
            .switches = &mode, .switch_count = 1, .parameters = parameters, .parameter_count = 4}),
        MOVIFB_OK);
    expect_lines(&file, "PrmText=2\nText(0)=\"Stop\"\nText(1)=\"Hold\"\nEndPrmText\n"
                        "ExtUserPrmData=2 \"On bus loss\"\nBitArea(0-1) 0 "
                        "0-1\nPrm_Text_Ref=2\nEndExtUserPrmData\n\n"
                        "ExtUserPrmData=3 \"Level\"\nBitArea(4-7) 2 1-15\nEndExtUserPrmData\n\n"
                        "ExtUserPrmData=4 \"Byte\"\nUnsigned8 244 0-255\nEndExtUserPrmData\n\n"
                        "ExtUserPrmData=5 \"Delay\"\nUnsigned16 500 0-65535\nEndExtUserPrmData");
    expect_lines(
        &file,
        "Ext_User_Prm_Data_Ref(0)=1\nExt_User_Prm_Data_Ref(3)=2\nExt_User_Prm_Data_Ref(3)=3\n"
        "Ext_User_Prm_Data_Ref(5)=4\nExt_User_Prm_Data_Ref(4)=5");
}

static void a_bad_parameter_writes_nothing(void **state)
{
    (void)state;
    const movifb_gsd_parameter bad[] = {
        {.name = "No bits", .offset = 1},
        {.name = "Two bytes", .offset = 1, .first_bit = 7, .bits = 2},
        {.name = "Twelve bits", .offset = 1, .bits = 12},
        {.name = "Past the end", .offset = 5, .bits = 16, .maximum = 65535},
        {.name = "Limit too wide", .offset = 1, .bits = 2, .maximum = 4},
        {.name = "Default below", .offset = 1, .bits = 8, .minimum = 1, .maximum = 2},
        {.name = "Default above", .offset = 5, .bits = 8, .maximum = 243},
        {.name = "Text above", .offset = 1, .bits = 8, .texts = reactions, .text_count = 2}};
    FOR_EACH (i, bad) {
        assert_int_equal(write_gsd((movifb_gsd_info){.parameters = &bad[i], .parameter_count = 1}),
                         MOVIFB_ERR_SETTING);
        assert_int_equal(file.length, 0);
    }
}

static void diagnosis_texts_are_checked_and_may_be_lacking(void **state)
{
    (void)state;
    movifb_fault fault = {.number = 1};
    movifb_gsd_diagnosis diagnosis = {.faults = &fault, .fault_count = 1};
    const movifb_gsd_info info = {.diagnosis = &diagnosis};
    assert_int_equal(write_gsd(info), MOVIFB_OK);
    assert_null(strstr(file.chars, "Unit_Diag"));
    diagnosis.channel_texts = reactions; /* the standard names these errors itself */
    diagnosis.channel_text_count = 1;
    assert_int_equal(write_gsd(info), MOVIFB_ERR_SETTING);
    fault.text = "A \"quote\"";
    assert_int_equal(write_gsd(info), MOVIFB_ERR_IDENTITY);
    assert_int_equal(write_gsd((movifb_gsd_info){.order_number = "\t"}), MOVIFB_ERR_IDENTITY);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parameters_follow_the_switches),
        cmocka_unit_test(a_bad_parameter_writes_nothing),
        cmocka_unit_test(diagnosis_texts_are_checked_and_may_be_lacking),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
