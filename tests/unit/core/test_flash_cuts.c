/* The power is cut at every byte of every operation of a workload, and operations fail. */
#include <stdio.h>
#include <string.h>

#include "flash_rig.h"

enum {
    STEPS = 50,
    STEPS_AFTER = 4,
    MOST_TORN_BYTES = 64
};

static const struct shape {
    movifb_flash flash;
    bool is_slow;
} shapes[] = {
    {{.size_bytes = 1024, .erase_bytes = 256, .page_bytes = 32}, false},
    {{.size_bytes = 1024, .erase_bytes = 512, .program_bytes = 8}, true},
    {{.size_bytes = 2048, .erase_bytes = 512, .program_bytes = 32}, false},
    {{.size_bytes = 900, .program_bytes = 2, .page_bytes = 16}, false}, /* an EEPROM */
};

static flash_rig rig, before_step;
static unsigned long cuts;

static bool holds(const flash_contents *model)
{
    flash_contents contents;
    flash_rig_contents(&rig, &contents);
    return memcmp((const uint8_t *)&contents, (const uint8_t *)model, sizeof contents) == 0;
}

/* After a start, all is as it was confirmed, or the step that was cut has happened whole. */
static void start_and_expect_either(const flash_contents *confirmed, const flash_contents *tried)
{
    flash_rig_start(&rig);
    assert_true(holds(confirmed) || holds(tried));
    assert_int_equal(rig.store.condition, MOVIFB_FLASH_SOUND);
    assert_int_equal(rig.store.lost_count, 0);
}

/* The first write after a cut is a rewrite, which is cut as well. Then the store must work on. */
static void recover(unsigned step)
{
    flash_contents model;
    flash_contents tried;
    flash_rig_contents(&rig, &model);
    memcpy(&tried, &model, sizeof tried);
    rig.chip.cut_at = rig.chip.changes + seeded_between(&rig.chip.dice, 1, 40);
    bool is_confirmed = flash_rig_work(&rig, step + 1, &tried) == MOVIFB_OK;
    start_and_expect_either(is_confirmed ? &tried : &model, &tried);
    flash_rig_contents(&rig, &model);
    for (unsigned i = 2; i < STEPS_AFTER; i++) {
        assert_int_equal(flash_rig_work(&rig, step + i, &model), MOVIFB_OK);
    }
    start_and_expect_either(&model, &model);
}

/* Returns the bytes of the operation, or 0 if the step has no such operation. */
static size_t cut(unsigned step, const flash_contents *confirmed, unsigned operation,
                  unsigned torn_bytes)
{
    flash_contents tried;
    memcpy(&tried, confirmed, sizeof tried);
    rig = before_step;
    rig.chip.cut_at = rig.chip.changes + operation;
    rig.chip.torn_bytes = torn_bytes;
    rig.chip.dice.state = ++cuts;
    bool is_confirmed = flash_rig_work(&rig, step, &tried) == MOVIFB_OK;
    size_t count = rig.chip.is_cut ? rig.chip.cut_count : 0;
    start_and_expect_either(is_confirmed ? &tried : confirmed, &tried);
    if (torn_bytes == TORN_ANYWHERE || torn_bytes == count) {
        recover(step);
    }
    return count;
}

static void cut_everywhere(unsigned step, const flash_contents *confirmed)
{
    size_t count = 0;
    for (unsigned operation = 1; (count = cut(step, confirmed, operation, TORN_ANYWHERE)) != 0;
         operation++) {
        size_t stride = count <= MOST_TORN_BYTES ? 1 : 8; /* an erase */
        for (size_t torn_bytes = 0; torn_bytes <= count; torn_bytes += stride) {
            cut(step, confirmed, operation, (unsigned)torn_bytes);
        }
    }
}

/* One or two operations in a row do nothing, with or without saying so. */
static void fail_everywhere(unsigned step, const flash_contents *confirmed)
{
    bool has_failed = true;
    for (unsigned variant = 0; has_failed; variant++) {
        flash_contents tried;
        memcpy(&tried, confirmed, sizeof tried);
        rig = before_step;
        rig.chip.fails_at = rig.chip.changes + 1 + variant / 4;
        rig.chip.failures = variant % 2 != 0 ? 2 : 1;
        rig.chip.fails_silently = variant % 4 >= 2;
        movifb_result result = flash_rig_work(&rig, step, &tried);
        has_failed = rig.chip.changes >= rig.chip.fails_at;
        assert_true(result == MOVIFB_OK || result == MOVIFB_ERR_NOT_STORED);
        rig.chip.failures = 0;
        start_and_expect_either(result == MOVIFB_OK ? &tried : confirmed,
                                result == MOVIFB_OK ? &tried : confirmed);
    }
}

static void run_workload(void (*disturb)(unsigned step, const flash_contents *confirmed))
{
    FOR_EACH (i, shapes) {
        flash_contents model;
        flash_rig_init(&rig, shapes[i].flash, shapes[i].is_slow);
        flash_rig_start(&rig);
        flash_rig_contents(&rig, &model);
        for (unsigned step = 0; step < STEPS; step++) {
            before_step = rig;
            disturb(step, &model);
            rig = before_step;
            assert_int_equal(flash_rig_work(&rig, step, &model), MOVIFB_OK);
        }
        assert_true(rig.chip.erases[0] >= 3);
    }
}

static void no_cut_loses_a_confirmed_value(void **state)
{
    (void)state;
    run_workload(cut_everywhere);
    printf("%lu cuts\n", cuts);
}

static void a_write_is_confirmed_only_if_the_chip_has_it(void **state)
{
    (void)state;
    run_workload(fail_everywhere);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_cut_loses_a_confirmed_value),
        cmocka_unit_test(a_write_is_confirmed_only_if_the_chip_has_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
