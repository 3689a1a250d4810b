#include "can.h"
#include "can_sdo_text.h"
#include "trace.h"

enum {
    LSS_REPLY = 0x7E4,
    LSS_REQUEST = 0x7E5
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

void describe_can_frame(text *line, const movifb_can_frame *frame)
{
    movifb_nmt nmt;
    movifb_emcy emcy;
    movifb_error_control control;
    uint32_t id = frame->id;
    text_add(line, "%03X ", id);
    if (movifb_canopen_decode_nmt(&nmt, frame) == MOVIFB_OK) {
        text_add(line, "NMT %s, node %u", nmt_name(nmt.command), nmt.node_id);
    } else if (is_sdo_frame(frame)) {
        describe_sdo_frame(line, frame);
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
