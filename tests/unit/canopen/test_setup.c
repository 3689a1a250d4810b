/* What init accepts, and the EDS file that describes it. */
#include <stdio.h>
#include <string.h>

#include "fake_blocks.h"
#include "transfer_rig.h"

#include "movifb/movifb.h"

static canopen_rig rig;
static char eds[32768];
static size_t eds_length;

static void expect_init_at(place where, movifb_result result)
{
    _assert_int_equal(movifb_canopen_node_init(&rig.node, &rig.config), result, where.file,
                      where.line);
}

#define REFUSES(change, result)                                                                    \
    (canopen_rig_configure(&rig), rig.change, expect_init_at(HERE, result))

static void names_what_is_wrong_with_a_configuration(void **state)
{
    (void)state;
    REFUSES(config.port = NULL, MOVIFB_ERR_PORT);
    REFUSES(bus.fake.port.now_us = NULL, MOVIFB_ERR_PORT);
    REFUSES(bus.fake.port.send_frame = NULL, MOVIFB_ERR_PORT);
    REFUSES(config.drive = NULL, MOVIFB_ERR_DRIVE);
    REFUSES(table[1].index = 1, MOVIFB_ERR_PARAMS);
    REFUSES(config.node_id = 0, MOVIFB_ERR_ADDRESS);
    REFUSES(config.node_id = 127, MOVIFB_OK);
    REFUSES(config.node_id = 128, MOVIFB_ERR_ADDRESS);
    REFUSES(config.words = NULL, MOVIFB_ERR_MEMORY);
    REFUSES(config.pdos = NULL, MOVIFB_ERR_MEMORY);
    REFUSES(config.consumers = NULL, MOVIFB_ERR_MEMORY);
    REFUSES(config.history = NULL, MOVIFB_ERR_MEMORY);
    REFUSES(config.download_bytes = 8, MOVIFB_ERR_MEMORY);
    REFUSES(config.consumer_count = 128, MOVIFB_ERR_MEMORY);
    REFUSES(config.history_length = 255, MOVIFB_ERR_MEMORY);
    REFUSES(config.error_behaviour = 3, MOVIFB_ERR_SETTING);
}

static void refuses_objects_that_overlap(void **state)
{
    (void)state;
    REFUSES(table[0].index = 0x1FFF, MOVIFB_ERR_MAPPING);
    REFUSES(config.params_offset = 0xE000, MOVIFB_ERR_MAPPING);
    REFUSES(config.outputs_index = FAKE_RAMP - 5, MOVIFB_ERR_MAPPING);
    REFUSES(config.inputs_index = FAKE_RAMP, MOVIFB_ERR_MAPPING);
    REFUSES(config.outputs_index = 0x1FFF, MOVIFB_ERR_MAPPING);
    REFUSES(config.inputs_index = 0xFFFB, MOVIFB_ERR_MAPPING);
    REFUSES(config.inputs_index = 0x5E05, MOVIFB_ERR_MAPPING);
    REFUSES(config.outputs_index = 0x5F05, MOVIFB_ERR_MAPPING);
}

static void set_first_tpdo(void *user, bool is_tpdo, uint8_t number, movifb_canopen_pdo *pdo)
{
    if (is_tpdo && number == 0) {
        *pdo = *(const movifb_canopen_pdo *)user;
    }
}

static void setup_pdo_gives_checked_defaults(void **state)
{
    (void)state;
    movifb_canopen_pdo bad[] = {
        {.id = 0x181, .count = 1}, {.id = 0x181, .type = 241}, {.id = 0x701}};
    movifb_canopen_pdo good = {.id = 0x222, .type = 255, .count = 1, .entries = {0x210D0008}};
    canopen_rig_configure(&rig);
    rig.config.setup_pdo = set_first_tpdo;
    FOR_EACH (i, bad) {
        rig.config.user = &bad[i];
        expect_init_at(HERE, MOVIFB_ERR_MAPPING);
    }
    rig.config.user = &good;
    rig.config.tpdo_count = 5;
    rig.config.input_words = 0;
    canopen_rig_boot(&rig);
    can_exchange(&rig.bus, "000: 01 0A", "222: 03");
    assert_int_equal(sdo_read(&rig.bus, 0x1803, 1), 0x8000048A);
    assert_int_equal(sdo_read(&rig.bus, 0x1804, 1), 0x80000000);
}

