/* Damage costs what it has hit, is reported, and never gives an older value or another one. */
#include <string.h>

#include "flash_rig.h"

#define PART(member)                                                                               \
    {                                                                                              \
        offsetof(flash_contents, member), sizeof(((flash_contents *)0)->member)                    \
    }

static const struct part {
    size_t offset, bytes;
} parts[] = {PART(values.count),
             PART(values.gain),
             PART(values.presets),
             PART(values.ramp_ms),
             PART(values.name),
             PART(values.trim),
             PART(values.address),
             PART(blocks[0]),
             PART(blocks[1]),
             PART(device_value_count[0]),
             PART(device_value_count[1])};

static flash_rig rig, sound;
static flash_contents defaults, confirmed;

/* The live half has several records of most values, and the other half has older ones still. */
static int set_up(void **state)
{
    (void)state;
    flash_rig_init(&rig, (movifb_flash){.size_bytes = 2048, .erase_bytes = 512, .program_bytes = 4},
                   false);
    flash_rig_start(&rig);
    flash_rig_contents(&rig, &defaults);
    flash_rig_contents(&rig, &confirmed);
    for (unsigned step = 0; step < 49; step++) {
        assert_int_equal(flash_rig_work(&rig, step, &confirmed), MOVIFB_OK);
    }
    sound = rig;
    return 0;
}

static bool has_part_of(const flash_contents *contents, const flash_contents *model,
                        const struct part *part)
{
    return memcmp((const uint8_t *)contents + part->offset, (const uint8_t *)model + part->offset,
                  part->bytes) == 0;
}

/* Returns how many values have been lost. */
static unsigned start_damaged(void)
{
    flash_contents contents;
    unsigned lost = 0;
    flash_rig_start(&rig);
    flash_rig_contents(&rig, &contents);
    FOR_EACH (i, parts) {
        if (!has_part_of(&contents, &confirmed, &parts[i])) {
            assert_true(has_part_of(&contents, &defaults, &parts[i]));
            assert_int_equal(rig.store.condition, MOVIFB_FLASH_DAMAGED);
            lost++;
        }
    }
    return lost;
}

static void expect_it_to_heal(void)
{
    flash_contents model;
    flash_contents contents;
    flash_rig_contents(&rig, &model);
    assert_int_equal(flash_rig_work(&rig, 50, &model), MOVIFB_OK);
    flash_rig_start(&rig);
    flash_rig_contents(&rig, &contents);
    assert_memory_equal((const uint8_t *)&contents, (const uint8_t *)&model, sizeof model);
    assert_int_equal(rig.store.lost_count, 0);
}

static void a_flipped_bit_costs_at_most_one_value(void **state)
{
    (void)state;
    unsigned losses = 0;
    for (size_t bit = 0; bit < (size_t)8 * 2048; bit++) {
        rig = sound;
        rig.chip.bytes[bit / 8] ^= (uint8_t)(1U << bit % 8);
        unsigned lost = start_damaged();
        assert_in_range(lost, 0, 1);
        assert_in_range(rig.store.lost_count, 0, 1);
        losses += lost;
        if (bit % 8 == 0) {
            expect_it_to_heal();
        }
    }
    assert_int_not_equal(losses, 0);
}

static void a_burst_of_any_kind_gives_no_wrong_value(void **state)
{
    (void)state;
    static const size_t lengths[] = {3, 16, 100};
    seeded dice = {1};
    FOR_EACH (i, lengths) {
        for (size_t at = 0; at + lengths[i] <= 2048; at++) {
            for (int kind = 0; kind < 3; kind++) {
                rig = sound;
                memset(rig.chip.bytes + at, kind == 0 ? 0 : 0xFF, lengths[i]);
                if (kind == 2) {
                    seeded_fill(&dice, rig.chip.bytes + at, lengths[i]);
                }
                start_damaged();
            }
        }
    }
}

static void damage_in_several_places_gives_no_wrong_value(void **state)
{
    (void)state;
    seeded dice = {2};
    unsigned total_losses = 0;
    for (int run = 0; run < 5000; run++) {
        rig = sound;
        for (uint32_t left = seeded_between(&dice, 2, 40); left != 0; left--) {
            rig.chip.bytes[seeded_between(&dice, 0, 2047)] ^=
                (uint8_t)seeded_between(&dice, 1, 255);
        }
        start_damaged();
        total_losses += rig.store.lost_count == 7;
        expect_it_to_heal();
    }
    assert_int_not_equal(total_losses, 0);
}

