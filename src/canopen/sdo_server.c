/* The SDO protocol. Each step leaves its reply in the node, or returns why it aborts. */
#include <string.h>

#include "../core/blocks.h"
#include "../core/bytes.h"
#include "node_parts.h"

enum {
    TRANSFER_TIMEOUT_MS = 1000
};

/* It names the same object as the request that started the transfer. */
static void begin_reply(movifb_canopen_node *node, unsigned first, uint32_t number)
{
    memcpy(node->reply.data, node->request, SDO_HEADER_BYTES);
    node->reply.data[0] = (uint8_t)first;
    put_le32(node->reply.data + SDO_HEADER_BYTES, number);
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
    unsigned unused_bits = 8 * (EXPEDITED_BYTES - size);
    begin_reply(node, REPLY_UPLOAD | expedited_flags(size), value << unused_bits >> unused_bits);
}

/* A write's reply has been waiting since its request. */
verdict movifb_canopen_finish_access(movifb_canopen_node *node, movifb_result result)
{
    if (result == MOVIFB_ERR_NO_SUBINDEX) {
        result = movifb_canopen_make_up_subindex(node);
    }
    if (result != MOVIFB_OK) {
        return result == MOVIFB_PENDING ? ACCEPTED
                                        : movifb_canopen_refusal(node, result, node->job.value);
    }
    if (node->sdo_mode == SDO_READING) {
        reply_number(node,
                     node->config->wide_params ? (unsigned)EXPEDITED_BYTES
                                               : MOVIFB_TYPE_BYTES(node->job.type),
                     node->job.value);
    }
    node->sdo_mode = SDO_IDLE;
    return ACCEPTED;
}

static verdict start_upload(movifb_canopen_node *node)
{
    const movifb_canopen_object *object = &node->sdo.object;
    unsigned size = object->size;
    if (node->sdo.is_param) {
        node->sdo_mode = SDO_READING;
        return movifb_canopen_finish_access(node, movifb_canopen_access_param(node, MOVIFB_READ));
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
    const uint8_t *bytes = object->bytes;
    unsigned length = SEGMENT_BYTES;
    if (object->size <= SEGMENT_BYTES) {
        length = object->size;
        node->reply.data[0] |= segment_flags(length, true);
        node->sdo_mode = SDO_IDLE;
    }
    object->bytes += length;
    object->size = (uint16_t)(object->size - length);
    movifb_copy(node->reply.data + 1, bytes, length);
}

static verdict on_segment(movifb_canopen_node *node, const uint8_t *request, unsigned mode)
{
    if (node->sdo_mode != mode) {
        if (node->sdo_mode == SDO_IDLE) {
            memset(node->request, 0, SDO_HEADER_BYTES);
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
        node->reply.data[0] |= REPLY_DOWNLOAD_SEGMENT;
        return movifb_canopen_continue_download(node, request);
    }
    continue_upload(node);
    return ACCEPTED;
}

static verdict on_start(movifb_canopen_node *node)
{
    const uint8_t *request = node->request;
    verdict outcome = movifb_canopen_describe(node, &node->sdo, get_le16(request + 1), request[3]);
    if (outcome != ACCEPTED) {
        return outcome;
    }
    if (request[0] >= REQUEST_UPLOAD) {
        return start_upload(node);
    }
    begin_reply(node, REPLY_DOWNLOAD, 0);
    return movifb_canopen_start_download(node);
}

void movifb_canopen_on_sdo(movifb_canopen_node *node, const uint8_t *request)
{
    unsigned command = request[0] & SDO_COMMAND;
    /* A client that speaks again has given up on a reply that is still unsent. */
    node->owes_reply = false;
    if (command == REQUEST_UPLOAD_SEGMENT || command == REQUEST_DOWNLOAD_SEGMENT) {
        conclude(node,
                 on_segment(node, request,
                            command == REQUEST_UPLOAD_SEGMENT ? SDO_UPLOADING : SDO_DOWNLOADING));
        return;
    }
    memcpy(node->request, request, sizeof node->request);
    node->sdo_mode = SDO_IDLE;
    node->sdo_toggle = 0;
    if (command < SDO_ABORT) {
        conclude(node, on_start(node));
    } else if (command != SDO_ABORT) {
        conclude(node, ABORT_COMMAND);
    }
}

void movifb_canopen_poll_sdo(movifb_canopen_node *node)
{
    if (node->sdo_mode >= SDO_READING) {
        movifb_result result = movifb_job_poll(&node->job, node->now_us, &node->idle_us);
        if (result == MOVIFB_PENDING) {
            node->watches_drive = true;
        } else {
            conclude(node, movifb_canopen_finish_access(node, result));
        }
    } else if (node->owes_reply) {
        /* The time starts anew, since the client cannot answer what it has not got. */
        conclude(node, ACCEPTED);
    } else if (node->sdo_mode != SDO_IDLE &&
               movifb_canopen_watch(node, &node->transfer) == TIMER_EXPIRED) {
        conclude(node, ABORT_TIMEOUT);
    }
}
