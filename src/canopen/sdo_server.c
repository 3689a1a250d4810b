/* The SDO protocol. Each step leaves its reply in the server, and returns 0 or an abort code. */
#include <string.h>

#include "../core/bytes.h"
#include "../core/deadline.h"
#include "node_parts.h"

#define TRANSFER_TIMEOUT_US US_PER_S

static void send_reply(movifb_canopen_node *node)
{
    node->owed |= OWES_SDO;
    if (movifb_canopen_send(node, (uint32_t)MOVIFB_CANOPEN_SDO_REPLY + node->config->node_id,
                            node->sdo.reply, FRAME_BYTES)) {
        node->owed &= (uint8_t)~OWES_SDO;
    }
}

static void begin_reply(struct movifb_sdo_server *sdo, uint8_t first, uint32_t number)
{
    sdo->reply[0] = first;
    put_le16(sdo->reply + 1, sdo->index);
    sdo->reply[3] = sdo->subindex;
    put_le32(sdo->reply + 4, number);
}

static void conclude(movifb_canopen_node *node, uint32_t code)
{
    struct movifb_sdo_server *sdo = &node->sdo;
    if (code != 0) {
        sdo->mode = SDO_IDLE;
        node->counters.aborts++;
        begin_reply(sdo, SDO_ABORT, code);
    }
    if (sdo->mode != SDO_IDLE) {
        sdo->due_us = movifb_canopen_now_us(node) + TRANSFER_TIMEOUT_US;
        node->needs_poll = true;
    }
    if (sdo->mode < SDO_READING) {
        send_reply(node);
    }
}

static void reply_number(struct movifb_sdo_server *sdo, unsigned size, uint32_t value)
{
    begin_reply(sdo, REPLY_UPLOAD | expedited_flags(size), value & UINT32_MAX >> (32 - 8 * size));
}

/* A write's reply has been waiting since its request. */
static uint32_t finish_access(movifb_canopen_node *node, movifb_result result)
{
    struct movifb_sdo_server *sdo = &node->sdo;
    if (result == MOVIFB_PENDING) {
        return 0;
    }
    if (sdo->mode == SDO_READING) {
        reply_number(sdo, movifb_canopen_param_bytes(node), sdo->job.value);
    }
    sdo->mode = SDO_IDLE;
    return movifb_canopen_abort_for(node, result, sdo->job.value);
}

static uint32_t start_upload(movifb_canopen_node *node)
{
    struct movifb_sdo_server *sdo = &node->sdo;
    movifb_canopen_object object = {.index = sdo->index, .subindex = sdo->subindex};
    movifb_canopen_field field;
    uint32_t code = movifb_canopen_describe(node, &object, &field);
    if (code == MOVIFB_CANOPEN_PASS) {
        sdo->mode = SDO_READING;
        return finish_access(node, movifb_canopen_read_param(node));
    }
    if (code != 0) {
        return code;
    }
    if (object.size != 0 && object.size <= EXPEDITED_BYTES) {
        reply_number(sdo, object.size,
                     object.bytes != NULL ? movifb_canopen_get(object.bytes, object.size)
                                          : object.value);
        return 0;
    }
    if (object.bytes == NULL) {
        return MOVIFB_ABORT_HARDWARE; /* on_object gave a number no size that it can have */
    }
    sdo->mode = SDO_UPLOADING;
    sdo->bytes = object.bytes;
    sdo->size = object.size;
    begin_reply(sdo, REPLY_UPLOAD | SDO_HAS_SIZE, object.size);
    return 0;
}

static uint32_t continue_upload(struct movifb_sdo_server *sdo)
{
    unsigned left = (unsigned)sdo->size - sdo->done;
    unsigned length = left < SEGMENT_BYTES ? left : SEGMENT_BYTES;
    sdo->reply[0] =
        (uint8_t)(sdo->reply[0] | REPLY_UPLOAD_SEGMENT | segment_flags(length, length == left));
    memcpy(sdo->reply + 1, sdo->bytes + sdo->done, length);
    sdo->done = (uint16_t)(sdo->done + length);
    sdo->mode = length == left ? SDO_IDLE : SDO_UPLOADING;
    return 0;
}

static uint32_t compare_sizes(uint32_t given, uint32_t expected)
{
    if (given == expected) {
        return 0;
    }
    return given > expected ? MOVIFB_ABORT_TOO_LONG : MOVIFB_ABORT_TOO_SHORT;
}

/* Without `has_size`, a number is cut to its object's length. */
static uint32_t write_data(movifb_canopen_node *node, const uint8_t *data, uint16_t size,
                           bool has_size)
{
    struct movifb_sdo_server *sdo = &node->sdo;
    movifb_canopen_object object = {.index = sdo->index, .subindex = sdo->subindex};
    movifb_canopen_field field;
    uint32_t code = movifb_canopen_describe(node, &object, &field);
    sdo->mode = SDO_IDLE;
    if (code == MOVIFB_CANOPEN_PASS) {
        size = has_size ? size : movifb_canopen_table_bytes(node);
        if (size == 0 || size == 3 || (node->config->wide_params && size != EXPEDITED_BYTES)) {
            code = movifb_canopen_check_writable(node);
            return code != 0 ? code : compare_sizes(size, movifb_canopen_table_bytes(node));
        }
        sdo->mode = SDO_WRITING;
        return finish_access(
            node, movifb_canopen_write_param(node, movifb_canopen_get(data, size), size));
    }
    if (code != 0) {
        return code;
    }
    if (object.bytes != NULL) {
        object.bytes = data;
        object.size = size;
    } else if (has_size && size != object.size) {
        return object.flags & MOVIFB_OBJECT_WRITABLE ? compare_sizes(size, object.size)
                                                     : MOVIFB_ABORT_READ_ONLY;
    } else {
        object.value = movifb_canopen_get(data, object.size < size ? object.size : size);
    }
    return movifb_canopen_write(node, &object, &field);
}

