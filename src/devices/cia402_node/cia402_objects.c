#include "cia402_objects.h"

#include "../../canopen/objects.h"
#include "../../canopen/outputs.h"
#include "../../canopen/pdo.h"
#include "../../canopen/states.h"
#include "../../cia402/controlword.h"
#include "../../cia402/object_table.h"
#include "../../cia402/status.h"
#include "../../core/values.h"
#include "parts.h"

enum {
    STATUS_EVERY_MS = 100
};

static unsigned bits_of(const movifb_cia402_object *object)
{
    return 8U * movifb_type_bytes(object->type);
}

static bool is_writable(const movifb_cia402_object *object)
{
    return object->kind >= OBJECT_OPTION;
}

static bool fits_rpdo(const movifb_cia402_object *object)
{
    return object->kind >= OBJECT_SETTING;
}

static bool fits_tpdo(const movifb_cia402_object *object)
{
    return object->kind == OBJECT_ACTUAL || fits_rpdo(object);
}

/* --- PDOs */

static const void *resolve(movifb_canopen_profile *mapping, bool is_tpdo, uint32_t entry,
                           unsigned *bits)
{
    movifb_cia402 *profile = &NODE_OF(mapping, mapping)->profile;
    const movifb_cia402_object *object =
        movifb_cia402_find_object(profile, entry_index(entry), entry_subindex(entry));
    if (object == NULL || !(is_tpdo ? fits_tpdo(object) : fits_rpdo(object))) {
        *bits = 0;
        return NULL;
    }
    *bits = bits_of(object);
    return is_tpdo ? (const void *)object_field(profile, object) : object;
}

static bool take(movifb_canopen_profile *mapping, const void *object, uint32_t value)
{
    movifb_cia402 *profile = &NODE_OF(mapping, mapping)->profile;
    if (!movifb_cia402_accepts(profile, object, value)) {
        return false;
    }
    movifb_cia402_write(profile, object, value);
    return true;
}

static const movifb_cia402_object *output_at(const movifb_cia402 *profile, uint16_t index)
{
    const movifb_cia402_object *object = movifb_cia402_find_object(profile, index, 0);
    return object != NULL && object->kind == OBJECT_OUTPUT ? object : NULL;
}

static bool get_output(movifb_canopen_profile *mapping, uint16_t index, uint32_t *value)
{
    movifb_cia402 *profile = &NODE_OF(mapping, mapping)->profile;
    const movifb_cia402_object *object = output_at(profile, index);
    if (object != NULL) {
        *value = movifb_cia402_read(profile, object);
    }
    return object != NULL;
}

static bool abandon(movifb_canopen_profile *mapping, uint16_t index)
{
    movifb_cia402 *profile = &NODE_OF(mapping, mapping)->profile;
    const movifb_cia402_object *object = output_at(profile, index);
    return object != NULL && movifb_cia402_abandon(profile, object);
}

const movifb_canopen_profile_calls movifb_cia402_mapping_calls = {.rpdos = &movifb_profile_rpdos,
                                                                  .resolve = resolve,
                                                                  .take = take,
                                                                  .get_output = get_output,
                                                                  .abandon = abandon};

void movifb_cia402_map_by_default(movifb_cia402_node *can, unsigned number, movifb_canopen_pdo *pdo)
{
    /* What follows the controlword, and the statusword. The first is a frequency converter's. */
    static const uint16_t second[MOVIFB_CIA402_PDOS][2] = {{0x6042, 0x6044}, {0x6060, 0x6061},
                                                           {0x607A, 0x6064}, {0x60FF, 0x606C},
                                                           {0x6071, 0x6077}, {0x6042, 0x6044}};
    const movifb_cia402_object *object =
        movifb_cia402_find_object(&can->profile, second[number][pdo->is_tpdo], 0);
    bool is_converter = can->node_config.identity.device_type == DEVICE_TYPE_CONVERTER;
    pdo->entries[0] =
        MOVIFB_PDO_ENTRY(pdo->is_tpdo ? INDEX_STATUSWORD : INDEX_CONTROLWORD, 0, WORD_BITS);
    pdo->count = 1;
    if (object != NULL && (number != 0 || is_converter)) {
        pdo->entries[pdo->count++] = MOVIFB_PDO_ENTRY(object->index, 0, bits_of(object));
    }
    if (number == 0 && pdo->is_tpdo) {
        pdo->event_ms = STATUS_EVERY_MS;
    }
}

