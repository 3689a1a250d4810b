/* What is worked out when a mapping changes: whose a frame is, and where each value lies. */
#include "canopen_rig.h"

static canopen_rig rig;
static can_bus *const bus = &rig.bus;

static unsigned id_step;

static void one_word_each(void *user, bool is_tpdo, uint8_t number, movifb_canopen_pdo *pdo)
{
    (void)user;
    (void)is_tpdo;
    pdo->id = 0x201U + number * id_step;
    pdo->count = 1;
    pdo->entries[0] = MOVIFB_PDO_ENTRY(0x5E00 + number, 0, 16);
}

static void every_identifier_reaches_its_own_rpdo_and_no_other(void **state)
{
    (void)state;
    static const unsigned steps[] = {1, 3, 5, 9, 0x40};
    FOR_EACH (i, steps) {
        for (uint8_t count = 0; count <= 10; count++) {
            canopen_rig_configure(&rig);
            id_step = steps[i];
            rig.config.setup_pdo = one_word_each;
            rig.config.rpdo_count = count;
            rig.config.tpdo_count = rig.config.input_words = 0;
            rig.config.output_words = 10;
            canopen_rig_boot(&rig);
            canopen_rig_start(&rig);
            uint16_t received = rig.node.counters.received;
            for (uint32_t id = 0x181; id < 0x580; id++) {
                movifb_can_frame frame = {
                    .id = id, .data = {(uint8_t)id, (uint8_t)(id >> 8)}, .length = 2};
                movifb_canopen_node_receive(&rig.node, &frame);
            }
            assert_int_equal(rig.node.counters.received, received + count);
            for (unsigned word = 0; word < 10; word++) {
                assert_int_equal(rig.drive.outputs[word],
                                 word < count ? 0x201 + word * id_step : 0);
            }
        }
    }
}

static struct values {
    int32_t position;
    int16_t torque;
    int8_t mode;
    uint8_t spare;
} values;

static unsigned changes;

static void count_change(void *user, const movifb_access *access)
{
    (void)user;
    (void)access;
    changes++;
}

static movifb_result refuse_13(void *user, const movifb_access *access)
{
    (void)user;
    return access->value == 13 ? MOVIFB_ERR_INVALID_VALUE : MOVIFB_OK;
}

#define MAPPED(type, member)                                                                       \
    MOVIFB_FIELD(type, struct values, member), .flags = MOVIFB_WRITABLE | MOVIFB_MAPPABLE

static const movifb_param table[] = {
    {0x2000, MAPPED(MOVIFB_I8, mode), .minimum = -3, .maximum = 20},
    {0x2001, MAPPED(MOVIFB_I32, position)},
    {0x2002, MAPPED(MOVIFB_I16, torque), .minimum = -1000, .maximum = 1000},
    {0x2003, .type = MOVIFB_U8, .flags = MOVIFB_CONSTANT | MOVIFB_MAPPABLE, .initial = 0x5A},
};

static const movifb_params params = {.entries = table,
                                     .count = MOVIFB_COUNT(table),
                                     .values = &values,
                                     .check = refuse_13,
                                     .changed = count_change};

static movifb_result forward(void *user, movifb_access *access)
{
    (void)user;
    return movifb_params_access(&params, access);
}

static void carry_every_width(void *user, bool is_tpdo, uint8_t number, movifb_canopen_pdo *pdo)
{
    (void)user;
    (void)number;
    pdo->type = 1;
    pdo->count = is_tpdo ? 4 : 3;
    pdo->entries[0] = 0x20000008;
    pdo->entries[1] = 0x20010020;
    pdo->entries[2] = 0x20020010;
    pdo->entries[3] = 0x20030008;
}

