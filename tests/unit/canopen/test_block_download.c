/* Block downloads. The CRCs are from Python's binascii.crc_hqx. */
#include <string.h>

#include "transfer_rig.h"

#define FIRST  "01 31 32 33 34 35 36 37"
#define SECOND "82 38 39"

#define SDO_STOP        "60A: 2B 005E 00 00000000"
#define DROPPED_OUTPUTS "08A: 0082 11 00*5"

static transfer_rig rig;
static can_bus *const bus = &rig.base.bus;
static fake_domain *const domain = &rig.domain;

static int boot(void **state)
{
    (void)state;
    transfer_rig_boot(&rig);
    return 0;
}

static void begin_nine_bytes(void)
{
    sdo(&rig, "C6 00 20 00 09", "A4 00 20 00 7F");
}

static void expect_digits(void)
{
    assert_int_equal(domain->written, 9);
    assert_memory_equal(domain->bytes, "123456789", 9);
    assert_true(domain->completions == 1 && domain->failures == 0);
}

static void expect_failure(void)
{
    assert_true(domain->completions == 0 && domain->failures == 1);
    domain->failures = 0;
}

static void nine_bytes_arrive(void **state)
{
    (void)state;
    begin_nine_bytes();
    assert_int_equal(domain->announced, 9);
    sdo(&rig, FIRST ", " SECOND, "A2 02 7F");
    sdo(&rig, "D5 C3 31", "A1");
    expect_digits();
    can_wait(bus, 2000 * MS);
    can_expect(bus, "");
}

static void neither_the_size_nor_the_crc_is_needed(void **state)
{
    (void)state;
    sdo(&rig, "C0 00 20 00 FF", "A4 00 20 00 7F");
    assert_int_equal(domain->announced, MOVIFB_CANOPEN_UNKNOWN_SIZE);
    sdo(&rig, FIRST ", " SECOND, "A2 02 7F");
    sdo(&rig, "D5", "A1");
    expect_digits();
}

static void the_last_segment_may_be_full_or_empty(void **state)
{
    (void)state;
    sdo(&rig, "C6 00 20 00 0E", "A4 00 20 00 7F");
    sdo(&rig, FIRST ", 82 31 32 33 34 35 36 37", "A2 02 7F");
    sdo(&rig, "C1 5F A5", "A1");
    assert_int_equal(domain->written, 14);
    sdo(&rig, "C6 00 20 00 00", "A4 00 20 00 7F");
    sdo(&rig, "81 FF", "A2 01 7F");
    sdo(&rig, "DD", "A1");
    assert_true(domain->written == 0 && domain->completions == 2);
}

static uint8_t pattern_at(unsigned offset)
{
    return (uint8_t)(offset * 7 + offset / 256);
}

static void send_request(const uint8_t *bytes)
{
    movifb_can_frame frame = {.id = 0x60A, .length = 8};
    memcpy(frame.data, bytes, 8);
    movifb_canopen_node_receive(&rig.base.node, &frame);
}

static void download_pattern(unsigned size, const char *end)
{
    send_request((const uint8_t[8]){0xC6, 0x00, 0x20, 0, (uint8_t)size, (uint8_t)(size >> 8)});
    uint8_t block_size = fake_port_take(&bus->fake, HERE).frame.data[4];
    uint8_t number = 1;
    for (unsigned offset = 0; offset < size; offset += 7, number++) {
        bool is_last = offset + 7 >= size;
        uint8_t segment[8] = {(uint8_t)(number | (is_last ? 0x80 : 0))};
        for (unsigned i = 0; i < 7; i++) {
            segment[1 + i] = pattern_at(offset + i);
        }
        send_request(segment);
        if (is_last || number == block_size) {
            assert_memory_equal(fake_port_take(&bus->fake, HERE).frame.data,
                                ((const uint8_t[8]){0xA2, number, block_size}), 8);
            number = 0;
        }
    }
    sdo(&rig, end, "A1");
    assert_int_equal(domain->written, size);
    for (unsigned offset = 0; offset < size; offset++) {
        assert_int_equal(domain->bytes[offset], pattern_at(offset));
    }
}

