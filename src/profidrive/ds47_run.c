/* Running a request, one element of one parameter at a time. */
#include "../core/drive_calls.h"
#include "../core/table.h"
#include "ds47_parts.h"

enum {
    MAX_ELEMENTS = 234,
    NO_ERROR = 0xFF,
    LAST_INTEGER_TYPE = MOVIFB_U32
};

static uint8_t error_for(movifb_result result)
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

static uint8_t service_of(const movifb_ds47 *executor)
{
    return movifb_ds47_service(executor->config, request_id(executor), executor->address.attribute);
}

static unsigned element_count(const movifb_ds47 *executor)
{
    return executor->address.elements != 0 ? executor->address.elements : 1;
}

/* Returns its length, or 0 if this parameter has none. */
static size_t find_values(const movifb_ds47 *executor, movifb_ds47_values *values)
{
    *values = (movifb_ds47_values){0};
    if (!movifb_ds47_has_values(executor->config, request_id(executor),
                                executor->address.attribute)) {
        return 0;
    }
    return movifb_ds47_decode_values(values, executor->bytes + executor->next_values,
                                     (size_t)MOVIFB_DS47_MAX_BYTES - executor->next_values);
}

static void end_parameter(movifb_ds47 *executor, size_t block_length)
{
    movifb_ds47_values values;
    executor->used = (uint8_t)(executor->used + block_length);
    executor->left--;
    if (executor->state != DS47_UNREADABLE) {
        executor->next_values = (uint8_t)(executor->next_values + find_values(executor, &values));
        executor->state = DS47_BETWEEN_PARAMETERS;
    }
}

static void succeed_without_value(movifb_ds47 *executor)
{
    end_parameter(executor, movifb_ds47_encode_values(executor->bytes + executor->used,
                                                      MOVIFB_DS47_NO_VALUE, NULL, 0));
}

static void fail(movifb_ds47 *executor, uint8_t error, movifb_result result, uint32_t code)
{
    const movifb_ds47_config *config = executor->config;
    uint32_t number =
        config->map_error != NULL
            ? config->map_error(request_id(executor), (movifb_ds47_error)error, result, code)
            : error;
    executor->bytes[HEADER_ID] |= MOVIFB_DS47_FAILED;
    end_parameter(executor, movifb_ds47_encode_values(executor->bytes + executor->used,
                                                      MOVIFB_DS47_ERROR, &number, 1));
}

static uint8_t check_address(const movifb_ds47 *executor)
{
    const movifb_ds47_address *address = &executor->address;
    uint8_t most_elements = executor->config->max_elements != 0 ? executor->config->max_elements
                                                                : (uint8_t)MAX_ELEMENTS;
    if (executor->bytes[HEADER_AXIS] != 0) {
        return MOVIFB_DS47_NO_AXIS;
    }
    if (executor->state == DS47_UNREADABLE) {
        return MOVIFB_DS47_BAD_FORMAT;
    }
    if (service_of(executor) == BAD_ATTRIBUTE) {
        if (address->attribute == MOVIFB_DS47_DESCRIPTION) {
            return MOVIFB_DS47_NO_DESCRIPTION;
        }
        return address->attribute == MOVIFB_DS47_TEXT ? MOVIFB_DS47_NO_TEXT
                                                      : MOVIFB_DS47_BAD_ADDRESS;
    }
    if (address->elements > most_elements) {
        return most_elements == 1 ? MOVIFB_DS47_NOT_AN_ARRAY : MOVIFB_DS47_BAD_ADDRESS;
    }
    return address->subindex > UINT8_MAX + 1 - element_count(executor) ? MOVIFB_DS47_BAD_SUBINDEX
                                                                       : NO_ERROR;
}

static bool holds_integers(uint8_t format)
{
    return format > LAST_INTEGER_TYPE ? format >= MOVIFB_DS47_BYTE && format != MOVIFB_DS47_ERROR
                                      : format >= MOVIFB_I8;
}

static uint8_t check_values(const movifb_ds47 *executor)
{
    uint8_t only_format = executor->config->format;
    movifb_ds47_values values;
    if (find_values(executor, &values) == 0) {
        /* The length of a read is known in advance only where all values have one format. */
        size_t length = block_bytes(movifb_ds47_value_bytes(only_format), element_count(executor));
        return executor->used + length > executor->next_address ? MOVIFB_DS47_TOO_LONG : NO_ERROR;
    }
    if (only_format != 0 ? values.format != only_format : !holds_integers(values.format)) {
        return MOVIFB_DS47_WRONG_TYPE;
    }
    return values.count != element_count(executor) ? MOVIFB_DS47_COUNT_MISMATCH : NO_ERROR;
}