static void append(void *user, const char *chars, size_t count)
{
    (void)user;
    assert_true(count < sizeof eds - eds_length);
    memcpy(eds + eds_length, chars, count);
    eds_length += count;
    eds[eds_length] = '\0';
}

static movifb_result write_eds(movifb_eds_info info)
{
    canopen_rig_boot(&rig);
    eds_length = 0;
    return movifb_canopen_write_eds(&rig.node, &info, &(movifb_writer){.write = append});
}

static void expect_in_eds(const char *text)
{
    if (strstr(eds, text) == NULL) {
        fail_msg("the EDS lacks:\n%s", text);
    }
}

static void the_eds_describes_every_kind_of_object(void **state)
{
    (void)state;
    canopen_rig_configure(&rig);
    rig.table[4].name = "100% trim";
    assert_int_equal(write_eds((movifb_eds_info){.vendor = "Acme"}), MOVIFB_OK);
    expect_in_eds("VendorName=Acme\nVendorNumber=0x11223344\nProductName=Test drive\n");
    expect_in_eds("Granularity=8\n");
    expect_in_eds("NrOfRXPDO=3\nNrOfTXPDO=3\n");
    expect_in_eds("[MandatoryObjects]\nSupportedObjects=3\n1=0x1000\n2=0x1001\n3=0x1018\n");
    expect_in_eds("[1001]\nParameterName=Error "
                  "register\nObjectType=0x7\nDataType=0x0005\nAccessType=ro\nPDOMapping=1\n");
    expect_in_eds("[1003]\nParameterName=Pre-defined error field\nObjectType=0x8\nSubNumber=4\n");
    expect_in_eds("DataType=0x0009\nAccessType=ro\nDefaultValue=Test drive\n");
    expect_in_eds(
        "[1801]\nParameterName=TPDO 2 communication parameter\nObjectType=0x9\nSubNumber=5\n");
    expect_in_eds("[1801sub5]\nParameterName=Event timer\n");
    expect_in_eds("AccessType=rw\nDefaultValue=$NODEID+0x280\n");
    expect_in_eds("DefaultValue=$NODEID+0x80000380\n");
    expect_in_eds(
        "[2134]\nParameterName=100% "
        "trim\nObjectType=0x7\nDataType=0x0003\nAccessType=rww\nLowLimit=-1000\nHighLimit="
        "1000\nDefaultValue=-5\nPDOMapping=1\n");
    expect_in_eds("[2135]\nParameterName=Object 2135\nObjectType=0x9\nSubNumber=3\n");
    expect_in_eds(
        "[21A9]\nParameterName=Object 21A9\nObjectType=0x7\nDataType=0x0005\nAccessType=wo\n");
    expect_in_eds(
        "[5E05]\nParameterName=Output word 6\nObjectType=0x7\nDataType=0x0006\nAccessType=rww\n");
    assert_null(strstr(eds, "[100A]"));
}

static bool is_fast(uint32_t bits_per_second)
{
    return bits_per_second >= 500000;
}

static uint32_t add_object_and_fix_mappings(void *user, movifb_canopen_object *object)
{
    (void)user;
    if (object->index == 0x6000 && object->subindex == 0) {
        *object = (movifb_canopen_object){
            .index = 0x6000, .size = 2, .type = MOVIFB_I16, .value = 7, .name = "Extra"};
        return 0;
    }
    object->flags = object->index == 0x1600 ? 0 : object->flags;
    return MOVIFB_CANOPEN_PASS;
}