static void sizes_around_a_full_block_arrive_with_any_buffer(void **state)
{
    (void)state;
    static const uint16_t buffers[] = {889, 888, 20, 7};
    FOR_EACH (i, buffers) {
        rig.config.buffer_bytes = buffers[i];
        download_pattern(888, "C5 2C DB");
        download_pattern(889, "C1 B9 AF");
        download_pattern(890, "D9 B2 87");
    }
}

static void what_follows_a_gap_is_sent_again(void **state)
{
    (void)state;
    sdo(&rig, "C6 00 20 00 10", "A4 00 20 00 7F");
    sdo(&rig, FIRST ", 83 41 42", "A2 01 7F");
    sdo(&rig, FIRST ", " FIRST ", 82 41 42", "A2 02 7F");
    sdo(&rig, "D5 EA 1F", "A1");
    assert_memory_equal(domain->bytes, "12345671234567AB", 16);
}

static void a_bad_sequence_number_aborts(void **state)
{
    (void)state;
    begin_nine_bytes();
    sdo(&rig, "00", "80 00 20 00 03000405");
    expect_failure();
    rig.config.buffer_bytes = 14;
    sdo(&rig, "C6 00 20 00 09", "A4 00 20 00 02");
    sdo(&rig, "03", "80 00 20 00 03000405");
    expect_failure();
}

static void a_wrong_crc_or_size_aborts(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"C6 00 20 00 09", "D5 C3 30", "80 00 20 00 04000405"},
        {"C6 00 20 00 08", "D5 C3 31", "80 00 20 00 12000706"},
        {"C6 00 20 00 0A", "D5 C3 31", "80 00 20 00 13000706"},
        {"C6 00 20 00 09", "A2 02 7F", "80 00 20 00 01000405"},
    };
    FOR_EACH (i, cases) {
        sdo(&rig, cases[i][0], "A4 00 20 00 7F");
        sdo(&rig, FIRST ", " SECOND, "A2 02 7F");
        sdo(&rig, cases[i][1], cases[i][2]);
        assert_int_equal(domain->written, 0);
        expect_failure();
    }
}

static void a_parameter_changes_only_with_a_good_end(void **state)
{
    (void)state;
    sdo(&rig, "C6 30 22 00 09", "A4 30 22 00 7F");
    sdo(&rig, FIRST ", " SECOND, "A2 02 7F");
    sdo(&rig, "D5 00 00", "80 30 22 00 04000405");
    sdo(&rig, "C4 30 22 00", "A4 30 22 00 7F");
    sdo(&rig, FIRST ", 82 31 32 33 34 35 36 37", "A2 02 7F");
    sdo(&rig, "C1 5F A5", "80 30 22 00 12000706");
    assert_string_equal(rig.table.values.tag, "Pump");
    /* An upload in between leaves nothing behind. */
    sdo(&rig, "40 30 22 00", "43 30 22 00 50756D70");
    sdo(&rig, "C6 30 22 00 09", "A4 30 22 00 7F");
    sdo(&rig, FIRST ", " SECOND, "A2 02 7F");
    sdo(&rig, "D5 C3 31", "A1");
    assert_string_equal(rig.table.values.tag, "123456789");
}

static void the_initiate_is_refused_as_any_other(void **state)
{
    (void)state;
    sdo(&rig, "C6 30 22 00 0C", "80 30 22 00 12000706");
    sdo(&rig, "C6 00 10 00 04", "80 00 10 00 02000106");
    sdo(&rig, "C6 17 10 00 01", "80 17 10 00 13000706");
    sdo(&rig, "C6 FF 1F 00 01", "80 FF 1F 00 00000206");
    sdo(&rig, "C1", "80 00 00 00 01000405");
    sdo(&rig, "40 00 10 00", "43 00 10 00 2D01");
}

static void a_slow_store_delays_the_confirmation(void **state)
{
    (void)state;
    rig.table.store_result = MOVIFB_PENDING;
    sdo(&rig, "C2 25 22 00 02", "A4 25 22 00 7F");
    sdo(&rig, "81 C8 00", "A2 01 7F");
    sdo(&rig, "D5", "");
    can_wait(bus, 500 * MS);
    assert_true(movifb_access_complete(&rig.table.held, MOVIFB_OK));
    sdo(&rig, "", "A1");
    assert_true(rig.table.values.ramp == 200 && rig.table.stores == 1);
}

