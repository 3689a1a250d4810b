#include "objects.h"

#include "wire.h"

uint32_t movifb_object_is_entry(movifb_canopen_object *object, uint32_t value, unsigned bytes,
                                unsigned flags)
{
    object->value = value;
    object->size = (uint16_t)bytes;
    object->flags = (uint8_t)flags;
    return ACCEPTED;
}

uint32_t movifb_object_is_variable(movifb_canopen_object *object, uint32_t value, unsigned bytes,
                                   unsigned flags)
{
    return object->subindex == 0 ? movifb_object_is_entry(object, value, bytes, flags)
                                 : MOVIFB_ABORT_NO_SUBINDEX;
}

uint32_t movifb_object_is_text(movifb_canopen_object *object, const char *text)
{
    if (text == NULL) {
        return MOVIFB_ABORT_NO_OBJECT;
    }
    if (object->subindex != 0) {
        return MOVIFB_ABORT_NO_SUBINDEX;
    }
    object->bytes = (const uint8_t *)text;
    while (text[object->size] != '\0' && object->size != UINT16_MAX) {
        object->size++;
    }
    return ACCEPTED;
}

bool movifb_can_id_is_free(uint32_t id)
{
    static const uint16_t restricted[][2] = {
        {0x000, 0x07F}, {0x101, 0x180}, {0x581, 0x5FF}, {0x601, 0x67F}, {0x6E0, 0x6FF}};
    for (size_t i = 0; i < MOVIFB_COUNT(restricted); i++) {
        if (id >= restricted[i][0] && id <= restricted[i][1]) {
            return false;
        }
    }
    return id <= MOVIFB_CANOPEN_ERROR_CONTROL;
}

bool movifb_cob_id_may_change(uint32_t from, uint32_t to)
{
    uint32_t id = to & ~(MOVIFB_CANOPEN_INVALID | MOVIFB_CANOPEN_NO_REMOTE);
    if (to & MOVIFB_CANOPEN_INVALID) {
        return id <= CAN_ID_MASK;
    }
    return ((from & MOVIFB_CANOPEN_INVALID) || (from & CAN_ID_MASK) == id) &&
           movifb_can_id_is_free(id);
}
