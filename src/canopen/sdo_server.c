/* The SDO protocol. Each step leaves its reply in the node, or returns why it aborts. */
#include <string.h>

#include "../core/blocks.h"
#include "../core/bytes.h"
#include "../core/table.h"
#include "node_parts.h"

enum {
    TRANSFER_TIMEOUT_MS = 1000
};

static void begin_reply(movifb_canopen_node *node, unsigned first, uint32_t number)
{
    uint8_t *reply = node->reply.data;
    reply[0] = (uint8_t)first;
    put_le16(reply + 1, node->sdo.object.index);
    reply[3] = node->sdo.object.subindex;
    put_le32(reply + 4, number);
}

static void conclude(movifb_canopen_node *node, verdict outcome)
{
    if (outcome != ACCEPTED) {
        node->sdo_mode = SDO_IDLE;
        node->counters.aborts++;
        begin_reply(node, SDO_ABORT, movifb_canopen_abort_code(node, outcome));
    }
    if (node->sdo_mode != SDO_IDLE) {
        movifb_canopen_start_ms(node, &node->transfer, TRANSFER_TIMEOUT_MS);
        node->needs_poll = true;
    }
    if (node->sdo_mode < SDO_READING) {
        node->owes_reply = !movifb_canopen_send(node, &node->reply);
    }
}

static void reply_number(movifb_canopen_node *node, unsigned size, uint32_t value)
{
    begin_reply(node, REPLY_UPLOAD | expedited_flags(size), value & UINT32_MAX >> (32 - 8 * size));
}

static unsigned param_bytes(const movifb_canopen_node *node, uint8_t type)
{
    return node->config->wide_params ? (unsigned)EXPEDITED_BYTES : movifb_type_bytes(type);
}

/* A write's reply has been waiting since its request. */
static verdict finish_access(movifb_canopen_node *node, movifb_result result)
{
    if (result == MOVIFB_PENDING) {
        return ACCEPTED;
    }
    if (result != MOVIFB_OK) {
        return movifb_canopen_refusal(node, result, node->job.value);
    }
    if (node->sdo_mode == SDO_READING) {
        reply_number(node, param_bytes(node, node->job.type), node->job.value);
    }
    node->sdo_mode = SDO_IDLE;
    return ACCEPTED;
}

static verdict start_upload(movifb_canopen_node *node, bool is_param)
{
    const movifb_canopen_object *object = &node->sdo.object;
    unsigned size = object->size;
    if (is_param) {
        node->sdo_mode = SDO_READING;
        return finish_access(node, movifb_canopen_access_param(node, MOVIFB_READ));
    }
    if (size != 0 && size <= EXPEDITED_BYTES) {
        reply_number(node, size,
                     object->bytes != NULL ? movifb_canopen_get(object->bytes, size)
                                           : object->value);
        return ACCEPTED;
    }
    if (object->bytes == NULL) {
        return ABORT_HARDWARE; /* on_object gave a number no size that it can have */
    }
    node->sdo_mode = SDO_UPLOADING;
    begin_reply(node, REPLY_UPLOAD | SDO_HAS_SIZE, size);
    return ACCEPTED;
}

/* The object is what is left of the string. */
static void continue_upload(movifb_canopen_node *node)
{
    movifb_canopen_object *object = &node->sdo.object;
    unsigned length = SEGMENT_BYTES;
    if (object->size <= SEGMENT_BYTES) {
        length = object->size;
        node->reply.data[0] |= segment_flags(length, true);
        node->sdo_mode = SDO_IDLE;
    }
    movifb_copy(node->reply.data + 1, object->bytes, length);
    object->bytes += length;
    object->size = (uint16_t)(object->size - length);
}

static verdict compare_sizes(uint32_t given, uint32_t expected)
{
    if (given == expected) {
        return ACCEPTED;
    }
    return given > expected ? ABORT_TOO_LONG : ABORT_TOO_SHORT;
}

/* There is no value to try, so only the reasons that do not depend on one count. */
static verdict check_param_is_writable(movifb_canopen_node *node)
{
    movifb_result result = movifb_canopen_access_param(node, MOVIFB_TRY_WRITE);
    return result != MOVIFB_OK && result <= MOVIFB_ERR_READ_ONLY
               ? movifb_canopen_refusal(node, result, 0)
               : ACCEPTED;
}

static verdict write_param(movifb_canopen_node *node, const uint8_t *data, unsigned size)
{
    movifb_canopen_object *object = &node->sdo.object;
    unsigned expected = param_bytes(node, movifb_canopen_table_type(node));
    bool is_wide = node->config->wide_params;
    size = node->sdo_has_size ? size : expected;
    if (size != EXPEDITED_BYTES && (is_wide || size == 0 || size > 2)) {
        verdict outcome = check_param_is_writable(node);
        return outcome != ACCEPTED ? outcome : compare_sizes(size, expected);
    }
    object->type = is_wide ? (uint8_t)MOVIFB_NUMBER : type_of_bytes(size);
    object->value = movifb_canopen_get(data, size);
    node->sdo_mode = SDO_WRITING;
    return finish_access(node, movifb_canopen_access_param(node, MOVIFB_WRITE));
}

/* A number whose size is not given is cut to its object's length. */
static verdict write_data(movifb_canopen_node *node, bool is_param, const uint8_t *data,
                          unsigned size)
{
    movifb_canopen_object *object = &node->sdo.object;
    if (is_param) {
        return write_param(node, data, size);
    }
    if (object->bytes != NULL) {
        object->bytes = data;
        object->size = (uint16_t)size;
    } else if (node->sdo_has_size && size != object->size) {
        return object->flags & MOVIFB_OBJECT_WRITABLE ? compare_sizes(size, object->size)
                                                      : ABORT_READ_ONLY;
    } else {
        object->value = movifb_canopen_get(data, object->size < size ? object->size : size);
    }
    return movifb_canopen_write(node);
}

