#include "hex.h"

#include "movifb/canopen/sdo.h"

static movifb_can_frame frame;

static const movifb_can_frame *wire(const char *text)
{
    frame = hex_frame(text);
    return &frame;
}

#define assert_ok(result)        assert_int_equal(result, MOVIFB_OK)
#define assert_malformed(result) assert_int_equal(result, MOVIFB_ERR_MALFORMED)

static void nmt_and_sync(void **state)
{
    (void)state;
    movifb_nmt nmt;
    assert_ok(movifb_canopen_decode_nmt(&nmt, wire("000: 81 0A")));
    assert_true(nmt.command == MOVIFB_NMT_RESET_NODE && nmt.node_id == 10);
    movifb_canopen_encode_nmt(&frame, &(movifb_nmt){MOVIFB_NMT_STOP, 3});
    assert_frame_at(HERE, &frame, "000: 02 03");
    assert_malformed(movifb_canopen_decode_nmt(&nmt, wire("001: 01 0A")));
    assert_malformed(movifb_canopen_decode_nmt(&nmt, wire("00000000: 01 0A")));

    uint8_t counter = 0;
    assert_ok(movifb_canopen_decode_sync(&counter, wire("080: 07")));
    assert_int_equal(counter, 7);
    assert_ok(movifb_canopen_decode_sync(&counter, wire("080:")));
    assert_int_equal(counter, 0);
    assert_malformed(movifb_canopen_decode_sync(&counter, wire("080: R0")));
    movifb_canopen_encode_sync(&frame, 0x80, 0);
    assert_frame_at(HERE, &frame, "080:");
    movifb_canopen_encode_sync(&frame, 0x81, 9);
    assert_frame_at(HERE, &frame, "081: 09");
}

static void emcy(void **state)
{
    (void)state;
    movifb_emcy message;
    assert_malformed(movifb_canopen_decode_emcy(&message, wire("08A: 3081 11")));
    assert_ok(movifb_canopen_decode_emcy(&message, wire("08A: 3081 11 0102030405")));
    assert_true(message.code == 0x8130 && message.error_register == 0x11);
    movifb_canopen_encode_emcy(&frame, 0x8B, &message);
    assert_frame_at(HERE, &frame, "08B: 3081 11 0102030405");
}

static void error_control(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        movifb_error_control message;
    } cases[] = {
        {"701: 00", {.node_id = 1}},
        {"77F: 85", {.node_id = 127, .state = 5, .toggle = true}},
        {"70A: R1", {.node_id = 10, .is_request = true}},
    };
    static const char *const bad[] = {"700: 05", "780: 05", "701:", "701: 0505", "00000701: 05"};
    movifb_error_control message;
    FOR_EACH (i, cases) {
        assert_ok(movifb_canopen_decode_error_control(&message, wire(cases[i].text)));
        assert_memory_equal(&message, &cases[i].message, sizeof message);
        movifb_canopen_encode_error_control(&frame, &message);
        assert_frame_at(HERE, &frame, cases[i].text);
    }
    assert_ok(movifb_canopen_decode_error_control(&message, wire("701: R0")));
    FOR_EACH (i, bad) {
        assert_malformed(movifb_canopen_decode_error_control(&message, wire(bad[i])));
    }
}

static void pdo(void **state)
{
    (void)state;
    static const uint32_t entries[] = {0x20000008, 0x20010018, 0x20020020, 0x20030008, 0x20040008};
    static const uint32_t bad_entries[] = {0x20000000, 0x20000021, 0x20000028};
    static const char *const bad[] = {"18A: 01*7", "18A: R8", "0000018A: 01*8"};
    uint32_t values[5] = {0};
    assert_ok(movifb_canopen_decode_pdo(values, entries, 3, wire("18A: 01 020304 05060708")));
    assert_true(values[0] == 1 && values[1] == 0x040302 && values[2] == 0x08070605);
    assert_ok(movifb_canopen_encode_pdo(&frame, 0x20A, values, entries, 2));
    assert_frame_at(HERE, &frame, "20A: 01 020304");
    assert_malformed(movifb_canopen_encode_pdo(&frame, 0x20A, values, entries, 5));
    FOR_EACH (i, bad) {
        assert_malformed(movifb_canopen_decode_pdo(values, entries, 3, wire(bad[i])));
        assert_malformed(movifb_canopen_encode_pdo(&frame, 0x20A, values, bad_entries + i, 1));
    }
    assert_malformed(
        movifb_canopen_decode_pdo(values, entries, 4, &(movifb_can_frame){.length = 9}));
}

