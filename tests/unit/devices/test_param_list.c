/* The parameter list as CSV. */
#include "text_file.h"
#include "typed_drive.h"

#include "movifb/devices/param_list.h"

#define HEADING "Index,Subindex,Name,Type,Unit,Access,Minimum,Maximum,Default,Texts"

static typed_table table;
static const movifb_drive drive = {.params = &table.params};
static movifb_modbus_drive_config modbus;
static movifb_canopen_node_config canopen;
static movifb_param_list_buses buses;
static text_file file;

static int set_up(void **state)
{
    (void)state;
    assert_int_equal(typed_table_init(&table), MOVIFB_OK);
    modbus = (movifb_modbus_drive_config){.drive = &drive};
    canopen = (movifb_canopen_node_config){.drive = &drive, .params_offset = 0x2000};
    buses = (movifb_param_list_buses){&modbus, &canopen, true, true};
    return 0;
}

static movifb_result write_list(void)
{
    return movifb_write_param_list(&table.params, &buses, text_file_open(&file));
}

static void write_only(movifb_param entry)
{
    table.params.entries = &entry;
    table.params.count = 1;
    assert_int_equal(write_list(), MOVIFB_OK);
    table.params.entries = NULL;
}

static void each_type_has_its_line(void **state)
{
    (void)state;
    assert_int_equal(write_list(), MOVIFB_OK);
    assert_ptr_equal(strstr(file.chars, HEADING ",Modbus,PROFIdrive,CANopen,MOVILINK\n"),
                     file.chars);
    expect_lines(&file, "512,0,\"Gain\",float,rpm,read write stored mappable,-10,2000,1.5,\"\","
                        "512 to 513,512,0x2200,512");
    expect_lines(&file, "532,0,\"Energy\",U64,,read write mappable,0,18446744073709551615,0,\"\","
                        "532 to 535,532,0x2214,");
    expect_lines(&file, "544,0,\"Reverse\",bool,,read write stored inhibited mappable,0,1,0,\"\","
                        "544,544,0x2220,544");
    expect_lines(&file, "546,0,\"Options\",U16,,read write stored,0,65535,0,"
                        "\"bit 0 = Fan; bit 9 = Brake 90 \302\260C\",546,546,0x2222,546");
    expect_lines(&file, "547,0,\"Side\",I8,,read write,-1,1,1,\"'-1 = Left; 1 = Right\","
                        "547,547,0x2223,547");
    expect_lines(&file, "549,0,\"Ramp\",U16,0.01 s,read write stored,0,1000,100,\"\","
                        "549,549,0x2225,549");
    expect_lines(&file, "576,0,\"Model\",string(11),,read,,,\"EX100 Drive\",\"\","
                        "576 to 581,576,0x2240,");
    expect_lines(&file, "592,0,\"Presets\",I16[3],,read write stored inhibited mappable,-1000,1000,"
                        "[100 -200 300],\"\",592 to 594,592 sub 0 to 2,0x2250 sub 1 to 3,"
                        "592 sub 0 to 2");
    expect_lines(&file, "640,0,\"Unlock\",bool,,write,0,1,1,\"\",640,640,0x2280,640");
    expect_lines(&file, "915,0,\"Faults\",U16[3],,read mappable,,,,\"\",49152 to 49154,"
                        "915 sub 0 to 2,0x2393 sub 1 to 3,915 sub 0 to 2");
}

static void a_subindex_and_a_bus_without_parameters(void **state)
{
    (void)state;
    modbus.no_params = true;
    write_only((movifb_param){7, 2, MOVIFB_I32, .quantity = MOVIFB_CELSIUS, .exponent = 2});
    expect_lines(&file, "7,2,\"\",I32,100 \302\260C,read,,,,\"\",,7 sub 2,0x2007 sub 2,7 sub 2");
}

static void a_name_stays_text_in_one_cell(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"=1+1", "\n1,0,\"'=1+1\",U8,"},     {"+24 V", "\n1,0,\"'+24 V\",U8,"},
        {"-x", "\n1,0,\"'-x\",U8,"},         {"@SUM", "\n1,0,\"'@SUM\",U8,"},
        {" \t=A1", "\n1,0,\"' \t=A1\",U8,"}, {"a\",=b", "\n1,0,\"a\"\",=b\",U8,"},
        {"%s %u", "\n1,0,\"%s %u\",U8,"},
    };
    buses = (movifb_param_list_buses){0};
    FOR_EACH (i, cases) {
        write_only((movifb_param){1, .type = MOVIFB_U8, .name = cases[i][0]});
        expect_lines_at(HERE, &file, cases[i][1]);
        assert_ptr_equal(strstr(file.chars, HEADING "\n"), file.chars);
    }
}

static void nothing_is_written_for_a_bad_table_or_another_one(void **state)
{
    (void)state;
    static const movifb_drive other;
    canopen.drive = &other;
    assert_int_equal(write_list(), MOVIFB_ERR_DRIVE);
    assert_int_equal(file.length, 0);
    table.params.types = NULL;
    assert_int_equal(write_list(), MOVIFB_ERR_PARAMS);
    assert_int_equal(movifb_write_param_list(NULL, &buses, &file.writer), MOVIFB_ERR_PARAMS);
    assert_int_equal(file.length, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(each_type_has_its_line, set_up),
        cmocka_unit_test_setup(a_subindex_and_a_bus_without_parameters, set_up),
        cmocka_unit_test_setup(a_name_stays_text_in_one_cell, set_up),
        cmocka_unit_test_setup(nothing_is_written_for_a_bad_table_or_another_one, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