static void a_record_and_its_seal_that_are_both_erased_lose_everything(void **state)
{
    (void)state;
    flash_rig_init(&rig, (movifb_flash){.size_bytes = 1024, .erase_bytes = 512}, false);
    flash_rig_start(&rig);
    for (uint32_t ramp_ms = 1; ramp_ms <= 3; ramp_ms++) {
        assert_int_equal(flash_rig_write(&rig, FLASH_RAMP, ramp_ms), MOVIFB_OK);
    }
    memset(rig.chip.bytes + 40 + 13, 0xFF, 13);
    memset(rig.chip.bytes + 512 - 16, 0xFF, 8);
    flash_rig_start(&rig);
    assert_int_equal(rig.values.ramp_ms, 1000);
    assert_int_equal(rig.store.condition, MOVIFB_FLASH_DAMAGED);
}

static void a_chip_that_cannot_be_read_is_left_alone(void **state)
{
    (void)state;
    rig.chip.fails_to_read = true;
    flash_rig_start(&rig);
    assert_int_equal(rig.store.condition, MOVIFB_FLASH_UNREADABLE);
    assert_int_equal(rig.values.ramp_ms, 1000);
    rig.chip.fails_to_read = false;
    assert_int_equal(flash_rig_write(&rig, FLASH_RAMP, 5), MOVIFB_ERR_NOT_STORED);
    assert_int_equal(flash_rig_write_device(&rig, 1, 5), MOVIFB_ERR_NOT_STORED);
    assert_int_equal(start_damaged(), 0);
}

static void another_shape_is_left_alone_until_a_factory_reset(void **state)
{
    (void)state;
    rig.chip.flash.program_bytes = 8;
    flash_rig_start(&rig);
    assert_int_equal(rig.store.condition, MOVIFB_FLASH_FOREIGN);
    assert_int_equal(rig.values.ramp_ms, 1000);
    assert_int_equal(flash_rig_write(&rig, FLASH_RAMP, 5), MOVIFB_ERR_NOT_STORED);
    assert_int_equal(flash_rig_access(&rig, (movifb_access){.service = MOVIFB_SAVE_ALL}),
                     MOVIFB_ERR_NOT_STORED);
    assert_memory_equal(rig.chip.bytes, sound.chip.bytes, 2048);
    assert_int_equal(flash_rig_access(&rig, (movifb_access){.service = MOVIFB_FACTORY_RESET}),
                     MOVIFB_OK);
    expect_it_to_heal();
    assert_int_equal(rig.store.condition, MOVIFB_FLASH_SOUND);
}

static void write_ramps_on_a_new_chip(uint32_t count)
{
    flash_rig_init(&rig, (movifb_flash){.size_bytes = 1024, .erase_bytes = 512}, false);
    flash_rig_start(&rig);
    for (uint32_t ramp_ms = 1; ramp_ms <= count; ramp_ms++) {
        assert_int_equal(flash_rig_write(&rig, FLASH_RAMP, ramp_ms), MOVIFB_OK);
    }
}

static void erased_headers_of_the_first_half_are_no_new_chip(void **state)
{
    (void)state;
    write_ramps_on_a_new_chip(1);
    memset(rig.chip.bytes, 0xFF, 32);
    flash_rig_start(&rig);
    assert_int_equal(rig.store.condition, MOVIFB_FLASH_DAMAGED);
}

static void any_later_seal_shows_that_a_bad_record_was_not_the_last(void **state)
{
    (void)state;
    write_ramps_on_a_new_chip(5);
    rig.chip.bytes[40 + 13] ^= 1;
    memset(rig.chip.bytes + 512 - 32, 0xFF, 24);
    flash_rig_start(&rig);
    assert_int_equal(rig.values.ramp_ms, 1000);
    assert_int_equal(rig.store.condition, MOVIFB_FLASH_DAMAGED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_flipped_bit_costs_at_most_one_value, set_up),
        cmocka_unit_test_setup(a_burst_of_any_kind_gives_no_wrong_value, set_up),
        cmocka_unit_test_setup(damage_in_several_places_gives_no_wrong_value, set_up),
        cmocka_unit_test_setup(a_record_and_its_seal_that_are_both_erased_lose_everything, set_up),
        cmocka_unit_test_setup(a_chip_that_cannot_be_read_is_left_alone, set_up),
        cmocka_unit_test_setup(another_shape_is_left_alone_until_a_factory_reset, set_up),
        cmocka_unit_test_setup(erased_headers_of_the_first_half_are_no_new_chip, set_up),
        cmocka_unit_test_setup(any_later_seal_shows_that_a_bad_record_was_not_the_last, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