static void guards_hold(movifb_result (*access)(void *user, movifb_access *access))
{
    canopen_rig_configure(&rig);
    values = (struct values){0};
    changes = 0;
    rig.drive.drive.params = &params;
    rig.drive.drive.access = access;
    rig.config.setup_pdo = carry_every_width;
    rig.config.rpdo_count = rig.config.tpdo_count = 1;
    canopen_rig_boot(&rig);
    canopen_rig_start(&rig);

    can_exchange(bus, "20A: FD 00000080 18FC, 080:", "18A: FD 00000080 18FC 5A");
    assert_int_equal(values.mode, -3);
    assert_int_equal(values.position, INT32_MIN);
    assert_int_equal(values.torque, -1000);
    assert_int_equal(changes, 3);
    can_exchange(bus, "20A: FD 00000080 18FC, 080:", "18A: FD 00000080 18FC 5A");
    assert_int_equal(changes, 3);

    /* Below the minimum, refused by `check`, and above the maximum. */
    can_exchange(bus, "20A: FC 0D000000 E903, 080:", "18A: FD 00000080 18FC 5A, 08A: 2063 01 00*5");
    assert_int_equal(changes, 3);

    /* What a keypad has changed is changed back by the same frame as before. */
    values.torque = 5;
    can_exchange(bus, "20A: FD 00000080 18FC, 080:", "18A: FD 00000080 18FC 5A, " CAN_NO_ERROR);
    assert_int_equal(changes, 4);
    assert_int_equal(values.spare, 0);
}

static void a_mapped_parameter_keeps_its_sign_and_its_guards(void **state)
{
    (void)state;
    guards_hold(NULL);
}

static void so_does_one_behind_an_access_callback(void **state)
{
    (void)state;
    guards_hold(forward);
}

static void an_rpdo_that_is_kept_during_an_unseen_timeout_is_never_applied(void **state)
{
    (void)state;
    canopen_rig_boot_small(&rig);
    sdo_write(bus, 0x1400, 2, 1, 1);
    sdo_write(bus, 0x1029, 1, 1, 1);
    sdo_write(bus, 0x1016, 1, 4, 0x00010064);
    can_send(bus, "701: 05");
    canopen_rig_run(&rig);
    bus->fake.now_us += 100 * MS;
    movifb_canopen_node_receive(&rig.node,
                                &(movifb_can_frame){.id = 0x20A, .data = {6, 0, 1}, .length = 4});
    movifb_canopen_node_receive(&rig.node,
                                &(movifb_can_frame){.id = 0x701, .data = {5}, .length = 1});
    can_send(bus, "080:, 080:");
    expect_drive(&rig.drive, CAN_ZEROS ", lost");
}

static void an_old_wait_for_sync_does_not_hold_back_an_event_rpdo(void **state)
{
    (void)state;
    canopen_rig_boot_small(&rig);
    sdo_write(bus, 0x1400, 2, 1, 1);
    sdo_write(bus, 0x1400, 5, 2, 50);
    canopen_rig_run(&rig);
    sdo_write(bus, 0x1400, 2, 1, 255);
    can_wait(bus, 50 * MS);
    expect_drive(&rig.drive, CAN_ZEROS ", lost");
    can_send(bus, CAN_RUN);
    expect_drive(&rig.drive, "online, " CAN_RUNNING);
}

static movifb_result refuse_all(void *user, movifb_access *access)
{
    (void)user, (void)access;
    return MOVIFB_ERR_LOCKED;
}

static void a_mapping_follows_the_drive_to_other_values_and_to_a_callback(void **state)
{
    (void)state;
    static const uint32_t trim[] = {MOVIFB_PDO_ENTRY(FAKE_TRIM, 0, 16), 0};
    fake_values second_set = {.trim = 0x0222};
    canopen_rig_boot_small(&rig);
    rig.drive.drive.access = NULL;
    pdo_remap(bus, 0x1400, 0x20A, trim);
    pdo_remap(bus, 0x1800, 0x18A, trim);
    sdo_write(bus, 0x1800, 2, 1, 1);
    canopen_rig_start(&rig);
    can_exchange(bus, "20A: 1101, 080:", "18A: 1101");
    rig.drive.params.values = &second_set;
    can_exchange(bus, "080:", "18A: 2202");
    rig.drive.drive.access = refuse_all;
    can_send(bus, "20A: 3303");
    assert_int_equal(second_set.trim, 0x0222);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_identifier_reaches_its_own_rpdo_and_no_other),
        cmocka_unit_test(a_mapped_parameter_keeps_its_sign_and_its_guards),
        cmocka_unit_test(so_does_one_behind_an_access_callback),
        cmocka_unit_test(an_rpdo_that_is_kept_during_an_unseen_timeout_is_never_applied),
        cmocka_unit_test(an_old_wait_for_sync_does_not_hold_back_an_event_rpdo),
        cmocka_unit_test(a_mapping_follows_the_drive_to_other_values_and_to_a_callback),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
