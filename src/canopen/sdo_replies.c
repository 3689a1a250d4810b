/* What the SDO server's replies hold. */
#include <string.h>

#include "../core/blocks.h"
#include "../core/bytes.h"
#include "node_parts.h"

/* It names the same object as the request that started the transfer. */
void movifb_canopen_begin_reply(movifb_canopen_node *node, unsigned first, uint32_t number)
{
    memcpy(node->reply.data, node->request, SDO_HEADER_BYTES);
    node->reply.data[0] = (uint8_t)first;
    put_le32(node->reply.data + SDO_HEADER_BYTES, number);
}

static void reply_number(movifb_canopen_node *node, unsigned size, uint32_t value)
{
    unsigned unused_bits = 8 * (EXPEDITED_BYTES - size);
    movifb_canopen_begin_reply(node, REPLY_UPLOAD | expedited_flags(size),
                               value << unused_bits >> unused_bits);
}

/* A write's reply has been waiting since its request. */
verdict movifb_canopen_finish_access(movifb_canopen_node *node, movifb_result result)
{
    if (result == MOVIFB_ERR_NO_SUBINDEX) {
        result = movifb_canopen_make_up_subindex(node);
    }
    if (result != MOVIFB_OK) {
        return result == MOVIFB_PENDING ? ACCEPTED
                                        : movifb_canopen_refusal(node, result, node->job.value);
    }
    if (node->sdo_mode == SDO_READING) {
        reply_number(node,
                     node->config->wide_params ? (unsigned)EXPEDITED_BYTES
                                               : MOVIFB_TYPE_BYTES(node->job.type),
                     node->job.value);
    }
    node->sdo_mode = SDO_IDLE;
    return ACCEPTED;
}

verdict movifb_canopen_start_upload(movifb_canopen_node *node)
{
    const movifb_canopen_object *object = &node->sdo.object;
    unsigned size = object->size;
    if (node->sdo.is_empty) {
        return ABORT_NO_DATA;
    }
    if (size != 0 && size <= EXPEDITED_BYTES) {
        reply_number(node, size,
                     object->bytes != NULL ? movifb_canopen_get(object->bytes, size)
                                           : object->value);
        return ACCEPTED;
    }
    if (object->bytes == NULL) {
        return ABORT_HARDWARE; /* on_object gave a number no size that it can have */
    }
    node->sdo_mode = SDO_UPLOADING;
    movifb_canopen_begin_reply(node, REPLY_UPLOAD | SDO_HAS_SIZE, size);
    return ACCEPTED;
}

/* The object is what is left of the string. */
void movifb_canopen_continue_upload(movifb_canopen_node *node)
{
    movifb_canopen_object *object = &node->sdo.object;
    const uint8_t *bytes = object->bytes;
    unsigned length = SEGMENT_BYTES;
    if (object->size <= SEGMENT_BYTES) {
        length = object->size;
        node->reply.data[0] |= segment_flags(length, true);
        node->sdo_mode = SDO_IDLE;
    }
    object->bytes += length;
    object->size = (uint16_t)(object->size - length);
    movifb_copy(node->reply.data + 1, bytes, length);
}
