/* The flash store's format, its calls, and tables that an update has changed. The expected bytes
 * were made from docs/flash.md with Python's struct and zlib. */
#include <string.h>

#include "core/drive_calls.h"
#include "flash_rig.h"
#include "hex.h"

#define HEADER_1     "4D4601040002000001000000A3EFE976"
#define HEADER_2     "4D46010400020000020000004D405C64"
#define RAMP         "640000060200FDC409163E4920FFFFFF"
#define RAMP_SEAL    "640000060200DFF2"
#define PRESETS      "6E0000030800006400FEFF030064002D7DBA17FF"
#define PRESETS_SEAL "6E0000030800D8FB"
#define NEWER_HEADER "4D4602040002000001000000A054DE9D"

static const movifb_flash shape = {.size_bytes = 1024, .erase_bytes = 512, .program_bytes = 4};
static const int16_t two_presets[] = {-2, 3};
static flash_rig rig;

static int set_up(void **state)
{
    (void)state;
    flash_rig_init(&rig, shape, false);
    flash_rig_start(&rig);
    return 0;
}

static void start_slow(void)
{
    flash_rig_init(&rig, shape, true);
    flash_rig_start(&rig);
}

static movifb_result outcome(void)
{
    uint32_t idle_us = 0;
    flash_rig_settle(&rig);
    return movifb_job_poll(&rig.job, 0, &idle_us);
}

static void begin(movifb_access access)
{
    assert_int_equal(movifb_job_start(&rig.job, &rig.drive, &access, 0), MOVIFB_PENDING);
}

/* --- The format */

static void lays_the_chip_out_as_documented(void **state)
{
    (void)state;
    flash_rig_write(&rig, FLASH_RAMP, 2500);
    flash_rig_write_data(&rig, FLASH_PRESETS, 1, two_presets, sizeof two_presets);
    assert_hex(rig.chip.bytes, 80, HEADER_1 HEADER_1 "FF*8 " RAMP PRESETS "FF*4");
    assert_hex(rig.chip.bytes + 492, 60, "FF*4 " PRESETS_SEAL RAMP_SEAL "FF*32 6F62736F6C657465");

    flash_rig_access(&rig, (movifb_access){.service = MOVIFB_SAVE_ALL});
    assert_hex(rig.chip.bytes + 32, 8, "6F62736F6C657465");
    assert_hex(rig.chip.bytes + 512, 56, HEADER_2 HEADER_2 "FF*8 " RAMP);
}

static void a_newer_format_is_left_alone(void **state)
{
    (void)state;
    memcpy(rig.chip.bytes + 512, hex(NEWER_HEADER).bytes, 16);
    flash_rig_start(&rig);
    assert_int_equal(rig.store.condition, MOVIFB_FLASH_FOREIGN);
    assert_int_equal(flash_rig_put_block(&rig, 0, "a", 1), MOVIFB_ERR_NOT_STORED);
    assert_int_equal(rig.chip.changes, 0);
}

/* --- Writes */

static void the_same_value_twenty_times_is_one_write(void **state)
{
    (void)state;
    flash_rig_write(&rig, FLASH_GAIN, 0);
    unsigned long changes = rig.chip.changes;
    for (int i = 0; i < 20; i++) {
        assert_int_equal(flash_rig_write(&rig, FLASH_RAMP, 2500), MOVIFB_OK);
    }
    assert_int_equal(rig.chip.changes, changes + 2); /* a record and its seal */
    flash_rig_access(&rig, (movifb_access){.service = MOVIFB_SAVE_ALL});
    changes = rig.chip.changes;
    assert_int_equal(flash_rig_access(&rig, (movifb_access){.service = MOVIFB_SAVE_ALL}),
                     MOVIFB_OK);
    assert_int_equal(rig.chip.changes, changes);
}

