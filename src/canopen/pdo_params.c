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

static bool ask_drive(const movifb_canopen_image *image, uint32_t entry, uint8_t *bytes)
{
    movifb_access access = access_for(image, entry, MOVIFB_READ);
    unsigned size = entry_bytes(entry);
    bool is_read = movifb_drive_access(image->drive, &access) == MOVIFB_OK && access.length <= size;
    movifb_canopen_put(bytes, size, is_read ? access.value : 0);
    if (is_read && access.data != NULL) {
        movifb_copy(bytes, access.data, access.length);
        movifb_reorder(bytes, access.length, movifb_type_bytes(access.type), true);
    }
    return is_read;
}

void movifb_pdo_read_param(const movifb_canopen_image *image, uint32_t entry, uint8_t *bytes)
{
    ask_drive(image, entry, bytes);
}

movifb_result movifb_pdo_write_param(const movifb_canopen_image *image, uint32_t entry,
                                     const uint8_t *bytes)
{
    const movifb_param *param =
        movifb_can_image_param(image, entry_index(entry), entry_subindex(entry));
    movifb_access access = access_for(image, entry, MOVIFB_WRITE_VOLATILE);
    unsigned size = entry_bytes(entry);
    if (param == NULL || !is_wide_type(param->type)) {
        return movifb_drive_update(image->drive, access.index, access.subindex, size,
                                   movifb_canopen_get(bytes, size));
    }
    uint8_t present[MAX_VALUE_BYTES];
    uint8_t data[MAX_VALUE_BYTES] = {0};
    /* What follows a string's end must not make it look changed. */
    for (unsigned i = 0; i < size && (bytes[i] != 0 || param->type != MOVIFB_STRING); i++) {
        data[i] = bytes[i];
    }
    if (ask_drive(image, entry, present) && movifb_equal(present, data, size)) {
        return MOVIFB_OK;
    }
    movifb_reorder(data, size, movifb_type_bytes(param->type), true);
    access.type = param->type;
    access.data = data;
    access.length = (uint16_t)size;
    return movifb_drive_access(image->drive, &access);
}
