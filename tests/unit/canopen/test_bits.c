/* Mapping by bits. */
#include "canopen_rig.h"

#define ENTRIES(...) ((const uint32_t[]){__VA_ARGS__, 0})
#define FIELD(type, member)                                                                        \
    MOVIFB_FIELD(type, struct bit_values, member), .flags = MOVIFB_WRITABLE | MOVIFB_MAPPABLE

static canopen_rig rig;
static can_bus *const bus = &rig.bus;

static struct bit_values {
    int64_t position;
    float gain;
    uint16_t word;
    int16_t trim, presets[2];
    uint8_t mode;
    bool flag;
    char code[3];
} values;

static const movifb_param entries[] = {
    {0x2001, FIELD(MOVIFB_BOOL, flag)},
    {0x2002, FIELD(MOVIFB_U8, mode), .maximum = 9},
    {0x2003, FIELD(MOVIFB_U16, word)},
    {0x2004, FIELD(MOVIFB_I16, trim)},
    {0x2005, FIELD(MOVIFB_I64, position)},
    {0x2006, FIELD(MOVIFB_I16, presets[0]), MOVIFB_DETAILS(.count = 2)},
    {0x2007, FIELD(MOVIFB_FLOAT, gain)},
    {0x2008, FIELD(MOVIFB_STRING, code[0]), MOVIFB_DETAILS(.count = 3)},
};

static void configure(void)
{
    canopen_rig_configure(&rig);
    values = (struct bit_values){0};
    rig.drive.params = (movifb_params){.entries = entries,
                                       .count = MOVIFB_COUNT(entries),
                                       .values = &values,
                                       .types = &movifb_all_types};
    rig.config.bit_mapping = &movifb_canopen_bit_mapping;
    rig.config.output_words = 2;
    rig.config.rpdo_count = 2;
    rig.config.tpdo_count = 1;
}

static int direct(void **state)
{
    (void)state;
    configure();
    rig.drive.drive.access = NULL;
    canopen_rig_boot(&rig);
    return 0;
}

static int through_access(void **state)
{
    (void)state;
    configure();
    canopen_rig_boot(&rig);
    return 0;
}

static void map(const uint32_t *rpdo, const uint32_t *tpdo)
{
    pdo_remap(bus, 0x1400, 0x20A, rpdo);
    pdo_remap(bus, 0x1800, 0x18A, tpdo);
    sdo_write(bus, 0x1800, 2, 1, 1);
    canopen_rig_start(&rig);
}

static void twenty_one_bits_are_three_bytes(void **state)
{
    (void)state;
    const uint32_t *mapping = ENTRIES(0x20010001, 0x20020004, 0x20030010);
    map(mapping, mapping);
    can_exchange(bus, "20A: 8B 46 E2, 080:", "18A: 8B 46 02");
    assert_true(values.flag && values.mode == 5 && values.word == 0x1234);
    can_exchange(bus, "20A: 00 00", "08A: 1082 11 00*5");
}

static void spare_bits_are_zero_after_a_longer_mapping(void **state)
{
    (void)state;
    values.word = 0xFFFF;
    map(ENTRIES(0x20030010), ENTRIES(0x20030010));
    can_exchange(bus, "080:", "18A: FF FF");
    pdo_remap(bus, 0x1800, 0x18A, ENTRIES(0x20030009));
    can_exchange(bus, "080:", "18A: FF 01");
}

static void a_short_signed_entry_keeps_its_sign(void **state)
{
    (void)state;
    const uint32_t *mapping = ENTRIES(0x20040004, 0x20030004, 0x2005000C, 0x20060204);
    map(mapping, mapping);
    can_exchange(bus, "20A: EE 00 98, 080:", "18A: EE 00 98");
    assert_true(values.trim == -2 && values.word == 14);
    assert_true(values.position == -2048 && values.presets[1] == -7 && values.presets[0] == 0);
    can_send(bus, "20A: 07 FF 77");
    assert_true(values.trim == 7 && values.position == 2047 && values.presets[1] == 7);
}

