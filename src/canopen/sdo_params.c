/* The drive's parameter that the SDO server's transfer names. */
#include "../core/deadline.h"
#include "../core/table.h"
#include "node_parts.h"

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

verdict movifb_canopen_access_param(movifb_canopen_node *node, uint8_t service)
{
    node->sdo.access.service = service;
    uint32_t now_us = port_now_us(node->port);
    return movifb_canopen_finish_access(
        node, movifb_job_start(&node->job, node->drive, &node->sdo.access, now_us));
}

movifb_result movifb_canopen_make_up_subindex(movifb_canopen_node *node)
{
    node->job.value = movifb_canopen_highest_subindex(node->drive->params, node->sdo.access.index);
    node->job.type = MOVIFB_U8;
    /* An array in the drive's own store has no length that is known here. */
    if (node->sdo.object.subindex != 0 || node->job.value == 0) {
        return MOVIFB_ERR_NO_SUBINDEX;
    }
    return node->sdo_mode == SDO_READING ? MOVIFB_OK : MOVIFB_ERR_READ_ONLY;
}

unsigned movifb_canopen_table_bytes(const movifb_canopen_node *node)
{
    const movifb_param *param =
        movifb_params_find(node->drive->params, node->sdo.access.index, node->sdo.object.subindex);
    return param == NULL || node->config->wide_params ? (unsigned)EXPEDITED_BYTES
                                                      : movifb_type_bytes(param->type);
}
