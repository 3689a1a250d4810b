/* Running a request, one element of one parameter at a time. */
#include "../core/bytes.h"
#include "../core/drive_calls.h"
#include "../core/table.h"
#include "ds47_parts.h"

enum {
    MAX_ELEMENTS = 234,
    NO_ERROR = 0xFF,
    ERROR_BYTES = 2,
    LAST_INTEGER_TYPE = MOVIFB_U32
};

static unsigned error_for(movifb_result result)
{
    switch (result) {
    case MOVIFB_ERR_NO_INDEX:
        return MOVIFB_DS47_NO_PARAMETER;
    case MOVIFB_ERR_NO_SUBINDEX:
        return MOVIFB_DS47_BAD_SUBINDEX;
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

/* The value block of the request, for a parameter whose value_bytes are not 0. */
static const uint8_t *request_block(const movifb_ds47 *executor)
{
    return executor->bytes + executor->next_values;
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

static unsigned check_address(const movifb_ds47 *executor, const uint8_t *address)
{
    unsigned most_elements =
        executor->config->max_elements != 0 ? executor->config->max_elements : MAX_ELEMENTS;
    if (executor->bytes[HEADER_AXIS] != 0) {
        return MOVIFB_DS47_NO_AXIS;
    }
    if (executor->next_values == UNREADABLE) {
        return MOVIFB_DS47_BAD_FORMAT;
    }
    if (executor->service == BAD_ATTRIBUTE) {
        if (address[ADDRESS_ATTRIBUTE] == MOVIFB_DS47_DESCRIPTION) {
            return MOVIFB_DS47_NO_DESCRIPTION;
        }
        return address[ADDRESS_ATTRIBUTE] == MOVIFB_DS47_TEXT ? MOVIFB_DS47_NO_TEXT
                                                              : MOVIFB_DS47_BAD_ADDRESS;
    }
    if (executor->elements > most_elements) {
        return most_elements == 1 ? MOVIFB_DS47_NOT_AN_ARRAY : MOVIFB_DS47_BAD_ADDRESS;
    }
    return get_be16(address + ADDRESS_SUBINDEX) > UINT8_MAX + 1U - executor->elements
               ? MOVIFB_DS47_BAD_SUBINDEX
               : NO_ERROR;
}

static bool holds_integers(unsigned format)
{
    return format > LAST_INTEGER_TYPE ? format >= MOVIFB_DS47_BYTE && format != MOVIFB_DS47_ERROR
                                      : format >= MOVIFB_I8;
}

static bool has_room(const movifb_ds47 *executor, unsigned size)
{
    return executor->used + block_bytes(size, executor->elements) <= executor->next_address;
}

static unsigned check_values(const movifb_ds47 *executor)
{
    uint8_t only_format = executor->config->format;
    const uint8_t *block = request_block(executor);
    if (executor->value_bytes == 0) {
        /* The length of a read is known in advance only where all values have one format. */
        return has_room(executor, movifb_ds47_value_bytes(only_format)) ? NO_ERROR
                                                                        : MOVIFB_DS47_TOO_LONG;
    }
    if (only_format != 0 ? block[BLOCK_FORMAT] != only_format
                         : !holds_integers(block[BLOCK_FORMAT])) {
        return MOVIFB_DS47_WRONG_TYPE;
    }
    return block[BLOCK_COUNT] != executor->elements ? MOVIFB_DS47_COUNT_MISMATCH : NO_ERROR;
}

static void describe_element(const movifb_ds47 *executor, movifb_access *access, unsigned element)
{
    unsigned size = executor->value_bytes;
    *access = (movifb_access){
        .index = executor->index,
        .subindex = (uint8_t)(executor->subindex + element),
        .service = executor->service,
    };
    if (size != 0) {
        access->value =
            get_value(request_block(executor) + BLOCK_HEADER_BYTES + (size_t)element * size, size);
        /* A device that knows only double words uses them for parameters of every width. */
        if (executor->config->format != MOVIFB_DS47_DOUBLE_WORD) {
            access->type = type_of_bytes(size);
        }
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
            fail(executor, error_for(result), result, access.value);
            return;
        }
    }
}

static void start_parameter(movifb_ds47 *executor)
{
    const uint8_t *address = executor->bytes + executor->next_address;
    uint8_t id = request_id(executor);
    executor->next_address = (uint8_t)(executor->next_address + MOVIFB_DS47_ADDRESS_BYTES);
    executor->state = DS47_BETWEEN_ELEMENTS;
    executor->element = executor->value_bytes = 0;
    executor->elements = address[ADDRESS_ELEMENTS] != 0 ? address[ADDRESS_ELEMENTS] : 1;
    executor->index = get_be16(address + ADDRESS_NUMBER);
    executor->subindex = address[ADDRESS_SUBINDEX + 1];
    executor->service = movifb_ds47_service(executor->config, id, address[ADDRESS_ATTRIBUTE]);
    if (executor->next_values != UNREADABLE && has_values(id, executor->service)) {
        executor->value_bytes =
            (uint8_t)movifb_ds47_value_bytes(request_block(executor)[BLOCK_FORMAT]);
    }
    unsigned error = check_address(executor, address);
    if (error == NO_ERROR) {
        error = check_values(executor);
    }
    if (error != NO_ERROR) {
        fail(executor, error, MOVIFB_OK, 0);
    } else if (executor->service == NO_SERVICE) {
        end_parameter(executor, MOVIFB_DS47_NO_VALUE, 0, 0);
    } else if (executor->value_bytes != 0 && executor->elements > 1) {
        try_array(executor);
    }
}

static void start_element(movifb_ds47 *executor, uint32_t now_us)
{
    movifb_access access;
    describe_element(executor, &access, executor->element);
    executor->state = DS47_WAITING;
    movifb_job_start(&executor->job, executor->config->drive, &access, now_us);
}

/* Adds the value that was read to the response's block. */
static void append_value(movifb_ds47 *executor, unsigned element)
{
    uint8_t *block = executor->bytes + executor->used;
    uint8_t format = executor->config->format != 0 ? executor->config->format : executor->job.type;
    format = format != MOVIFB_NUMBER ? format : (uint8_t)MOVIFB_DS47_DOUBLE_WORD;
    unsigned size = movifb_ds47_value_bytes(format);
    bool is_unfit = (element != 0 && format != block[BLOCK_FORMAT]) ||
                    movifb_ds47_value_bytes(executor->job.type) > size;
    if (is_unfit || !has_room(executor, size)) {
        fail(executor, is_unfit ? MOVIFB_DS47_WRONG_TYPE : MOVIFB_DS47_TOO_LONG, MOVIFB_OK, 0);
        return;
    }
    block[block_bytes(size, executor->elements) - 1] = 0;
    block[BLOCK_FORMAT] = format;
    put_value(block + BLOCK_HEADER_BYTES + (size_t)element * size, size, executor->job.value);
    if (executor->element == executor->elements) {
        end_parameter(executor, format, size, executor->elements);
    }
}

static void finish_element(movifb_ds47 *executor)
{
    unsigned element = executor->element++;
    executor->state = DS47_BETWEEN_ELEMENTS;
    if (executor->value_bytes == 0) {
        append_value(executor, element);
    } else if (executor->element == executor->elements) {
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
                fail(executor, error_for(result), result, executor->job.value);
            }
        }
    }
}
