/* Running a request, one element of one parameter at a time. */
#include "../core/blocks.h"
#include "../core/bytes.h"
#include "../core/drive_calls.h"
#include "../core/table.h"
#include "ds47_check.h"
#include "ds47_describe.h"
#include "ds47_parts.h"

enum {
    ERROR_BYTES = 2
};

static unsigned error_for(const movifb_ds47 *executor, movifb_result result)
{
    switch (result) {
    case MOVIFB_ERR_NO_INDEX:
        return MOVIFB_DS47_NO_PARAMETER;
    case MOVIFB_ERR_NO_SUBINDEX:
        return movifb_ds47_subindex_error(executor);
    case MOVIFB_ERR_READ_ONLY:
        return MOVIFB_DS47_READ_ONLY;
    case MOVIFB_ERR_TOO_LARGE:
    case MOVIFB_ERR_TOO_SMALL:
        return MOVIFB_DS47_OUT_OF_LIMITS;
    case MOVIFB_ERR_INVALID_VALUE:
        return MOVIFB_DS47_NOT_PERMITTED;
    case MOVIFB_ERR_TOO_WIDE:
    case MOVIFB_ERR_TOO_NARROW:
        return MOVIFB_DS47_WRONG_TYPE;
    case MOVIFB_ERR_NEEDS_INHIBIT:
    case MOVIFB_ERR_WRONG_STATE:
        return MOVIFB_DS47_WRONG_STATE;
    default:
        return MOVIFB_DS47_OTHER;
    }
}

static uint8_t request_id(const movifb_ds47 *executor)
{
    return executor->bytes[HEADER_ID] & (MOVIFB_DS47_FAILED - 1);
}

/* Ends the response's block, whose values are in place, and the parameter with it. */
static void end_parameter(movifb_ds47 *executor, unsigned format, unsigned size, unsigned count)
{
    uint8_t *block = executor->bytes + executor->used;
    block[BLOCK_FORMAT] = (uint8_t)format;
    block[BLOCK_COUNT] = (uint8_t)count;
    executor->used = (uint8_t)(executor->used + block_bytes(size, count));
    executor->left--;
    executor->state = DS47_BETWEEN_PARAMETERS;
    if (executor->value_bytes != 0) {
        size_t length = block_bytes(executor->value_bytes, request_block(executor)[BLOCK_COUNT]);
        executor->next_values = (uint8_t)(executor->next_values + length);
    }
}

static void fail(movifb_ds47 *executor, unsigned error, movifb_result result, uint32_t code)
{
    const movifb_ds47_config *config = executor->config;
    if (config->map_error != NULL) {
        error = config->map_error(request_id(executor), (movifb_ds47_error)error, result, code);
    }
    executor->bytes[HEADER_ID] |= MOVIFB_DS47_FAILED;
    put_be16(executor->bytes + executor->used + BLOCK_HEADER_BYTES, (uint16_t)error);
    end_parameter(executor, MOVIFB_DS47_ERROR, ERROR_BYTES, 1);
}

/* A string, or a run of an array's elements, is a single access. */
static unsigned accesses_of(const movifb_ds47 *executor)
{
    return executor->is_whole ? 1 : executor->elements;
}

static void describe_element(const movifb_ds47 *executor, movifb_access *access, unsigned element)
{
    unsigned size = executor->value_bytes;
    const uint8_t *value = request_block(executor) + BLOCK_HEADER_BYTES + (size_t)element * size;
    bool is_string = executor->is_whole && is_string_entry(movifb_ds47_entry(executor));
    *access = access_to(executor->index, is_string ? 0 : (uint8_t)(executor->subindex + element),
                        executor->service);
    if (size == 0) {
        return;
    }
    if (executor->is_whole || size == MAX_VALUE_BYTES) {
        access->data = value;
        access->length = (uint16_t)(size * (executor->is_whole ? executor->elements : 1U));
    } else {
        access->value = get_value(value, size);
    }
    /* A device that knows only double words uses them for parameters of every width. */
    if (executor->config->format != MOVIFB_DS47_DOUBLE_WORD) {
        access->type = size == MAX_VALUE_BYTES ? (uint8_t)MOVIFB_U64 : type_of_bytes(size);
    }
}