static void a_volatile_element_is_not_stored_with_its_neighbour(void **state)
{
    (void)state;
    flash_rig_access(
        &rig,
        (movifb_access){.value = 7, .index = FLASH_PRESETS, .service = MOVIFB_WRITE_VOLATILE});
    flash_rig_access(
        &rig, (movifb_access){
                  .value = 9, .index = FLASH_PRESETS, .subindex = 3, .service = MOVIFB_WRITE});
    flash_rig_start(&rig);
    assert_int_equal(rig.values.presets[0], 100);
    assert_int_equal(rig.values.presets[3], 9);
}

static void a_slow_write_takes_effect_when_the_chip_has_it(void **state)
{
    (void)state;
    char name[] = "Pump";
    start_slow();
    begin((movifb_access){.index = FLASH_NAME, .service = MOVIFB_WRITE, .length = 4, .data = name});
    name[0] = 'J';
    assert_int_equal(movifb_flash_store_poll(&rig.store), 1000);
    assert_string_equal(rig.values.name, "Drive");
    assert_int_equal(movifb_flash_store_put_block(&rig.store, 0, "a", 1), MOVIFB_ERR_BUSY);
    assert_int_equal(outcome(), MOVIFB_OK);
    assert_string_equal(rig.values.name, "Pump");
    assert_int_equal(movifb_flash_store_poll(&rig.store), 60000000);
}

static void who_cannot_wait_is_refused_by_a_slow_chip(void **state)
{
    (void)state;
    movifb_access access = {.value = 5, .index = FLASH_RAMP, .service = MOVIFB_WRITE};
    start_slow();
    assert_int_equal(movifb_drive_access(&rig.drive, &access), MOVIFB_ERR_BUSY);
    flash_rig_settle(&rig);
    assert_int_equal(rig.chip.changes, 0);
}

static void a_motor_that_starts_meanwhile_has_the_old_values_stored_again(void **state)
{
    (void)state;
    const movifb_access accesses[] = {{.value = 9, .index = FLASH_TRIM, .service = MOVIFB_WRITE},
                                      {.service = MOVIFB_FACTORY_RESET}};
    FOR_EACH (i, accesses) {
        start_slow();
        flash_rig_write(&rig, FLASH_TRIM, 3);
        begin(accesses[i]);
        rig.is_running = true;
        assert_int_equal(outcome(), MOVIFB_ERR_NEEDS_INHIBIT);
        assert_int_equal(rig.values.trim, 3);
        flash_rig_start(&rig);
        assert_int_equal(rig.values.trim, 3);
    }
}

static void blocks_have_limits(void **state)
{
    (void)state;
    char bytes[] = "....";
    assert_int_equal(flash_rig_put_block(&rig, 2, "a", 1), MOVIFB_ERR_NO_INDEX);
    assert_int_equal(flash_rig_put_block(&rig, 1, "abcdef", 6), MOVIFB_ERR_TOO_WIDE);
    assert_int_equal(flash_rig_put_block(&rig, 1, "abc", 3), MOVIFB_OK);
    assert_int_equal(movifb_flash_store_get_block(&rig.store, 2, bytes, 4), 0);
    assert_int_equal(movifb_flash_store_get_block(&rig.store, 1, bytes, 2), 3);
    assert_string_equal(bytes, "....");
    assert_int_equal(movifb_flash_store_get_block(&rig.store, 1, bytes, 3), 3);
    assert_string_equal(bytes, "abc.");
}

static void a_device_has_values_of_its_own_and_only_so_many(void **state)
{
    (void)state;
    uint32_t value = 0;
    assert_int_equal(flash_rig_write_device(&rig, FLASH_RAMP, 7), MOVIFB_OK);
    assert_int_equal(flash_rig_write_device(&rig, 2, 8), MOVIFB_OK);
    assert_int_equal(flash_rig_write_device(&rig, 3, 9), MOVIFB_ERR_NOT_STORED);
    rig.config.device_value_count = 1;
    flash_rig_start(&rig);
    assert_int_equal(rig.values.ramp_ms, 1000);
    assert_true(rig.store.device_storage.load(&rig.store, FLASH_RAMP, 0, &value));
    assert_int_equal(value, 7);
    assert_false(rig.store.device_storage.load(&rig.store, 2, 0, &value));
}

