/* The drive's parameter that the SDO server's transfer names. */
#include "../core/drive_calls.h"
#include "../core/table.h"
#include "node_parts.h"

uint32_t movifb_canopen_abort_for(const movifb_canopen_node *node, movifb_result result,
                                  uint32_t vendor_code)
{
    static const uint32_t codes[] = {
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
    if (result == MOVIFB_OK) {
        return 0;
    }
    uint32_t code = (size_t)result < MOVIFB_COUNT(codes) ? codes[result] : 0;
    if (node->config->abort_code != NULL) {
        code = node->config->abort_code(result, vendor_code);
    }
    return code != 0 ? code : MOVIFB_ABORT_HARDWARE;
}

static uint16_t index_of(const movifb_canopen_node *node)
{
    return (uint16_t)(node->sdo.index - node->config->params_offset);
}

/* CANopen has no arrays without a subindex 0, so one that the table leaves out is made up. */
uint8_t movifb_canopen_highest_subindex(const movifb_params *params, uint16_t index)
{
    const movifb_param *param = movifb_params_seek(params, (uint32_t)index << 8);
    uint8_t highest = 0;
    for (; param != NULL && param != params->entries + params->count && param->index == index;
         param++) {
        highest = param->subindex;
    }
    return highest;
}

static movifb_result start(movifb_canopen_node *node, uint8_t service, uint8_t type, uint32_t value)
{
    struct movifb_sdo_server *sdo = &node->sdo;
    const movifb_drive *drive = node->config->drive;
    movifb_access access = {.index = index_of(node),
                            .subindex = sdo->subindex,
                            .service = service,
                            .type = type,
                            .value = value};
    movifb_result result =
        service == MOVIFB_TRY_WRITE
            ? movifb_drive_try_write(drive, &access)
            : movifb_job_start(&sdo->job, drive, &access, movifb_canopen_now_us(node));
    if (result != MOVIFB_ERR_NO_SUBINDEX || sdo->subindex != 0) {
        return result;
    }
    sdo->job.value = movifb_canopen_highest_subindex(drive->params, access.index);
    sdo->job.type = MOVIFB_U8;
    if (sdo->job.value == 0) {
        return result; /* the drive's own store has this array, so its length is unknown */
    }
    return service == MOVIFB_READ ? MOVIFB_OK : MOVIFB_ERR_READ_ONLY;
}

movifb_result movifb_canopen_read_param(movifb_canopen_node *node)
{
    return start(node, MOVIFB_READ, MOVIFB_NUMBER, 0);
}

movifb_result movifb_canopen_write_param(movifb_canopen_node *node, uint32_t value, unsigned size)
{
    return start(node, MOVIFB_WRITE,
                 node->config->wide_params ? (uint8_t)MOVIFB_NUMBER : type_of_bytes(size), value);
}

uint32_t movifb_canopen_check_writable(movifb_canopen_node *node)
{
    /* The value is yet to come, so only the reasons that do not depend on it count. */
    movifb_result result = start(node, MOVIFB_TRY_WRITE, MOVIFB_NUMBER, 0);
    return result <= MOVIFB_ERR_READ_ONLY ? movifb_canopen_abort_for(node, result, 0) : 0;
}

uint8_t movifb_canopen_param_bytes(const movifb_canopen_node *node)
{
    return movifb_type_bytes(node->config->wide_params ? (uint8_t)MOVIFB_NUMBER
                                                       : node->sdo.job.type);
}

uint8_t movifb_canopen_table_bytes(const movifb_canopen_node *node)
{
    const movifb_param *param =
        movifb_params_find(node->config->drive->params, index_of(node), node->sdo.subindex);
    return movifb_type_bytes(param == NULL || node->config->wide_params ? (uint8_t)MOVIFB_NUMBER
                                                                        : param->type);
}
