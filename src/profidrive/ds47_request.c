/* Taking a request in, and handing its response out. */
#include <string.h>

#include "../core/blocks.h"
#include "../core/drive_calls.h"
#include "../core/table.h"
#include "ds47_parts.h"

enum {
    MAX_PARAMETERS = 39
};

movifb_result movifb_ds47_init(movifb_ds47 *executors, size_t count,
                               const movifb_ds47_config *config)
{
    if (config->drive == NULL || (config->vendor_id != 0 && config->vendor_service == NULL)) {
        return MOVIFB_ERR_DRIVE;
    }
    if (config->max_parameters > MAX_PARAMETERS || config->vendor_id >= MOVIFB_DS47_FAILED ||
        config->vendor_id == MOVIFB_DS47_READ || config->vendor_id == MOVIFB_DS47_CHANGE ||
        (config->format != 0 && config->format != MOVIFB_DS47_WORD &&
         config->format != MOVIFB_DS47_DOUBLE_WORD)) {
        return MOVIFB_ERR_SETTING;
    }
    memset(executors, 0, count * sizeof *executors);
    for (size_t i = 0; i < count; i++) {
        executors[i].config = config;
    }
    return movifb_drive_check_params(config->drive);
}

uint8_t movifb_ds47_service(const movifb_ds47_config *config, uint8_t id, uint8_t attribute)
{
    uint8_t service = id == MOVIFB_DS47_READ ? MOVIFB_READ : MOVIFB_WRITE;
    bool is_known = id == config->vendor_id ? config->vendor_service(attribute, &service)
                                            : attribute == MOVIFB_DS47_VALUE;
    return is_known ? service : (uint8_t)BAD_ATTRIBUTE;
}

bool movifb_ds47_has_values(const movifb_ds47_config *config, uint8_t id, uint8_t attribute)
{
    return id == MOVIFB_DS47_CHANGE || is_write(movifb_ds47_service(config, id, attribute));
}

static bool is_good_header(const movifb_ds47_config *config, const movifb_ds47_header *header)
{
    return header->reference != 0 && header->id != 0 &&
           (header->id <= MOVIFB_DS47_CHANGE || header->id == config->vendor_id) &&
           header->count != 0 &&
           header->count <= (config->max_parameters != 0 ? config->max_parameters : MAX_PARAMETERS);
}

/* The state to start in, or DS47_EMPTY if the lengths disagree. */
static uint8_t check_body(const movifb_ds47_config *config, const movifb_ds47_header *header,
                          const uint8_t *body, size_t length)
{
    size_t used = (size_t)header->count * MOVIFB_DS47_ADDRESS_BYTES;
    for (size_t i = 0; i < header->count && used <= length; i++) {
        if (!movifb_ds47_has_values(config, header->id, body[i * MOVIFB_DS47_ADDRESS_BYTES])) {
            continue;
        }
        if (length - used < BLOCK_HEADER_BYTES) {
            return DS47_EMPTY;
        }
        unsigned size = movifb_ds47_value_bytes(body[used]);
        if (size == 0) {
            return DS47_UNREADABLE;
        }
        used += block_bytes(size, body[used + 1]);
    }
    return used == length ? DS47_BETWEEN_PARAMETERS : DS47_EMPTY;
}

movifb_result movifb_ds47_receive(movifb_ds47 *executor, const uint8_t *bytes, size_t length)
{
    movifb_ds47_header header;
    if (executor->state > DS47_DONE) {
        return MOVIFB_ERR_BUSY;
    }
    if (length > MOVIFB_DS47_MAX_BYTES || movifb_ds47_decode_header(&header, bytes, length) == 0 ||
        !is_good_header(executor->config, &header)) {
        return MOVIFB_ERR_MALFORMED;
    }
    const uint8_t *body = bytes + MOVIFB_DS47_HEADER_BYTES;
    length -= MOVIFB_DS47_HEADER_BYTES;
    uint8_t state = check_body(executor->config, &header, body, length);
    if (state == DS47_EMPTY) {
        return MOVIFB_ERR_MALFORMED;
    }
    executor->state = state;
    executor->left = header.count;
    executor->used = MOVIFB_DS47_HEADER_BYTES;
    executor->next_address = (uint8_t)(MOVIFB_DS47_MAX_BYTES - length);
    executor->next_values =
        (uint8_t)(executor->next_address + header.count * MOVIFB_DS47_ADDRESS_BYTES);
    movifb_copy(executor->bytes, bytes, MOVIFB_DS47_HEADER_BYTES);
    movifb_copy(executor->bytes + executor->next_address, body, length);
    return MOVIFB_OK;
}

movifb_result movifb_ds47_collect(movifb_ds47 *executor, uint8_t *bytes, size_t *length)
{
    if (executor->state != DS47_DONE) {
        return executor->state == DS47_EMPTY ? MOVIFB_ERR_WRONG_STATE : MOVIFB_PENDING;
    }
    if (*length < executor->used) {
        return MOVIFB_ERR_MEMORY;
    }
    *length = executor->used;
    movifb_copy(bytes, executor->bytes, executor->used);
    executor->state = DS47_EMPTY;
    return MOVIFB_OK;
}

void movifb_ds47_cancel(movifb_ds47 *executor)
{
    executor->state = DS47_EMPTY;
}