static void another_table_cannot_write_into_this_ones_values(void **state)
{
    (void)state;
    const movifb_params other = rig.params;
    movifb_access access = {.value = 5, .index = FLASH_RAMP, .service = MOVIFB_WRITE};
    assert_int_equal(movifb_params_access(&other, &access), MOVIFB_ERR_NOT_STORED);
    access.service = MOVIFB_FACTORY_RESET;
    assert_int_equal(movifb_params_access(&other, &access), MOVIFB_ERR_NOT_STORED);
}

/* --- A firmware update */

static void an_integer_keeps_its_number_in_a_type_that_holds_it(void **state)
{
    (void)state;
    static const struct {
        int64_t stored;
        uint8_t type;
        bool is_kept;
    } cases[] = {{-7, MOVIFB_I8, true},   {200, MOVIFB_U8, true},
                 {200, MOVIFB_I8, false}, {-7, MOVIFB_U32, false},
                 {-7, MOVIFB_U64, false}, {INT64_C(5000000000), MOVIFB_I32, false},
                 {7, MOVIFB_FLOAT, false}};
    FOR_EACH (i, cases) {
        set_up(NULL);
        flash_rig_write_data(&rig, FLASH_COUNT, 0, &(int64_t){1}, 8);
        flash_rig_write_data(&rig, FLASH_COUNT, 0, &cases[i].stored, 8);
        rig.entries[5].type = cases[i].type;
        flash_rig_start(&rig);
        movifb_access read = {.index = FLASH_COUNT, .service = MOVIFB_READ};
        movifb_drive_access(&rig.drive, &read);
        assert_int_equal(read.value, cases[i].is_kept ? (uint32_t)cases[i].stored : 0);
        assert_int_equal(rig.store.lost_count, !cases[i].is_kept);
        assert_int_equal(rig.store.condition, MOVIFB_FLASH_SOUND);
    }
}

static void a_new_scale_or_a_shorter_string_gives_the_default(void **state)
{
    (void)state;
    static const movifb_details short_name = {.count = 4, .initial = "X"};
    flash_rig_write(&rig, FLASH_RAMP, 2500);
    flash_rig_write_data(&rig, FLASH_NAME, 0, "Pump", 4);
    flash_rig_put_block(&rig, 1, "abcde", 5);
    rig.entries[0].exponent = -1;
    rig.entries[4].details = &short_name;
    rig.block_bytes[1] = 4;
    flash_rig_start(&rig);
    assert_int_equal(rig.values.ramp_ms, 1000);
    assert_string_equal(rig.values.name, "X");
    assert_int_equal(rig.store.lost_count, 2);
    assert_int_equal(movifb_flash_store_get_block(&rig.store, 1, NULL, 0), 0);
}

static void an_array_may_shrink_and_grow(void **state)
{
    (void)state;
    static const movifb_details two = {.count = 2};
    const movifb_details *four = rig.entries[3].details;
    flash_rig_write_data(&rig, FLASH_PRESETS, 1, two_presets, sizeof two_presets);
    rig.entries[3].details = &two;
    flash_rig_start(&rig);
    assert_hex((const uint8_t *)&rig.values.presets[2], 4, "00*4");
    assert_int_equal(rig.values.presets[1], -2);
    flash_rig_access(&rig, (movifb_access){.service = MOVIFB_SAVE_ALL});
    rig.entries[3].details = four;
    flash_rig_start(&rig);
    assert_int_equal(rig.values.presets[1], -2);
    assert_int_equal(rig.values.presets[2], 100);
}

