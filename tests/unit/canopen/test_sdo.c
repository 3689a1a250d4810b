#include <string.h>

#include "canopen_rig.h"

static canopen_rig rig;
static can_bus *const bus = &rig.bus;

static int boot(void **state)
{
    (void)state;
    canopen_rig_configure(&rig);
    canopen_rig_boot(&rig);
    return 0;
}

static void reads_every_width(void **state)
{
    (void)state;
    static const char *const trace[][2] = {
        {"60A: 40 0010 00 00000000", "58A: 43 0010 00 2D010000"},
        {"60A: 40 0110 00 FFFFFFFF", "58A: 4F 0110 00 00000000"},
        {"60A: 40 0910 00 00000000", "58A: 4B 0910 00 41310000"},
        {"60A: 40 1810 00 00000000", "58A: 4F 1810 00 04000000"},
        {"60A: 40 1810 01 00000000", "58A: 43 1810 01 44332211"},
        {"60A: 40 1810 04 00000000", "58A: 43 1810 04 04000000"},
        {"60A: 40 0012 01 00000000", "58A: 43 0012 01 0A060000"},
        {"60A: 40 0012 02 00000000", "58A: 43 0012 02 8A050000"},
        {"60A: 40 0018 00 00000000", "58A: 4F 0018 00 05000000"},
        {"60A: 40 6C20 00 00000000", "58A: 43 6C20 00 CF419131"},
        {"60A: 40 0D21 00 00000000", "58A: 4F 0D21 00 03000000"},
        {"60A: 40 3421 00 00000000", "58A: 4B 3421 00 FBFF0000"},
        {"60A: 40 3521 00 00000000", "58A: 4F 3521 00 02000000"},
        {"60A: 40 3521 02 00000000", "58A: 4B 3521 02 C8000000"},
    };
    FOR_EACH (i, trace) {
        can_exchange(bus, trace[i][0], trace[i][1]);
    }
}

static void writes_and_stores_with_or_without_a_size(void **state)
{
    (void)state;
    can_exchange(bus, "60A: 22 0C10 00 E8030000", "58A: 60 0C10 00 00000000");
    assert_int_equal(sdo_read(bus, 0x100C, 0), 1000);
    can_exchange(bus, "60A: 22 3421 00 9CFF5555", "58A: 60 3421 00 00000000");
    assert_int_equal(rig.drive.values.trim, -100);
    sdo_write(bus, FAKE_RAMP, 0, 4, 70000);
    assert_int_equal(rig.drive.values.ramp_ms, 70000);
    assert_int_equal(rig.drive.stores, 2);
}

