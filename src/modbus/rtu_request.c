#include "rtu_request.h"

#include "../core/bytes.h"
#include "answer.h"
#include "rtu_frames.h"

static bool is_in_codec(uint8_t function)
{
    return function == MOVIFB_MODBUS_READ || function == MOVIFB_MODBUS_WRITE ||
           function == MOVIFB_MODBUS_READ_WRITE || function == MOVIFB_MODBUS_IDENTIFY;
}

static movifb_modbus_exception decode(const modbus_call *call, uint8_t unit)
{
    movifb_modbus_request *request = call->request;
    movifb_modbus_exception answer =
        movifb_modbus_decode_request(request, call->words, call->pdu, call->length);
    request->unit = unit;
    request->connection = call->client != NULL ? call->client->number : 0;
    if (answer != MOVIFB_MODBUS_OK) {
        tell_news(call->config, NEWS_UNDECODED, request, call->words);
    }
    return answer;
}

/* Returns false while the handler makes it wait. */
static bool serve(modbus_call *call, uint8_t unit)
{
    movifb_modbus_request *request = call->request;
    movifb_modbus_exception answer = request->repeated ? MOVIFB_MODBUS_OK : decode(call, unit);
    const bool is_in_place = !is_in_codec(call->pdu[0]);
    if (is_in_place) {
        answer = movifb_modbus_call_serve(call);
    } else if (answer == MOVIFB_MODBUS_OK) {
        answer = movifb_modbus_call_handler(call, request, call->words);
    }
    if (answer == MOVIFB_MODBUS_PENDING) {
        request->repeated = true;
        return false;
    }
    if (!is_in_place || answer != MOVIFB_MODBUS_OK) {
        request->function = call->pdu[0];
        call->length =
            encode_answer(call->pdu, request, answer, call->words, &call->config->identity);
        count_answer(call->counters, call->pdu);
    }
    return true;
}

bool movifb_rtu_serve(modbus_call *call, uint16_t *buffer, uint16_t *length)
{
    uint8_t *frame = rtu_frame_in(buffer);
    call->pdu = frame + 1;
    call->words = buffer + 2;
    call->length = (size_t)*length - 1 - RTU_CRC_BYTES;
    const bool is_broadcast = frame[0] == RTU_BROADCAST;
    if ((!is_broadcast || only_writes(frame[1])) && !serve(call, frame[0])) {
        return false;
    }
    if (is_broadcast || call->length == 0) {
        call->counters->unanswered++;
        *length = 0;
    } else {
        put_le16(call->pdu + call->length, movifb_rtu_crc(frame, 1 + call->length));
        *length = (uint16_t)(1 + call->length + RTU_CRC_BYTES);
    }
    return true;
}