static void entries_may_come_go_move_and_get_new_defaults(void **state)
{
    (void)state;
    flash_rig_write(&rig, FLASH_RAMP, 2500);
    flash_rig_write(&rig, FLASH_ADDRESS, 8);
    flash_rig_put_block(&rig, 1, "abc", 3);
    rig.entries[0].index = 99;
    rig.entries[1].initial = -6;
    rig.entries[6].initial = 9;
    rig.entries[6].offset = offsetof(flash_values, speed);
    rig.params.count = 7;
    rig.config.block_count = 1;
    flash_rig_start(&rig);
    assert_int_equal(rig.values.ramp_ms, 1000);
    assert_int_equal(rig.values.trim, -6);
    assert_int_equal(*(const uint8_t *)&rig.values.speed, 8);
    assert_int_equal(rig.store.lost_count, 0);
}

/* --- Init */

static void refuses_a_bad_chip(void **state)
{
    (void)state;
    static const struct {
        movifb_flash shape;
        movifb_result result;
    } cases[] = {
        {{.size_bytes = 1024, .erase_bytes = 512, .program_bytes = 3}, MOVIFB_ERR_SETTING},
        {{.size_bytes = 8192, .erase_bytes = 512, .program_bytes = 128}, MOVIFB_ERR_SETTING},
        {{.size_bytes = 1536, .erase_bytes = 512}, MOVIFB_ERR_SETTING},
        {{.size_bytes = 1025}, MOVIFB_ERR_SETTING},
        {{.size_bytes = 1024, .erase_bytes = 4, .program_bytes = 8}, MOVIFB_ERR_SETTING},
        {{.size_bytes = 1024, .program_bytes = 8, .page_bytes = 12}, MOVIFB_ERR_SETTING},
        {{.size_bytes = 0}, MOVIFB_ERR_MEMORY},
        /* 40 ahead of the records, 11 items with 19 each beside their 79 bytes, and a spare seal */
        {{.size_bytes = 2 * 335}, MOVIFB_ERR_MEMORY},
        {{.size_bytes = 2 * 336}, MOVIFB_OK},
    };
    FOR_EACH (i, cases) {
        flash_rig_init(&rig, cases[i].shape, false);
        assert_int_equal(movifb_flash_store_init(&rig.store, &rig.config), cases[i].result);
    }
    rig.chip.flash.erase_bytes = 4;
    assert_int_equal(movifb_flash_store_init(&rig.store, &rig.config), MOVIFB_ERR_PORT);
    rig.config.flash = NULL;
    assert_int_equal(movifb_flash_store_init(&rig.store, &rig.config), MOVIFB_ERR_PORT);
}

static void refuses_a_bad_table_or_too_little_memory(void **state)
{
    (void)state;
    movifb_flaw flaw;
    rig.config.memory_bytes = 100;
    assert_int_equal(movifb_flash_store_init(&rig.store, &rig.config), MOVIFB_ERR_MEMORY);
    assert_int_equal(movifb_params_load(&rig.params), MOVIFB_ERR_PARAMS);
    assert_int_equal(movifb_flash_store_get_block(&rig.store, 0, NULL, 0), 0);
    rig.config.memory = NULL;
    assert_int_equal(movifb_flash_store_init(&rig.store, &rig.config), MOVIFB_ERR_MEMORY);
    rig.entries[1].initial = 300;
    assert_int_equal(movifb_flash_store_init(&rig.store, &rig.config), MOVIFB_ERR_PARAMS);
    assert_true(movifb_params_find_flaw(&rig.params, &flaw));
    assert_int_equal(flaw.index, FLASH_TRIM);
    rig.params.storage = NULL;
    assert_int_equal(movifb_flash_store_init(&rig.store, &rig.config), MOVIFB_ERR_SETTING);
}

/* --- A write that is refused at its end, and loads meanwhile */

static void poll_until_taken_back(void)
{
    rig.is_running = true;
    unsigned long erases = rig.chip.erases[0] + rig.chip.erases[1];
    while (rig.chip.erases[0] + rig.chip.erases[1] != erases + 2) {
        movifb_flash_store_poll(&rig.store);
    }
    rig.is_running = false;
}

