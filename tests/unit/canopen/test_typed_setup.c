/* Typed parameters in the EDS file, and the flaws that a node names. */
#include "canopen_rig.h"
#include "text_file.h"
#include "typed_drive.h"

#include "movifb/canopen/eds.h"

static canopen_rig rig;
static typed_table table;
static uint8_t download_buffer[11];
static text_file file;
static movifb_flaw flaw;
static movifb_eds_info info = {.vendor = "Acme", .flaw = &flaw};
static movifb_canopen_pdo second_tpdo;

static int set_up(void **state)
{
    (void)state;
    canopen_rig_configure(&rig);
    typed_drive_install(&rig.drive, &table);
    info.floats_as_bits = false;
    rig.config.params_offset = 0x2000;
    rig.config.download_buffer = download_buffer;
    rig.config.download_bytes = sizeof download_buffer;
    return 0;
}

/* With few objects, so that the file fits. */
static void write_eds(uint16_t first_index, size_t count)
{
    rig.drive.params.entries = movifb_params_find(&table.params, first_index, 0);
    rig.drive.params.count = count;
    rig.config.rpdo_count = rig.config.tpdo_count = 0;
    rig.config.output_words = rig.config.input_words = 0;
    rig.config.history_length = rig.config.consumer_count = 0;
    canopen_rig_boot(&rig);
    assert_int_equal(movifb_canopen_write_eds(&rig.node, &info, text_file_open(&file)), MOVIFB_OK);
}

#define expect_variable(section, name, type, rest)                                                 \
    expect_lines(&file, "[" section "]\nParameterName=" name "\nObjectType=0x7\nDataType=" type    \
                        "\n" rest)

static void numbers_have_their_types_limits_and_texts(void **state)
{
    (void)state;
    write_eds(TYPED_GAIN, 8);
    expect_variable("2200", "Gain", "0x0008",
                    "AccessType=rww\nLowLimit=-10\nHighLimit=2000\nDefaultValue=1.5\nPDOMapping=1");
    expect_variable("2210", "Position", "0x0015",
                    "AccessType=rww\nLowLimit=-5000000000000\nHighLimit=5000000000000\n"
                    "DefaultValue=-2");
    expect_variable("2214", "Energy", "0x001B", "AccessType=rww\nDefaultValue=0");
    expect_variable("2220", "Reverse", "0x0001", "AccessType=rww\nDefaultValue=0");
    expect_variable("2222", "Options", "0x0006", "AccessType=rw\n; bit 0: Fan\n; bit 9");
    expect_variable("2223", "Side", "0x0002",
                    "AccessType=rw\nLowLimit=-1\nHighLimit=1\n; -1: Left\n; 1: Right");
}

static void floats_may_be_written_as_bits(void **state)
{
    (void)state;
    info.floats_as_bits = true;
    write_eds(TYPED_GAIN, 1);
    expect_variable("2200", "Gain", "0x0008",
                    "AccessType=rww\nLowLimit=0xC1200000\nHighLimit=0x44FA0000\n"
                    "DefaultValue=0x3FC00000");
}

static void strings_and_arrays_have_their_defaults(void **state)
{
    (void)state;
    write_eds(TYPED_TAG, 7);
    expect_variable("2230", "Tag", "0x0009", "AccessType=rw\nDefaultValue=Pump");
    expect_variable("2238", "Code", "0x0009", "AccessType=rww\nDefaultValue=");
    expect_variable("2240", "Model", "0x0009", "AccessType=ro\nDefaultValue=EX100 Drive");
    expect_lines(&file, "[2250]\nParameterName=Presets\nObjectType=0x8\nSubNumber=4");
    expect_variable("2250sub2", "Entry 2", "0x0003",
                    "AccessType=rww\nLowLimit=-1000\nHighLimit=1000\nDefaultValue=-200");
    expect_lines(&file, "[2260]\nParameterName=Object 2260\nObjectType=0x8\nSubNumber=3");
}

static void a_fault_history_has_a_count_and_then_every_element(void **state)
{
    (void)state;
    write_eds(TYPED_FAULTS, 1);
    expect_variable("2393sub0", "Highest sub-index supported", "0x0005",
                    "AccessType=ro\nDefaultValue=0x3");
    expect_variable("2393sub1", "Entry 1", "0x0006", "AccessType=ro\nPDOMapping=1");
    expect_variable("2393sub3", "Entry 3", "0x0006", "AccessType=ro\nPDOMapping=1");
}

