/* Takes block transfers, and every transfer of a DOMAIN, off the SDO server. */
#include "movifb/canopen/transfer.h"

#include "dictionary.h"
#include "downloads.h"
#include "image.h"
#include "link.h"
#include "objects.h"
#include "options.h"
#include "sdo_server.h"
#include "streams.h"
#include "uploads.h"
#include "wire.h"

/* The part of a request's first byte that says what it is for. */
static unsigned command_of(uint8_t first)
{
    switch (first & SDO_COMMAND) {
    case REQUEST_BLOCK_UPLOAD:
        return first & (SDO_COMMAND | BLOCK_STEP);
    case REQUEST_BLOCK_DOWNLOAD:
        return first & (SDO_COMMAND | BLOCK_END);
    default:
        return first & SDO_COMMAND;
    }
}

static void conclude(movifb_canopen_transfer *transfer, uint32_t outcome)
{
    movifb_canopen_node *node = transfer->option.node;
    bool waits = outcome == MOVIFB_CANOPEN_WAIT;
    if (waits && !transfer->is_waiting) {
        movifb_can_timer_start_us(&node->sdo.timeout, &node->link,
                                  wait_limit_us(node->config->drive));
    }
    transfer->is_waiting = waits;
    node->link.needs_poll |= waits;
    node->sdo.mode = transfer->stream != NULL ? SDO_TAKEN_OVER : SDO_IDLE;
    if (!waits && outcome != NO_REPLY) {
        movifb_sdo_conclude(&node->sdo, outcome);
    }
}

/* The server leaves its mode on an abort, a timeout, a stop or a reset. */
static void follow_server(movifb_canopen_transfer *transfer)
{
    if (server_of(transfer)->mode != SDO_TAKEN_OVER) {
        movifb_stream_end(transfer, false);
    }
}

static uint32_t on_initiate(movifb_canopen_transfer *transfer, const uint8_t *request,
                            bool is_write)
{
    movifb_canopen_sdo_server *server = server_of(transfer);
    *transfer = (movifb_canopen_transfer){
        .option = transfer->option, .config = transfer->config, .is_write = is_write};
    transfer->has_crc = (request[0] & BLOCK_HAS_CRC) != 0;
    server->index = get_le16(request + 1);
    server->subindex = request[3];
    server->toggle = 0;
    uint32_t outcome = movifb_stream_find(transfer);
    if (outcome != ACCEPTED) {
        return outcome;
    }
    return is_write ? movifb_download_start(transfer, request)
                    : movifb_upload_start(transfer, request);
}

static uint32_t on_next_request(movifb_canopen_transfer *transfer, const uint8_t *request)
{
    static const uint8_t awaited[] = {
        [AWAITS_DOWNLOAD_SEGMENT] = REQUEST_DOWNLOAD_SEGMENT,
        [AWAITS_DOWNLOAD_END] = REQUEST_BLOCK_DOWNLOAD | BLOCK_END,
        [AWAITS_UPLOAD_SEGMENT] = REQUEST_UPLOAD_SEGMENT,
        [AWAITS_UPLOAD_START] = REQUEST_BLOCK_UPLOAD | BLOCK_START,
        [AWAITS_ACKNOWLEDGE] = REQUEST_BLOCK_UPLOAD | BLOCK_ACKNOWLEDGE,
        [AWAITS_UPLOAD_END] = REQUEST_BLOCK_UPLOAD | BLOCK_END,
    };
    if (transfer->is_waiting || command_of(request[0]) != awaited[transfer->step]) {
        return MOVIFB_ABORT_COMMAND;
    }
    switch (transfer->step) {
    case AWAITS_DOWNLOAD_SEGMENT:
        return movifb_download_on_segment(transfer, request);
    case AWAITS_DOWNLOAD_END:
        return movifb_download_on_end(transfer, request);
    case AWAITS_UPLOAD_SEGMENT:
        return movifb_upload_on_segment(transfer, request);
    case AWAITS_UPLOAD_START:
        transfer->step = AWAITS_ACKNOWLEDGE;
        return NO_REPLY;
    case AWAITS_ACKNOWLEDGE:
        return movifb_upload_on_acknowledge(transfer, request);
    default:
        movifb_stream_end(transfer, true);
        return NO_REPLY;
    }
}