static void a_reset_that_is_taken_back_leaves_exactly_what_was_stored(void **state)
{
    (void)state;
    uint32_t idle_us = 0;
    start_slow();
    flash_rig_write(&rig, FLASH_RAMP, 200);
    flash_rig_access(
        &rig, (movifb_access){.value = 999, .index = FLASH_RAMP, .service = MOVIFB_WRITE_VOLATILE});
    begin((movifb_access){.service = MOVIFB_FACTORY_RESET});
    poll_until_taken_back();
    assert_int_equal(movifb_job_poll(&rig.job, 0, &idle_us), MOVIFB_PENDING);
    movifb_drive_reload(&rig.drive);
    assert_int_equal(rig.values.ramp_ms, 200);
    rig.values.ramp_ms = 300;
    assert_int_equal(outcome(), MOVIFB_ERR_NEEDS_INHIBIT);
    assert_int_equal(rig.values.ramp_ms, 300);
    flash_rig_start(&rig);
    assert_int_equal(rig.values.ramp_ms, 200);
}

static void the_next_write_mends_a_failure_to_take_one_back(void **state)
{
    (void)state;
    start_slow();
    flash_rig_write(&rig, FLASH_RAMP, 200);
    begin((movifb_access){.service = MOVIFB_FACTORY_RESET});
    poll_until_taken_back();
    rig.chip.fails_at = rig.chip.changes + 1;
    rig.chip.failures = 1;
    assert_int_equal(outcome(), MOVIFB_ERR_NOT_STORED);
    assert_int_equal(rig.store.condition, MOVIFB_FLASH_DAMAGED);
    assert_int_equal(flash_rig_write(&rig, FLASH_TRIM, 3), MOVIFB_OK);
    flash_rig_start(&rig);
    assert_int_equal(rig.values.ramp_ms, 200);
}

static void a_reload_during_a_save_keeps_what_is_being_saved(void **state)
{
    (void)state;
    start_slow();
    rig.values.ramp_ms = 200;
    begin((movifb_access){.service = MOVIFB_SAVE_ALL});
    movifb_drive_reload(&rig.drive);
    assert_int_equal(outcome(), MOVIFB_OK);
    assert_int_equal(rig.values.ramp_ms, 200);
}

static void a_value_outside_new_limits_is_counted_and_stays_away(void **state)
{
    (void)state;
    flash_rig_write(&rig, FLASH_RAMP, 2500);
    rig.entries[0].maximum = 2000;
    flash_rig_start(&rig);
    assert_int_equal(rig.store.lost_count, 1);
    flash_rig_write(&rig, FLASH_TRIM, 3);
    rig.entries[0].maximum = 0;
    flash_rig_start(&rig);
    assert_int_equal(rig.values.ramp_ms, 1000);
}

static void a_factory_reset_also_forgets_entries_that_an_update_has_removed(void **state)
{
    (void)state;
    flash_rig_write(&rig, FLASH_RAMP, 2500);
    rig.entries[0].index = 99;
    flash_rig_start(&rig);
    flash_rig_access(&rig, (movifb_access){.service = MOVIFB_FACTORY_RESET});
    rig.entries[0].index = FLASH_RAMP;
    flash_rig_start(&rig);
    assert_int_equal(rig.values.ramp_ms, 1000);
}

static void a_keypad_meets_the_guards_of_the_tables_command(void **state)
{
    (void)state;
    static const movifb_details reset = {.command = MOVIFB_FACTORY_RESET};
    rig.entries[1].flags = MOVIFB_SETTING;
    rig.entries[7] = (movifb_param){.index = 970,
                                    .type = MOVIFB_U8,
                                    .flags = MOVIFB_WRITABLE | MOVIFB_NEEDS_INHIBIT,
                                    .details = &reset};
    flash_rig_start(&rig);
    rig.is_running = true;
    assert_int_equal(flash_rig_access(&rig, (movifb_access){.service = MOVIFB_FACTORY_RESET}),
                     MOVIFB_ERR_NEEDS_INHIBIT);
}

