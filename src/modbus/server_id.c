/* Function 17. */
#include "call.h"

/* Offsets in the reply. */
enum {
    BYTE_COUNT = 1,
    SERVER_ID,
    RUN_INDICATOR,
    TEXT
};

static movifb_modbus_exception serve(const movifb_modbus_option *option, modbus_call *call)
{
    uint8_t *pdu = call->pdu;
    if (pdu[0] != MOVIFB_MODBUS_REPORT_ID) {
        return MOVIFB_MODBUS_PASS;
    }
    if (call->length != 1) {
        return MOVIFB_MODBUS_ILLEGAL_VALUE;
    }
    size_t length = TEXT;
    for (const char *text = option->text; text != NULL && *text != '\0'; text++) {
        if (length == MOVIFB_MODBUS_MAX_PDU_BYTES) {
            return MOVIFB_MODBUS_DEVICE_FAILURE;
        }
        pdu[length++] = (uint8_t)*text;
    }
    pdu[BYTE_COUNT] = (uint8_t)(length - SERVER_ID);
    pdu[SERVER_ID] = option->id;
    pdu[RUN_INDICATOR] =
        option->is_running == NULL || option->is_running(option->user) ? UINT8_MAX : 0;
    call->length = length;
    return MOVIFB_MODBUS_OK;
}

const struct movifb_modbus_service movifb_modbus_id_service = {.serve = serve};