static void a_wrong_request_gets_its_code_and_changes_nothing(void **state)
{
    (void)state;
    static const char *const trace[][2] = {
        {"60A: E0 0010 00 00000000", "58A: 80 0010 00 01000405"}, /* unknown command */
        {"60A: A4 0010 00 7F000000", "58A: 80 0010 00 01000405"}, /* block upload */
        {"60A: 60 1111 11 00000000", "58A: 80 0000 00 01000405"}, /* a segment of nothing */
        {"60A: 40 A921 00 00000000", "58A: 80 A921 00 01000106"}, /* write-only */
        {"60A: 23 0010 00 01000000", "58A: 80 0010 00 02000106"}, /* read-only */
        {"60A: 2F 0010 00 01000000", "58A: 80 0010 00 02000106"},
        {"60A: 23 0810 00 41414141", "58A: 80 0810 00 02000106"},
        {"60A: 21 0810 00 05000000", "58A: 80 0810 00 02000106"},
        {"60A: 21 6C20 00 04000000", "58A: 80 6C20 00 02000106"},
        {"60A: 27 6C20 00 01000000", "58A: 80 6C20 00 02000106"},
        {"60A: 2F 3521 00 01000000", "58A: 80 3521 00 02000106"},
        {"60A: 40 0A10 00 00000000", "58A: 80 0A10 00 00000206"}, /* no object */
        {"60A: 40 0314 00 00000000", "58A: 80 0314 00 00000206"},
        {"60A: 40 001C 00 00000000", "58A: 80 001C 00 00000206"},
        {"60A: 23 0210 00 00000000", "58A: 80 0210 00 00000206"},
        {"60A: 21 0210 00 04000000", "58A: 80 0210 00 00000206"},
        {"60A: 22 0030 00 00000000", "58A: 80 0030 00 00000206"},
        {"60A: 27 0030 00 00000000", "58A: 80 0030 00 00000206"},
        {"60A: 40 0010 01 00000000", "58A: 80 0010 01 11000906"}, /* no subindex */
        {"60A: 40 1810 05 00000000", "58A: 80 1810 05 11000906"},
        {"60A: 40 0018 04 00000000", "58A: 80 0018 04 11000906"},
        {"60A: 40 001A 09 00000000", "58A: 80 001A 09 11000906"},
        {"60A: 40 3521 03 00000000", "58A: 80 3521 03 11000906"},
        {"60A: 23 1710 00 01000000", "58A: 80 1710 00 12000706"}, /* too long */
        {"60A: 21 1710 00 03000000", "58A: 80 1710 00 12000706"},
        {"60A: 23 3421 00 01000000", "58A: 80 3421 00 12000706"},
        {"60A: 27 3421 00 01000000", "58A: 80 3421 00 12000706"},
        {"60A: 21 1621 00 04000100", "58A: 80 1621 00 12000706"},
        {"60A: 2F 1710 00 01000000", "58A: 80 1710 00 13000706"}, /* too short */
        {"60A: 2B 1621 00 01000000", "58A: 80 1621 00 13000706"},
        {"60A: 27 1621 00 01000000", "58A: 80 1621 00 13000706"},
        {"60A: 2F 0310 00 FF000000", "58A: 80 0310 00 30000906"}, /* invalid */
        {"60A: 2F 2910 01 03000000", "58A: 80 2910 01 30000906"},
        {"60A: 2B 3421 00 E9030000", "58A: 80 3421 00 31000906"}, /* too high */
        {"60A: 2B 3421 00 17FC0000", "58A: 80 3421 00 32000906"}, /* too low */
        {"60A: 2F 0D21 00 01000000", "58A: 80 0D21 00 22000008"}, /* not inhibited */
        {"60A: 2B 005E 00 06000000", "58A: 80 005E 00 22000008"}, /* not operational */
    };
    FOR_EACH (i, trace) {
        can_exchange(bus, trace[i][0], trace[i][1]);
        assert_int_equal(sdo_read(bus, 0x1017, 0), 0);
    }
    assert_int_equal(rig.node.counters.aborts, MOVIFB_COUNT(trace));
    assert_int_equal(rig.drive.changes, 0);
    expect_drive(&rig.drive, "");
}

static void ignores_an_echoed_abort_and_frames_that_are_no_request(void **state)
{
    (void)state;
    can_exchange(bus, "60A: 80 0010 00 01000405, 60A: 40 0010 00, 60A: R8", "");
    can_exchange(bus, "0000060A: 40 0010 00 00000000, 60B: 40 0010 00 00000000", "");
    movifb_canopen_node_receive(&rig.node, &(movifb_can_frame){.id = 0x60A, .length = 9});
    assert_int_equal(rig.node.counters.received, 1);
}

static void begin_name(void)
{
    can_exchange(bus, "60A: 40 0810 00 00000000", "58A: 41 0810 00 0A000000");
}

static void uploads_in_segments(void **state)
{
    (void)state;
    begin_name();
    can_exchange(bus, "60A: 60 00*7", "58A: 00 54657374206472");
    can_exchange(bus, "60A: 70 00*7", "58A: 19 697665 00000000");
    rig.config.identity.software_version = "";
    can_exchange(bus, "60A: 40 0A10 00 00000000", "58A: 41 0A10 00 00000000");
    can_exchange(bus, "60A: 60 00*7", "58A: 0F 00*7");
    can_expect_after(bus, 5000 * MS, "");
}