/* --- A `check` that compares two settings */

static movifb_result address_below_ramp(void *user, const movifb_access *access)
{
    (void)user;
    bool is_bad = (access->index == FLASH_RAMP && access->value <= 10U * rig.values.address) ||
                  (access->index == FLASH_ADDRESS && 10 * access->value >= rig.values.ramp_ms);
    return is_bad ? MOVIFB_ERR_INVALID_VALUE : MOVIFB_OK;
}

static void a_value_that_check_drops_is_counted_and_stays_away(void **state)
{
    (void)state;
    rig.params.check = address_below_ramp;
    rig.values.address = 1;
    assert_int_equal(flash_rig_write(&rig, FLASH_RAMP, 50), MOVIFB_OK);
    flash_rig_start(&rig);
    assert_int_equal(rig.values.ramp_ms, 1000);
    assert_int_equal(rig.store.lost_count, 1);
    assert_int_equal(flash_rig_write(&rig, FLASH_ADDRESS, 2), MOVIFB_OK);
    flash_rig_start(&rig);
    assert_int_equal(rig.values.ramp_ms, 1000);
    assert_int_equal(rig.store.lost_count, 0);
}

static void a_survivor_that_clashes_with_the_defaults_is_reset_too(void **state)
{
    (void)state;
    rig.params.check = address_below_ramp;
    flash_rig_write(&rig, FLASH_RAMP, 3000);
    assert_int_equal(flash_rig_write(&rig, FLASH_ADDRESS, 200), MOVIFB_OK);
    assert_int_equal(flash_rig_access(&rig, (movifb_access){.service = MOVIFB_FACTORY_RESET}),
                     MOVIFB_OK);
    assert_int_equal(rig.values.address, 8);
    flash_rig_write(&rig, FLASH_RAMP, 3000);
    flash_rig_start(&rig);
    assert_int_equal(rig.values.address, 8);
}

static void a_count_that_reaches_into_another_field_is_a_flaw(void **state)
{
    (void)state;
    static const movifb_details too_many = {.count = 5};
    movifb_flaw flaw;
    rig.entries[3].details = &too_many;
    assert_true(movifb_params_find_flaw(&rig.params, &flaw));
    assert_int_equal(flaw.index, FLASH_PRESETS);
    assert_non_null(strstr(flaw.cause, "overlaps"));
}

static void a_sound_half_is_added_to_after_a_start(void **state)
{
    (void)state;
    flash_rig_write(&rig, FLASH_RAMP, 2500);
    flash_rig_start(&rig);
    flash_rig_write_data(&rig, FLASH_PRESETS, 1, two_presets, sizeof two_presets);
    assert_hex(rig.chip.bytes, 80, HEADER_1 HEADER_1 "FF*8 " RAMP PRESETS "FF*4");
}

static void takes_program_units_of_up_to_64_bytes(void **state)
{
    (void)state;
    flash_rig_init(
        &rig, (movifb_flash){.size_bytes = 8192, .erase_bytes = 512, .program_bytes = 64}, false);
    flash_rig_start(&rig);
    assert_int_equal(flash_rig_write(&rig, FLASH_RAMP, 2500), MOVIFB_OK);
    flash_rig_start(&rig);
    assert_int_equal(rig.values.ramp_ms, 2500);
}

static void refuses_a_null_array_whatever_its_size(void **state)
{
    (void)state;
    rig.config.memory = NULL;
    assert_int_equal(movifb_flash_store_init(&rig.store, &rig.config), MOVIFB_ERR_MEMORY);
    rig.config.memory = rig.memory;
    rig.config.block_bytes = NULL;
    assert_int_equal(movifb_flash_store_init(&rig.store, &rig.config), MOVIFB_ERR_MEMORY);
}