/* --- SDOs */

void movifb_cia402_follow_settings(movifb_cia402_node *can)
{
    can->node_config.hold_outputs = can->profile.settings.connection_lost_option == ON_LOSS_NOTHING;
    movifb_cia402_take_settings(&can->profile);
}

static uint32_t write_output(movifb_cia402_node *can, const movifb_cia402_object *object,
                             uint32_t value)
{
    movifb_cia402 *profile = &can->profile;
    movifb_canopen_outputs *outputs = &can->node.outputs;
    if (!movifb_can_outputs_admit(outputs, MOVIFB_PDO_ENTRY(object->index, 0, bits_of(object)),
                                  value, value != movifb_cia402_read(profile, object),
                                  takes_sdo_outputs(&can->node))) {
        return value == movifb_cia402_read(profile, object) ? ACCEPTED : MOVIFB_ABORT_WRONG_STATE;
    }
    movifb_cia402_write(profile, object, value);
    /* A mode or a zero may be part of a master's set-up, which must not start the supervision. */
    if (are_in_force(outputs) || (value != 0 && object->index != INDEX_MODE)) {
        movifb_can_outputs_deliver(outputs);
    } else {
        movifb_cia402_take_outputs(profile);
    }
    return ACCEPTED;
}

static uint32_t write_object(movifb_cia402_node *can, const movifb_cia402_object *object,
                             uint32_t value)
{
    if (!movifb_cia402_accepts(&can->profile, object, value)) {
        return MOVIFB_ABORT_INVALID_VALUE;
    }
    if (object->kind == OBJECT_OUTPUT) {
        return write_output(can, object, value);
    }
    movifb_cia402_write(&can->profile, object, value);
    movifb_cia402_follow_settings(can);
    return ACCEPTED;
}

/* The EDS file needs a negative default with its sign. */
static uint32_t with_sign(uint32_t value, const movifb_cia402_object *object)
{
    uint32_t sign = UINT32_C(1) << (bits_of(object) - 1);
    return is_signed_type(object->type) ? (value ^ sign) - sign : value;
}

static uint32_t describe(movifb_cia402 *profile, const movifb_cia402_object *found,
                         movifb_canopen_object *object)
{
    bool is_actual = found->kind == OBJECT_ACTUAL;
    if (is_actual) {
        movifb_cia402_show(profile);
    }
    object->name = found->name;
    object->type = found->type;
    return movifb_object_is_entry(object, with_sign(movifb_cia402_read(profile, found), found),
                                  movifb_type_bytes(found->type),
                                  (is_writable(found) ? MOVIFB_OBJECT_WRITABLE : 0U) |
                                      (fits_tpdo(found) ? MOVIFB_OBJECT_MAPPABLE : 0U) |
                                      (is_actual ? MOVIFB_OBJECT_LIVE : 0U));
}

uint32_t movifb_cia402_serve(movifb_cia402_node *can, movifb_canopen_object *object)
{
    movifb_cia402 *profile = &can->profile;
    if (object->index == INDEX_CONTROLWORD || object->index == INDEX_STATUSWORD) {
        object->name = object->index == INDEX_CONTROLWORD ? "Controlword" : "Statusword";
    }
    if (!is_of_profile(&can->node.image, object->index)) {
        return MOVIFB_CANOPEN_PASS;
    }
    const movifb_cia402_object *found =
        movifb_cia402_find_object(profile, object->index, object->subindex);
    if (found == NULL) {
        return movifb_cia402_find_object(profile, object->index, 0) != NULL
                   ? MOVIFB_ABORT_NO_SUBINDEX
                   : MOVIFB_ABORT_NO_OBJECT;
    }
    return object->is_write ? write_object(can, found, object->value)
                            : describe(profile, found, object);
}
