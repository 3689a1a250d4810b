#include "call.h"

#include "../core/bytes.h"
#include "../core/deadline.h"
#include "answer.h"
#include "connection.h"
#include "identity.h"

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

static void begin_write(modbus_call *call)
{
    movifb_modbus_request *request = call->request;
    call->words[0] =
        (uint16_t)((call->words[0] & request->and_mask) | (request->or_mask & ~request->and_mask));
    request->function = MOVIFB_MODBUS_WRITE;
    request->read_address = request->read_count = 0;
    request->write_count = 1;
    request->repeated = request->reads_for_mask = false;
}

static void begin_single_write(modbus_call *call, bool has_mask)
{
    movifb_modbus_request *request = call->request;
    request->write_address = get_be16(call->pdu + 1);
    request->or_mask = get_be16(call->pdu + call->length - 2);
    if (!has_mask) {
        begin_write(call);
        return;
    }
    request->and_mask = get_be16(call->pdu + 3);
    request->function = MOVIFB_MODBUS_READ;
    request->read_address = request->write_address;
    request->read_count = 1;
    request->reads_for_mask = true;
}

static movifb_modbus_exception serve_single_write(modbus_call *call, bool has_mask)
{
    movifb_modbus_request *request = call->request;
    if (call->length != (has_mask ? MASK_WRITE_BYTES : SHORT_REQUEST_BYTES)) {
        return MOVIFB_MODBUS_ILLEGAL_VALUE;
    }
    if (!request->repeated) {
        begin_single_write(call, has_mask);
    }
    uint16_t address = request->write_address;
    movifb_modbus_exception answer = movifb_modbus_call_handler(call, request, call->words);
    if (answer == MOVIFB_MODBUS_OK && request->reads_for_mask) {
        begin_write(call);
        answer = movifb_modbus_call_handler(call, request, call->words);
    }
    if (answer == MOVIFB_MODBUS_OK) {
        put_be16(call->pdu + 1, address);
        put_be16(call->pdu + 3, request->and_mask);
        put_be16(call->pdu + call->length - 2, request->or_mask);
    }
    return answer;
}

/* --- By function */

static movifb_modbus_exception serve_other(modbus_call *call, uint8_t function)
{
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

static bool is_in_codec(uint8_t function)
{
    return function == MOVIFB_MODBUS_READ || function == MOVIFB_MODBUS_WRITE ||
           function == MOVIFB_MODBUS_READ_WRITE || function == MOVIFB_MODBUS_IDENTIFY;
}

bool movifb_modbus_call_serve(modbus_call *call)
{
    movifb_modbus_request *request = call->request;
    uint8_t function = call->pdu[0];
    movifb_modbus_exception answer = MOVIFB_MODBUS_OK;
    if (!request->repeated) {
        answer = movifb_modbus_decode_request(request, call->words, call->pdu, call->length);
        request->unit = call->unit;
        request->connection = call->connection;
        if (answer != MOVIFB_MODBUS_OK) {
            tell_news(call->config, NEWS_UNDECODED, request, call->words);
        }
    }
    if (!is_in_codec(function)) {
        answer = serve_other(call, function);
    } else if (answer == MOVIFB_MODBUS_OK) {
        answer = movifb_modbus_call_handler(call, request, call->words);
    }
    request->repeated = answer == MOVIFB_MODBUS_PENDING;
    if (request->repeated) {
        return false;
    }
    if (answer != MOVIFB_MODBUS_OK || is_in_codec(function)) {
        request->function = function;
        call->length =
            encode_answer(call->pdu, request, answer, call->words, &call->config->identity);
    }
    count_answer(call->counters, call->pdu);
    return true;
}