static void a_command_has_its_own_guards_and_no_others(void **state)
{
    (void)state;
    static const movifb_details save = {.command = MOVIFB_SAVE_ALL};
    const movifb_access access = {.service = MOVIFB_SAVE_ALL};
    rig.entries[0] = (movifb_param){.index = 90,
                                    .type = MOVIFB_U8,
                                    .flags = MOVIFB_WRITABLE | MOVIFB_NEEDS_INHIBIT,
                                    .details = &save};
    flash_rig_start(&rig);
    rig.is_running = true;
    assert_int_equal(flash_rig_access(&rig, access), MOVIFB_ERR_NEEDS_INHIBIT);
    rig.entries[0].flags = MOVIFB_WRITABLE;
    rig.entries[7].flags |= MOVIFB_NEEDS_INHIBIT;
    assert_int_equal(flash_rig_access(&rig, access), MOVIFB_OK);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(lays_the_chip_out_as_documented, set_up),
        cmocka_unit_test_setup(a_newer_format_is_left_alone, set_up),
        cmocka_unit_test_setup(the_same_value_twenty_times_is_one_write, set_up),
        cmocka_unit_test_setup(a_volatile_element_is_not_stored_with_its_neighbour, set_up),
        cmocka_unit_test_setup(a_slow_write_takes_effect_when_the_chip_has_it, set_up),
        cmocka_unit_test_setup(who_cannot_wait_is_refused_by_a_slow_chip, set_up),
        cmocka_unit_test_setup(a_motor_that_starts_meanwhile_has_the_old_values_stored_again,
                               set_up),
        cmocka_unit_test_setup(blocks_have_limits, set_up),
        cmocka_unit_test_setup(a_device_has_values_of_its_own_and_only_so_many, set_up),
        cmocka_unit_test_setup(another_table_cannot_write_into_this_ones_values, set_up),
        cmocka_unit_test_setup(an_integer_keeps_its_number_in_a_type_that_holds_it, set_up),
        cmocka_unit_test_setup(a_new_scale_or_a_shorter_string_gives_the_default, set_up),
        cmocka_unit_test_setup(an_array_may_shrink_and_grow, set_up),
        cmocka_unit_test_setup(entries_may_come_go_move_and_get_new_defaults, set_up),
        cmocka_unit_test_setup(refuses_a_bad_chip, set_up),
        cmocka_unit_test_setup(refuses_a_bad_table_or_too_little_memory, set_up),
        cmocka_unit_test_setup(a_reset_that_is_taken_back_leaves_exactly_what_was_stored, set_up),
        cmocka_unit_test_setup(the_next_write_mends_a_failure_to_take_one_back, set_up),
        cmocka_unit_test_setup(a_reload_during_a_save_keeps_what_is_being_saved, set_up),
        cmocka_unit_test_setup(a_value_outside_new_limits_is_counted_and_stays_away, set_up),
        cmocka_unit_test_setup(a_factory_reset_also_forgets_entries_that_an_update_has_removed,
                               set_up),
        cmocka_unit_test_setup(a_keypad_meets_the_guards_of_the_tables_command, set_up),
        cmocka_unit_test_setup(a_value_that_check_drops_is_counted_and_stays_away, set_up),
        cmocka_unit_test_setup(a_survivor_that_clashes_with_the_defaults_is_reset_too, set_up),
        cmocka_unit_test_setup(a_count_that_reaches_into_another_field_is_a_flaw, set_up),
        cmocka_unit_test_setup(a_sound_half_is_added_to_after_a_start, set_up),
        cmocka_unit_test_setup(takes_program_units_of_up_to_64_bytes, set_up),
        cmocka_unit_test_setup(refuses_a_null_array_whatever_its_size, set_up),
        cmocka_unit_test_setup(a_command_has_its_own_guards_and_no_others, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
