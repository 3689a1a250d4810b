#include "downloads.h"

#include "../core/blocks.h"
#include "objects.h"
#include "outputs.h"
#include "sdo_server.h"
#include "states.h"
#include "streams.h"
#include "wire.h"

/* Up to this number, no segment begins as a request for a download does. */
enum {
    UNMISTAKABLE_SEGMENTS = REQUEST_DOWNLOAD - 1
};

static uint32_t check_size(const movifb_canopen_transfer *transfer)
{
    uint32_t left = transfer->size - transfer->done;
    if (transfer->buffered > left) {
        return MOVIFB_ABORT_TOO_LONG;
    }
    bool lacks_bytes = transfer->size != MOVIFB_CANOPEN_UNKNOWN_SIZE && transfer->buffered != left;
    return transfer->step == AWAITS_NOTHING && lacks_bytes ? MOVIFB_ABORT_TOO_SHORT : ACCEPTED;
}

uint32_t movifb_download_go_on(movifb_canopen_transfer *transfer)
{
    uint32_t outcome = transfer->has_begun ? check_size(transfer) : movifb_stream_begin(transfer);
    if (outcome == ACCEPTED && transfer->buffered != 0) {
        outcome = transfer->stream->write(transfer->user, transfer->done, transfer->config->buffer,
                                          transfer->buffered);
    }
    if (outcome != ACCEPTED) {
        return outcome;
    }
    transfer->done += transfer->buffered;
    transfer->buffered = 0;
    return transfer->step == AWAITS_NOTHING ? movifb_stream_end(transfer, true) : ACCEPTED;
}

static void keep(movifb_canopen_transfer *transfer, const uint8_t *bytes, unsigned count)
{
    movifb_copy(transfer->config->buffer + transfer->buffered, bytes, count);
    transfer->buffered = (uint16_t)(transfer->buffered + count);
}

/* While the motor may be running, a stop by SDO and a segment must not look alike. */
static void choose_block_size(movifb_canopen_transfer *transfer)
{
    unsigned room = transfer->config->buffer_bytes / SEGMENT_BYTES;
    unsigned most = are_in_force(&transfer->option.node->outputs) ? (unsigned)UNMISTAKABLE_SEGMENTS
                                                                  : (unsigned)MAX_BLOCK_SEGMENTS;
    transfer->block_segments = (uint8_t)(room < most ? room : most);
}

uint32_t movifb_download_start(movifb_canopen_transfer *transfer, const uint8_t *request)
{
    movifb_canopen_node *node = transfer->option.node;
    const uint8_t *data = request + SDO_HEADER_BYTES;
    bool is_block = (request[0] & SDO_COMMAND) == REQUEST_BLOCK_DOWNLOAD;
    bool has_size = (request[0] & (is_block ? BLOCK_HAS_SIZE : SDO_HAS_SIZE)) != 0;
    transfer->size = has_size ? get_le32(data) : MOVIFB_CANOPEN_UNKNOWN_SIZE;
    movifb_sdo_set_reply(&node->sdo, REPLY_DOWNLOAD, 0);
    if (is_block) {
        choose_block_size(transfer);
        transfer->step = AWAITS_BLOCK_SEGMENT;
        movifb_sdo_set_reply(&node->sdo, REPLY_BLOCK_DOWNLOAD | BLOCK_HAS_CRC,
                             transfer->block_segments);
        movifb_can_outputs_begin_download(&node->outputs, takes_sdo_outputs(node));
    } else if (request[0] & SDO_EXPEDITED) {
        keep(transfer, data, has_size ? expedited_length(request[0]) : (unsigned)EXPEDITED_BYTES);
        transfer->size = transfer->buffered;
    } else {
        transfer->step = AWAITS_DOWNLOAD_SEGMENT;
    }
    return movifb_download_go_on(transfer);
}

uint32_t movifb_download_on_segment(movifb_canopen_transfer *transfer, const uint8_t *request)
{
    uint32_t outcome = movifb_stream_toggle(transfer, request[0]);
    if (outcome != ACCEPTED) {
        return outcome;
    }
    server_of(transfer)->reply.data[0] |= REPLY_DOWNLOAD_SEGMENT;
    keep(transfer, request + 1, segment_length(request[0]));
    if (request[0] & SDO_LAST) {
        transfer->step = AWAITS_NOTHING;
    }
    return movifb_download_go_on(transfer);
}

static void sum_block(movifb_canopen_transfer *transfer)
{
    transfer->crc = movifb_canopen_crc(transfer->crc, transfer->config->buffer, transfer->buffered);
}

uint32_t movifb_download_on_block_segment(movifb_canopen_transfer *transfer, const uint8_t *request)
{
    movifb_canopen_node *node = transfer->option.node;
    unsigned number = request[0] & MAX_BLOCK_SEGMENTS;
    bool is_last = (request[0] & BLOCK_LAST) != 0;
    bool is_in_order = number == transfer->sequence + 1U;
    /* In order or not, it may be no segment at all, but from a client that has started afresh. */
    movifb_can_outputs_miss_request(&node->outputs, request);
    if (is_in_order) {
        keep(transfer, request + 1, SEGMENT_BYTES);
        transfer->sequence++;
        restart_sdo_timeout(&node->sdo);
    }
    if (number == 0 || number > transfer->block_segments) {
        return MOVIFB_ABORT_SEQUENCE;
    }
    if (number != transfer->block_segments && !is_last) {
        return NO_REPLY;
    }
    choose_block_size(transfer);
    movifb_stream_set_reply(transfer, REPLY_BLOCK_DOWNLOAD | BLOCK_ACKNOWLEDGE,
                            transfer->sequence | (unsigned)transfer->block_segments << 8);
    transfer->sequence = 0;
    if (is_in_order && is_last) {
        transfer->step = AWAITS_DOWNLOAD_END; /* which says how much of this segment counts */
        return ACCEPTED;
    }
    sum_block(transfer);
    return movifb_download_go_on(transfer);
}

uint32_t movifb_download_on_end(movifb_canopen_transfer *transfer, const uint8_t *request)
{
    transfer->buffered = (uint16_t)(transfer->buffered - block_unused_bytes(request[0]));
    sum_block(transfer);
    if (transfer->has_crc && transfer->crc != get_le16(request + 1)) {
        return MOVIFB_ABORT_CRC;
    }
    transfer->step = AWAITS_NOTHING;
    movifb_stream_set_reply(transfer, REPLY_BLOCK_DOWNLOAD | BLOCK_END, 0);
    return movifb_download_go_on(transfer);
}
