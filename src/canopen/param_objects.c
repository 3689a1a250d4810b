#include "param_objects.h"

#include "../core/blocks.h"
#include "../core/drive_calls.h"
#include "../core/table.h"
#include "image.h"
#include "link.h"
#include "objects.h"
#include "wire.h"

static uint32_t abort_code_of(const movifb_canopen_node_config *config, movifb_result result,
                              uint32_t vendor_code)
{
    static const uint32_t codes[MOVIFB_ERR_INTERNAL] = {
        [MOVIFB_ERR_NO_INDEX] = MOVIFB_ABORT_NO_OBJECT,
        [MOVIFB_ERR_NO_SUBINDEX] = MOVIFB_ABORT_NO_SUBINDEX,
        [MOVIFB_ERR_READ_ONLY] = MOVIFB_ABORT_READ_ONLY,
        [MOVIFB_ERR_WRITE_ONLY] = MOVIFB_ABORT_WRITE_ONLY,
        [MOVIFB_ERR_TOO_LARGE] = MOVIFB_ABORT_TOO_HIGH,
        [MOVIFB_ERR_TOO_SMALL] = MOVIFB_ABORT_TOO_LOW,
        [MOVIFB_ERR_INVALID_VALUE] = MOVIFB_ABORT_INVALID_VALUE,
        [MOVIFB_ERR_TOO_WIDE] = MOVIFB_ABORT_TOO_LONG,
        [MOVIFB_ERR_TOO_NARROW] = MOVIFB_ABORT_TOO_SHORT,
        [MOVIFB_ERR_LOCKED] = MOVIFB_ABORT_WRONG_STATE,
        [MOVIFB_ERR_PROTECTED] = MOVIFB_ABORT_UNSUPPORTED,
        [MOVIFB_ERR_NEEDS_INHIBIT] = MOVIFB_ABORT_WRONG_STATE,
        [MOVIFB_ERR_WRONG_STATE] = MOVIFB_ABORT_WRONG_STATE,
        [MOVIFB_ERR_NOT_STORED] = MOVIFB_ABORT_NOT_STORED,
        [MOVIFB_ERR_UNSUPPORTED] = MOVIFB_ABORT_UNSUPPORTED,
        [MOVIFB_ERR_BUSY] = MOVIFB_ABORT_WRONG_STATE,
        [MOVIFB_ERR_TIMEOUT] = MOVIFB_ABORT_TIMEOUT,
    };
    uint32_t code = 0;
    if (config->abort_code != NULL) {
        code = config->abort_code(result, vendor_code);
    } else if (result < MOVIFB_ERR_INTERNAL) {
        code = codes[result];
    }
    return code != 0 ? code : MOVIFB_ABORT_HARDWARE;
}

static const movifb_param *param_of(const movifb_canopen_dictionary *dictionary)
{
    return movifb_can_image_param(&dictionary->node->image, dictionary->index,
                                  dictionary->subindex);
}

uint8_t movifb_param_highest_subindex(const movifb_params *params, uint16_t index)
{
    const movifb_param *first = movifb_params_first(params, index);
    return first != NULL && is_array(first) ? first->details->count
                                            : movifb_params_highest_subindex(params, index);
}

const movifb_param *movifb_param_objects_too_long(const movifb_canopen_node_config *config)
{
    const movifb_params *params = config->drive->params;
    for (size_t i = 0; has_types(params) && i < params->count; i++) {
        unsigned bytes = movifb_param_value_bytes(&params->entries[i]);
        if ((params->entries[i].flags & MOVIFB_WRITABLE) && bytes > MAX_VALUE_BYTES &&
            bytes > config->download_bytes) {
            return &params->entries[i];
        }
    }
    return NULL;
}

/* An array in the drive's own store has no length that is known here. */
static movifb_result make_up_subindex_0(movifb_canopen_dictionary *dictionary)
{
    const movifb_canopen_image *image = &dictionary->node->image;
    dictionary->job.type = MOVIFB_U8;
    dictionary->job.value = movifb_param_highest_subindex(image->drive->params,
                                                          param_index_of(image, dictionary->index));
    if (dictionary->subindex != 0 || dictionary->job.value == 0) {
        return MOVIFB_ERR_NO_SUBINDEX;
    }
    return dictionary->is_reading ? MOVIFB_OK : MOVIFB_ERR_READ_ONLY;
}

/* A copy, so that a write on another bus cannot get between two segments. */
static void keep_wide_value(movifb_canopen_dictionary *dictionary)
{
    const movifb_job *job = &dictionary->job;
    uint8_t *room = param_object_room(dictionary, job->length);
    if (room != NULL) {
        movifb_copy(room, job->data, job->length);
        movifb_reorder(room, job->length, movifb_type_bytes(job->type), true);
    }
    dictionary->object.bytes = room != NULL ? room : job->data;
    dictionary->object.size = job->length;
}

