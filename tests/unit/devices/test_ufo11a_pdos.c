/* The UFO11A's PDOs: identifiers, lengths and transmission types. */
#include "ufo11a_rig.h"

#define TPDO_1     "183: 0602 0100 1000"
#define TPDOS_2_ON "283: 0602 0200 2000, 383: 0602 0300 3000, 483: 0602 0400 4000"
#define RUN_1      "203: 0600 DC05 0000"

static ufo11a_rig rig;
static can_bus *const bus = &rig.bus;
static fake_drive *const first = &rig.drives[1];

static void boot_with(uint8_t words)
{
    rig.config.process_words = words;
    ufo11a_rig_boot(&rig);
}

static int start(void **state)
{
    (void)state;
    ufo11a_rig_configure(&rig);
    boot_with(3);
    return 0;
}

static void the_switch_deals_three_words_to_a_pdo(void **state)
{
    (void)state;
    static const unsigned rpdos[] = {0x203, 0x303, 0x403, 0x503, 0x243, 0x343, 0x443, 0x543};
    static const unsigned tpdos[] = {0x183, 0x283, 0x383, 0x483, 0x1C3, 0x2C3, 0x3C3, 0x4C3};
    static const struct {
        uint8_t words, lengths[8];
    } rows[] = {{0, {0}},
                {1, {1}},
                {8, {3, 3, 2}},
                {12, {3, 3, 3, 3}},
                {24, {3, 3, 3, 3, 3, 3, 3, 3}},
                {31, {3, 3, 3, 3, 3, 3, 3, 3}}};
    FOR_EACH (i, rows) {
        boot_with(rows[i].words);
        for (unsigned pdo = 0; pdo < 8; pdo++) {
            uint32_t invalid = rows[i].lengths[pdo] == 0 ? 0x80000000 : 0;
            assert_int_equal(sdo_read(bus, 0x1400 + pdo, 1), invalid | 0x40000000 | rpdos[pdo]);
            assert_int_equal(sdo_read(bus, 0x1800 + pdo, 1), invalid | tpdos[pdo]);
            assert_int_equal(sdo_read(bus, 0x1600 + pdo, 0), rows[i].lengths[pdo]);
            assert_int_equal(sdo_read(bus, 0x1A00 + pdo, 0), rows[i].lengths[pdo]);
        }
    }
    assert_int_equal(sdo_read(bus, 0x1607, 3), 0x3DCF0010);
    assert_int_equal(sdo_read(bus, 0x1A07, 3), 0x3E330010);
    assert_int_equal(sdo_read(bus, 0x1607, 4), 0);
}

static void held_rpdos_are_applied_together(void **state)
{
    (void)state;
    boot_with(12);
    can_exchange(bus, RUN_1 ", 080:, 000: 01 03, " RUN_1 ", 503: 0100 0200 0300", "");
    expect_drive(first, "");
    can_exchange(bus, "080:", TPDO_1 ", " TPDOS_2_ON);
    expect_drive(first, "online, 0006 05DC 0000");
    expect_drive(&rig.drives[4], "online, 0001 0002 0003");
}

static void a_short_rpdo_is_ignored_in_silence(void **state)
{
    (void)state;
    ufo11a_rig_run(&rig);
    can_exchange(bus, "203: 0000 0000 00, 080:", TPDO_1);
    expect_drive(first, "");
}

static void type_0_sends_a_change_and_type_3_every_third_sync(void **state)
{
    (void)state;
    sdo_write(bus, 0x1800, 2, 1, 0);
    ufo11a_rig_run(&rig);
    can_exchange(bus, "080:", "");
    first->inputs[1] = 7;
    can_expect(bus, "");
    can_exchange(bus, "080:", "183: 0602 0700 1000");
    sdo_write(bus, 0x1800, 2, 1, 3);
    can_exchange(bus, "080:, 080:", "");
    can_exchange(bus, "080:", "183: 0602 0700 1000");
}

static void type_254_answers_only_an_rpdo_of_type_254(void **state)
{
    (void)state;
    sdo_write(bus, 0x1800, 2, 1, 254);
    sdo_write(bus, 0x1400, 2, 1, 255);
    can_exchange(bus, "000: 01 03, " RUN_1 ", 080:", "");
    expect_drive(first, "online, 0006 05DC 0000");
    sdo_write(bus, 0x1400, 2, 1, 254);
    can_exchange(bus, RUN_1, TPDO_1);
    first->inputs[1] = 7;
    can_wait(bus, 100000);
    can_exchange(bus, "183: R6", "183: 0602 0700 1000");
}