static void pdo_of_bits(void **state)
{
    (void)state;
    static const uint32_t entries[] = {0x20010001, 0x20020004, 0x20030010};
    uint32_t values[] = {1, 0xF5, 0x1234};
    assert_ok(movifb_canopen_encode_pdo(&frame, 0x18A, values, entries, 3));
    assert_frame_at(HERE, &frame, "18A: 8B 46 02");
    assert_ok(movifb_canopen_decode_pdo(values, entries, 3, wire("18A: 8B 46 E2")));
    assert_true(values[0] == 1 && values[1] == 5 && values[2] == 0x1234);
    assert_malformed(movifb_canopen_decode_pdo(values, entries, 3, wire("18A: 8B 46")));
}

#define OBJECT .index = 0x1018, .subindex = 1
#define REPLY  .is_reply = true

static void sdo(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        movifb_sdo message;
    } cases[] = {
        {"60A: 40 1810 01 00000000", {MOVIFB_SDO_UPLOAD, OBJECT}},
        {"58A: 47 1810 01 01020300",
         {MOVIFB_SDO_UPLOAD, REPLY, OBJECT, .is_expedited = true, .has_size = true, .length = 3,
          .data = {1, 2, 3}}},
        {"58A: 41 1810 01 00010000",
         {MOVIFB_SDO_UPLOAD, REPLY, OBJECT, .has_size = true, .number = 256}},
        {"60A: 70 00*7", {MOVIFB_SDO_UPLOAD_SEGMENT, .toggle = true}},
        {"58A: 1D 09 00*6",
         {MOVIFB_SDO_UPLOAD_SEGMENT, REPLY, .toggle = true, .is_last = true, .length = 1,
          .data = {9}}},
        {"60A: 22 1810 01 01020304",
         {MOVIFB_SDO_DOWNLOAD, OBJECT, .is_expedited = true, .length = 4, .data = {1, 2, 3, 4}}},
        {"60A: 20 1810 01 00000000", {MOVIFB_SDO_DOWNLOAD, OBJECT}},
        {"58A: 60 1810 01 00000000", {MOVIFB_SDO_DOWNLOAD, REPLY, OBJECT}},
        {"60A: 00 01020304050607",
         {MOVIFB_SDO_DOWNLOAD_SEGMENT, .length = 7, .data = {1, 2, 3, 4, 5, 6, 7}}},
        {"58A: 20 00*7", {MOVIFB_SDO_DOWNLOAD_SEGMENT, REPLY}},
        {"58A: 80 1810 01 00000206", {MOVIFB_SDO_ABORT, REPLY, OBJECT, .number = 0x06020000}},
    };
    FOR_EACH (i, cases) {
        movifb_sdo expected = cases[i].message;
        movifb_sdo message;
        expected.node_id = 10;
        assert_ok(movifb_canopen_decode_sdo(&message, wire(cases[i].text)));
        assert_memory_equal(&message, &expected, offsetof(movifb_sdo, data) + sizeof message.data);
        assert_int_equal(message.number, expected.number);
        assert_ok(movifb_canopen_encode_sdo(&frame, &expected));
        assert_frame_at(HERE, &frame, cases[i].text);
    }
}

static void malformed_sdo(void **state)
{
    (void)state;
    static const char *const frames[] = {"60A: 40*7", "68A: 40*8", "600: 40*8", "60A: A0*8"};
    static const movifb_sdo messages[] = {
        {.node_id = 1, .kind = 5},
        {.node_id = 1, .length = 8},
        {.node_id = 0},
        {.node_id = 128},
        {.node_id = 1, .is_expedited = true},
        {.node_id = 1, .is_expedited = true, .length = 5},
    };
    movifb_sdo message;
    FOR_EACH (i, frames) {
        assert_malformed(movifb_canopen_decode_sdo(&message, wire(frames[i])));
    }
    FOR_EACH (i, messages) {
        assert_malformed(movifb_canopen_encode_sdo(&frame, &messages[i]));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nmt_and_sync),  cmocka_unit_test(emcy),
        cmocka_unit_test(error_control), cmocka_unit_test(pdo),
        cmocka_unit_test(pdo_of_bits),   cmocka_unit_test(sdo),
        cmocka_unit_test(malformed_sdo),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
