/* Function 4. */
#include "call.h"

static movifb_modbus_exception serve(const movifb_modbus_option *option, modbus_call *call)
{
    movifb_modbus_request *request = call->request;
    if (call->pdu[0] != MOVIFB_MODBUS_READ_INPUT_REGISTERS) {
        return MOVIFB_MODBUS_PASS;
    }
    movifb_modbus_exception answer =
        request->repeated ? MOVIFB_MODBUS_OK
                          : movifb_modbus_call_take_read(call, MOVIFB_MODBUS_MAX_WORDS);
    if (answer != MOVIFB_MODBUS_OK) {
        return answer;
    }
    if (option->on_registers != NULL) {
        answer = option->on_registers(option->user, request, call->words);
    } else {
        request->function = MOVIFB_MODBUS_READ;
        answer = movifb_modbus_call_handler(call, request, call->words);
    }
    if (answer == MOVIFB_MODBUS_OK) {
        request->function = MOVIFB_MODBUS_READ_INPUT_REGISTERS;
        call->length = movifb_modbus_encode_response(call->pdu, request, call->words);
    }
    return answer;
}

const struct movifb_modbus_service movifb_modbus_inputs_service = {.serve = serve};