static void a_transfer_ends_by_toggle_kind_timeout_or_a_new_start(void **state)
{
    (void)state;
    static const char *const endings[][2] = {
        {"60A: 70 00*7", "58A: 80 0810 00 00000305"},
        {"60A: 00 00*7", "58A: 80 0810 00 01000405"},
        {"60A: 80 0810 00 00000008", ""},
        {"60A: 40 0110 00 00000000", "58A: 4F 0110 00 00000000"},
        {"000: 82 0A", "70A: 00"},
        {"000: 02 0A, 000: 80 0A", ""},
    };
    FOR_EACH (i, endings) {
        begin_name();
        can_exchange(bus, endings[i][0], endings[i][1]);
        can_exchange(bus, "60A: 60 00*7", "58A: 80 0000 00 01000405");
    }
    begin_name();
    can_expect_after(bus, 1000 * MS, "58A: 80 0810 00 00000405");
}

static void a_segmented_number_takes_effect_only_when_whole(void **state)
{
    (void)state;
    can_exchange(bus, "60A: 21 1621 00 04000000", "58A: 60 1621 00 00000000");
    can_exchange(bus, "60A: 0A 7011 00*5", "58A: 20 00*7");
    assert_int_equal(rig.drive.values.ramp_ms, 2000);
    can_exchange(bus, "60A: 1B 0100 00*5", "58A: 30 00*7");
    assert_int_equal(rig.drive.values.ramp_ms, 70000);
    can_exchange(bus, "60A: 20 0C10 00 00000000", "58A: 60 0C10 00 00000000");
    can_exchange(bus, "60A: 0B 3412 00*5", "58A: 20 00*7");
    assert_int_equal(rig.node.guard_ms, 0x1234);

    static const char *const wrong[][2] = {
        {"60A: 21 0C10 00 02000000, 60A: 09 010203 00*4", "58A: 60 xx*7, 58A: 80 0C10 00 12000706"},
        {"60A: 21 0C10 00 02000000, 60A: 0D 01 00*6", "58A: 60 xx*7, 58A: 80 0C10 00 13000706"},
        {"60A: 20 1621 00 00000000, 60A: 0F 00*7", "58A: 60 xx*7, 58A: 80 1621 00 13000706"},
        {"60A: 20 1621 00 00000000, 60A: 01 01*7", "58A: 60 xx*7, 58A: 80 1621 00 12000706"},
    };
    FOR_EACH (i, wrong) {
        can_exchange(bus, wrong[i][0], wrong[i][1]);
    }
    assert_int_equal(rig.node.guard_ms, 0x1234);
    assert_int_equal(rig.drive.values.ramp_ms, 70000);
}

static uint8_t label[12];
static uint16_t label_size;

static uint32_t on_object(void *user, movifb_canopen_object *object)
{
    (void)user;
    switch (object->index) {
    case 0x1009:
        return MOVIFB_ABORT_NO_OBJECT;
    case 0x3000:
        if (object->is_write) {
            label_size = object->size;
            memcpy(label, object->bytes, label_size);
        }
        *object = (movifb_canopen_object){
            .index = 0x3000, .bytes = label, .size = label_size, .flags = MOVIFB_OBJECT_WRITABLE};
        return 0;
    case 0x3001: /* writable, but nobody takes the value */
        object->size = 1;
        object->flags = MOVIFB_OBJECT_WRITABLE;
        return object->is_write ? MOVIFB_CANOPEN_PASS : 0;
    case 0x3002: /* a number with no size */
        return 0;
    default:
        return MOVIFB_CANOPEN_PASS;
    }
}

