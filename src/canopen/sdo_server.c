/* The SDO protocol. Each step leaves its reply in the node, or returns why it aborts. */
#include <string.h>

#include "../core/bytes.h"
#include "node_parts.h"

enum {
    TRANSFER_TIMEOUT_MS = 1000
};

static void conclude(movifb_canopen_node *node, verdict outcome)
{
    if (outcome != ACCEPTED) {
        node->sdo_mode = SDO_IDLE;
        node->counters.aborts++;
        movifb_canopen_begin_reply(node, SDO_ABORT, movifb_canopen_abort_code(node, outcome));
    }
    if (node->sdo_mode != SDO_IDLE) {
        movifb_canopen_start_ms(node, &node->transfer, TRANSFER_TIMEOUT_MS);
        node->needs_poll = true;
    }
    if (node->sdo_mode < SDO_READING) {
        node->owes_reply = !movifb_canopen_send(node, &node->reply);
    }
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
    movifb_canopen_continue_upload(node);
    return ACCEPTED;
}

/* Serves the request, once its object is known to exist. */
static verdict start_transfer(movifb_canopen_node *node)
{
    if (node->request[0] < REQUEST_UPLOAD) {
        movifb_canopen_begin_reply(node, REPLY_DOWNLOAD, 0);
        return movifb_canopen_start_download(node);
    }
    if (!node->sdo.is_param) {
        return movifb_canopen_start_upload(node);
    }
    node->sdo_mode = SDO_READING;
    return movifb_canopen_access_param(node, MOVIFB_READ);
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
    node->sdo_is_stale =
        !takes_outputs(node) || movifb_canopen_is_stale(node, port_input_age_us(node->port));
    if (command < SDO_ABORT) {
        verdict outcome =
            movifb_canopen_describe(node, &node->sdo, get_le16(request + 1), request[3]);
        conclude(node, outcome == ACCEPTED ? start_transfer(node) : outcome);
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
