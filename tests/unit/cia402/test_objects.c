/* The profile's objects, row by row: their sizes, their defaults, and what the actual values show.
 */
#include "cia402_rig.h"

#define READ_ONLY UINT32_C(0x06010002)

static const struct setting {
    uint16_t index;
    uint8_t subindex, bytes;
    uint32_t initial, other;
} settings[] = {
    {0x6007, 0, 2, 1, 3},           {0x6046, 1, 4, 0, 11}, {0x6046, 2, 4, 32768, 12000},
    {0x6048, 1, 4, 0, 13},          {0x6048, 2, 2, 1, 14}, {0x6049, 1, 4, 0, 15},
    {0x6049, 2, 2, 1, 16},          {0x604A, 1, 4, 0, 17}, {0x604A, 2, 2, 1, 18},
    {0x605A, 0, 2, 2, 6},           {0x605B, 0, 2, 0, 1},  {0x605C, 0, 2, 1, 0},
    {0x605D, 0, 2, 1, 2},           {0x605E, 0, 2, 2, 4},  {0x6065, 0, 4, UINT32_MAX, 19},
    {0x6067, 0, 4, UINT32_MAX, 20}, {0x6068, 0, 2, 0, 21}, {0x606D, 0, 2, 20, 22},
    {0x606E, 0, 2, 0, 23},          {0x606F, 0, 2, 5, 24}, {0x6070, 0, 2, 0, 25},
    {0x6072, 0, 2, 1000, 26},       {0x6076, 0, 4, 0, 27}, {0x607C, 0, 4, 0, 28},
    {0x607D, 1, 4, 0, 29},          {0x607D, 2, 4, 0, 30}, {0x6081, 0, 4, 0, 31},
    {0x6083, 0, 4, 0, 32},          {0x6084, 0, 4, 0, 33}, {0x6085, 0, 4, 0, 34},
    {0x6087, 0, 4, 0, 35},          {0x6099, 1, 4, 0, 36}, {0x6099, 2, 4, 0, 37},
    {0x609A, 0, 4, 0, 38},          {0x60C2, 1, 1, 1, 39}, {0x60C2, 2, 1, 0xFD, 0xFC},
};

static void each_setting_has_its_default_its_size_and_a_value_of_its_own(void **state)
{
    (void)state;
    FOR_EACH (i, settings) {
        const struct setting *setting = &settings[i];
        assert_int_equal(cia402_read(setting->index, setting->subindex), setting->initial);
        cia402_write(setting->index, setting->subindex, setting->bytes, setting->other);
    }
    FOR_EACH (i, settings) {
        assert_int_equal(cia402_read(settings[i].index, settings[i].subindex), settings[i].other);
    }
}

static void each_record_counts_two_entries(void **state)
{
    (void)state;
    static const uint16_t records[] = {0x6046, 0x6048, 0x6049, 0x604A, 0x607D, 0x6099, 0x60C2};
    FOR_EACH (i, records) {
        assert_int_equal(cia402_read(records[i], 0), 2);
    }
}

static void each_actual_value_shows_its_feedback_and_is_read_only(void **state)
{
    (void)state;
    static const struct {
        uint16_t index;
        uint8_t bytes;
        uint32_t value;
    } actuals[] = {{0x6043, 2, 1200}, {0x6044, 2, 1100}, {0x6064, 4, 70000},
                   {0x606B, 4, 1200}, {0x606C, 4, 1100}, {0x6074, 2, 310},
                   {0x6077, 2, 300},  {0x60F4, 4, 50},   {0x60FD, 4, 7}};
    cia402.motor->keeps_speed = true;
    cia402.motor->feedback = (movifb_axis_feedback){.is_ready = true,
                                                    .speed_mrpm = 1100000,
                                                    .demanded_speed_mrpm = 1200000,
                                                    .torque_permille = 300,
                                                    .demanded_torque_permille = 310,
                                                    .position = 70000,
                                                    .demanded_position = 70050,
                                                    .switches = 0xFF};
    cia402_cycle();
    FOR_EACH (i, actuals) {
        assert_int_equal(cia402_read(actuals[i].index, 0), actuals[i].value);
        cia402_refuse(actuals[i].index, 0, actuals[i].bytes, 0, READ_ONLY);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(each_setting_has_its_default_its_size_and_a_value_of_its_own,
                               cia402_set_up),
        cmocka_unit_test_setup(each_record_counts_two_entries, cia402_set_up),
        cmocka_unit_test_setup(each_actual_value_shows_its_feedback_and_is_read_only,
                               cia402_set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