static uint32_t finish(movifb_canopen_dictionary *dictionary, movifb_result result)
{
    const movifb_canopen_node_config *config = dictionary->node->config;
    const movifb_job *job = &dictionary->job;
    if (result == MOVIFB_ERR_NO_SUBINDEX) {
        result = make_up_subindex_0(dictionary);
    }
    if (result != MOVIFB_OK) {
        dictionary->is_waiting = result == MOVIFB_PENDING;
        return dictionary->is_waiting ? ACCEPTED : abort_code_of(config, result, job->value);
    }
    dictionary->is_waiting = false;
    if (job->data != NULL && dictionary->is_reading) {
        keep_wide_value(dictionary);
        return ACCEPTED;
    }
    dictionary->object.bytes = NULL;
    dictionary->object.value = job->value;
    dictionary->object.size = config->wide_params ? EXPEDITED_BYTES : movifb_type_bytes(job->type);
    return ACCEPTED;
}

/* A write takes its value from the dictionary's object. */
static uint32_t start(movifb_canopen_dictionary *dictionary, uint8_t service, uint8_t type)
{
    const movifb_canopen_node *node = dictionary->node;
    movifb_access access =
        access_to(param_index_of(&node->image, dictionary->index), dictionary->subindex, service);
    if (has_types(node->image.drive->params)) {
        access.subindex =
            movifb_can_image_subindex(&node->image, dictionary->index, dictionary->subindex);
    }
    dictionary->is_reading = service == MOVIFB_READ;
    if (service != MOVIFB_READ) {
        access.type = type;
        access.value = dictionary->object.value;
        access.data = dictionary->object.bytes;
        access.length = dictionary->object.size;
    }
    return finish(dictionary, movifb_job_start(&dictionary->job, node->image.drive, &access,
                                               port_now_us(node->link.port)));
}

uint32_t movifb_param_object_read(movifb_canopen_dictionary *dictionary)
{
    return start(dictionary, MOVIFB_READ, MOVIFB_NUMBER);
}

uint32_t movifb_param_object_write(movifb_canopen_dictionary *dictionary, unsigned bytes)
{
    bool is_widened = dictionary->node->config->wide_params;
    dictionary->object.bytes = NULL;
    dictionary->object.size = 0;
    return start(dictionary, MOVIFB_WRITE,
                 is_widened ? (uint8_t)MOVIFB_NUMBER : type_of_bytes(bytes));
}

uint32_t movifb_param_object_write_wide(movifb_canopen_dictionary *dictionary, const uint8_t *bytes,
                                        unsigned size)
{
    uint8_t type = param_of(dictionary)->type;
    if (type != MOVIFB_STRING && size == sizeof dictionary->number) {
        movifb_copy(dictionary->number, bytes, size);
        movifb_reorder(dictionary->number, size, size, true);
        bytes = dictionary->number;
    }
    dictionary->object.value = 0;
    dictionary->object.bytes = bytes;
    dictionary->object.size = (uint16_t)size;
    return start(dictionary, MOVIFB_WRITE, type);
}

uint32_t movifb_param_object_poll(movifb_canopen_dictionary *dictionary)
{
    movifb_canopen_link *link = &dictionary->node->link;
    return finish(dictionary, movifb_job_poll(&dictionary->job, link->polled_us, &link->idle_us));
}

uint32_t movifb_param_object_check_writable(movifb_canopen_dictionary *dictionary)
{
    const movifb_canopen_node *node = dictionary->node;
    movifb_access access =
        access_to_object(&node->image, dictionary->index, dictionary->subindex, MOVIFB_TRY_WRITE);
    movifb_result result = movifb_drive_try_write(node->image.drive, &access);
    dictionary->is_reading = false;
    if (result == MOVIFB_ERR_NO_SUBINDEX) {
        result = make_up_subindex_0(dictionary);
    }
    bool is_final = result == MOVIFB_ERR_NO_INDEX || result == MOVIFB_ERR_NO_SUBINDEX ||
                    result == MOVIFB_ERR_READ_ONLY;
    return is_final ? abort_code_of(node->config, result, 0) : ACCEPTED;
}

bool movifb_param_object_is_wide(const movifb_canopen_dictionary *dictionary)
{
    const movifb_param *param = param_of(dictionary);
    return param != NULL && is_wide_type(param->type);
}

unsigned movifb_param_object_bytes(const movifb_canopen_dictionary *dictionary)
{
    const movifb_param *param = param_of(dictionary);
    bool is_widened =
        param == NULL || (dictionary->node->config->wide_params && !is_wide_type(param->type));
    return is_widened ? (unsigned)EXPEDITED_BYTES : movifb_param_value_bytes(param);
}
