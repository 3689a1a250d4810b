#include "streams.h"

#include "../core/blocks.h"
#include "dictionary.h"
#include "objects.h"
#include "sdo_server.h"
#include "wire.h"

/* --- An object of the dictionary as a stream. `user` is the transfer. */

static uint32_t outcome_or_wait(const movifb_canopen_dictionary *dictionary, uint32_t outcome)
{
    return dictionary->is_waiting ? MOVIFB_CANOPEN_WAIT : outcome;
}

static uint32_t begin_object(void *user, bool is_write, uint32_t *size)
{
    const movifb_canopen_transfer *transfer = user;
    movifb_canopen_sdo_server *server = server_of(transfer);
    movifb_canopen_dictionary *dictionary = server->dictionary;
    movifb_canopen_object *object = &dictionary->object;
    if (is_write) {
        server->has_size = *size != MOVIFB_CANOPEN_UNKNOWN_SIZE;
        server->done_bytes = 0;
        return movifb_sdo_start_gathering(server, *size);
    }
    uint32_t outcome =
        outcome_or_wait(dictionary, transfer->is_waiting ? movifb_dictionary_poll(dictionary)
                                                         : movifb_dictionary_read(dictionary));
    if (outcome == ACCEPTED && object->bytes == NULL) {
        store_le32(dictionary->number, object->value);
        object->bytes = dictionary->number;
        outcome = object->size - 1U < EXPEDITED_BYTES ? ACCEPTED : MOVIFB_ABORT_HARDWARE;
    }
    *size = object->size;
    return outcome;
}

static uint32_t write_object(void *user, uint32_t offset, const uint8_t *bytes, size_t count)
{
    (void)offset;
    return movifb_sdo_gather(server_of(user), bytes, count);
}

static uint32_t read_object(void *user, uint32_t offset, uint8_t *bytes, size_t count)
{
    movifb_copy(bytes, server_of(user)->dictionary->object.bytes + offset, count);
    return ACCEPTED;
}

static uint32_t end_object(void *user, bool is_complete)
{
    const movifb_canopen_transfer *transfer = user;
    movifb_canopen_sdo_server *server = server_of(transfer);
    if (!is_complete || !transfer->is_write) {
        return ACCEPTED;
    }
    return outcome_or_wait(server->dictionary, transfer->is_waiting
                                                   ? movifb_dictionary_poll(server->dictionary)
                                                   : movifb_sdo_write_gathered(server));
}

static const movifb_canopen_domain any_object = {
    .begin = begin_object, .write = write_object, .read = read_object, .end = end_object};

/* --- DOMAINs */

const movifb_canopen_domain *movifb_domain_find(const movifb_canopen_transfer_config *config,
                                                uint16_t index, uint8_t subindex)
{
    for (size_t i = 0; i < config->domain_count; i++) {
        if (config->domains[i].index == index && config->domains[i].subindex == subindex) {
            return &config->domains[i];
        }
    }
    return NULL;
}

uint32_t movifb_domain_describe(const movifb_canopen_transfer_config *config,
                                movifb_canopen_object *object)
{
    const movifb_canopen_domain *domain =
        movifb_domain_find(config, object->index, object->subindex);
    if (domain != NULL) {
        object->type = TYPE_DOMAIN;
        object->name = domain->name;
        return movifb_object_is_entry(object, 0, 1,
                                      MOVIFB_OBJECT_LIVE |
                                          (domain->write != NULL ? READ_WRITE : 0U) |
                                          (domain->read == NULL ? OBJECT_WRITE_ONLY : 0U));
    }
    int highest = -1;
    for (size_t i = 0; i < config->domain_count; i++) {
        if (config->domains[i].index == object->index && config->domains[i].subindex > highest) {
            highest = config->domains[i].subindex;
        }
    }
    if (highest < 0) {
        return MOVIFB_CANOPEN_PASS;
    }
    return movifb_object_is_variable(object, (uint32_t)highest, 1, READ_ONLY);
}

/* --- Either */

uint32_t movifb_stream_find(movifb_canopen_transfer *transfer)
{
    const movifb_canopen_sdo_server *server = server_of(transfer);
    const movifb_canopen_domain *domain =
        movifb_domain_find(transfer->config, server->index, server->subindex);
    uint32_t outcome = movifb_dictionary_find(server->dictionary, server->index, server->subindex);
    if (outcome != ACCEPTED) {
        return outcome;
    }
    if (domain != NULL && (transfer->is_write ? domain->write == NULL : domain->read == NULL)) {
        return transfer->is_write ? MOVIFB_ABORT_READ_ONLY : MOVIFB_ABORT_WRITE_ONLY;
    }
    transfer->stream = domain != NULL ? domain : &any_object;
    transfer->user = domain != NULL ? domain->user : transfer;
    return ACCEPTED;
}

uint32_t movifb_stream_begin(movifb_canopen_transfer *transfer)
{
    uint32_t size = transfer->size;
    uint32_t outcome = transfer->stream->begin(transfer->user, transfer->is_write, &size);
    transfer->has_begun = outcome == ACCEPTED;
    if (!transfer->is_write) {
        transfer->size = size;
    }
    if (outcome != ACCEPTED && outcome != MOVIFB_CANOPEN_WAIT) {
        transfer->stream = NULL;
    }
    return outcome;
}

uint32_t movifb_stream_end(movifb_canopen_transfer *transfer, bool is_complete)
{
    const movifb_canopen_domain *stream = transfer->stream;
    uint32_t outcome = stream != NULL ? stream->end(transfer->user, is_complete) : ACCEPTED;
    if (!is_complete || !transfer->is_write) {
        outcome = ACCEPTED;
    }
    if (outcome != MOVIFB_CANOPEN_WAIT) {
        transfer->stream = NULL;
        transfer->is_waiting = false;
    }
    transfer->step = AWAITS_NOTHING;
    return outcome;
}

void movifb_stream_set_reply(const movifb_canopen_transfer *transfer, unsigned first,
                             unsigned number)
{
    uint8_t *bytes = server_of(transfer)->reply.data;
    store_le32(bytes, first | (uint32_t)number << 8);
    store_le32(bytes + SDO_HEADER_BYTES, 0);
}

uint32_t movifb_stream_toggle(const movifb_canopen_transfer *transfer, uint8_t first)
{
    movifb_canopen_sdo_server *server = server_of(transfer);
    if ((first & SDO_TOGGLE) != server->toggle) {
        return MOVIFB_ABORT_TOGGLE;
    }
    movifb_stream_set_reply(transfer, server->toggle, 0);
    server->toggle ^= SDO_TOGGLE;
    return ACCEPTED;
}