static void the_eds_follows_hooks_and_options(void **state)
{
    (void)state;
    canopen_rig_configure(&rig);
    rig.config.on_object = add_object_and_fix_mappings;
    rig.config.wide_params = true;
    assert_int_equal(write_eds((movifb_eds_info){"Acme", "a.eds", "Hello", is_fast, NULL, false}),
                     MOVIFB_OK);
    expect_in_eds("FileName=a.eds\n");
    expect_in_eds("BaudRate_250=0\nBaudRate_500=1\n");
    expect_in_eds("Granularity=0\n");
    expect_in_eds("Lines=1\nLine1=Hello\n");
    expect_in_eds("[6000]\nParameterName=Extra\nObjectType=0x7\nDataType=0x0003\n");
    expect_in_eds("[2134]\nParameterName=Object 2134\nObjectType=0x7\nDataType=0x0004\n");
}

/* Lely's dcfchk refuses a subindex 0 that is not UNSIGNED8, and a SubNumber that differs from the
 * number of entries listed. It accepts a record without subindex 0. */
static void expect_record(const char *index, bool lists_subindex_0, unsigned others)
{
    char text[64];
    assert_int_equal(write_eds((movifb_eds_info){.vendor = "Acme"}), MOVIFB_OK);
    (void)snprintf(text, sizeof text, "[%s]\n", index);
    const char *head = strstr(eds, text);
    assert_non_null(head);
    (void)snprintf(text, sizeof text, "ObjectType=0x9\nSubNumber=%u\n", others + lists_subindex_0);
    assert_memory_equal(strstr(head, "ObjectType="), text, strlen(text));
    for (unsigned subindex = 0; subindex <= others; subindex++) {
        (void)snprintf(text, sizeof text, "[%ssub%X]\n", index, subindex);
        assert_int_equal(strstr(eds, text) != NULL, subindex != 0 || lists_subindex_0);
    }
}

static void a_tables_subindex_0_is_listed_only_as_a_count(void **state)
{
    (void)state;
    canopen_rig_configure(&rig);
    expect_record("2135", true, 2);
    rig.config.wide_params = true;
    expect_record("2135", false, 2);

    static const struct {
        uint8_t type, flags, initial;
        bool is_count;
    } cases[] = {
        {MOVIFB_U8, MOVIFB_CONSTANT, 2, true},  {MOVIFB_U8, MOVIFB_CONSTANT, 9, false},
        {MOVIFB_I8, MOVIFB_CONSTANT, 2, false}, {MOVIFB_U16, MOVIFB_CONSTANT, 2, false},
        {MOVIFB_U8, MOVIFB_WRITABLE, 2, false}, {MOVIFB_U8, 0, 2, false},
    };
    for (size_t i = 0; i < MOVIFB_COUNT(cases); i++) {
        canopen_rig_configure(&rig);
        /* The entry before the presets becomes their subindex 0. */
        rig.table[4] = (movifb_param){.index = FAKE_PRESETS,
                                      .type = cases[i].type,
                                      .flags = cases[i].flags,
                                      .initial = cases[i].initial};
        expect_record("2135", cases[i].is_count, 2);
    }
}

static uint32_t replace_subindex_0(void *user, movifb_canopen_object *object)
{
    const movifb_canopen_object *replacement = user;
    if (object->index != replacement->index || object->subindex != 0) {
        return MOVIFB_CANOPEN_PASS;
    }
    *object = *replacement;
    return 0;
}

static void a_hooks_subindex_0_is_listed_only_as_a_count(void **state)
{
    (void)state;
    static movifb_canopen_object replacement;
    canopen_rig_configure(&rig);
    rig.config.on_object = replace_subindex_0;
    rig.config.user = &replacement;
    replacement = (movifb_canopen_object){.index = 0x2135, .size = 1, .value = 2};
    expect_record("2135", true, 2);
    replacement.bytes = (const uint8_t *)"A";
    expect_record("2135", false, 2);
    /* python-canopen needs subindex 0 to walk an array, so this one becomes a record. */
    replacement = (movifb_canopen_object){.index = 0x1003, .size = 4};
    expect_record("1003", false, 3);
}