static void type_255_sends_changes_with_an_inhibit_time_in_whole_ms(void **state)
{
    (void)state;
    sdo_write(bus, 0x1800, 2, 1, 255);
    sdo_refuse(bus, 0x1800, 3, 2, 201, 0x06090030);
    sdo_write(bus, 0x1800, 1, 4, 0x80000183);
    sdo_write(bus, 0x1800, 3, 2, 201);
    sdo_write(bus, 0x1800, 1, 4, 0x183);
    can_exchange(bus, "000: 01 03", TPDO_1);
    first->inputs[1] = 7;
    can_expect_after(bus, 21000, "183: 0602 0700 1000");
    assert_int_equal(sdo_read(bus, 0x1004, 0), 0x10001);
    assert_int_equal(sdo_read(bus, 0x1004, 1), 0x10000);
    assert_int_equal(sdo_read(bus, 0x1004, 2), 0x00001);
}

static void types_241_to_253_are_refused(void **state)
{
    (void)state;
    for (unsigned type = 0; type <= 255; type++) {
        uint32_t code = type >= 241 && type <= 253 ? 0x06090030 : 0;
        sdo_refuse(bus, 0x1400, 2, 1, type, code);
        sdo_refuse(bus, 0x1800, 2, 1, type, code);
    }
}

static void an_identifier_changes_only_while_invalid_and_is_never_shared(void **state)
{
    (void)state;
    static const uint32_t rows[][4] = {
        {0x1400, 1, 0x40000210, 0x06090030}, /* while valid */
        {0x1400, 1, 0xC0000210, 0},          /* the same write makes it invalid */
        {0x1400, 1, 0x40000183, 0x06090030}, /* TPDO 1's */
        {0x1400, 1, 0x80000183, 0},          {0x1400, 1, 0x20000210, 0x06090030}, /* bit 29 */
        {0x1014, 0, 0x80000083, 0},          {0x1014, 0, 0x00000183, 0x06090030},
        {0x1014, 0, 0x00000211, 0},          {0x1400, 1, 0x00000211, 0x06090030}, /* the EMCY's */
        {0x1400, 1, 0x00000210, 0}, /* bit 30 may be either */
        {0x1400, 1, 0x40000210, 0},          {0x1800, 1, 0x40000183, 0},
    };
    FOR_EACH (i, rows) {
        sdo_refuse(bus, rows[i][0], rows[i][1], 4, rows[i][2], rows[i][3]);
    }
    ufo11a_rig_cycle(&rig, "000: 01 03, 210: 0600 DC05 0000, 203: 00*6");
    expect_drive(first, "online, 0006 05DC 0000");
    can_exchange(bus, "183: R6", "");
}

static void pdos_lie_end_to_end_even_while_invalid(void **state)
{
    (void)state;
    boot_with(6);
    sdo_write(bus, 0x1600, 0, 1, 4);
    sdo_write(bus, 0x1A00, 0, 1, 1);
    sdo_write(bus, 0x1800, 1, 4, 0x80000183);
    assert_int_equal(sdo_read(bus, 0x1601, 1), 0x3DBC0010);
    can_exchange(bus, "000: 01 03, 203: 0100 0200 0300 0400, 303: 0500 0600 0700, 080:",
                 "283: 0100 1000 0602");
    expect_drive(&rig.drives[2], "online, 0004 0005 0006");
    expect_drive(&rig.drives[3], "online, 0007 0000 0000");
}

static void a_master_may_rewrite_the_entries_as_they_are(void **state)
{
    (void)state;
    sdo_write(bus, 0x1600, 0, 1, 0);
    sdo_write(bus, 0x1600, 1, 4, 0x3DB80010);
    sdo_write(bus, 0x1600, 4, 4, 0x3DBB0010);
    sdo_refuse(bus, 0x1600, 2, 4, 0x3DB80010, 0x06010002);
    sdo_write(bus, 0x1600, 0, 1, 3);
    sdo_write(bus, 0x1602, 0, 1, 2);
    ufo11a_rig_run(&rig);
}