/* An array is one parameter, so no element is written unless all would be taken. */
static void try_array(movifb_ds47 *executor)
{
    for (unsigned element = 0; element < executor->elements; element++) {
        movifb_access access;
        describe_element(executor, &access, element);
        movifb_result result = movifb_drive_try_write(executor->config->drive, &access);
        if (result != MOVIFB_OK) {
            fail(executor, error_for(executor, result), result, access.value);
            return;
        }
    }
}

static void start_writing(movifb_ds47 *executor)
{
    unsigned size = executor->value_bytes;
    if (executor->is_whole || size == MAX_VALUE_BYTES) {
        movifb_reorder(executor->bytes + executor->next_values + BLOCK_HEADER_BYTES,
                       (size_t)size * executor->elements, size, false);
    }
    if (accesses_of(executor) > 1) {
        try_array(executor);
    }
}

/* For a read of the description or of texts, which needs no job. */
static unsigned describe(movifb_ds47 *executor, const movifb_ds47_address *address)
{
    uint8_t *block = executor->bytes + executor->used;
    size_t room = (size_t)executor->next_address - executor->used;
    const movifb_param *entry = movifb_ds47_entry(executor);
    unsigned error = address->attribute == MOVIFB_DS47_TEXT
                         ? movifb_ds47_name_values(entry, address, block, room)
                         : movifb_ds47_describe(executor->config, entry, address, block, room);
    if (error == NO_ERROR) {
        end_parameter(executor, block[BLOCK_FORMAT], movifb_ds47_value_bytes(block[BLOCK_FORMAT]),
                      block[BLOCK_COUNT]);
    }
    return error;
}

static void take_address(movifb_ds47 *executor, const movifb_ds47_address *address)
{
    uint8_t id = request_id(executor);
    executor->element = executor->value_bytes = 0;
    executor->elements = address->elements != 0 ? address->elements : 1;
    executor->index = address->number;
    executor->subindex = (uint8_t)address->subindex;
    executor->service = movifb_ds47_service(executor->config, id, address->attribute);
    if (executor->next_values != UNREADABLE && has_values(id, executor->service)) {
        executor->value_bytes =
            (uint8_t)movifb_ds47_value_bytes(request_block(executor)[BLOCK_FORMAT]);
    }
    const movifb_param *entry = movifb_ds47_entry(executor);
    executor->is_whole =
        is_string_entry(entry) || (entry != NULL && is_array(entry) && executor->value_bytes != 0);
    if (address->elements != 0 || address->subindex != 0) {
        return;
    }
    if (is_string_entry(entry)) {
        executor->elements =
            (uint8_t)(executor->value_bytes != 0 ? request_block(executor)[BLOCK_COUNT]
                                                 : movifb_param_value_bytes(entry));
    } else if (is_octet_string(entry) && executor->value_bytes == 0) {
        executor->elements = entry->details->count;
    }
}

static void start_parameter(movifb_ds47 *executor)
{
    movifb_ds47_address address;
    movifb_ds47_decode_address(&address, executor->bytes + executor->next_address,
                               MOVIFB_DS47_ADDRESS_BYTES);
    executor->next_address = (uint8_t)(executor->next_address + MOVIFB_DS47_ADDRESS_BYTES);
    executor->state = DS47_BETWEEN_ELEMENTS;
    take_address(executor, &address);
    unsigned error = movifb_ds47_check(executor, &address);
    bool asks_for_more = error == MOVIFB_DS47_NO_DESCRIPTION || error == MOVIFB_DS47_NO_TEXT;
    if (asks_for_more && request_id(executor) == MOVIFB_DS47_READ &&
        movifb_ds47_entry(executor) != NULL) {
        error = describe(executor, &address);
    } else if (error == NO_ERROR && executor->service == NO_SERVICE) {
        end_parameter(executor, MOVIFB_DS47_NO_VALUE, 0, 0);
    } else if (error == NO_ERROR && executor->value_bytes != 0) {
        start_writing(executor);
    }
    if (error != NO_ERROR) {
        fail(executor, error, error == MOVIFB_DS47_NO_PARAMETER ? MOVIFB_ERR_NO_INDEX : MOVIFB_OK,
             0);
    }
}