static void a_node_needs_no_optional_part(void **state)
{
    (void)state;
    canopen_rig_configure(&rig);
    rig.drive.drive.params = NULL;
    rig.config = (movifb_canopen_node_config){.port = rig.config.port,
                                              .drive = rig.config.drive,
                                              .node_id = 10,
                                              .words = rig.words,
                                              .pdos = rig.pdos};
    assert_int_equal(write_eds((movifb_eds_info){.vendor = "Acme"}), MOVIFB_OK);
    expect_in_eds("ProductName=\n");
    expect_in_eds("[ManufacturerObjects]\nSupportedObjects=0\n");
}

static void a_bad_text_writes_no_eds(void **state)
{
    (void)state;
    canopen_rig_configure(&rig);
    assert_int_equal(write_eds((movifb_eds_info){0}), MOVIFB_ERR_IDENTITY);
    assert_int_equal(write_eds((movifb_eds_info){.vendor = "A\nB"}), MOVIFB_ERR_IDENTITY);
    rig.table[0].name = "\"";
    assert_int_equal(write_eds((movifb_eds_info){.vendor = "Acme"}), MOVIFB_ERR_PARAMS);
    assert_int_equal(eds_length, 0);
}

static void the_eds_shows_the_added_services(void **state)
{
    (void)state;
    static transfer_rig full;
    static fake_blocks blocks;
    static movifb_canopen_sync sync;
    static movifb_canopen_lss lss;
    static movifb_canopen_store store;
    const movifb_canopen_lss_config lss_config = {.supports_rate = is_fast};
    const movifb_canopen_store_config store_config = {
        .storage = &blocks.storage, .buffer = full.buffer, .buffer_bytes = sizeof full.buffer};
    movifb_canopen_node *node = &full.base.node;
    transfer_rig_boot(&full);
    fake_blocks_init(&blocks);
    full.base.config.bit_mapping = &movifb_canopen_bit_mapping;
    movifb_canopen_add_sync(node, &sync);
    assert_int_equal(movifb_canopen_add_lss(node, &lss, &lss_config), MOVIFB_OK);
    assert_int_equal(movifb_canopen_add_store(node, &store, &store_config), MOVIFB_OK);
    eds_length = 0;
    assert_int_equal(movifb_canopen_write_eds(node, &(movifb_eds_info){.vendor = "Acme"},
                                              &(movifb_writer){.write = append}),
                     MOVIFB_OK);
    expect_in_eds("BaudRate_250=0\nBaudRate_500=1\n");
    expect_in_eds("Granularity=1\n");
    expect_in_eds("LSS_Supported=1\n\n[DummyUsage]\nDummy0001=1\n");
    expect_in_eds("[1006]\nParameterName=Communication cycle period\nObjectType=0x7\n"
                  "DataType=0x0007\nAccessType=rw\nDefaultValue=0x0\n");
    expect_in_eds("[1010]\nParameterName=Store parameters\nObjectType=0x8\nSubNumber=5\n");
    expect_in_eds("[1011sub1]\nParameterName=Restore all default parameters\nObjectType=0x7\n"
                  "DataType=0x0007\nAccessType=rw\nPDOMapping=0\n");
    expect_in_eds("[1800sub6]\nParameterName=SYNC start value\nObjectType=0x7\nDataType=0x0005\n");
    expect_in_eds("[1F50sub1]\nParameterName=In\nObjectType=0x7\nDataType=0x000F\nAccessType=wo\n");
    expect_in_eds("[2000]\nParameterName=Data\nObjectType=0x7\nDataType=0x000F\nAccessType=rw\n"
                  "PDOMapping=0\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_what_is_wrong_with_a_configuration),
        cmocka_unit_test(refuses_objects_that_overlap),
        cmocka_unit_test(setup_pdo_gives_checked_defaults),
        cmocka_unit_test(the_eds_describes_every_kind_of_object),
        cmocka_unit_test(the_eds_shows_the_added_services),
        cmocka_unit_test(the_eds_follows_hooks_and_options),
        cmocka_unit_test(a_tables_subindex_0_is_listed_only_as_a_count),
        cmocka_unit_test(a_hooks_subindex_0_is_listed_only_as_a_count),
        cmocka_unit_test(a_node_needs_no_optional_part),
        cmocka_unit_test(a_bad_text_writes_no_eds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
