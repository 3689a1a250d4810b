/* Every frame type, to and from bytes. */
#include "hex.h"

#include "movifb/profibus_dp/fdl.h"

#define NONE MOVIFB_FDL_NO_SAP

static const struct example {
    uint8_t type, destination, source, control, dsap, ssap;
    const char *data, *wire;
} examples[] = {
    {MOVIFB_FDL_SD1, 8, 2, 0x49, NONE, NONE, "", "10 08 02 49 53 16"},
    {MOVIFB_FDL_SD2, 8, 2, 0x6D, 60, 62, "", "68 05 05 68 88 82 6D 3C 3E F1 16"},
    {MOVIFB_FDL_SD2, 2, 8, 0x08, NONE, NONE, "0007 05DC 0000",
     "68 09 09 68 02 08 08 00 07 05 DC 00 00 FA 16"},
    {MOVIFB_FDL_SD2, 127, 2, 0x46, 58, 62, "02 00", "68 07 07 68 FF 82 46 3A 3E 02 00 41 16"},
    {MOVIFB_FDL_SD2, 8, 2, 0x6D, 63, NONE, "", "68 04 04 68 88 02 6D 3F 36 16"},
    {MOVIFB_FDL_SD2, 8, 2, 0x6D, NONE, 0, "", "68 04 04 68 08 82 6D 00 F7 16"},
    {MOVIFB_FDL_SD2, 8, 2, 0x6D, 60, 62, "01*244", "68 F9 F9 68 88 82 6D 3C 3E 01*244 E5 16"},
    {MOVIFB_FDL_SD3, 2, 8, 0x08, 62, 60, "02 05 00 FF 6003",
     "A2 82 88 08 3E 3C 02 05 00 FF 60 03 F5 16"},
    {MOVIFB_FDL_SD4, 3, 2, 0, NONE, NONE, "", "DC 03 02"},
    {MOVIFB_FDL_SC, 0, 0, 0, NONE, NONE, "", "E5"},
};

static void encodes_each_type(void **state)
{
    (void)state;
    FOR_EACH (i, examples) {
        const struct example *example = &examples[i];
        hex_bytes data = hex(example->data);
        const movifb_fdl_frame frame = {data.bytes,           (uint8_t)data.count, example->type,
                                        example->destination, example->source,     example->control,
                                        example->dsap,        example->ssap};
        uint8_t bytes[MOVIFB_FDL_MAX_FRAME_BYTES];
        assert_hex(bytes, movifb_fdl_encode(bytes, &frame), example->wire);
    }
}

static void encodes_nothing_that_a_type_cannot_carry(void **state)
{
    (void)state;
    static const struct {
        uint8_t type, length;
    } cases[] = {{MOVIFB_FDL_SD1, 1}, {MOVIFB_FDL_SD2, 0}, {MOVIFB_FDL_SD2, 247},
                 {MOVIFB_FDL_SD3, 7}, {MOVIFB_FDL_SD3, 9}, {MOVIFB_FDL_NONE, 0}};
    FOR_EACH (i, cases) {
        uint8_t bytes[MOVIFB_FDL_MAX_FRAME_BYTES] = {0};
        const movifb_fdl_frame frame = {.type = cases[i].type,
                                        .data = bytes,
                                        .length = cases[i].length,
                                        .dsap = NONE,
                                        .ssap = NONE};
        assert_int_equal(movifb_fdl_encode(bytes, &frame), 0);
    }
}

static void assert_frame(const movifb_fdl_frame *frame, const struct example *example)
{
    assert_int_equal(frame->type, example->type);
    if (example->type != MOVIFB_FDL_SC) {
        assert_int_equal(frame->destination, example->destination);
        assert_int_equal(frame->source, example->source);
        assert_int_equal(frame->control, example->control);
        assert_int_equal(frame->dsap, example->dsap);
        assert_int_equal(frame->ssap, example->ssap);
    }
    assert_hex(frame->data, frame->length, example->data);
}

static void decodes_each_type_cut_anywhere_and_stops_at_its_end(void **state)
{
    (void)state;
    movifb_fdl_receiver receiver = {0};
    FOR_EACH (i, examples) {
        hex_bytes wire = hex(examples[i].wire);
        for (size_t cut = 0; cut < wire.count; cut++) {
            movifb_fdl_frame frame;
            assert_int_equal(movifb_fdl_receive(&receiver, &frame, wire.bytes, cut), cut);
            assert_int_equal(frame.type, MOVIFB_FDL_NONE);
            assert_int_equal(
                movifb_fdl_receive(&receiver, &frame, wire.bytes + cut, wire.count - cut + 3),
                wire.count - cut);
            assert_frame(&frame, &examples[i]);
        }
    }
}

static uint8_t type_found(movifb_fdl_receiver *receiver, const char *text)
{
    hex_bytes wire = hex(text);
    movifb_fdl_frame frame;
    assert_int_equal(movifb_fdl_receive(receiver, &frame, wire.bytes, wire.count), wire.count);
    return frame.type;
}

static void reports_damage_once_and_waits_for_an_idle_line(void **state)
{
    (void)state;
    static const char *const damaged[] = {"00",
                                          "68 03",
                                          "68 FA",
                                          "68 05 06",
                                          "68 05 05 69",
                                          "10 08 02 49 54 16",
                                          "10 08 02 49 53 17",
                                          "10 08 02 49 D3 16",
                                          "A2 00*11 01 16"};
    movifb_fdl_receiver receiver = {0};
    FOR_EACH (i, damaged) {
        assert_int_equal(type_found(&receiver, damaged[i]), MOVIFB_FDL_DAMAGED);
        assert_int_equal(type_found(&receiver, "E5 E5"), MOVIFB_FDL_NONE);
        assert_false(movifb_fdl_report(&receiver, MOVIFB_FDL_ERROR));
        assert_false(movifb_fdl_report(&receiver, MOVIFB_FDL_IDLE));
        assert_int_equal(type_found(&receiver, "E5"), MOVIFB_FDL_SC);
    }
    assert_false(movifb_fdl_report(&receiver, MOVIFB_FDL_IDLE));
    assert_int_equal(type_found(&receiver, "68 05"), MOVIFB_FDL_NONE);
    assert_true(movifb_fdl_report(&receiver, MOVIFB_FDL_IDLE));
    assert_true(movifb_fdl_report(&receiver, MOVIFB_FDL_ERROR));
}

static void skips_sound_frames_with_saps_that_dp_does_not_use(void **state)
{
    (void)state;
    static const char *const skipped[] = {
        "10 88 02 49 D3 16", "68 04 04 68 88 82 6D 3C B3 16", "68 05 05 68 88 82 6D 40 3E F5 16",
        "68 05 05 68 88 82 6D 7C 3E 31 16", "68 05 05 68 88 82 6D 3C BE 71 16"};
    movifb_fdl_receiver receiver = {0};
    FOR_EACH (i, skipped) {
        assert_int_equal(type_found(&receiver, skipped[i]), MOVIFB_FDL_NONE);
        assert_int_equal(type_found(&receiver, "E5"), MOVIFB_FDL_SC);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(encodes_each_type),
        cmocka_unit_test(encodes_nothing_that_a_type_cannot_carry),
        cmocka_unit_test(decodes_each_type_cut_anywhere_and_stops_at_its_end),
        cmocka_unit_test(reports_damage_once_and_waits_for_an_idle_line),
        cmocka_unit_test(skips_sound_frames_with_saps_that_dp_does_not_use),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