static void a_slow_receiver_holds_the_master_back(void **state)
{
    (void)state;
    rig.config.buffer_bytes = 7;
    domain->begin_result = domain->write_result = domain->end_result = MOVIFB_CANOPEN_WAIT;
    sdo(&rig, "C6 00 20 00 09", "");
    can_wait(bus, 900 * MS);
    domain->begin_result = 0;
    sdo(&rig, "", "A4 00 20 00 01");
    sdo(&rig, FIRST, "");
    can_wait(bus, 900 * MS);
    canopen_rig_run(&rig.base);
    domain->write_result = 0;
    sdo(&rig, "", "A2 01 01");
    sdo(&rig, "81 38 39", "A2 01 01");
    sdo(&rig, "D5 C3 31", "");
    domain->end_result = 0;
    sdo(&rig, "", "A1");
    expect_digits();
}

static void a_receiver_may_refuse_or_take_too_long(void **state)
{
    (void)state;
    rig.base.drive.drive.access_limit_us = 3000 * MS;
    domain->write_result = MOVIFB_CANOPEN_WAIT;
    begin_nine_bytes();
    sdo(&rig, FIRST ", " SECOND ", D5 C3 31", "A2 02 7F");
    can_expect_after(bus, 3000 * MS, "58A: 80 00 20 00 00000405");
    expect_failure();
    domain->write_result = MOVIFB_ABORT_NO_ROOM;
    begin_nine_bytes();
    sdo(&rig, FIRST ", " SECOND, "A2 02 7F");
    sdo(&rig, "D5 C3 31", "80 00 20 00 05000405");
    expect_failure();
    domain->begin_result = MOVIFB_ABORT_WRONG_STATE;
    sdo(&rig, "C6 00 20 00 09", "80 00 20 00 22000008");
    assert_int_equal(domain->failures, 0);
}

static void the_receiver_hears_of_every_other_end(void **state)
{
    (void)state;
    begin_nine_bytes();
    sdo(&rig, FIRST ", 80 00 00 00 00000008", "");
    expect_failure();
    begin_nine_bytes();
    can_wait(bus, 600 * MS);
    sdo(&rig, FIRST, "");
    can_wait(bus, 600 * MS);
    sdo(&rig, "40 00 10 00", ""); /* a segment out of order, which buys no time */
    can_expect_after(bus, 400 * MS, "58A: 80 00 20 00 00000405");
    expect_failure();
    begin_nine_bytes();
    can_exchange(bus, "000: 02 0A, 000: 80 0A", "");
    expect_failure();
    begin_nine_bytes();
    can_exchange(bus, "000: 82 0A", "70A: 00");
    expect_failure();
    begin_nine_bytes();
    sdo(&rig, FIRST ", " SECOND, "A2 02 7F");
    sdo(&rig, "40 00 10 00", "43 00 10 00 2D01");
    expect_failure();
}

static void an_acknowledgement_waits_for_room(void **state)
{
    (void)state;
    begin_nine_bytes();
    bus->fake.room = 0;
    sdo(&rig, FIRST ", " SECOND, "");
    can_wait(bus, 1500 * MS);
    bus->fake.room = FAKE_PORT_UNLIMITED;
    sdo(&rig, "", "A2 02 7F");
    sdo(&rig, "D5 C3 31", "A1");
}

static void a_stop_gets_through_an_open_block(void **state)
{
    (void)state;
    canopen_rig_run(&rig.base);
    sdo(&rig, "C6 00 20 00 09", "A4 00 20 00 1F");
    can_exchange(bus, CAN_STOP ", " CAN_RUN, "");
    expect_drive(&rig.base.drive, CAN_ZEROS ", " CAN_RUNNING);
    can_exchange(bus, SDO_STOP, "58A: 80 0020 00 03000405, " DROPPED_OUTPUTS);
    expect_drive(&rig.base.drive, CAN_ZEROS ", lost");
}

/* The data of each is that of a stop. */
static void send_segments(unsigned first, unsigned last)
{
    for (unsigned number = first; number <= last; number++) {
        send_request((const uint8_t[8]){(uint8_t)number, 0x00, 0x5E});
    }
}

