#include "can.h"
#include "trace.h"

enum {
    LSS_REPLY = 0x7E4,
    LSS_REQUEST = 0x7E5,
    NODE_ID_BITS = 0x7F
};

static const char *nmt_name(uint8_t command)
{
    switch (command) {
    case MOVIFB_NMT_START:
        return "start";
    case MOVIFB_NMT_STOP:
        return "stop";
    case MOVIFB_NMT_ENTER_PRE_OPERATIONAL:
        return "enter pre-operational";
    case MOVIFB_NMT_RESET_NODE:
        return "reset node";
    default:
        return command == MOVIFB_NMT_RESET_COMMUNICATION ? "reset communication" : "unknown";
    }
}

static const char *state_name(const movifb_error_control *message)
{
    switch (message->state) {
    case MOVIFB_NMT_BOOT_UP:
        return message->is_request ? "guard request" : "boot-up";
    case MOVIFB_NMT_STOPPED:
        return "stopped";
    case MOVIFB_NMT_OPERATIONAL:
        return "operational";
    default:
        return message->state == MOVIFB_NMT_PRE_OPERATIONAL ? "pre-operational" : "unknown state";
    }
}

static void describe_sdo(text *line, const movifb_sdo *sdo)
{
    static const char *const kinds[] = {"download", "download segment", "upload", "upload segment",
                                        "abort"};
    text_add(line, "SDO %s", kinds[sdo->kind]);
    if (sdo->kind != MOVIFB_SDO_DOWNLOAD_SEGMENT && sdo->kind != MOVIFB_SDO_UPLOAD_SEGMENT) {
        text_add(line, " %04X.%u", sdo->index, sdo->subindex);
    }
    if (sdo->kind == MOVIFB_SDO_ABORT) {
        text_add(line, " code %08X", sdo->number);
    }
}

/* The codec reads every other SDO frame. It cannot tell a block's segments from those. */
static bool is_block_transfer(const movifb_can_frame *frame)
{
    uint32_t base = frame->id & ~(uint32_t)NODE_ID_BITS;
    return (base == MOVIFB_CANOPEN_SDO_REQUEST || base == MOVIFB_CANOPEN_SDO_REPLY) &&
           frame->id != base && !frame->extended && !frame->remote &&
           frame->length == sizeof frame->data;
}

void describe_can_frame(text *line, const movifb_can_frame *frame)
{
    movifb_nmt nmt;
    movifb_sdo sdo;
    movifb_emcy emcy;
    movifb_error_control control;
    uint32_t id = frame->id;
    text_add(line, "%03X ", id);
    if (movifb_canopen_decode_nmt(&nmt, frame) == MOVIFB_OK) {
        text_add(line, "NMT %s, node %u", nmt_name(nmt.command), nmt.node_id);
    } else if (movifb_canopen_decode_sdo(&sdo, frame) == MOVIFB_OK) {
        describe_sdo(line, &sdo);
    } else if (is_block_transfer(frame)) {
        text_add(line, "SDO block transfer");
    } else if (!frame->extended && (id == LSS_REQUEST || id == LSS_REPLY)) {
        text_add(line, id == LSS_REQUEST ? "LSS request" : "LSS reply");
    } else if (movifb_canopen_decode_error_control(&control, frame) == MOVIFB_OK) {
        text_add(line, "node %u %s", control.node_id, state_name(&control));
    } else if (frame->extended || id < MOVIFB_CANOPEN_SYNC || id > MOVIFB_CANOPEN_SDO_REPLY) {
        text_add(line, "not understood");
    } else if (id == MOVIFB_CANOPEN_SYNC) {
        text_add(line, "SYNC");
    } else if (id < 2 * MOVIFB_CANOPEN_EMCY &&
               movifb_canopen_decode_emcy(&emcy, frame) == MOVIFB_OK) {
        text_add(line, "EMCY %04X, register %02X", emcy.code, emcy.error_register);
    } else {
        text_add(line, frame->remote ? "PDO request" : "PDO");
    }
    if (!frame->remote && frame->length != 0) {
        text_add(line, ":");
        text_add_bytes(line, frame->data, frame->length);
    }
}
