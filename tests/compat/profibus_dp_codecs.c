/* FDL frames, and the data of Set_Prm, Chk_Cfg and the diagnosis. */
#include "rig.h"

static uint8_t bytes[MOVIFB_FDL_MAX_FRAME_BYTES];

static void codes_frames(void)
{
    static movifb_fdl_receiver receiver;
    movifb_fdl_frame frame = {.type = MOVIFB_FDL_SD2,
                              .destination = 8,
                              .source = 2,
                              .control = MOVIFB_FDL_REQUEST | MOVIFB_FDL_FCB | MOVIFB_FDL_SRD_HIGH,
                              .dsap = MOVIFB_DP_SAP_CHK_CFG,
                              .ssap = 62,
                              .data = hex("F1"),
                              .length = 1};
    CHECK_BYTES(bytes, movifb_fdl_encode(bytes, &frame), "68 06 06 68 88 82 6D 3E 3E F1 E4 16");
    CHECK(movifb_fdl_receive(&receiver, &frame, BYTES("10 08 02 49 53 16 10")) == 6);
    CHECK(frame.type == MOVIFB_FDL_SD1 && frame.control == 0x49 && frame.dsap == MOVIFB_FDL_NO_SAP);
    CHECK(movifb_fdl_receive(&receiver, &frame, BYTES("10 08")) == 2 &&
          frame.type == MOVIFB_FDL_NONE);
    const movifb_fdl_line news = MOVIFB_FDL_IDLE;
    CHECK(movifb_fdl_report(&receiver, news));
    movifb_fdl_receive(&receiver, &frame, BYTES("10 08 02 49 54 16"));
    CHECK(frame.type == MOVIFB_FDL_DAMAGED);
}

static void codes_set_prm(void)
{
    movifb_dp_prm prm = {.flags = MOVIFB_DP_PRM_LOCK | MOVIFB_DP_PRM_WD_ON,
                         .watchdog_factors = {10, 2},
                         .min_tsdr_bits = 11,
                         .ident = 0x6003,
                         .groups = 1,
                         .user_data = hex("80"),
                         .user_length = 1};
    CHECK_BYTES(bytes, movifb_dp_encode_prm(bytes, &prm), "88 0A 02 0B 6003 01 80");
    CHECK_OK(movifb_dp_decode_prm(&prm, BYTES("80 01 01 00 1234 00")));
    CHECK(prm.ident == 0x1234 && prm.user_length == 0);
}

static void codes_chk_cfg(void)
{
    const movifb_dp_area three_words = {.bytes = 6, .in_words = true, .consistent = true};
    movifb_dp_identifier identifier = {.outputs = three_words, .inputs = three_words};
    size_t output_bytes = 0;
    size_t input_bytes = 0;
    CHECK_BYTES(bytes, movifb_dp_encode_identifier(bytes, &identifier), "F2");
    CHECK(movifb_dp_decode_identifier(&identifier, BYTES("C1 87 C0 AA")) == 4);
    CHECK(identifier.special && identifier.outputs.bytes == 8 && identifier.inputs.bytes == 2);
    CHECK_BYTES(identifier.vendor_data, identifier.vendor_length, "AA");
    CHECK_OK(movifb_dp_measure_cfg(&output_bytes, &input_bytes, BYTES("F3 51")));
    CHECK(output_bytes == 8 && input_bytes == 12);
}

static void codes_the_diagnosis(void)
{
    movifb_dp_diag diag = {.flags = MOVIFB_DP_DIAG_EXT_DIAG | MOVIFB_DP_DIAG_WD_ON,
                           .overflow = true,
                           .owner = 2,
                           .ident = 0x6003,
                           .blocks = hex("02 1C"),
                           .blocks_length = 2};
    CHECK_BYTES(bytes, movifb_dp_encode_diag(bytes, &diag), "08 0C 80 02 6003 02 1C");
    CHECK_OK(movifb_dp_decode_diag(&diag, BYTES("02 05 00 FF 1234")));
    CHECK(diag.flags == 0x0102 && diag.owner == MOVIFB_DP_NO_MASTER);

    movifb_dp_block block = {.kind = MOVIFB_DP_CHANNEL_BLOCK,
                             .module = 1,
                             .channel = 2,
                             .direction = 3,
                             .width = 5,
                             .error = 4};
    CHECK_BYTES(bytes, movifb_dp_encode_block(bytes, &block), "81 C2 A4");
    CHECK(movifb_dp_decode_block(&block, BYTES("42 05")) == 2 &&
          block.kind == MOVIFB_DP_IDENTIFIER_BLOCK);
    CHECK_BYTES(block.data, block.length, "05");
}

int main(void)
{
    codes_frames();
    codes_set_prm();
    codes_chk_cfg();
    codes_the_diagnosis();
    return verdict();
}