static void start_element(movifb_ds47 *executor, uint32_t now_us)
{
    movifb_access access;
    describe_element(executor, &access, executor->element);
    executor->state = DS47_WAITING;
    movifb_job_start(&executor->job, executor->config->drive, &access, now_us);
}

/* Puts the characters that were asked for. Those past the string's end are zeros. */
static void put_characters(const movifb_ds47 *executor, uint8_t *bytes)
{
    const uint8_t *chars = executor->job.data;
    for (unsigned i = 0, at = executor->subindex; i < executor->elements; i++, at++) {
        bytes[i] = at < executor->job.length ? chars[at] : 0;
    }
}

static void put_element(const movifb_ds47 *executor, uint8_t *bytes, unsigned size)
{
    if (executor->job.type == MOVIFB_STRING) {
        put_characters(executor, bytes);
    } else if (size == MAX_VALUE_BYTES) {
        movifb_copy(bytes, executor->job.data, size);
        movifb_reorder(bytes, size, size, false);
    } else {
        put_value(bytes, size, executor->job.value);
    }
}

/* Adds the value that was read to the response's block. */
static void append_value(movifb_ds47 *executor, unsigned element)
{
    uint8_t *block = executor->bytes + executor->used;
    uint8_t type = executor->job.type;
    uint8_t format =
        executor->config->format != 0 ? executor->config->format : format_of_type(type);
    if (is_octet_string(movifb_ds47_entry(executor))) {
        format = FORMAT_OCTETS;
    }
    unsigned size = movifb_ds47_value_bytes(format);
    bool is_unfit = (element != 0 && format != block[BLOCK_FORMAT]) ||
                    (type != MOVIFB_NUMBER && movifb_type_bytes(type) > size) ||
                    (type == MOVIFB_STRING) != executor->is_whole;
    if (is_unfit || !has_room(executor, size)) {
        fail(executor, is_unfit ? MOVIFB_DS47_WRONG_TYPE : MOVIFB_DS47_TOO_LONG, MOVIFB_OK, 0);
        return;
    }
    block[block_bytes(size, executor->elements) - 1] = 0;
    block[BLOCK_FORMAT] = format;
    put_element(executor, block + BLOCK_HEADER_BYTES + (size_t)element * size, size);
    if (executor->element == accesses_of(executor)) {
        end_parameter(executor, format, size, executor->elements);
    }
}

static void finish_element(movifb_ds47 *executor)
{
    unsigned element = executor->element++;
    executor->state = DS47_BETWEEN_ELEMENTS;
    if (executor->value_bytes == 0) {
        append_value(executor, element);
    } else if (executor->element == accesses_of(executor)) {
        end_parameter(executor, MOVIFB_DS47_NO_VALUE, 0, 0);
    }
}

static void finish_request(movifb_ds47 *executor)
{
    /* Only when every block is an empty one does the response take so little. */
    if (executor->used ==
        MOVIFB_DS47_HEADER_BYTES + executor->bytes[HEADER_COUNT] * BLOCK_HEADER_BYTES) {
        executor->used = MOVIFB_DS47_HEADER_BYTES;
    }
    executor->state = DS47_DONE;
}

void movifb_ds47_poll(movifb_ds47 *executor, uint32_t now_us, uint32_t *idle_us)
{
    while (executor->state > DS47_DONE) {
        if (executor->left == 0) {
            finish_request(executor);
        } else if (executor->state == DS47_BETWEEN_PARAMETERS) {
            start_parameter(executor);
        } else if (executor->state == DS47_BETWEEN_ELEMENTS) {
            start_element(executor, now_us);
        } else {
            movifb_result result = movifb_job_poll(&executor->job, now_us, idle_us);
            if (result == MOVIFB_PENDING) {
                return;
            }
            if (result == MOVIFB_OK) {
                finish_element(executor);
            } else {
                fail(executor, error_for(executor, result), result, executor->job.value);
            }
        }
    }
}