static void describe_element(const movifb_ds47 *executor, movifb_access *access, uint8_t element)
{
    movifb_ds47_values values;
    *access = (movifb_access){
        .index = executor->address.number,
        .subindex = (uint8_t)(executor->address.subindex + element),
        .service = service_of(executor),
    };
    if (find_values(executor, &values) != 0) {
        access->value = movifb_ds47_value_at(&values, element);
        /* A device that knows only double words uses them for parameters of every width. */
        if (executor->config->format != MOVIFB_DS47_DOUBLE_WORD) {
            access->type = type_of_bytes(movifb_ds47_value_bytes(values.format));
        }
    }
}

/* An array is one parameter, so no element is written unless all would be taken. */
static bool refuses_array(movifb_ds47 *executor)
{
    uint8_t count = is_write(service_of(executor)) && executor->address.elements > 1
                        ? executor->address.elements
                        : 0;
    for (uint8_t element = 0; element < count; element++) {
        movifb_access access;
        describe_element(executor, &access, element);
        movifb_result result = movifb_drive_try_write(executor->config->drive, &access);
        if (result != MOVIFB_OK) {
            fail(executor, error_for(result), result, access.value);
            return true;
        }
    }
    return false;
}

static void start_element(movifb_ds47 *executor, uint32_t now_us)
{
    movifb_access access;
    describe_element(executor, &access, executor->element);
    executor->state = DS47_WAITING;
    movifb_job_start(&executor->job, executor->config->drive, &access, now_us);
}

static void start_parameter(movifb_ds47 *executor, uint32_t now_us)
{
    movifb_ds47_decode_address(&executor->address, executor->bytes + executor->next_address,
                               MOVIFB_DS47_ADDRESS_BYTES);
    executor->next_address = (uint8_t)(executor->next_address + MOVIFB_DS47_ADDRESS_BYTES);
    executor->element = 0;
    uint8_t error = check_address(executor);
    if (error == NO_ERROR) {
        error = check_values(executor);
    }
    if (error != NO_ERROR) {
        fail(executor, error, MOVIFB_OK, 0);
    } else if (service_of(executor) == NO_SERVICE) {
        succeed_without_value(executor);
    } else if (!refuses_array(executor)) {
        start_element(executor, now_us);
    }
}

/* Adds the value that was read to the block. Returns the block's length, or 0 after a failure. */
static size_t append_value(movifb_ds47 *executor)
{
    uint8_t *block = executor->bytes + executor->used;
    uint8_t format = executor->config->format != 0 ? executor->config->format : executor->job.type;
    format = format != MOVIFB_NUMBER ? format : (uint8_t)MOVIFB_DS47_DOUBLE_WORD;
    unsigned size = movifb_ds47_value_bytes(format);
    size_t length = block_bytes(size, element_count(executor));
    bool is_unfit = (executor->element != 0 && format != block[0]) ||
                    movifb_ds47_value_bytes(executor->job.type) > size;
    if (is_unfit || executor->used + length > executor->next_address) {
        fail(executor, is_unfit ? MOVIFB_DS47_WRONG_TYPE : MOVIFB_DS47_TOO_LONG, MOVIFB_OK, 0);
        return 0;
    }
    block[length - 1] = 0;
    block[0] = format;
    block[1] = (uint8_t)element_count(executor);
    movifb_ds47_put_value(block + BLOCK_HEADER_BYTES + executor->element * size, size,
                          executor->job.value);
    return length;
}

static void finish_element(movifb_ds47 *executor, uint32_t now_us)
{
    bool writes = is_write(service_of(executor));
    size_t length = writes ? 0 : append_value(executor);
    if (!writes && length == 0) {
        return;
    }
    if (++executor->element < element_count(executor)) {
        start_element(executor, now_us);
    } else if (writes) {
        succeed_without_value(executor);
    } else {
        end_parameter(executor, length);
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
        } else if (executor->state != DS47_WAITING) {
            start_parameter(executor, now_us);
        } else {
            movifb_result result = movifb_job_poll(&executor->job, now_us, idle_us);
            if (result == MOVIFB_PENDING) {
                return;
            }
            if (result == MOVIFB_OK) {
                finish_element(executor, now_us);
            } else {
                fail(executor, error_for(result), result, executor->job.value);
            }
        }
    }
}
