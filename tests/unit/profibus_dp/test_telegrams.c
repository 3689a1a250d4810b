/* Set_Prm, Chk_Cfg and the diagnosis, both ways. */
#include "hex.h"

#include "movifb/profibus_dp/telegrams.h"

static const uint8_t vendor[] = {0xFD, 0x00, 0x01};

static void converts_set_prm(void **state)
{
    (void)state;
    hex_bytes wire = hex("B8 1E 01 0B 6003 05 800000");
    uint8_t bytes[244];
    movifb_dp_prm prm;
    assert_int_equal(movifb_dp_decode_prm(&prm, wire.bytes, wire.count), MOVIFB_OK);
    assert_int_equal(prm.flags, MOVIFB_DP_PRM_LOCK | MOVIFB_DP_PRM_SYNC | MOVIFB_DP_PRM_FREEZE |
                                    MOVIFB_DP_PRM_WD_ON);
    assert_hex(prm.watchdog_factors, 2, "1E 01");
    assert_int_equal(prm.min_tsdr_bits, 11);
    assert_int_equal(prm.ident, 0x6003);
    assert_int_equal(prm.groups, 5);
    assert_hex(prm.user_data, prm.user_length, "800000");
    assert_hex(bytes, movifb_dp_encode_prm(bytes, &prm), "B8 1E 01 0B 6003 05 800000");

    prm = (movifb_dp_prm){.flags = MOVIFB_DP_PRM_UNLOCK, .ident = 0x1234};
    assert_hex(bytes, movifb_dp_encode_prm(bytes, &prm), "40 00 00 00 1234 00");
    assert_int_equal(movifb_dp_decode_prm(&prm, wire.bytes, 6), MOVIFB_ERR_MALFORMED);
    assert_int_equal(movifb_dp_decode_prm(&prm, wire.bytes, 245), MOVIFB_ERR_MALFORMED);
}

static void assert_area(const movifb_dp_area *area, const movifb_dp_area *wanted)
{
    assert_int_equal(area->bytes, wanted->bytes);
    assert_int_equal(area->in_words, wanted->in_words);
    assert_int_equal(area->consistent, wanted->consistent);
}

static void converts_identifiers(void **state)
{
    (void)state;
    static const struct {
        const char *wire;
        movifb_dp_identifier identifier;
    } cases[] = {
        {"F2", {.outputs = {6, true, true}, .inputs = {6, true, true}}},
        {"10", {.inputs = {1, false, false}}},
        {"6F", {.outputs = {32, true, false}}},
        {"B7", {.outputs = {8, false, true}, .inputs = {8, false, true}}},
        {"00", {.special = true}},
        {"80 FF", {.special = true, .outputs = {128, true, true}}},
        {"40 02", {.special = true, .inputs = {3, false, false}}},
        {"C3 C1 C5 FD 00 01", {{4, true, true}, {12, true, true}, true, 3, vendor}},
    };
    FOR_EACH (i, cases) {
        const movifb_dp_identifier *wanted = &cases[i].identifier;
        hex_bytes wire = hex(cases[i].wire);
        movifb_dp_identifier got;
        assert_int_equal(movifb_dp_decode_identifier(&got, wire.bytes, wire.count - 1), 0);
        assert_int_equal(movifb_dp_decode_identifier(&got, wire.bytes, wire.count + 1), wire.count);
        assert_area(&got.outputs, &wanted->outputs);
        assert_area(&got.inputs, &wanted->inputs);
        assert_int_equal(got.special, wanted->special);
        assert_hex(got.vendor_data, got.vendor_length,
                   wanted->vendor_length != 0 ? "FD 00 01" : "");
        uint8_t bytes[17];
        assert_hex(bytes, movifb_dp_encode_identifier(bytes, wanted), cases[i].wire);
    }
}

static void encodes_no_identifier_that_its_format_cannot_say(void **state)
{
    (void)state;
    static const movifb_dp_identifier cases[] = {
        {.special = false},
        {.outputs = {.bytes = 17}},
        {.inputs = {.bytes = 17}},
        {.inputs = {.bytes = 34, .in_words = true}},
        {.inputs = {.bytes = 3, .in_words = true}},
        {.outputs = {.bytes = 2}, .inputs = {.bytes = 4}},
        {.outputs = {.bytes = 2}, .inputs = {.bytes = 40}},
        {.outputs = {.bytes = 2}, .vendor_length = 1, .vendor_data = vendor},
        {.special = true, .outputs = {.bytes = 65}},
        {.special = true, .inputs = {.bytes = 130, .in_words = true}},
        {.special = true, .vendor_length = 15, .vendor_data = vendor},
    };
    FOR_EACH (i, cases) {
        uint8_t bytes[17];
        assert_int_equal(movifb_dp_encode_identifier(bytes, &cases[i]), 0);
    }
}