static void words_and_dummies_lie_off_a_byte_boundary(void **state)
{
    (void)state;
    map(ENTRIES(0x00010001, 0x5E000010, 0x00050008, 0x5E010010),
        ENTRIES(0x5F000004, 0x10010001, 0x5F010010));
    fake_drive_set_inputs(&rig.drive, "FFF7 8001");
    can_exchange(bus, "20A: 0D 00 FE B9 0B 00, 080:", "18A: 27 00 10");
    expect_drive(&rig.drive, "online, " CAN_RUNNING);
}

static void a_stop_beside_a_refused_value_gets_through(void **state)
{
    (void)state;
    map(ENTRIES(0x20020004, 0x5E000010), ENTRIES(0x20020004));
    can_exchange(bus, "20A: 61 00 00, 20A: 0F 00 00", "08A: 2063 01 00*5");
    expect_drive(&rig.drive, "online, 0006 0000, " CAN_ZEROS);
    assert_int_equal(values.mode, 1);
}

static void a_newer_word_replaces_one_that_waits_off_a_boundary(void **state)
{
    (void)state;
    map(ENTRIES(0x20020004, 0x5E000010, 0x20030004), ENTRIES(0x20020004));
    sdo_write(bus, 0x1400, 2, 1, 1);
    can_send(bus, "20A: 63 00 90");
    sdo_write(bus, 0x5E00, 0, 2, 0x8001);
    can_exchange(bus, "080:", "18A: 03");
    expect_drive(&rig.drive, "online, 8001 0000, 8001 0000");
    assert_int_equal(values.word, 9);
}

static void a_stale_frame_gives_zeros_only_if_its_word_differs(void **state)
{
    (void)state;
    map(ENTRIES(0x20020004, 0x5E000010), ENTRIES(0x20020004));
    can_send(bus, "20A: 61 00 00");
    fake_port_age_input(&bus->fake, 3000 * MS);
    can_exchange(bus, "20A: 62 00 00", "");
    can_exchange(bus, "20A: 61 00 08", "08A: 0082 11 00*5");
    expect_drive(&rig.drive, "online, 0006 0000, " CAN_ZEROS ", lost");
}

static void refuses_what_cannot_be_cut(void **state)
{
    (void)state;
    static const uint32_t unmappable[][2] = {
        {0x1600, 0x20020009}, {0x1600, 0x20020000}, {0x1600, 0x20010002}, {0x1600, 0x20070010},
        {0x1600, 0x20080008}, {0x1600, 0x5E000008}, {0x1600, 0x00050004}, {0x1600, 0x00010002},
        {0x1600, 0x00010101}, {0x1A00, 0x00010001}, {0x1A00, 0x5F000011}, {0x1A00, 0x20090001},
    };
    sdo_write(bus, 0x1400, 1, 4, 0x8000020A);
    sdo_write(bus, 0x1600, 0, 1, 0);
    sdo_write(bus, 0x1800, 1, 4, 0x8000018A);
    sdo_write(bus, 0x1A00, 0, 1, 0);
    FOR_EACH (i, unmappable) {
        sdo_refuse(bus, unmappable[i][0], 1, 4, unmappable[i][1], 0x06040041);
    }
    sdo_write(bus, 0x1600, 1, 4, 0x20050040);
    sdo_write(bus, 0x1600, 2, 4, 0x20010001);
    sdo_refuse(bus, 0x1600, 0, 1, 2, 0x06040042);
    sdo_write(bus, 0x1600, 1, 4, 0x2005003F);
    sdo_write(bus, 0x1600, 0, 1, 2);
}

#define EITHER_WAY(test)                                                                           \
    cmocka_unit_test_setup(test, direct), cmocka_unit_test_setup(test, through_access)

int main(void)
{
    const struct CMUnitTest tests[] = {
        EITHER_WAY(twenty_one_bits_are_three_bytes),
        EITHER_WAY(spare_bits_are_zero_after_a_longer_mapping),
        EITHER_WAY(a_short_signed_entry_keeps_its_sign),
        EITHER_WAY(words_and_dummies_lie_off_a_byte_boundary),
        EITHER_WAY(a_stop_beside_a_refused_value_gets_through),
        EITHER_WAY(a_newer_word_replaces_one_that_waits_off_a_boundary),
        EITHER_WAY(a_stale_frame_gives_zeros_only_if_its_word_differs),
        EITHER_WAY(refuses_what_cannot_be_cut),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
