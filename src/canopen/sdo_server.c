/* Each step leaves its reply in the server, or returns why it aborts. */
#include "sdo_server.h"

#include <string.h>

#include "../core/blocks.h"
#include "../core/bytes.h"
#include "dictionary.h"
#include "link.h"
#include "objects.h"
#include "param_objects.h"
#include "wire.h"

static bool waits_for_drive(const movifb_canopen_sdo_server *server)
{
    return server->mode == SDO_WAITING_TO_READ || server->mode == SDO_WAITING_TO_WRITE;
}

void movifb_sdo_set_reply(movifb_canopen_sdo_server *server, unsigned command, uint32_t number)
{
    uint8_t *bytes = server->reply.data;
    store_le32(bytes, command | (uint32_t)server->index << 8 | (uint32_t)server->subindex << 24);
    store_le32(bytes + SDO_HEADER_BYTES, number);
}

void movifb_sdo_conclude(movifb_canopen_sdo_server *server, uint32_t outcome)
{
    movifb_canopen_link *link = server->link;
    if (outcome != ACCEPTED) {
        server->mode = SDO_IDLE;
        link->counters->aborts++;
        movifb_sdo_set_reply(server, SDO_ABORT, outcome);
    }
    if (server->mode != SDO_IDLE) {
        restart_sdo_timeout(server);
        link->needs_poll = true;
    }
    if (!waits_for_drive(server)) {
        server->owes_reply = !movifb_can_link_send(link, &server->reply);
    }
}

/* Follows the dictionary's read. */
static uint32_t start_upload(movifb_canopen_sdo_server *server, uint32_t outcome)
{
    const movifb_canopen_object *object = &server->dictionary->object;
    unsigned size = object->size;
    server->mode = server->dictionary->is_waiting ? SDO_WAITING_TO_READ : SDO_IDLE;
    if (outcome != ACCEPTED || server->mode != SDO_IDLE) {
        return outcome;
    }
    if (size != 0 && size <= EXPEDITED_BYTES) {
        uint32_t mask = UINT32_MAX >> 8 * (EXPEDITED_BYTES - size);
        movifb_sdo_set_reply(server, REPLY_UPLOAD | expedited_flags(size),
                             object->bytes != NULL ? movifb_canopen_get(object->bytes, size)
                                                   : object->value & mask);
        return ACCEPTED;
    }
    if (object->bytes == NULL) {
        return MOVIFB_ABORT_HARDWARE; /* on_object gave a number no size that it can have */
    }
    server->mode = SDO_UPLOADING;
    server->total_bytes = object->size;
    movifb_sdo_set_reply(server, REPLY_UPLOAD | SDO_HAS_SIZE, size);
    return ACCEPTED;
}

static void upload_segment(movifb_canopen_sdo_server *server)
{
    unsigned length = (unsigned)server->total_bytes - server->done_bytes;
    if (length <= SEGMENT_BYTES) {
        server->reply.data[0] |= segment_flags(length, true);
        server->mode = SDO_IDLE;
    } else {
        length = SEGMENT_BYTES;
    }
    movifb_copy(server->reply.data + 1, server->dictionary->object.bytes + server->done_bytes,
                length);
    server->done_bytes = (uint16_t)(server->done_bytes + length);
}

/* Follows the dictionary's write. The reply has been waiting since the request. */
static uint32_t end_download(movifb_canopen_sdo_server *server, uint32_t outcome)
{
    server->mode = server->dictionary->is_waiting ? SDO_WAITING_TO_WRITE : SDO_IDLE;
    return outcome;
}

/* Chooses where a download is gathered, and returns how many bytes that takes. */
static unsigned choose_room(movifb_canopen_sdo_server *server)
{
    movifb_canopen_dictionary *dictionary = server->dictionary;
    const movifb_canopen_node_config *config = server->config;
    server->gathered = dictionary->number;
    if (dictionary->is_param && movifb_param_object_is_wide(dictionary)) {
        unsigned bytes = movifb_param_object_bytes(dictionary);
        uint8_t *room = param_object_room(dictionary, bytes);
        if (room != NULL) { /* only a read-only string can lack it */
            server->gathered = room;
            return bytes;
        }
    }
    if (dictionary->object.bytes != NULL && config->download_bytes > EXPEDITED_BYTES) {
        server->gathered = config->download_buffer;
        return config->download_bytes;
    }
    return EXPEDITED_BYTES;
}

uint32_t movifb_sdo_start_gathering(movifb_canopen_sdo_server *server, uint32_t size)
{
    movifb_canopen_dictionary *dictionary = server->dictionary;
    const movifb_canopen_object *object = &dictionary->object;
    bool has_fixed_size = object->bytes == NULL && !dictionary->is_param;
    unsigned room = choose_room(server);
    if (!server->has_size) {
        size = room;
    } else if (has_fixed_size && size != object->size) {
        return movifb_dictionary_refuse_size(dictionary, size, object->size);
    } else if (size > room) {
        return movifb_dictionary_refuse_size(dictionary, size, room);
    }
    server->total_bytes = (uint16_t)size;
    return movifb_dictionary_check_writable(dictionary);
}