static void on_object_adds_and_hides_objects(void **state)
{
    (void)state;
    uint8_t buffer[sizeof label];
    rig.config.on_object = on_object;
    can_exchange(bus, "60A: 21 0030 00 05000000", "58A: 80 0030 00 12000706"); /* no buffer */
    rig.config.download_buffer = buffer;
    rig.config.download_bytes = sizeof buffer;
    can_exchange(bus, "60A: 21 0030 00 0D000000", "58A: 80 0030 00 12000706");
    can_exchange(bus, "60A: 21 0030 00 09000000", "58A: 60 0030 00 00000000");
    can_exchange(bus, "60A: 00 31323334353637", "58A: 20 00*7");
    assert_int_equal(label_size, 0);
    can_exchange(bus, "60A: 1B 3839 00*5", "58A: 30 00*7");
    can_exchange(bus, "60A: 40 0030 00 00000000", "58A: 41 0030 00 09000000");
    can_exchange(bus, "60A: 60 00*7, 60A: 70 00*7", "58A: 00 31323334353637, 58A: 1B 3839 00*5");
    can_exchange(bus, "60A: 27 0030 00 414243FF", "58A: 60 0030 00 00000000");
    can_exchange(bus, "60A: 40 0030 00 00000000", "58A: 47 0030 00 41424300");

    can_exchange(bus, "60A: 40 0910 00 00000000", "58A: 80 0910 00 00000206");
    can_exchange(bus, "60A: 40 0230 00 00000000", "58A: 80 0230 00 00000606");
    sdo_refuse(bus, 0x3001, 0, 1, 1, 0x06010002);
    sdo_write(bus, 0x100D, 0, 1, 3);
    assert_int_equal(sdo_read(bus, 0x100D, 0), 3);
    assert_int_equal(sdo_read(bus, FAKE_RAMP, 0), 2000);
}

static void a_slow_access_delays_only_its_reply(void **state)
{
    (void)state;
    canopen_rig_start(&rig);
    rig.drive.access_result = MOVIFB_PENDING;
    can_exchange(bus, "60A: 40 3421 00 00000000, 30A: 0100 0200", "");
    expect_drive(&rig.drive, "online, 0000 0000 0000 0000 0001 0002");
    assert_true(fake_drive_finish(&rig.drive));
    can_expect(bus, "58A: 4B 3421 00 FBFF0000");

    can_send(bus, "60A: 40 3421 00 00000000");
    can_expect_after(bus, 1000 * MS, "58A: 80 3421 00 00000405");
    assert_false(fake_drive_finish(&rig.drive));

    can_exchange(bus, "60A: 40 3421 00 00000000, 60A: 40 0110 00 00000000",
                 "58A: 4F 0110 00 00000000");
    fake_drive_finish(&rig.drive);
    can_expect(bus, "");
}

static void a_write_is_confirmed_only_when_stored(void **state)
{
    (void)state;
    rig.drive.store_result = MOVIFB_PENDING;
    can_exchange(bus, "60A: 2B 3421 00 07000000", "");
    assert_true(movifb_access_complete(&rig.drive.held, MOVIFB_OK));
    can_expect(bus, "58A: 60 3421 00 00000000");
    can_exchange(bus, "60A: 2B 3421 00 08000000", "");
    assert_true(movifb_access_complete(&rig.drive.held, MOVIFB_ERR_NOT_STORED));
    can_expect(bus, "58A: 80 3421 00 20000008");
    assert_int_equal(rig.drive.values.trim, 7);
}

static uint32_t pass_vendor_code(movifb_result result, uint32_t vendor_code)
{
    return result == MOVIFB_ERR_VENDOR ? vendor_code : 0;
}

static void the_drive_chooses_its_refusal(void **state)
{
    (void)state;
    rig.drive.access_result = MOVIFB_ERR_NO_SUBINDEX;
    can_exchange(bus, "60A: 40 0030 00 00000000", "58A: 80 0030 00 11000906");
    rig.drive.access_result = MOVIFB_ERR_VENDOR;
    rig.drive.vendor_code = 0x08000012;
    sdo_refuse(bus, FAKE_RAMP, 0, 4, 1, 0x06060000);
    rig.config.abort_code = pass_vendor_code;
    sdo_refuse(bus, FAKE_RAMP, 0, 4, 1, 0x08000012);
}

static void parameters_can_be_moved_and_widened(void **state)
{
    (void)state;
    rig.config.params_offset = 0x4000;
    rig.config.wide_params = true;
    canopen_rig_boot(&rig);
    can_exchange(bus, "60A: 40 3421 00 00000000", "58A: 80 3421 00 00000206");
    can_exchange(bus, "60A: 40 3461 00 00000000", "58A: 43 3461 00 FBFFFFFF");
    sdo_refuse(bus, 0x6134, 0, 2, 1, 0x06070013);
    sdo_refuse(bus, 0x6133, 0, 2, 1, 0x06020000);
    sdo_refuse(bus, 0x6134, 0, 4, 0x10001, 0x06090031);
    can_exchange(bus, "60A: 22 3461 00 9CFFFFFF", "58A: 60 3461 00 00000000");
    assert_int_equal(rig.drive.values.trim, -100);
}

