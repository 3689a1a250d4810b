/* The profile's settings as a block for 1010.3, in the format of docs/canopen-services.md. */
#include "../../canopen/saving.h"
#include "../../canopen/store_params.h"
#include "../../cia402/object_table.h"
#include "../../core/bytes.h"
#include "cia402_objects.h"
#include "parts.h"

/* Offsets in a record. */
enum {
    AT_SUBINDEX = 2,
    AT_VALUE,
    RECORD_BYTES = AT_VALUE + 4
};

static const movifb_cia402_object *find_setting(const movifb_cia402 *profile, uint16_t index,
                                                uint8_t subindex)
{
    const movifb_cia402_object *object = movifb_cia402_find_object(profile, index, subindex);
    return object != NULL && (object->kind == OBJECT_OPTION || object->kind == OBJECT_SETTING)
               ? object
               : NULL;
}

static size_t pack(movifb_canopen_node *node, uint8_t *block)
{
    movifb_cia402 *profile = &NODE_OF(node, node)->profile;
    uint8_t *record = block + SAVED_FORMAT_BYTES;
    for (unsigned i = 0; movifb_cia402_object_at(profile, i) != NULL; i++) {
        const movifb_cia402_object *object = movifb_cia402_object_at(profile, i);
        if (find_setting(profile, object->index, object->subindex) == object) {
            put_le16(record, object->index);
            record[AT_SUBINDEX] = object->subindex;
            put_le32(record + AT_VALUE, movifb_cia402_read(profile, object));
            record += RECORD_BYTES;
        }
    }
    return (size_t)(record - block) + SAVED_CRC_BYTES;
}

/* A setting of a mode that the drive no longer has is passed over. */
static bool unpack(movifb_canopen_node *node, const uint8_t *block, size_t length)
{
    movifb_cia402_node *can = NODE_OF(node, node);
    movifb_cia402 *profile = &can->profile;
    const movifb_cia402_settings defaults = profile->settings;
    if ((length - LEAST_SAVED_BYTES) % RECORD_BYTES != 0) {
        return false;
    }
    for (const uint8_t *record = block + SAVED_FORMAT_BYTES;
         record != block + length - SAVED_CRC_BYTES; record += RECORD_BYTES) {
        const movifb_cia402_object *object =
            find_setting(profile, get_le16(record), record[AT_SUBINDEX]);
        if (object != NULL) {
            movifb_cia402_write(profile, object, get_le32(record + AT_VALUE));
        }
    }
    if (!movifb_cia402_are_settings_sound(profile)) {
        profile->settings = defaults;
        return false;
    }
    movifb_cia402_follow_settings(can);
    return true;
}

const struct movifb_canopen_stored_profile movifb_cia402_stored_settings = {.pack = pack,
                                                                            .unpack = unpack};