static void a_name_that_the_file_cannot_hold_is_named(void **state)
{
    (void)state;
    static const movifb_param entry = {7, .type = MOVIFB_I8, .name = "Heat sink \302\260C"};
    rig.drive.params.entries = &entry;
    rig.drive.params.count = 1;
    canopen_rig_boot(&rig);
    assert_int_equal(movifb_canopen_write_eds(&rig.node, &info, text_file_open(&file)),
                     MOVIFB_ERR_PARAMS);
    assert_int_equal(file.length, 0);
    expect_flaw(&flaw, 7, 0, entry.name, "ASCII");
}

static void expect_refusal(movifb_result result, uint16_t index, uint8_t subindex, const char *name,
                           const char *cause)
{
    assert_int_equal(movifb_canopen_node_init(&rig.node, &rig.config), result);
    assert_true(movifb_canopen_node_find_flaw(&rig.config, &flaw));
    expect_flaw(&flaw, index, subindex, name, cause);
}

static void the_parameter_at_fault_is_named(void **state)
{
    (void)state;
    canopen_rig_boot(&rig);
    assert_false(movifb_canopen_node_find_flaw(&rig.config, &flaw));
    rig.config.inputs_index = 0x2221;
    expect_refusal(MOVIFB_ERR_MAPPING, TYPED_STOP, 0, "Stop", "process word");
    rig.config.outputs_index = 0x2222;
    expect_refusal(MOVIFB_ERR_MAPPING, 0, 0, "", "overlap");
    rig.config.download_bytes = 10;
    expect_refusal(MOVIFB_ERR_MEMORY, TYPED_TAG, 0, "Tag", "`download_bytes`");
    rig.drive.params.types = NULL;
    expect_refusal(MOVIFB_ERR_PARAMS, TYPED_GAIN, 0, "Gain", "movifb_all_types");
}

static void set_second_tpdo(void *user, bool is_tpdo, uint8_t number, movifb_canopen_pdo *pdo)
{
    (void)user;
    if (is_tpdo && number == 1) {
        *pdo = second_tpdo;
    }
}

static void the_pdos_entry_at_fault_is_named(void **state)
{
    (void)state;
    rig.config.setup_pdo = set_second_tpdo;
    second_tpdo =
        (movifb_canopen_pdo){.id = 0x28A, .count = 2, .entries = {0x22100040, 0x22020020}};
    expect_refusal(MOVIFB_ERR_MAPPING, 0x1A01, 2, "", "not mappable");
    second_tpdo.entries[1] = 0x22000020;
    expect_refusal(MOVIFB_ERR_MAPPING, 0x1A01, 0, "", "more than 8 bytes");
    second_tpdo.count = 1;
    second_tpdo.type = 245;
    expect_refusal(MOVIFB_ERR_MAPPING, 0x1801, 2, "", "id or type");
}

static void no_pdo_is_blamed_for_a_missing_array(void **state)
{
    (void)state;
    rig.config.history = NULL;
    assert_int_equal(movifb_canopen_node_init(&rig.node, &rig.config), MOVIFB_ERR_MEMORY);
    assert_false(movifb_canopen_node_find_flaw(&rig.config, &flaw));
    rig.config.drive = NULL;
    assert_false(movifb_canopen_node_find_flaw(&rig.config, &flaw));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(numbers_have_their_types_limits_and_texts, set_up),
        cmocka_unit_test_setup(floats_may_be_written_as_bits, set_up),
        cmocka_unit_test_setup(strings_and_arrays_have_their_defaults, set_up),
        cmocka_unit_test_setup(a_fault_history_has_a_count_and_then_every_element, set_up),
        cmocka_unit_test_setup(a_name_that_the_file_cannot_hold_is_named, set_up),
        cmocka_unit_test_setup(the_parameter_at_fault_is_named, set_up),
        cmocka_unit_test_setup(the_pdos_entry_at_fault_is_named, set_up),
        cmocka_unit_test_setup(no_pdo_is_blamed_for_a_missing_array, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
