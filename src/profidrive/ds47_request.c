/* Taking a request in, and handing its response out. */
#include <string.h>

#include "../core/blocks.h"
#include "../core/drive_calls.h"
#include "../core/table.h"
#include "ds47_parts.h"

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

static bool is_good_header(const movifb_ds47_config *config, const uint8_t *header)
{
    unsigned id = header[HEADER_ID];
    unsigned count = header[HEADER_COUNT];
    return header[HEADER_REFERENCE] != 0 && id != 0 &&
           (id <= MOVIFB_DS47_CHANGE || id == config->vendor_id) && count != 0 &&
           count <= (config->max_parameters != 0 ? config->max_parameters : MAX_PARAMETERS);
}

typedef enum body_kind {
    BODY_SOUND,
    BODY_UNREADABLE,
    BODY_OF_WRONG_LENGTH
} body_kind;

/* The addresses end at `values`. */
static body_kind check_body(const movifb_ds47_config *config, const uint8_t *bytes, size_t values,
                            size_t length)
{
    uint8_t id = bytes[HEADER_ID];
    size_t used = values;
    for (size_t at = MOVIFB_DS47_HEADER_BYTES; at != values && used <= length;
         at += MOVIFB_DS47_ADDRESS_BYTES) {
        if (!has_values(id, movifb_ds47_service(config, id, bytes[at + ADDRESS_ATTRIBUTE]))) {
            continue;
        }
        if (length - used < BLOCK_HEADER_BYTES) {
            return BODY_OF_WRONG_LENGTH;
        }
        unsigned size = movifb_ds47_value_bytes(bytes[used + BLOCK_FORMAT]);
        if (size == 0) {
            return BODY_UNREADABLE;
        }
        used += block_bytes(size, bytes[used + BLOCK_COUNT]);
    }
    return used == length ? BODY_SOUND : BODY_OF_WRONG_LENGTH;
}

movifb_result movifb_ds47_receive(movifb_ds47 *executor, const uint8_t *bytes, size_t length)
{
    if (executor->state > DS47_DONE) {
        return MOVIFB_ERR_BUSY;
    }
    if (length < MOVIFB_DS47_HEADER_BYTES || length > MOVIFB_DS47_MAX_BYTES ||
        !is_good_header(executor->config, bytes)) {
        return MOVIFB_ERR_MALFORMED;
    }
    size_t values =
        MOVIFB_DS47_HEADER_BYTES + (size_t)bytes[HEADER_COUNT] * MOVIFB_DS47_ADDRESS_BYTES;
    body_kind body = check_body(executor->config, bytes, values, length);
    if (body == BODY_OF_WRONG_LENGTH) {
        return MOVIFB_ERR_MALFORMED;
    }
    size_t start = MOVIFB_DS47_MAX_BYTES - length;
    executor->state = DS47_BETWEEN_PARAMETERS;
    executor->left = bytes[HEADER_COUNT];
    executor->used = MOVIFB_DS47_HEADER_BYTES;
    executor->next_address = (uint8_t)(start + MOVIFB_DS47_HEADER_BYTES);
    executor->next_values = (uint8_t)(body == BODY_SOUND ? start + values : UNREADABLE);
    movifb_copy(executor->bytes + start, bytes, length);
    movifb_copy(executor->bytes, bytes, MOVIFB_DS47_HEADER_BYTES);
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