static void blocks_are_short_while_the_motor_may_run(void **state)
{
    (void)state;
    canopen_rig_run(&rig.base);
    sdo(&rig, "C0 00 20 00", "A4 00 20 00 1F");
    send_segments(1, 0x1F);
    sdo(&rig, "", "A2 1F 1F");
    expect_drive(&rig.base.drive, "");
    can_send(bus, "000: 80 0A");
    send_segments(1, 0x1F);
    sdo(&rig, "", "A2 1F 7F");
}

static void a_stop_that_is_the_next_segment_too_gives_zeros(void **state)
{
    (void)state;
    static const uint8_t initiates[] = {0x20, 0x21, 0x22, 0x2B, 0xC2};
    FOR_EACH (i, initiates) {
        transfer_rig_boot(&rig);
        sdo(&rig, "C0 00 20 00", "A4 00 20 00 7F");
        send_segments(1, (initiates[i] & 0x7FU) - 1);
        canopen_rig_run(&rig.base);
        send_segments(initiates[i], initiates[i]);
        can_expect(bus,
                   initiates[i] == 0xC2 ? "58A: A2 42 7F 00*5, " DROPPED_OUTPUTS : DROPPED_OUTPUTS);
        expect_drive(&rig.base.drive, CAN_ZEROS ", lost");
    }
}

static void a_missed_stop_drops_a_run_that_waits_for_sync(void **state)
{
    (void)state;
    sdo_write(bus, 0x1400, 2, 1, 1);
    canopen_rig_start(&rig.base);
    begin_nine_bytes();
    can_send(bus, CAN_RUN ", " SDO_STOP ", 080:");
    expect_drive(&rig.base.drive, "");
}

static void a_run_that_began_before_a_stop_starts_nothing(void **state)
{
    (void)state;
    canopen_rig_start(&rig.base);
    sdo(&rig, "C2 00 5E 00 02", "A4 00 5E 00 7F");
    sdo(&rig, "81 06 00", "A2 01 7F");
    can_send(bus, "000: 80 0A");
    canopen_rig_start(&rig.base);
    sdo(&rig, "D5", "80 00 5E 00 22000008");
    sdo(&rig, "C2 00 5E 00 02", "A4 00 5E 00 7F");
    sdo(&rig, "81 06 00", "A2 01 7F");
    expect_drive(&rig.base.drive, "");
    sdo(&rig, "D5", "A1");
    expect_drive(&rig.base.drive, "online, 0006 0000");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(nine_bytes_arrive, boot),
        cmocka_unit_test_setup(neither_the_size_nor_the_crc_is_needed, boot),
        cmocka_unit_test_setup(the_last_segment_may_be_full_or_empty, boot),
        cmocka_unit_test_setup(sizes_around_a_full_block_arrive_with_any_buffer, boot),
        cmocka_unit_test_setup(what_follows_a_gap_is_sent_again, boot),
        cmocka_unit_test_setup(a_bad_sequence_number_aborts, boot),
        cmocka_unit_test_setup(a_wrong_crc_or_size_aborts, boot),
        cmocka_unit_test_setup(a_parameter_changes_only_with_a_good_end, boot),
        cmocka_unit_test_setup(the_initiate_is_refused_as_any_other, boot),
        cmocka_unit_test_setup(a_slow_store_delays_the_confirmation, boot),
        cmocka_unit_test_setup(a_slow_receiver_holds_the_master_back, boot),
        cmocka_unit_test_setup(a_receiver_may_refuse_or_take_too_long, boot),
        cmocka_unit_test_setup(the_receiver_hears_of_every_other_end, boot),
        cmocka_unit_test_setup(an_acknowledgement_waits_for_room, boot),
        cmocka_unit_test_setup(a_stop_gets_through_an_open_block, boot),
        cmocka_unit_test_setup(blocks_are_short_while_the_motor_may_run, boot),
        cmocka_unit_test_setup(a_stop_that_is_the_next_segment_too_gives_zeros, boot),
        cmocka_unit_test_setup(a_missed_stop_drops_a_run_that_waits_for_sync, boot),
        cmocka_unit_test_setup(a_run_that_began_before_a_stop_starts_nothing, boot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
