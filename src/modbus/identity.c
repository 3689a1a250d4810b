/* Function 43/14, Read Device Identification. */
#include "identity.h"

#include "wire.h"

enum {
    LAST_BASIC_OBJECT = 0x02,
    LAST_REGULAR_OBJECT = 0x7F,
    INDIVIDUAL_ACCESS = 0x80,
    MAX_TEXT_BYTES = MOVIFB_MODBUS_MAX_PDU_BYTES - IDENTITY_HEADER_BYTES - OBJECT_HEADER_BYTES
};

/* Stops one past the longest text that fits. */
static size_t text_length(const char *text)
{
    size_t length = 0;
    while (length <= MAX_TEXT_BYTES && text[length] != '\0') {
        length++;
    }
    return length;
}

static uint8_t category_of(uint8_t id)
{
    return (uint8_t)(MOVIFB_MODBUS_BASIC + (id > LAST_BASIC_OBJECT) + (id > LAST_REGULAR_OBJECT));
}

bool movifb_modbus_identity_is_valid(const movifb_modbus_identity *identity)
{
    const movifb_modbus_object *objects = identity->objects;
    for (unsigned i = 0; i < identity->count; i++) {
        if (objects == NULL || objects[i].text == NULL ||
            text_length(objects[i].text) > MAX_TEXT_BYTES ||
            (i == 0 ? objects[i].id != 0 : objects[i].id <= objects[i - 1].id)) {
            return false;
        }
    }
    return true;
}

size_t movifb_modbus_encode_identity(uint8_t *pdu, const movifb_modbus_request *request,
                                     const movifb_modbus_identity *identity)
{
    if (identity->count == 0) {
        return movifb_modbus_encode_exception(pdu, MOVIFB_MODBUS_IDENTIFY,
                                              MOVIFB_MODBUS_ILLEGAL_FUNCTION);
    }
    uint8_t code = request->read_code;
    const movifb_modbus_object *end = identity->objects + identity->count;
    const movifb_modbus_object *object = identity->objects;
    uint8_t level = (uint8_t)(category_of(end[-1].id) | INDIVIDUAL_ACCESS);
    while (object != end && object->id != request->object) {
        object++;
    }
    if (code == MOVIFB_MODBUS_ONE_OBJECT) {
        if (object == end) {
            return movifb_modbus_encode_exception(pdu, MOVIFB_MODBUS_IDENTIFY,
                                                  MOVIFB_MODBUS_ILLEGAL_ADDRESS);
        }
        end = object + 1;
    } else if (object == end || category_of(object->id) > code) {
        object = identity->objects;
    }

    pdu[0] = MOVIFB_MODBUS_IDENTIFY;
    pdu[1] = MEI_DEVICE_IDENTIFICATION;
    pdu[2] = code;
    pdu[3] = identity->conformity != 0 ? identity->conformity : level;
    pdu[4] = pdu[5] = pdu[IDENTITY_OBJECT_COUNT] = 0;
    size_t used = IDENTITY_HEADER_BYTES;
    for (; object != end && category_of(object->id) <= code; object++) {
        size_t length = text_length(object->text);
        if (used + OBJECT_HEADER_BYTES + length > MOVIFB_MODBUS_MAX_PDU_BYTES) {
            pdu[4] = MORE_FOLLOWS;
            pdu[5] = object->id;
            break;
        }
        pdu[used++] = object->id;
        pdu[used++] = (uint8_t)length;
        for (const char *text = object->text; *text != '\0'; text++) {
            pdu[used++] = (uint8_t)*text;
        }
        pdu[IDENTITY_OBJECT_COUNT]++;
    }
    return used;
}