/* A segmented download is gathered whole before any of it takes effect. */
static verdict start_gathering(movifb_canopen_node *node, bool is_param, uint32_t size)
{
    const movifb_canopen_node_config *config = node->config;
    movifb_canopen_object *object = &node->sdo.object;
    verdict outcome = ACCEPTED;
    if (is_param) {
        outcome = check_param_is_writable(node);
    } else if (!(object->flags & MOVIFB_OBJECT_WRITABLE)) {
        outcome = ABORT_READ_ONLY;
    } else if (node->sdo_has_size && object->bytes == NULL) {
        outcome = compare_sizes(size, object->size);
    }
    node->gathered = node->sdo_number;
    node->sdo_left = sizeof node->sdo_number;
    if (object->bytes != NULL && config->download_bytes > sizeof node->sdo_number) {
        node->gathered = config->download_buffer;
        node->sdo_left = config->download_bytes;
    }
    if (outcome == ACCEPTED && node->sdo_has_size) {
        if (size > node->sdo_left) {
            return ABORT_TOO_LONG;
        }
        node->sdo_left = (uint16_t)size;
    }
    object->size = 0; /* from here on, how much has come */
    node->sdo_mode = SDO_DOWNLOADING;
    return outcome;
}

static verdict continue_download(movifb_canopen_node *node, const uint8_t *request)
{
    unsigned length = segment_length(request[0]);
    if (length > node->sdo_left) {
        return ABORT_TOO_LONG;
    }
    movifb_copy(node->gathered + node->sdo.object.size, request + 1, length);
    unsigned size = node->sdo.object.size + length;
    node->sdo.object.size = (uint16_t)size;
    node->sdo_left = (uint16_t)(node->sdo_left - length);
    node->reply.data[0] |= REPLY_DOWNLOAD_SEGMENT;
    if (!(request[0] & SDO_LAST)) {
        return ACCEPTED;
    }
    if (node->sdo_has_size && node->sdo_left != 0) {
        return ABORT_TOO_SHORT;
    }
    node->sdo_has_size = true;
    node->sdo_mode = SDO_IDLE;
    /* The object may have changed since the transfer began. */
    verdict found = movifb_canopen_describe(node, &node->sdo);
    return found > ASK_DRIVE ? found : write_data(node, found == ASK_DRIVE, node->gathered, size);
}

static verdict on_segment(movifb_canopen_node *node, const uint8_t *request, unsigned mode)
{
    if (node->sdo_mode != mode) {
        if (node->sdo_mode == SDO_IDLE) {
            node->sdo.object.index = node->sdo.object.subindex = 0;
        }
        return ABORT_COMMAND;
    }
    if ((request[0] & SDO_TOGGLE) != node->sdo_toggle) {
        return ABORT_TOGGLE;
    }
    memset(node->reply.data, 0, sizeof node->reply.data);
    node->reply.data[0] = node->sdo_toggle;
    node->sdo_toggle ^= SDO_TOGGLE;
    if (mode == SDO_DOWNLOADING) {
        return continue_download(node, request);
    }
    continue_upload(node);
    return ACCEPTED;
}

static verdict on_start(movifb_canopen_node *node, const uint8_t *request, unsigned command)
{
    node->sdo_mode = SDO_IDLE;
    node->sdo_toggle = 0;
    node->sdo.object.index = get_le16(request + 1);
    node->sdo.object.subindex = request[3];
    if (command > SDO_ABORT) {
        return ABORT_COMMAND;
    }
    verdict found = movifb_canopen_describe(node, &node->sdo);
    if (found > ASK_DRIVE) {
        return found;
    }
    bool is_param = found == ASK_DRIVE;
    if (command == REQUEST_UPLOAD) {
        return start_upload(node, is_param);
    }
    node->sdo_has_size = (request[0] & SDO_HAS_SIZE) != 0;
    begin_reply(node, REPLY_DOWNLOAD, 0);
    if (!(request[0] & SDO_EXPEDITED)) {
        return start_gathering(node, is_param, get_le32(request + 4));
    }
    return write_data(node, is_param, request + 4,
                      node->sdo_has_size ? expedited_length(request[0])
                                         : (unsigned)EXPEDITED_BYTES);
}

void movifb_canopen_on_sdo(movifb_canopen_node *node, const uint8_t *request)
{
    unsigned command = request[0] & SDO_COMMAND;
    /* A client that speaks again has given up on a reply that is still unsent. */
    node->owes_reply = false;
    if (command == SDO_ABORT) {
        node->sdo_mode = SDO_IDLE;
    } else if (command == REQUEST_UPLOAD_SEGMENT || command == REQUEST_DOWNLOAD_SEGMENT) {
        conclude(node,
                 on_segment(node, request,
                            command == REQUEST_UPLOAD_SEGMENT ? SDO_UPLOADING : SDO_DOWNLOADING));
    } else {
        conclude(node, on_start(node, request, command));
    }
}

void movifb_canopen_poll_sdo(movifb_canopen_node *node)
{
    if (node->sdo_mode >= SDO_READING) {
        movifb_result result = movifb_job_poll(&node->job, node->now_us, &node->idle_us);
        if (result == MOVIFB_PENDING) {
            node->watches_drive = true;
        } else {
            conclude(node, finish_access(node, result));
        }
    } else if (node->owes_reply) {
        /* The time starts anew, since the client cannot answer what it has not got. */
        conclude(node, ACCEPTED);
    } else if (node->sdo_mode != SDO_IDLE &&
               movifb_canopen_watch(node, &node->transfer) == TIMER_EXPIRED) {
        conclude(node, ABORT_TIMEOUT);
    }
}
