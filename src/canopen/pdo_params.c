#include "pdo_params.h"

#include "../core/blocks.h"
#include "../core/drive_calls.h"
#include "image.h"
#include "pdo.h"
#include "wire.h"

static movifb_access access_for(const movifb_canopen_image *image, uint32_t entry, uint8_t service)
{
    return access_to_object(image, entry_index(entry), entry_subindex(entry), service);
}

bool movifb_pdo_read_param(const movifb_canopen_image *image, uint32_t entry, uint8_t *bytes)
{
    movifb_access access = access_for(image, entry, MOVIFB_READ);
    unsigned size = entry_bytes(entry);
    bool is_read = movifb_drive_access(image->drive, &access) == MOVIFB_OK && access.length <= size;
    movifb_canopen_put(bytes, size, is_read ? access.value : 0);
    if (is_read && access.data != NULL) {
        movifb_copy(bytes, access.data, access.length);
        movifb_reorder(bytes, access.length, movifb_type_bytes(access.type), true);
        return true;
    }
    return is_read && movifb_type_bytes(access.type) == size;
}

movifb_result movifb_pdo_write_param(const movifb_canopen_image *image, uint32_t entry,
                                     const uint8_t *bytes)
{
    const movifb_param *param =
        movifb_can_image_param(image, entry_index(entry), entry_subindex(entry));
    movifb_access access = access_for(image, entry, MOVIFB_WRITE_VOLATILE);
    unsigned size = entry_bytes(entry);
    bool is_wide = param != NULL && is_wide_type(param->type);
    uint8_t present[MAX_VALUE_BYTES];
    uint8_t data[MAX_VALUE_BYTES] = {0};
    access.type = is_wide ? param->type : type_of_bytes(size);
    /* What follows a string's end must not make it look changed. */
    for (unsigned i = 0; i < size && (bytes[i] != 0 || access.type != MOVIFB_STRING); i++) {
        data[i] = bytes[i];
    }
    if (movifb_pdo_read_param(image, entry, present) && movifb_equal(present, data, size)) {
        return MOVIFB_OK;
    }
    if (is_wide) {
        movifb_reorder(data, size, movifb_type_bytes(access.type), true);
        access.data = data;
        access.length = (uint16_t)size;
    } else {
        access.value = get_le32(data);
    }
    return movifb_drive_access(image->drive, &access);
}
