#include "param_objects.h"

#include "../core/drive_calls.h"
#include "../core/table.h"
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

static uint16_t param_index_of(const movifb_canopen_dictionary *dictionary)
{
    return (uint16_t)(dictionary->index - dictionary->node->image.params_offset);
}

uint8_t movifb_param_highest_subindex(const movifb_params *params, uint16_t index)
{
    const movifb_param *param = movifb_params_seek(params, (uint32_t)index << 8);
    uint8_t highest = 0;
    for (; param != NULL && param != params->entries + params->count && param->index == index;
         param++) {
        highest = param->subindex;
    }
    return highest;
}

/* An array in the drive's own store has no length that is known here. */
static movifb_result make_up_subindex_0(movifb_canopen_dictionary *dictionary)
{
    dictionary->job.type = MOVIFB_U8;
    dictionary->job.value = movifb_param_highest_subindex(dictionary->node->image.drive->params,
                                                          param_index_of(dictionary));
    if (dictionary->subindex != 0 || dictionary->job.value == 0) {
        return MOVIFB_ERR_NO_SUBINDEX;
    }
    return dictionary->is_reading ? MOVIFB_OK : MOVIFB_ERR_READ_ONLY;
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
    dictionary->object.bytes = NULL;
    dictionary->object.value = job->value;
    dictionary->object.size = config->wide_params ? EXPEDITED_BYTES : movifb_type_bytes(job->type);
    return ACCEPTED;
}

static uint32_t start(movifb_canopen_dictionary *dictionary, uint8_t service, uint8_t type)
{
    const movifb_canopen_node *node = dictionary->node;
    movifb_access access = access_to(param_index_of(dictionary), dictionary->subindex, service);
    access.type = type;
    access.value = dictionary->object.value;
    dictionary->is_reading = service == MOVIFB_READ;
    return finish(dictionary, movifb_job_start(&dictionary->job, node->image.drive, &access,
                                               port_now_us(node->link.port)));
}

uint32_t movifb_param_object_read(movifb_canopen_dictionary *dictionary)
{
    return start(dictionary, MOVIFB_READ, MOVIFB_NUMBER);
}

uint32_t movifb_param_object_write(movifb_canopen_dictionary *dictionary, unsigned bytes)
{
    bool is_wide = dictionary->node->config->wide_params;
    return start(dictionary, MOVIFB_WRITE, is_wide ? (uint8_t)MOVIFB_NUMBER : type_of_bytes(bytes));
}

uint32_t movifb_param_object_poll(movifb_canopen_dictionary *dictionary)
{
    movifb_canopen_link *link = &dictionary->node->link;
    return finish(dictionary, movifb_job_poll(&dictionary->job, link->polled_us, &link->idle_us));
}

uint32_t movifb_param_object_check_writable(movifb_canopen_dictionary *dictionary)
{
    const movifb_canopen_node *node = dictionary->node;
    movifb_access access = {.index = param_index_of(dictionary), .subindex = dictionary->subindex};
    movifb_result result = movifb_drive_try_write(node->image.drive, &access);
    dictionary->is_reading = false;
    if (result == MOVIFB_ERR_NO_SUBINDEX) {
        result = make_up_subindex_0(dictionary);
    }
    bool is_final = result == MOVIFB_ERR_NO_INDEX || result == MOVIFB_ERR_NO_SUBINDEX ||
                    result == MOVIFB_ERR_READ_ONLY;
    return is_final ? abort_code_of(node->config, result, 0) : ACCEPTED;
}

unsigned movifb_param_object_bytes(const movifb_canopen_dictionary *dictionary)
{
    const movifb_canopen_node *node = dictionary->node;
    const movifb_param *param = movifb_params_find(
        node->image.drive->params, param_index_of(dictionary), dictionary->subindex);
    return param == NULL || node->config->wide_params ? (unsigned)EXPEDITED_BYTES
                                                      : movifb_type_bytes(param->type);
}