static void a_reply_waits_for_room_without_timing_out(void **state)
{
    (void)state;
    bus->fake.room = 0;
    can_send(bus, "60A: 40 0810 00 00000000");
    can_wait(bus, 3000 * MS);
    bus->fake.room = FAKE_PORT_UNLIMITED;
    can_expect(bus, "58A: 41 0810 00 0A000000");
    can_expect_after(bus, 1000 * MS, "58A: 80 0810 00 00000405");
}

static void each_result_of_the_drive_has_its_abort_code(void **state)
{
    (void)state;
    static const struct {
        movifb_result result;
        uint32_t code;
    } rows[] = {
        {MOVIFB_ERR_NO_INDEX, 0x06020000},      {MOVIFB_ERR_NO_SUBINDEX, 0x06090011},
        {MOVIFB_ERR_READ_ONLY, 0x06010002},     {MOVIFB_ERR_WRITE_ONLY, 0x06010001},
        {MOVIFB_ERR_TOO_LARGE, 0x06090031},     {MOVIFB_ERR_TOO_SMALL, 0x06090032},
        {MOVIFB_ERR_INVALID_VALUE, 0x06090030}, {MOVIFB_ERR_TOO_WIDE, 0x06070012},
        {MOVIFB_ERR_TOO_NARROW, 0x06070013},    {MOVIFB_ERR_LOCKED, 0x08000022},
        {MOVIFB_ERR_PROTECTED, 0x06010000},     {MOVIFB_ERR_NEEDS_INHIBIT, 0x08000022},
        {MOVIFB_ERR_WRONG_STATE, 0x08000022},   {MOVIFB_ERR_NOT_STORED, 0x08000020},
        {MOVIFB_ERR_UNSUPPORTED, 0x06010000},   {MOVIFB_ERR_BUSY, 0x08000022},
        {MOVIFB_ERR_TIMEOUT, 0x05040000},       {MOVIFB_ERR_INTERNAL, 0x06060000},
    };
    FOR_EACH (i, rows) {
        rig.drive.access_result = rows[i].result;
        sdo_refuse(bus, FAKE_RAMP, 0, 4, 1, rows[i].code);
    }
}

static void a_text_is_cut_at_65535_characters(void **state)
{
    (void)state;
    static char name[70000];
    memset(name, 'a', sizeof name - 1);
    rig.config.identity.name = name;
    canopen_rig_boot(&rig);
    can_exchange(bus, "60A: 40 0810 00 00000000", "58A: 41 0810 00 FFFF0000");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(reads_every_width, boot),
        cmocka_unit_test_setup(writes_and_stores_with_or_without_a_size, boot),
        cmocka_unit_test_setup(a_wrong_request_gets_its_code_and_changes_nothing, boot),
        cmocka_unit_test_setup(ignores_an_echoed_abort_and_frames_that_are_no_request, boot),
        cmocka_unit_test_setup(uploads_in_segments, boot),
        cmocka_unit_test_setup(a_transfer_ends_by_toggle_kind_timeout_or_a_new_start, boot),
        cmocka_unit_test_setup(a_segmented_number_takes_effect_only_when_whole, boot),
        cmocka_unit_test_setup(on_object_adds_and_hides_objects, boot),
        cmocka_unit_test_setup(a_slow_access_delays_only_its_reply, boot),
        cmocka_unit_test_setup(a_write_is_confirmed_only_when_stored, boot),
        cmocka_unit_test_setup(the_drive_chooses_its_refusal, boot),
        cmocka_unit_test_setup(parameters_can_be_moved_and_widened, boot),
        cmocka_unit_test_setup(a_reply_waits_for_room_without_timing_out, boot),
        cmocka_unit_test_setup(each_result_of_the_drive_has_its_abort_code, boot),
        cmocka_unit_test_setup(a_text_is_cut_at_65535_characters, boot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