/* MOVIFB_CANOPEN_PASS leaves the request to the server. */
static uint32_t on_request(movifb_canopen_transfer *transfer, const uint8_t *request)
{
    unsigned command = command_of(request[0]);
    bool is_write = command == REQUEST_DOWNLOAD || command == REQUEST_BLOCK_DOWNLOAD;
    bool is_block = command == REQUEST_BLOCK_DOWNLOAD || command == REQUEST_BLOCK_UPLOAD;
    bool is_initiate = is_write || is_block || command == REQUEST_UPLOAD;
    if (transfer->step == AWAITS_BLOCK_SEGMENT && !transfer->is_waiting &&
        request[0] != SDO_ABORT) {
        return movifb_download_on_block_segment(transfer, request);
    }
    if (transfer->stream != NULL && !is_initiate && command != SDO_ABORT) {
        return on_next_request(transfer, request);
    }
    movifb_stream_end(transfer, false);
    bool is_domain =
        is_initiate && movifb_domain_find(transfer->config, get_le16(request + 1), request[3]);
    return is_block || is_domain ? on_initiate(transfer, request, is_write) : MOVIFB_CANOPEN_PASS;
}

static bool receive(movifb_canopen_option *option, const movifb_can_frame *frame)
{
    movifb_canopen_transfer *transfer = (movifb_canopen_transfer *)option;
    movifb_canopen_node *node = option->node;
    if (frame->id != node->sdo.request_id || !is_data_frame(frame, FRAME_BYTES) ||
        node->state == MOVIFB_NMT_STOPPED || node->link.node_id == UNCONFIGURED) {
        return false;
    }
    follow_server(transfer);
    uint32_t outcome = on_request(transfer, frame->data);
    if (outcome == MOVIFB_CANOPEN_PASS) {
        return false;
    }
    node->sdo.owes_reply = false;
    /* The stream may have a segment to give, or an abort to hear of. */
    node->link.needs_poll |= outcome != NO_REPLY || !transfer->is_write;
    conclude(transfer, outcome);
    return true;
}

static void poll(movifb_canopen_option *option)
{
    movifb_canopen_transfer *transfer = (movifb_canopen_transfer *)option;
    follow_server(transfer);
    if (movifb_upload_has_segment_due(transfer) || transfer->is_waiting) {
        conclude(transfer, transfer->is_write ? movifb_download_go_on(transfer)
                                              : movifb_upload_go_on(transfer));
        follow_server(transfer);
    }
}

static uint32_t on_object(movifb_canopen_option *option, movifb_canopen_object *object)
{
    return movifb_domain_describe(((movifb_canopen_transfer *)option)->config, object);
}

static void on_reset(movifb_canopen_option *option)
{
    movifb_stream_end((movifb_canopen_transfer *)option, false);
}

static movifb_result check_domain(movifb_canopen_node *node,
                                  const movifb_canopen_transfer_config *config,
                                  const movifb_canopen_domain *domain)
{
    if (domain->begin == NULL || domain->end == NULL ||
        (domain->write == NULL && domain->read == NULL)) {
        return MOVIFB_ERR_DRIVE;
    }
    bool is_found = movifb_dictionary_find(&node->dictionary, domain->index, 0) == ACCEPTED;
    bool is_taken = node->dictionary.is_param
                        ? movifb_can_image_param(&node->image, domain->index, 0) != NULL ||
                              movifb_can_image_param(&node->image, domain->index, 1) != NULL
                        : is_found;
    return is_taken || domain->index < INDEX_DEVICE_TYPE ||
                   movifb_domain_find(config, domain->index, domain->subindex) != domain
               ? MOVIFB_ERR_MAPPING
               : MOVIFB_OK;
}

movifb_result movifb_canopen_add_transfer(movifb_canopen_node *node,
                                          movifb_canopen_transfer *transfer,
                                          const movifb_canopen_transfer_config *config)
{
    static const movifb_canopen_option_calls calls = {
        .receive = receive, .on_object = on_object, .on_reset = on_reset, .poll = poll};
    if (config->buffer == NULL || config->buffer_bytes < SEGMENT_BYTES ||
        (config->domains == NULL && config->domain_count != 0)) {
        return MOVIFB_ERR_MEMORY;
    }
    for (size_t i = 0; i < config->domain_count; i++) {
        movifb_result result = check_domain(node, config, &config->domains[i]);
        if (result != MOVIFB_OK) {
            return result;
        }
    }
    *transfer = (movifb_canopen_transfer){.config = config};
    attach_option(node, &transfer->option, &calls);
    return MOVIFB_OK;
}
