#include "call.h"

#include "../core/bytes.h"
#include "../core/deadline.h"
#include "connection.h"
#include "identity.h"
#include "wire.h"

enum {
    MASK_WRITE_BYTES = 7,
    HIGHEST_ADDRESS = 247
};

static bool has_good_options(const movifb_modbus_server_config *config)
{
    for (unsigned i = 0; i < config->option_count; i++) {
        if (config->options == NULL || config->options[i].service == NULL ||
            (config->options[i].service->needs_drive && !config->is_drive)) {
            return false;
        }
    }
    return true;
}

movifb_result movifb_modbus_check_config(const movifb_modbus_server_config *config)
{
    const movifb_port *port = config->port;
    const movifb_modbus_line *line = config->line;
    if (port == NULL || port->now_us == NULL || port->send == NULL) {
        return MOVIFB_ERR_PORT;
    }
    if (config->on_request == NULL || !has_good_options(config)) {
        return MOVIFB_ERR_DRIVE;
    }
    if (line != NULL && !is_count(line->address, HIGHEST_ADDRESS)) {
        return MOVIFB_ERR_ADDRESS;
    }
    if (line != NULL && line->silence_us > US_PER_S) {
        return MOVIFB_ERR_SETTING;
    }
    return movifb_modbus_identity_is_valid(&config->identity) ? MOVIFB_OK : MOVIFB_ERR_IDENTITY;
}

movifb_modbus_exception movifb_modbus_call_handler(const modbus_call *call,
                                                   movifb_modbus_request *request, uint16_t *words)
{
    if (call->client != NULL && call->client->state != SERVING) {
        return MOVIFB_MODBUS_DEVICE_FAILURE;
    }
    return call->config->on_request(call->config->user, request, words);
}

movifb_modbus_exception movifb_modbus_call_take_read(modbus_call *call, unsigned most)
{
    movifb_modbus_request *request = call->request;
    if (call->length != SHORT_REQUEST_BYTES || !is_count(get_be16(call->pdu + 3), most)) {
        return MOVIFB_MODBUS_ILLEGAL_VALUE;
    }
    request->read_address = get_be16(call->pdu + 1);
    request->read_count = get_be16(call->pdu + 3);
    return passes_last_address(request->read_address, request->read_count)
               ? MOVIFB_MODBUS_ILLEGAL_ADDRESS
               : MOVIFB_MODBUS_OK;
}

/* --- Functions 6 and 22. The first is a mask write that keeps no bit, and so needs no read. */

static void begin_read(movifb_modbus_request *request)
{
    request->function = MOVIFB_MODBUS_READ;
    request->read_address = request->write_address;
    request->read_count = 1;
    request->reads_for_mask = true;
}

static void begin_write(movifb_modbus_request *request, uint16_t *word)
{
    *word = (uint16_t)((*word & request->and_mask) | (request->or_mask & ~request->and_mask));
    request->function = MOVIFB_MODBUS_WRITE;
    request->read_address = request->read_count = 0;
    request->write_count = 1;
    request->repeated = request->reads_for_mask = false;
}

static movifb_modbus_exception serve_single_write(modbus_call *call, bool has_mask)
{
    movifb_modbus_request *request = call->request;
    uint8_t *pdu = call->pdu;
    uint8_t *last_field = pdu + (has_mask ? MASK_WRITE_BYTES : SHORT_REQUEST_BYTES) - 2;
    if (last_field + 2 != pdu + call->length) {
        return MOVIFB_MODBUS_ILLEGAL_VALUE;
    }
    if (!request->repeated) {
        request->write_address = get_be16(pdu + 1);
        request->or_mask = get_be16(last_field);
    }
    const uint16_t address = request->write_address;
    if (!request->repeated && has_mask) {
        request->and_mask = get_be16(pdu + 3);
        begin_read(request);
    }
    movifb_modbus_exception answer = request->reads_for_mask
                                         ? movifb_modbus_call_handler(call, request, call->words)
                                         : MOVIFB_MODBUS_OK;
    if (answer != MOVIFB_MODBUS_OK) {
        return answer;
    }
    if (request->write_count == 0) {
        begin_write(request, call->words);
    }
    answer = movifb_modbus_call_handler(call, request, call->words);
    if (answer == MOVIFB_MODBUS_OK) {
        put_be16(pdu + 1, address);
        put_be16(pdu + 3, request->and_mask);
        put_be16(last_field, request->or_mask);
    }
    return answer;
}

/* --- By function */

movifb_modbus_exception movifb_modbus_call_serve(modbus_call *call)
{
    const uint8_t function = call->pdu[0];
    const movifb_modbus_server_config *config = call->config;
    if ((function == MOVIFB_MODBUS_WRITE_ONE || function == MOVIFB_MODBUS_MASK_WRITE) &&
        !config->no_single_writes) {
        return serve_single_write(call, function == MOVIFB_MODBUS_MASK_WRITE);
    }
    for (unsigned i = 0; i < config->option_count; i++) {
        const movifb_modbus_option *option = &config->options[i];
        movifb_modbus_exception answer = option->service->serve(option, call);
        if (answer != MOVIFB_MODBUS_PASS) {
            return answer;
        }
    }
    return MOVIFB_MODBUS_ILLEGAL_FUNCTION;
}
