/* Scaling and limits at values that overflow a 16-bit int. This also runs on AVR. */
#include "unit.h"

#include "movifb/core/params.h"
#include "movifb/profidrive/weg.h"

static void speed_words_scale_both_ways(void **state)
{
    static const struct {
        uint16_t word;
        int32_t nominal_speed, speed;
    } cases[] = {
        {0x4000, 1500, 1500},           {0xC000, 1500, -1500},       {0x2000, 3000000, 1500000},
        {0x7FFF, 3000000, 5999817},     {0x8000, 3000000, -6000000}, {0xFFFF, 3000000, -183},
        {0x4000, INT32_MAX, INT32_MAX},
    };
    (void)state;
    FOR_EACH (i, cases) {
        assert_int_equal(movifb_speed_of_word(cases[i].word, 0x4000, cases[i].nominal_speed),
                         cases[i].speed);
        assert_int_equal(movifb_word_of_speed(cases[i].speed, 0x4000, cases[i].nominal_speed),
                         cases[i].word);
    }
}

static void speeds_saturate(void **state)
{
    (void)state;
    assert_int_equal(movifb_word_of_speed(3000, 0x4000, 1500), 0x7FFF);
    assert_int_equal(movifb_word_of_speed(INT32_MIN, 0xFFFF, 1), 0x8000);
    assert_int_equal(movifb_speed_of_word(0x7FFF, 1, INT32_MAX), INT32_MAX);
    assert_int_equal(movifb_speed_of_word(0x8000, 1, INT32_MAX), INT32_MIN);
}

static void weg_speeds_scale_both_ways(void **state)
{
    static const struct {
        uint16_t profidrive, maximum_decihertz, rated_hertz, weg;
    } cases[] = {
        {0x4000, 600, 60, 0x2000},   {0xC000, 600, 60, 0xE000},     {0x4000, 1200, 60, 0x4000},
        {0x8000, 5000, 500, 0xC000}, {0x4000, 40000, 4000, 0x2000},
    };
    (void)state;
    FOR_EACH (i, cases) {
        uint16_t maximum = cases[i].maximum_decihertz;
        uint16_t rated = cases[i].rated_hertz;
        assert_int_equal(movifb_weg_speed_from_profidrive(cases[i].profidrive, maximum, rated),
                         cases[i].weg);
        assert_int_equal(movifb_weg_speed_to_profidrive(cases[i].weg, maximum, rated),
                         cases[i].profidrive);
    }
}

static void opposite_speeds_are_not_within_tolerance(void **state)
{
    (void)state;
    assert_false(movifb_weg_feedback(MOVIFB_WEG_STATUS_RUNNING, 0x7FFF, 0x8000).within_tolerance);
    assert_true(movifb_weg_feedback(MOVIFB_WEG_STATUS_RUNNING, 0xFFFF, 0x0000).within_tolerance);
}

static void parameters_keep_their_whole_range(void **state)
{
    static struct values {
        uint16_t word;
        int16_t trim;
        uint32_t time;
    } values;
    static const movifb_param table[] = {
        {.index = 0x00FF, MOVIFB_FIELD(MOVIFB_U16, struct values, word), .flags = MOVIFB_WRITABLE},
        {.index = 0x80FF, MOVIFB_FIELD(MOVIFB_I16, struct values, trim), .flags = MOVIFB_WRITABLE},
        {.index = 0xFFFF,
         MOVIFB_FIELD(MOVIFB_U32, struct values, time),
         .flags = MOVIFB_WRITABLE,
         .maximum = 2000000},
    };
    static const movifb_params params = {
        .entries = table, .count = MOVIFB_COUNT(table), .values = &values};
    static const struct {
        uint16_t index;
        uint32_t last_good, first_bad;
    } cases[] = {
        {0x00FF, 65535, 65536},
        {0x80FF, 32767, 32768},
        {0x80FF, 0xFFFF8000, 0xFFFF7FFF},
        {0xFFFF, 2000000, 2000001},
    };
    (void)state;
    assert_int_equal(movifb_params_load(&params), MOVIFB_OK);
    FOR_EACH (i, cases) {
        movifb_access good = {
            .index = cases[i].index, .service = MOVIFB_WRITE, .value = cases[i].last_good};
        movifb_access bad = {
            .index = cases[i].index, .service = MOVIFB_WRITE, .value = cases[i].first_bad};
        movifb_access read = {.index = cases[i].index, .service = MOVIFB_READ};
        assert_int_equal(movifb_params_access(&params, &good), MOVIFB_OK);
        assert_int_not_equal(movifb_params_access(&params, &bad), MOVIFB_OK);
        assert_int_equal(movifb_params_access(&params, &read), MOVIFB_OK);
        assert_int_equal(read.value, cases[i].last_good);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(speed_words_scale_both_ways),
        cmocka_unit_test(speeds_saturate),
        cmocka_unit_test(weg_speeds_scale_both_ways),
        cmocka_unit_test(opposite_speeds_are_not_within_tolerance),
        cmocka_unit_test(parameters_keep_their_whole_range),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
