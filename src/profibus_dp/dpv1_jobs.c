#include "dpv1_jobs.h"

#include "../core/blocks.h"
#include "../core/bytes.h"
#include "dpv1_connection.h"
#include "im0.h"

enum {
    ERROR_FLAG = 0x80,
    ERROR_DECODE = 0x80,
    IM_INDEX = 255,
    FEATURE_READ_WRITE = 0x01,
    INITIATE_HEADER_BYTES = 16,
    RESPONSE_HEADER_BYTES = 12,
    SHORT_ADDRESS_BYTES = 2,
    LONG_ADDRESS_BYTES = 8,
    ABORT_FROM_MS2 = 0x10,
    ABORT_BAD_REQUEST = 2,
    ABORT_BAD_ADDRESS = 7
};

static unsigned fail(movifb_dpv1_connection *connection, movifb_dpv1_error error)
{
    uint8_t *pdu = pdu_of(connection);
    pdu[0] |= ERROR_FLAG;
    pdu[1] = ERROR_DECODE;
    pdu[2] = (uint8_t)error;
    pdu[3] = 0;
    connection->length = RECORD_HEADER_BYTES;
    return JOB_DONE;
}

static unsigned abort_connection(movifb_dpv1_connection *connection, uint8_t reason)
{
    uint8_t *pdu = pdu_of(connection);
    pdu[0] = DPV1_ABORT;
    pdu[1] = 0;
    pdu[2] = ABORT_FROM_MS2 | reason;
    connection->length = 3;
    return JOB_DONE_LAST;
}

static bool is_address(uint8_t type, uint8_t length)
{
    return type == 0 ? length == SHORT_ADDRESS_BYTES : type == 1 && length >= LONG_ADDRESS_BYTES;
}

static unsigned initiate(const movifb_dpv1_config *config, movifb_dpv1_connection *connection)
{
    uint8_t *pdu = pdu_of(connection);
    uint8_t request[MAX_INITIATE_BYTES];
    movifb_copy_long(request, pdu, sizeof request);
    uint8_t source_length = request[13];
    uint8_t destination_length = request[15];
    if (connection->length > MAX_INITIATE_BYTES ||
        connection->length != INITIATE_HEADER_BYTES + source_length + destination_length ||
        !is_address(request[12], source_length) || !is_address(request[14], destination_length)) {
        return abort_connection(connection, ABORT_BAD_ADDRESS);
    }
    if (!(request[6] & FEATURE_READ_WRITE)) {
        fail(connection, MOVIFB_DPV1_NOT_SUPPORTED);
        return JOB_DONE_LAST;
    }
    pdu[1] = MOVIFB_DPV1_MAX_RECORD_BYTES;
    pdu[2] = FEATURE_READ_WRITE;
    pdu[3] = pdu[4] = pdu[5] = 0;
    put_be16(pdu + 6, config->profile);
    /* Source and destination change places. */
    pdu[8] = request[14];
    pdu[9] = destination_length;
    pdu[10] = request[12];
    pdu[11] = source_length;
    movifb_copy_long(pdu + RESPONSE_HEADER_BYTES, request + INITIATE_HEADER_BYTES + source_length,
                     destination_length);
    movifb_copy_long(pdu + RESPONSE_HEADER_BYTES + destination_length,
                     request + INITIATE_HEADER_BYTES, source_length);
    connection->length =
        (uint8_t)(connection->length - (INITIATE_HEADER_BYTES - RESPONSE_HEADER_BYTES));
    return JOB_DONE;
}

static movifb_dpv1_error serve_record(const movifb_dpv1_config *config, movifb_dpv1_record *record,
                                      uint8_t pdu_length)
{
    if (pdu_length != RECORD_HEADER_BYTES + (record->is_write ? record->length : 0) ||
        record->length == 0) {
        return MOVIFB_DPV1_BAD_LENGTH;
    }
    if (record->length > MOVIFB_DPV1_MAX_RECORD_BYTES) {
        record->length = MOVIFB_DPV1_MAX_RECORD_BYTES;
    }
    if (config->im0 != NULL && record->slot == 0 && record->index == IM_INDEX) {
        return config->im0_calls->serve(config, record);
    }
    return config->on_record(config->user, record);
}

static unsigned run_record(const movifb_dpv1_config *config, unsigned number, bool is_repeated,
                           bool is_overdue)
{
    movifb_dpv1_connection *connection = &config->connections[number];
    uint8_t *pdu = pdu_of(connection);
    movifb_dpv1_record record = record_in(pdu);
    bool is_write = record.is_write;
    record.connection = (uint8_t)number;
    record.repeated = is_repeated;
    movifb_dpv1_error error = serve_record(config, &record, connection->length);
    if (error == MOVIFB_DPV1_PENDING) {
        if (!is_overdue) {
            return JOB_RUNNING;
        }
        error = is_write ? MOVIFB_DPV1_WRITE_FAILED : MOVIFB_DPV1_READ_FAILED;
    }
    if (error != MOVIFB_DPV1_OK) {
        return fail(connection, error);
    }
    record.length =
        record.length < MOVIFB_DPV1_MAX_RECORD_BYTES ? record.length : MOVIFB_DPV1_MAX_RECORD_BYTES;
    pdu[3] = record.length < pdu[3] ? record.length : pdu[3];
    connection->length = (uint8_t)(RECORD_HEADER_BYTES + (is_write ? 0 : pdu[3]));
    return JOB_DONE;
}

unsigned movifb_dpv1_run(const movifb_dpv1_config *config, unsigned number, bool is_repeated,
                         bool is_overdue)
{
    movifb_dpv1_connection *connection = &config->connections[number];
    uint8_t function = pdu_of(connection)[0];
    if (number != 0 && connection->phase == PHASE_NEW) {
        connection->phase = PHASE_READY;
        return initiate(config, connection);
    }
    if (function == DPV1_READ || function == DPV1_WRITE) {
        return run_record(config, number, is_repeated, is_overdue);
    }
    if (number == 0 || function == DPV1_DATA_TRANSPORT) {
        return fail(connection, MOVIFB_DPV1_NOT_SUPPORTED);
    }
    return abort_connection(connection, ABORT_BAD_REQUEST);
}
