/* An SDO download, from its request to the write. */
#include "../core/blocks.h"
#include "../core/bytes.h"
#include "../core/drive_calls.h"
#include "../core/table.h"
#include "node_parts.h"

/* There is no value to try, so only the reasons that do not depend on one count. */
static verdict check_writable(movifb_canopen_node *node)
{
    if (!node->sdo.is_param) {
        return node->sdo.object.flags & MOVIFB_OBJECT_WRITABLE ? ACCEPTED : ABORT_READ_ONLY;
    }
    movifb_result result = movifb_drive_try_write(node->drive, &node->sdo.access);
    if (result == MOVIFB_ERR_NO_SUBINDEX) {
        result = movifb_canopen_make_up_subindex(node);
    }
    return result != MOVIFB_OK && result <= MOVIFB_ERR_READ_ONLY
               ? movifb_canopen_refusal(node, result, 0)
               : ACCEPTED;
}

static verdict refuse_size(movifb_canopen_node *node, uint32_t given, unsigned expected)
{
    verdict outcome = check_writable(node);
    if (outcome != ACCEPTED) {
        return outcome;
    }
    return given > expected ? ABORT_TOO_LONG : ABORT_TOO_SHORT;
}

static verdict write_data(movifb_canopen_node *node, const uint8_t *data, unsigned size)
{
    movifb_canopen_object *object = &node->sdo.object;
    bool is_param = node->sdo.is_param;
    unsigned expected = object->size;
    if (is_param) {
        expected = movifb_canopen_table_bytes(node);
    } else if (object->bytes != NULL) {
        object->bytes = data;
        object->size = (uint16_t)size;
        return movifb_canopen_write(node);
    }
    if (!node->sdo_has_size && size > expected) {
        size = expected;
    }
    /* The drive judges any size that a type has, since the table may lack the parameter. */
    if (is_param && !node->config->wide_params && (size == 1 || size == 2 || size == 4)) {
        node->sdo.access.type = type_of_bytes(size);
    } else if (size != expected) {
        return refuse_size(node, size, expected);
    }
    node->sdo.access.value = object->value = movifb_canopen_get(data, size);
    if (!is_param) {
        return movifb_canopen_write(node);
    }
    node->sdo_mode = SDO_WRITING;
    return movifb_canopen_access_param(node, MOVIFB_WRITE);
}

/* A segmented download is gathered whole before any of it takes effect. */
static verdict start_gathering(movifb_canopen_node *node, uint32_t size)
{
    const movifb_canopen_node_config *config = node->config;
    movifb_canopen_object *object = &node->sdo.object;
    unsigned room = EXPEDITED_BYTES;
    node->gathered = node->request + SDO_HEADER_BYTES;
    if (object->bytes != NULL && config->download_bytes > room) {
        node->gathered = config->download_buffer;
        room = config->download_bytes;
    }
    if (!node->sdo_has_size) {
        size = room;
    } else if (!node->sdo.is_param && object->bytes == NULL && size != object->size) {
        return refuse_size(node, size, object->size);
    } else if (size > room) {
        return refuse_size(node, size, room);
    }
    node->sdo_left = (uint16_t)size;
    object->size = 0; /* from here on, how much has come */
    node->sdo_mode = SDO_DOWNLOADING;
    return check_writable(node);
}

verdict movifb_canopen_start_download(movifb_canopen_node *node)
{
    const uint8_t *request = node->request;
    unsigned first = request[0];
    node->sdo_has_size = (first & SDO_HAS_SIZE) != 0;
    if (!(first & SDO_EXPEDITED)) {
        return start_gathering(node, get_le32(request + SDO_HEADER_BYTES));
    }
    return write_data(node, request + SDO_HEADER_BYTES,
                      node->sdo_has_size ? expedited_length(request[0])
                                         : (unsigned)EXPEDITED_BYTES);
}

verdict movifb_canopen_continue_download(movifb_canopen_node *node, const uint8_t *request)
{
    movifb_canopen_object *object = &node->sdo.object;
    unsigned length = segment_length(request[0]);
    if (length > node->sdo_left) {
        return ABORT_TOO_LONG;
    }
    uint8_t *end = node->gathered + object->size;
    unsigned size = object->size + length;
    object->size = (uint16_t)size;
    node->sdo_left = (uint16_t)(node->sdo_left - length);
    movifb_copy(end, request + 1, length);
    if (!(request[0] & SDO_LAST)) {
        return ACCEPTED;
    }
    if (node->sdo_has_size && node->sdo_left != 0) {
        return ABORT_TOO_SHORT;
    }
    node->sdo_has_size = true;
    node->sdo_mode = SDO_IDLE;
    /* The object may have changed since the transfer began. */
    verdict outcome = movifb_canopen_describe(node, &node->sdo, object->index, object->subindex);
    return outcome != ACCEPTED ? outcome : write_data(node, node->gathered, size);
}