/* A segmented download is gathered whole before any of it takes effect. */
static uint32_t start_gathering(movifb_canopen_node *node, bool has_size, uint32_t size)
{
    const movifb_canopen_node_config *config = node->config;
    struct movifb_sdo_server *sdo = &node->sdo;
    movifb_canopen_object object = {.index = sdo->index, .subindex = sdo->subindex};
    movifb_canopen_field field;
    uint32_t code = movifb_canopen_describe(node, &object, &field);
    if (code == MOVIFB_CANOPEN_PASS) {
        code = movifb_canopen_check_writable(node);
    } else if (code == 0 && !(object.flags & MOVIFB_OBJECT_WRITABLE)) {
        code = MOVIFB_ABORT_READ_ONLY;
    } else if (code == 0 && has_size && object.bytes == NULL) {
        code = compare_sizes(size, object.size);
    }
    bool is_long = object.bytes != NULL && config->download_bytes > EXPEDITED_BYTES;
    uint16_t room = is_long ? config->download_bytes : (uint16_t)EXPEDITED_BYTES;
    sdo->gathered = is_long ? config->download_buffer : sdo->number;
    sdo->size = has_size ? (uint16_t)size : room;
    sdo->has_size = has_size;
    sdo->mode = SDO_DOWNLOADING;
    return code == 0 && has_size && size > room ? MOVIFB_ABORT_TOO_LONG : code;
}

static uint32_t start_download(movifb_canopen_node *node, const uint8_t *request)
{
    bool has_size = (request[0] & SDO_HAS_SIZE) != 0;
    begin_reply(&node->sdo, REPLY_DOWNLOAD, 0);
    if (request[0] & SDO_EXPEDITED) {
        return write_data(node, request + 4,
                          has_size ? expedited_length(request[0]) : (uint8_t)EXPEDITED_BYTES,
                          has_size);
    }
    return start_gathering(node, has_size, get_le32(request + 4));
}

static uint32_t continue_download(movifb_canopen_node *node, const uint8_t *request)
{
    struct movifb_sdo_server *sdo = &node->sdo;
    uint8_t length = segment_length(request[0]);
    if (length > sdo->size - sdo->done) {
        return MOVIFB_ABORT_TOO_LONG;
    }
    memcpy(sdo->gathered + sdo->done, request + 1, length);
    sdo->done += length;
    sdo->reply[0] |= REPLY_DOWNLOAD_SEGMENT;
    if (!(request[0] & SDO_LAST)) {
        return 0;
    }
    return sdo->has_size && sdo->done != sdo->size
               ? MOVIFB_ABORT_TOO_SHORT
               : write_data(node, sdo->gathered, sdo->done, true);
}

static uint32_t on_segment(movifb_canopen_node *node, const uint8_t *request, bool uploads)
{
    struct movifb_sdo_server *sdo = &node->sdo;
    if (sdo->mode != (uploads ? SDO_UPLOADING : SDO_DOWNLOADING)) {
        if (sdo->mode == SDO_IDLE) {
            sdo->index = sdo->subindex = 0;
        }
        return MOVIFB_ABORT_COMMAND;
    }
    if ((request[0] & SDO_TOGGLE) != sdo->toggle) {
        return MOVIFB_ABORT_TOGGLE;
    }
    memset(sdo->reply, 0, sizeof sdo->reply);
    sdo->reply[0] = sdo->toggle;
    sdo->toggle ^= SDO_TOGGLE;
    return uploads ? continue_upload(sdo) : continue_download(node, request);
}

void movifb_canopen_on_sdo(movifb_canopen_node *node, const uint8_t *request)
{
    struct movifb_sdo_server *sdo = &node->sdo;
    uint8_t command = request[0] & SDO_COMMAND;
    /* A client that speaks again has given up on a reply that is still unsent. */
    node->owed &= (uint8_t)~OWES_SDO;
    if (command == REQUEST_UPLOAD_SEGMENT || command == REQUEST_DOWNLOAD_SEGMENT) {
        conclude(node, on_segment(node, request, command == REQUEST_UPLOAD_SEGMENT));
        return;
    }
    sdo->mode = SDO_IDLE;
    sdo->index = get_le16(request + 1);
    sdo->subindex = request[3];
    sdo->done = sdo->toggle = 0;
    if (command == REQUEST_UPLOAD) {
        conclude(node, start_upload(node));
    } else if (command != SDO_ABORT) {
        conclude(node, command == REQUEST_DOWNLOAD ? start_download(node, request)
                                                   : MOVIFB_ABORT_COMMAND);
    }
}

void movifb_canopen_poll_sdo(movifb_canopen_node *node, uint32_t now_us, uint32_t *idle_us)
{
    struct movifb_sdo_server *sdo = &node->sdo;
    if (sdo->mode >= SDO_READING) {
        movifb_result result = movifb_job_poll(&sdo->job, now_us, idle_us);
        if (result == MOVIFB_PENDING) {
            node->watches_drive = true;
        } else {
            conclude(node, finish_access(node, result));
        }
    } else if (node->owed & OWES_SDO) {
        sdo->due_us =
            now_us + TRANSFER_TIMEOUT_US; /* the client cannot answer what it has not got */
        wake_within(idle_us, TRANSFER_TIMEOUT_US);
        send_reply(node);
    } else if (sdo->mode != SDO_IDLE && has_passed(sdo->due_us, now_us, idle_us)) {
        conclude(node, MOVIFB_ABORT_TIMEOUT);
    }
}
