#include "rtu_request.h"

#include "../core/bytes.h"
#include "rtu_frames.h"
#include "wire.h"

static bool is_restart(const modbus_call *call)
{
    return call->unit != RTU_BROADCAST && call->pdu[0] == MOVIFB_MODBUS_DIAGNOSE &&
           get_be16(call->pdu + 1) == DIAGNOSE_RESTART;
}

static bool is_listen_only(const modbus_call *call)
{
    return call->is_listen_only != NULL && *call->is_listen_only;
}

bool movifb_rtu_serve(modbus_call *call, uint16_t *buffer, uint16_t *length)
{
    uint8_t *frame = rtu_frame_in(buffer);
    call->unit = frame[0];
    call->pdu = frame + 1;
    call->words = buffer + 2;
    call->length = (size_t)*length - 1 - RTU_CRC_BYTES;
    bool was_listen_only = is_listen_only(call);
    bool is_broadcast = call->unit == RTU_BROADCAST;
    bool is_obeyed =
        was_listen_only ? is_restart(call) : !is_broadcast || only_writes(call->pdu[0]);
    if (is_obeyed && !movifb_modbus_call_serve(call)) {
        return false;
    }
    if (is_broadcast || was_listen_only || is_listen_only(call)) {
        bool has_restarted =
            was_listen_only && !is_listen_only(call); /* which clears the counters */
        call->counters->unanswered = (uint16_t)(call->counters->unanswered + !has_restarted);
        *length = 0;
    } else {
        put_le16(call->pdu + call->length, movifb_rtu_crc(frame, 1 + call->length));
        *length = (uint16_t)(1 + call->length + RTU_CRC_BYTES);
    }
    return true;
}