static void adds_up_a_configuration(void **state)
{
    (void)state;
    static const char *const malformed[] = {"", "F2 80", "0F 00*15"};
    size_t outputs = 0;
    size_t inputs = 0;
    hex_bytes wire = hex("00 E1 D5 C3 C1 C5 FD 00 14 30 0E 00*14");
    assert_int_equal(movifb_dp_measure_cfg(&outputs, &inputs, wire.bytes, wire.count), MOVIFB_OK);
    assert_int_equal(outputs, 9);
    assert_int_equal(inputs, 25);
    FOR_EACH (i, malformed) {
        wire = hex(malformed[i]);
        assert_int_equal(movifb_dp_measure_cfg(&outputs, &inputs, wire.bytes, wire.count),
                         MOVIFB_ERR_MALFORMED);
    }
}

static void converts_a_diagnosis(void **state)
{
    (void)state;
    hex_bytes wire = hex("08 2C 80 02 6003 02 1C");
    uint8_t bytes[244];
    movifb_dp_diag diag;
    assert_int_equal(movifb_dp_decode_diag(&diag, wire.bytes, wire.count), MOVIFB_OK);
    assert_int_equal(diag.flags,
                     MOVIFB_DP_DIAG_EXT_DIAG | MOVIFB_DP_DIAG_WD_ON | MOVIFB_DP_DIAG_SYNCED);
    assert_true(diag.overflow);
    assert_int_equal(diag.owner, 2);
    assert_int_equal(diag.ident, 0x6003);
    assert_hex(diag.blocks, diag.blocks_length, "02 1C");
    assert_hex(bytes, movifb_dp_encode_diag(bytes, &diag), "08 2C 80 02 6003 02 1C");

    diag = (movifb_dp_diag){.flags = MOVIFB_DP_DIAG_NOT_READY | MOVIFB_DP_DIAG_PRM_REQ,
                            .owner = MOVIFB_DP_NO_MASTER,
                            .ident = 0x6003};
    assert_hex(bytes, movifb_dp_encode_diag(bytes, &diag), "02 05 00 FF 6003");
    assert_int_equal(movifb_dp_decode_diag(&diag, wire.bytes, 5), MOVIFB_ERR_MALFORMED);
    assert_int_equal(movifb_dp_decode_diag(&diag, wire.bytes, 245), MOVIFB_ERR_MALFORMED);
}

static void converts_blocks(void **state)
{
    (void)state;
    static const uint8_t zeros[62];
    static const struct {
        const char *wire;
        movifb_dp_block block;
    } cases[] = {
        {"01", {.kind = MOVIFB_DP_DEVICE_BLOCK}},
        {"3F 00*62", {.kind = MOVIFB_DP_DEVICE_BLOCK, .length = 62, .data = zeros}},
        {"44 FD 00 01", {.kind = MOVIFB_DP_IDENTIFIER_BLOCK, .length = 3, .data = vendor}},
        {"82 43 A4",
         {MOVIFB_DP_CHANNEL_BLOCK, .module = 2, .channel = 3, .direction = 1, .width = 5,
          .error = 4}},
        {"BF FF DF",
         {MOVIFB_DP_CHANNEL_BLOCK, .module = 63, .channel = 63, .direction = 3, .width = 6,
          .error = 31}},
    };
    FOR_EACH (i, cases) {
        uint8_t bytes[63];
        assert_hex(bytes, movifb_dp_encode_block(bytes, &cases[i].block), cases[i].wire);
        hex_bytes wire = hex(cases[i].wire);
        movifb_dp_block got;
        assert_int_equal(movifb_dp_decode_block(&got, wire.bytes, wire.count - 1), 0);
        assert_int_equal(movifb_dp_decode_block(&got, wire.bytes, wire.count + 1), wire.count);
        assert_hex(bytes, movifb_dp_encode_block(bytes, &got), cases[i].wire);
    }
}

static void refuses_bad_blocks(void **state)
{
    (void)state;
    static const char *const malformed[] = {"00 00 00", "40 00 00", "C1 00 00"};
    static const movifb_dp_block out_of_range[] = {
        {.kind = 0xC0},
        {.kind = MOVIFB_DP_DEVICE_BLOCK, .length = 63},
        {.kind = MOVIFB_DP_CHANNEL_BLOCK, .module = 64},
        {.kind = MOVIFB_DP_CHANNEL_BLOCK, .channel = 64},
        {.kind = MOVIFB_DP_CHANNEL_BLOCK, .direction = 4},
        {.kind = MOVIFB_DP_CHANNEL_BLOCK, .width = 8},
        {.kind = MOVIFB_DP_CHANNEL_BLOCK, .error = 32},
    };
    FOR_EACH (i, malformed) {
        movifb_dp_block block;
        hex_bytes wire = hex(malformed[i]);
        assert_int_equal(movifb_dp_decode_block(&block, wire.bytes, wire.count), 0);
    }
    FOR_EACH (i, out_of_range) {
        uint8_t bytes[63];
        assert_int_equal(movifb_dp_encode_block(bytes, &out_of_range[i]), 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(converts_set_prm),
        cmocka_unit_test(converts_identifiers),
        cmocka_unit_test(encodes_no_identifier_that_its_format_cannot_say),
        cmocka_unit_test(adds_up_a_configuration),
        cmocka_unit_test(converts_a_diagnosis),
        cmocka_unit_test(converts_blocks),
        cmocka_unit_test(refuses_bad_blocks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
