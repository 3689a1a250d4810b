#include "profibus_trace.h"

#include <movifb/posix/loop.h>
#include <movifb/profibus_dp/slave.h>

#include "trace.h"

enum {
    IDLE_US = 20000,
    ESCAPE = 0xFF
};

static const char *service_name(uint8_t sap)
{
    static const char *const names[] = {"Set_Slave_Add", "Rd_Inp",     "Rd_Outp", "Global_Control",
                                        "Get_Cfg",       "Slave_Diag", "Set_Prm", "Chk_Cfg"};
    if (sap == MOVIFB_FDL_NO_SAP) {
        return "Data_Exchange";
    }
    if (sap >= MOVIFB_DP_SAP_SET_SLAVE_ADD && sap <= MOVIFB_DP_SAP_CHK_CFG) {
        return names[sap - MOVIFB_DP_SAP_SET_SLAVE_ADD];
    }
    if (sap <= MOVIFB_DP_SAP_RESOURCE_MANAGER) {
        return "MS2";
    }
    return sap == MOVIFB_DP_SAP_MS1 ? "MS1" : "another SAP";
}

static const char *meaning_of(const movifb_fdl_frame *frame)
{
    unsigned function = frame->control & MOVIFB_FDL_FUNCTION;
    if (frame->control & MOVIFB_FDL_REQUEST) {
        return function == MOVIFB_FDL_STATUS ? "FDL status" : service_name(frame->dsap);
    }
    switch (function) {
    case MOVIFB_FDL_OK:
        return "present";
    case MOVIFB_FDL_RR:
        return "refused, no resource";
    case MOVIFB_FDL_RS:
        return "refused, service not active";
    case MOVIFB_FDL_DH:
        return "Data_Exchange, new diagnosis";
    default:
        return service_name(frame->ssap);
    }
}

static void trace_telegram(bool outgoing, const movifb_fdl_frame *frame)
{
    text line = {0};
    if (frame->type == MOVIFB_FDL_DAMAGED) {
        text_add(&line, "damaged frame");
    } else if (frame->type == MOVIFB_FDL_SC) {
        text_add(&line, "short acknowledgement");
    } else if (frame->type == MOVIFB_FDL_SD4) {
        text_add(&line, "%u > %u token", frame->source, frame->destination);
    } else {
        text_add(&line, "%u > %u FC %02X %s%s", frame->source, frame->destination, frame->control,
                 meaning_of(frame), frame->length != 0 ? ":" : "");
        text_add_bytes(&line, frame->data, frame->length);
    }
    trace_frame(outgoing, &line);
}

void profibus_trace(bool is_serial, bool outgoing, const uint8_t *bytes, size_t count)
{
    static movifb_fdl_receiver receivers[2];
    static uint32_t heard_us;
    static bool follows_escape;
    static bool follows_damage;
    movifb_fdl_receiver *receiver = &receivers[outgoing];
    uint32_t now_us = movifb_posix_now_us(NULL);
    if (!trace_is_wanted()) {
        return;
    }
    if (count == 0 || follows_damage || now_us - heard_us >= IDLE_US) {
        follows_damage = false;
        movifb_fdl_report(&receivers[0], MOVIFB_FDL_IDLE);
    }
    heard_us = now_us;
    for (size_t i = 0; i < count; i++) {
        /* The serial driver doubles every FF. */
        follows_escape = is_serial && !outgoing && !follows_escape && bytes[i] == ESCAPE;
        movifb_fdl_frame frame = {0};
        if (!follows_escape) {
            movifb_fdl_receive(receiver, &frame, &bytes[i], 1);
        }
        if (frame.type != MOVIFB_FDL_NONE) {
            follows_damage = frame.type == MOVIFB_FDL_DAMAGED;
            trace_telegram(outgoing, &frame);
        }
    }
}
