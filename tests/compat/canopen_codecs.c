/* CANopen's messages. */
#include "rig.h"

static movifb_can_frame frame;

static void codes_management(void)
{
    movifb_nmt nmt = {.command = MOVIFB_NMT_START, .node_id = 8};
    movifb_canopen_encode_nmt(&frame, &nmt);
    CHECK_FRAME(frame, 0x000, "01 08");
    CHECK_OK(movifb_canopen_decode_nmt(&nmt, can(0x000, "81 00")));
    CHECK(nmt.command == MOVIFB_NMT_RESET_NODE && nmt.node_id == 0);

    uint8_t counter = 0;
    movifb_canopen_encode_sync(&frame, MOVIFB_CANOPEN_SYNC, 0);
    CHECK_FRAME(frame, 0x080, "");
    CHECK_OK(movifb_canopen_decode_sync(&counter, can(0x080, "05")));
    CHECK(counter == 5);

    movifb_error_control control = {.node_id = 8, .is_request = true};
    movifb_canopen_encode_error_control(&frame, &control);
    CHECK(frame.id == 0x708 && frame.remote && !frame.extended);
    CHECK_OK(movifb_canopen_decode_error_control(&control, can(0x709, "85")));
    CHECK(control.node_id == 9 && control.state == MOVIFB_NMT_OPERATIONAL && control.toggle);

    movifb_emcy emcy = {.code = 0x8130, .error_register = 0x11, .data = {1, 2, 3, 4, 5}};
    movifb_canopen_encode_emcy(&frame, 0x088, &emcy);
    CHECK_FRAME(frame, 0x088, "3081 11 0102030405");
    CHECK_OK(movifb_canopen_decode_emcy(&emcy, can(0x088, "1042 09 0000000000")));
    CHECK(emcy.code == 0x4210);
}

static void codes_pdos(void)
{
    const uint32_t entries[] = {MOVIFB_PDO_ENTRY(0x6040, 0, 16), MOVIFB_PDO_ENTRY(0x2000, 1, 8)};
    uint32_t values[] = {0x1234, 0x56};
    CHECK(entries[1] == 0x20000108);
    CHECK_OK(movifb_canopen_encode_pdo(&frame, 0x188, values, entries, 2));
    CHECK_FRAME(frame, 0x188, "3412 56");
    CHECK_OK(movifb_canopen_decode_pdo(values, entries, 2, can(0x208, "0F00 07")));
    CHECK(values[0] == 0x000F && values[1] == 7);
    CHECK(movifb_canopen_decode_pdo(values, entries, 2, can(0x208, "0F00")) ==
          MOVIFB_ERR_MALFORMED);
}

static void codes_sdos(void)
{
    static const struct {
        uint32_t id;
        const char *data;
        movifb_sdo_kind kind;
    } kinds[] = {
        {0x608, "21 0020 00 09000000", MOVIFB_SDO_DOWNLOAD},
        {0x608, "00 01020304050607", MOVIFB_SDO_DOWNLOAD_SEGMENT},
        {0x608, "40 1810 01 00000000", MOVIFB_SDO_UPLOAD},
        {0x588, "1B 4142 0000000000", MOVIFB_SDO_UPLOAD_SEGMENT},
        {0x588, "80 0020 00 00000206", MOVIFB_SDO_ABORT},
    };
    movifb_sdo sdo = {.kind = MOVIFB_SDO_DOWNLOAD,
                      .node_id = 8,
                      .index = 0x1016,
                      .subindex = 1,
                      .is_expedited = true,
                      .has_size = true,
                      .length = 2,
                      .data = {0xE8, 0x03}};
    CHECK_OK(movifb_canopen_encode_sdo(&frame, &sdo));
    CHECK_FRAME(frame, 0x608, "2B 1610 01 E8030000");
    for (size_t i = 0; i < MOVIFB_COUNT(kinds); i++) {
        CHECK_OK(movifb_canopen_decode_sdo(&sdo, can(kinds[i].id, kinds[i].data)));
        CHECK(sdo.kind == kinds[i].kind && sdo.is_reply == (kinds[i].id == 0x588));
    }
    CHECK(sdo.number == MOVIFB_ABORT_NO_OBJECT);
    CHECK_OK(movifb_canopen_decode_sdo(&sdo, can(0x588, "1B 4142 0000000000")));
    CHECK(sdo.toggle && sdo.is_last && sdo.length == 2);
}

int main(void)
{
    codes_management();
    codes_pdos();
    codes_sdos();
    return verdict();
}
