#include "uploads.h"

#include "link.h"
#include "objects.h"
#include "sdo_server.h"
#include "streams.h"
#include "wire.h"

enum {
    DEFAULT_GAP_US = 1200
};

/* Whether this many segments after those that are confirmed hold all the rest. */
static bool reach_end(const movifb_canopen_transfer *transfer, unsigned segments)
{
    return segments != 0 && segments * SEGMENT_BYTES >= transfer->size - transfer->done;
}

static unsigned segment_bytes_at(const movifb_canopen_transfer *transfer, uint32_t offset)
{
    uint32_t left = transfer->size - offset;
    return left < SEGMENT_BYTES ? (unsigned)left : SEGMENT_BYTES;
}

static uint32_t read_segment(const movifb_canopen_transfer *transfer, uint32_t offset,
                             uint8_t *bytes)
{
    unsigned count = segment_bytes_at(transfer, offset);
    return count != 0 ? transfer->stream->read(transfer->user, offset, bytes, count) : ACCEPTED;
}

/* The size decides on the protocol. */
static void choose_protocol(movifb_canopen_transfer *transfer)
{
    movifb_canopen_sdo_server *server = server_of(transfer);
    uint32_t size = transfer->size;
    bool is_switched = transfer->switch_bytes != 0 && size <= transfer->switch_bytes;
    if (transfer->block_segments != 0 && !is_switched) {
        transfer->step = AWAITS_UPLOAD_START;
        movifb_sdo_set_reply(server, REPLY_BLOCK_UPLOAD | BLOCK_HAS_CRC | BLOCK_HAS_SIZE, size);
    } else if (size == 0 || size > EXPEDITED_BYTES) {
        transfer->step = AWAITS_UPLOAD_SEGMENT;
        movifb_sdo_set_reply(server, REPLY_UPLOAD | SDO_HAS_SIZE, size);
    } else {
        movifb_sdo_set_reply(server, REPLY_UPLOAD | expedited_flags((unsigned)size), 0);
    }
}

static uint32_t fill_expedited(movifb_canopen_transfer *transfer)
{
    uint32_t outcome =
        read_segment(transfer, 0, server_of(transfer)->reply.data + SDO_HEADER_BYTES);
    return outcome == ACCEPTED ? movifb_stream_end(transfer, true) : outcome;
}

static uint32_t fill_segment(movifb_canopen_transfer *transfer)
{
    uint8_t *reply = server_of(transfer)->reply.data;
    uint32_t outcome = read_segment(transfer, transfer->done, reply + 1);
    if (outcome != ACCEPTED) {
        return outcome;
    }
    if (!reach_end(transfer, 1)) {
        transfer->done += SEGMENT_BYTES;
        return ACCEPTED;
    }
    reply[0] |= segment_flags(segment_bytes_at(transfer, transfer->done), true);
    return movifb_stream_end(transfer, true);
}

/* Not as a reply, which would be repeated ahead of a TPDO that also waits for room. */
static uint32_t send_block_segment(movifb_canopen_transfer *transfer)
{
    movifb_canopen_sdo_server *server = server_of(transfer);
    unsigned number = transfer->sequence + 1U;
    uint32_t offset = transfer->done + (uint32_t)transfer->sequence * SEGMENT_BYTES;
    uint8_t *bytes = server->reply.data + 1;
    movifb_stream_set_reply(transfer, number | (reach_end(transfer, number) ? BLOCK_LAST : 0U), 0);
    uint32_t outcome = read_segment(transfer, offset, bytes);
    if (outcome != ACCEPTED) {
        return outcome;
    }
    if (offset == transfer->summed) {
        unsigned count = segment_bytes_at(transfer, offset);
        transfer->crc = movifb_canopen_crc(transfer->crc, bytes, count);
        transfer->summed += count;
    }
    if (movifb_can_link_send(server->link, &server->reply)) {
        unsigned gap_us = transfer->config->segment_gap_us;
        transfer->sequence++;
        movifb_can_timer_start_us(&transfer->gap, server->link,
                                  gap_us != 0 ? gap_us : DEFAULT_GAP_US);
    }
    restart_sdo_timeout(server);
    return NO_REPLY;
}

uint32_t movifb_upload_go_on(movifb_canopen_transfer *transfer)
{
    if (!transfer->has_begun) {
        uint32_t outcome = movifb_stream_begin(transfer);
        if (outcome != ACCEPTED) {
            return outcome;
        }
        choose_protocol(transfer);
        if (transfer->step != AWAITS_NOTHING) {
            return ACCEPTED;
        }
    }
    switch (transfer->step) {
    case AWAITS_UPLOAD_SEGMENT:
        return fill_segment(transfer);
    case AWAITS_ACKNOWLEDGE:
        return send_block_segment(transfer);
    default:
        return fill_expedited(transfer);
    }
}

bool movifb_upload_has_segment_due(movifb_canopen_transfer *transfer)
{
    movifb_can_timer_runs_out(&transfer->gap, &transfer->option.node->link);
    return transfer->step == AWAITS_ACKNOWLEDGE && transfer->gap.state != TIMER_RUNNING &&
           transfer->sequence < transfer->block_segments &&
           !reach_end(transfer, transfer->sequence);
}

static bool is_block_size(uint8_t segments)
{
    return segments != 0 && segments <= MAX_BLOCK_SEGMENTS;
}

uint32_t movifb_upload_start(movifb_canopen_transfer *transfer, const uint8_t *request)
{
    if ((request[0] & SDO_COMMAND) == REQUEST_BLOCK_UPLOAD) {
        transfer->block_segments = request[SDO_HEADER_BYTES];
        transfer->switch_bytes = request[SDO_HEADER_BYTES + 1];
        if (!is_block_size(transfer->block_segments)) {
            transfer->stream = NULL; /* which has not been asked yet */
            return MOVIFB_ABORT_BLOCK_SIZE;
        }
    }
    return movifb_upload_go_on(transfer);
}

uint32_t movifb_upload_on_segment(movifb_canopen_transfer *transfer, const uint8_t *request)
{
    uint32_t outcome = movifb_stream_toggle(transfer, request[0]);
    return outcome == ACCEPTED ? movifb_upload_go_on(transfer) : outcome;
}

uint32_t movifb_upload_on_acknowledge(movifb_canopen_transfer *transfer, const uint8_t *request)
{
    unsigned confirmed = request[1];
    if (confirmed > transfer->sequence) {
        return MOVIFB_ABORT_SEQUENCE;
    }
    if (!is_block_size(request[2])) {
        return MOVIFB_ABORT_BLOCK_SIZE;
    }
    if (reach_end(transfer, confirmed)) {
        uint32_t unused = confirmed * SEGMENT_BYTES - (transfer->size - transfer->done);
        transfer->step = AWAITS_UPLOAD_END;
        movifb_stream_set_reply(transfer, REPLY_BLOCK_UPLOAD | block_end_flags((unsigned)unused),
                                transfer->has_crc ? transfer->crc : 0U);
        return ACCEPTED;
    }
    transfer->done += confirmed * SEGMENT_BYTES;
    transfer->sequence = 0;
    transfer->block_segments = request[2];
    return NO_REPLY;
}