static void at_most_4_words_in_a_pdo_and_24_in_all(void **state)
{
    (void)state;
    sdo_refuse(bus, 0x1600, 0, 1, 5, 0x06040042);
    boot_with(24);
    sdo_refuse(bus, 0x1603, 0, 1, 4, 0x06040042);
    sdo_refuse(bus, 0x1A03, 0, 1, 4, 0x06040042);
    sdo_write(bus, 0x1607, 0, 1, 2);
    sdo_write(bus, 0x1603, 0, 1, 4);
    assert_int_equal(sdo_read(bus, 0x1607, 2), 0x3DCF0010);
}

static void in_operational_no_rpdo_moves_onto_another_drive(void **state)
{
    (void)state;
    boot_with(6);
    sdo_write(bus, 0x1402, 1, 4, 0x403); /* valid, but empty */
    ufo11a_rig_run(&rig);
    ufo11a_rig_cycle(&rig, "303: 0600 0100 0200");
    sdo_refuse(bus, 0x1600, 0, 1, 2, 0x08000022);
    sdo_write(bus, 0x1600, 0, 1, 3);
    sdo_write(bus, 0x1A00, 0, 1, 2);
    sdo_write(bus, 0x1601, 0, 1, 4);
    assert_words(rig.drives[2].outputs, 3, "0006 0001 0002");
    sdo_write(bus, 0x1601, 0, 1, 1);
    assert_words(rig.drives[2].outputs, 3, "0006 0000 0000");
    assert_words(first->outputs, 3, "0006 05DC 0000");
}

static void a_held_rpdo_does_not_survive_a_change_of_length(void **state)
{
    (void)state;
    can_exchange(bus, "000: 01 03, 203: 0600 DC05 0000 0600", "");
    sdo_write(bus, 0x1600, 0, 1, 4);
    ufo11a_rig_cycle(&rig, "");
    assert_words(rig.drives[2].outputs, 3, "0000 0000 0000");
}

static void leaving_operational_zeroes_the_outputs_for_good(void **state)
{
    (void)state;
    static const char *const commands[] = {"000: 02 03", "000: 80 03", "000: 81 03", "000: 82 00"};
    sdo_write(bus, 8610, 0, 4, 0);
    FOR_EACH (i, commands) {
        ufo11a_rig_run(&rig);
        can_send(bus, RUN_1);
        can_exchange(bus, commands[i], i < 2 ? "" : "703: 00");
        ufo11a_rig_cycle(&rig, "000: 01 03");
        expect_drive(first, "0000 0000 0000, stopped");
    }
}

static void an_identifier_is_taken_whatever_its_bit_30(void **state)
{
    (void)state;
    sdo_write(bus, 0x1800, 1, 4, 0x80000183);
    sdo_refuse(bus, 0x1800, 1, 4, 0x203, 0x06090030);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(the_switch_deals_three_words_to_a_pdo, start),
        cmocka_unit_test_setup(held_rpdos_are_applied_together, start),
        cmocka_unit_test_setup(a_short_rpdo_is_ignored_in_silence, start),
        cmocka_unit_test_setup(type_0_sends_a_change_and_type_3_every_third_sync, start),
        cmocka_unit_test_setup(type_254_answers_only_an_rpdo_of_type_254, start),
        cmocka_unit_test_setup(type_255_sends_changes_with_an_inhibit_time_in_whole_ms, start),
        cmocka_unit_test_setup(types_241_to_253_are_refused, start),
        cmocka_unit_test_setup(an_identifier_changes_only_while_invalid_and_is_never_shared, start),
        cmocka_unit_test_setup(pdos_lie_end_to_end_even_while_invalid, start),
        cmocka_unit_test_setup(a_master_may_rewrite_the_entries_as_they_are, start),
        cmocka_unit_test_setup(at_most_4_words_in_a_pdo_and_24_in_all, start),
        cmocka_unit_test_setup(in_operational_no_rpdo_moves_onto_another_drive, start),
        cmocka_unit_test_setup(a_held_rpdo_does_not_survive_a_change_of_length, start),
        cmocka_unit_test_setup(leaving_operational_zeroes_the_outputs_for_good, start),
        cmocka_unit_test_setup(an_identifier_is_taken_whatever_its_bit_30, start),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