static uint32_t start_download(movifb_canopen_sdo_server *server, const uint8_t *request)
{
    const uint8_t *data = request + SDO_HEADER_BYTES;
    server->has_size = (request[0] & SDO_HAS_SIZE) != 0;
    movifb_sdo_set_reply(server, REPLY_DOWNLOAD, 0);
    if (!(request[0] & SDO_EXPEDITED)) {
        server->mode = SDO_DOWNLOADING;
        return movifb_sdo_start_gathering(server, get_le32(data));
    }
    unsigned size = server->has_size ? expedited_length(request[0]) : (unsigned)EXPEDITED_BYTES;
    return end_download(server,
                        movifb_dictionary_write(server->dictionary, data, size, server->has_size));
}

uint32_t movifb_sdo_gather(movifb_canopen_sdo_server *server, const uint8_t *bytes, size_t count)
{
    if (count > (size_t)server->total_bytes - server->done_bytes) {
        return MOVIFB_ABORT_TOO_LONG;
    }
    movifb_copy(server->gathered + server->done_bytes, bytes, count);
    server->done_bytes = (uint16_t)(server->done_bytes + count);
    return ACCEPTED;
}

uint32_t movifb_sdo_write_gathered(movifb_canopen_sdo_server *server)
{
    if (server->has_size && server->done_bytes != server->total_bytes) {
        return MOVIFB_ABORT_TOO_SHORT;
    }
    /* The object may have changed since the transfer began. */
    uint32_t outcome = movifb_dictionary_find(server->dictionary, server->index, server->subindex);
    if (outcome != ACCEPTED) {
        return outcome;
    }
    return movifb_dictionary_write(server->dictionary, server->gathered, server->done_bytes, true);
}

static uint32_t download_segment(movifb_canopen_sdo_server *server, const uint8_t *request)
{
    uint32_t outcome = movifb_sdo_gather(server, request + 1, segment_length(request[0]));
    server->reply.data[0] |= REPLY_DOWNLOAD_SEGMENT;
    if (outcome != ACCEPTED || !(request[0] & SDO_LAST)) {
        return outcome;
    }
    return end_download(server, movifb_sdo_write_gathered(server));
}

static uint32_t on_segment(movifb_canopen_sdo_server *server, const uint8_t *request, unsigned mode)
{
    if (server->mode == SDO_IDLE) {
        server->index = server->subindex = 0; /* the abort is for no object */
    }
    if (server->mode != mode) {
        return MOVIFB_ABORT_COMMAND;
    }
    if ((request[0] & SDO_TOGGLE) != server->toggle) {
        return MOVIFB_ABORT_TOGGLE;
    }
    memset(server->reply.data, 0, sizeof server->reply.data);
    server->reply.data[0] = server->toggle;
    server->toggle ^= SDO_TOGGLE;
    if (mode == SDO_DOWNLOADING) {
        return download_segment(server, request);
    }
    upload_segment(server);
    return ACCEPTED;
}

static uint32_t on_initiate(movifb_canopen_sdo_server *server, const uint8_t *request)
{
    unsigned command = request[0] & SDO_COMMAND;
    server->index = get_le16(request + 1);
    server->subindex = request[3];
    server->toggle = 0;
    server->done_bytes = 0;
    if (command != REQUEST_UPLOAD && command != REQUEST_DOWNLOAD) {
        return MOVIFB_ABORT_COMMAND;
    }
    uint32_t outcome = movifb_dictionary_find(server->dictionary, server->index, server->subindex);
    if (outcome != ACCEPTED) {
        return outcome;
    }
    return command == REQUEST_DOWNLOAD
               ? start_download(server, request)
               : start_upload(server, movifb_dictionary_read(server->dictionary));
}

void movifb_sdo_server_receive(movifb_canopen_sdo_server *server, const uint8_t *request)
{
    unsigned command = request[0] & SDO_COMMAND;
    /* A client that speaks again has given up on a reply that is still unsent. */
    server->owes_reply = false;
    if (command == SDO_ABORT) {
        server->mode = SDO_IDLE;
    } else if (command == REQUEST_UPLOAD_SEGMENT || command == REQUEST_DOWNLOAD_SEGMENT) {
        unsigned mode = command == REQUEST_UPLOAD_SEGMENT ? SDO_UPLOADING : SDO_DOWNLOADING;
        movifb_sdo_conclude(server, on_segment(server, request, mode));
    } else {
        movifb_sdo_conclude(server, on_initiate(server, request));
    }
}

bool movifb_sdo_server_poll(movifb_canopen_sdo_server *server)
{
    if (waits_for_drive(server)) {
        uint32_t outcome = movifb_dictionary_poll(server->dictionary);
        if (server->dictionary->is_waiting) {
            return true;
        }
        movifb_sdo_conclude(server, server->mode == SDO_WAITING_TO_READ
                                        ? start_upload(server, outcome)
                                        : end_download(server, outcome));
    } else if (server->owes_reply) {
        /* The time starts anew, since the client cannot answer what it has not got. */
        movifb_sdo_conclude(server, ACCEPTED);
    } else if (server->mode != SDO_IDLE &&
               movifb_can_timer_runs_out(&server->timeout, server->link)) {
        movifb_sdo_conclude(server, MOVIFB_ABORT_TIMEOUT);
    }
    return false;
}

void movifb_sdo_server_reset(movifb_canopen_sdo_server *server)
{
    uint8_t node_id = server->link->node_id;
    server->request_id = (uint16_t)(MOVIFB_CANOPEN_SDO_REQUEST + node_id);
    server->reply.id = (uint32_t)MOVIFB_CANOPEN_SDO_REPLY + node_id;
    server->reply.length = FRAME_BYTES;
    server->mode = SDO_IDLE;
    server->owes_reply = false;
}
