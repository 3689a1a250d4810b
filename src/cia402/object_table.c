#include "object_table.h"

#include "quantities.h"

enum {
    CYCLE_EXPONENT = 2, /* its subindex */
    HOME_HERE_OLD = 35,
    HOME_HERE = 37
};

static const movifb_cia402_object common[] = {
    OBJECT(0x6007, 0, I16, OPTION, settings.connection_lost_option, "Abort connection option code"),
    OBJECT(0x603F, 0, U16, ACTUAL, actuals.error_code, "Error code"),
    OBJECT(0x605A, 0, I16, OPTION, settings.quick_stop_option, "Quick stop option code"),
    OBJECT(0x605B, 0, I16, OPTION, settings.shutdown_option, "Shutdown option code"),
    OBJECT(0x605C, 0, I16, OPTION, settings.disable_operation_option,
           "Disable operation option code"),
    OBJECT(0x605D, 0, I16, OPTION, settings.halt_option, "Halt option code"),
    OBJECT(0x605E, 0, I16, OPTION, settings.fault_reaction_option, "Fault reaction option code"),
    OBJECT(0x6060, 0, I8, OUTPUT, requested_mode, "Modes of operation"),
    OBJECT(0x6061, 0, I8, ACTUAL, mode, "Modes of operation display"),
    /* Some masters read these two in every mode. */
    OBJECT(0x6064, 0, I32, ACTUAL, actuals.position, "Position actual value"),
    OBJECT(0x606C, 0, I32, ACTUAL, actuals.velocity, "Velocity actual value"),
    OBJECT(0x6502, 0, U32, CONSTANT, supported_modes, "Supported drive modes"),
};

/* The configuration's modes, one after another, and then NULL. */
static const movifb_cia402_mode *mode_at(const movifb_cia402 *profile, unsigned position)
{
    return position < MOVIFB_CIA402_MAX_MODES ? profile->modes[position] : NULL;
}

const movifb_cia402_object *movifb_cia402_object_at(const movifb_cia402 *profile, unsigned position)
{
    if (position < MOVIFB_COUNT(common)) {
        return &common[position];
    }
    position -= (unsigned)MOVIFB_COUNT(common);
    for (unsigned i = 0; mode_at(profile, i) != NULL; i++) {
        if (position < profile->modes[i]->object_count) {
            return &profile->modes[i]->objects[position];
        }
        position -= profile->modes[i]->object_count;
    }
    return NULL;
}

const movifb_cia402_mode *movifb_cia402_find_mode(const movifb_cia402 *profile, int number)
{
    unsigned i = 0;
    while (mode_at(profile, i) != NULL && profile->modes[i]->number != number) {
        i++;
    }
    return mode_at(profile, i);
}

static const movifb_cia402_object *find_in(const movifb_cia402_object *objects, size_t count,
                                           uint16_t index, uint8_t subindex)
{
    for (const movifb_cia402_object *object = objects; object != objects + count; object++) {
        if (object->index == index && object->subindex == subindex) {
            return object;
        }
    }
    return NULL;
}

const movifb_cia402_object *movifb_cia402_find_object(const movifb_cia402 *profile, uint16_t index,
                                                      uint8_t subindex)
{
    const movifb_cia402_object *object = find_in(common, MOVIFB_COUNT(common), index, subindex);
    for (unsigned i = 0; object == NULL && mode_at(profile, i) != NULL; i++) {
        const movifb_cia402_mode *mode = profile->modes[i];
        object = find_in(mode->objects, mode->object_count, index, subindex);
    }
    return object;
}

uint32_t movifb_cia402_read(movifb_cia402 *profile, const movifb_cia402_object *object)
{
    if (object->kind == OBJECT_COUNT) {
        return object->offset;
    }
    const void *field = object_field(profile, object);
    switch (object->type) {
    case MOVIFB_I8:
    case MOVIFB_U8:
        return *(const uint8_t *)field;
    case MOVIFB_I16:
    case MOVIFB_U16:
        return *(const uint16_t *)field;
    default:
        return *(const uint32_t *)field;
    }
}

void movifb_cia402_write(movifb_cia402 *profile, const movifb_cia402_object *object, uint32_t value)
{
    void *field = object_field(profile, object);
    switch (object->type) {
    case MOVIFB_I8:
    case MOVIFB_U8:
        *(uint8_t *)field = (uint8_t)value;
        break;
    case MOVIFB_I16:
    case MOVIFB_U16:
        *(uint16_t *)field = (uint16_t)value;
        break;
    default:
        *(uint32_t *)field = value;
        break;
    }
    if (object->index == INDEX_TARGET_POSITION) {
        profile->targets.has_position = profile->targets.is_position_new = true;
    }
}

/* Zero is a stop only for a speed or a torque. */
bool movifb_cia402_abandon(movifb_cia402 *profile, const movifb_cia402_object *object)
{
    bool was_in_use = false;
    if (object->index == INDEX_TARGET_POSITION) {
        was_in_use = profile->targets.has_position;
        profile->targets.has_position = false;
    } else if (object->index != INDEX_MODE && object->index != INDEX_POSITION_OFFSET) {
        was_in_use = movifb_cia402_read(profile, object) != 0;
        movifb_cia402_write(profile, object, 0);
    }
    return was_in_use;
}

static bool has_homing_method(const movifb_cia402 *profile, int method)
{
    const int8_t *known = profile->homing_methods;
    if (known == NULL) {
        return method == HOME_HERE_OLD || method == HOME_HERE;
    }
    while (*known != 0 && *known != method) {
        known++;
    }
    return *known != 0;
}

static int signed_byte(uint32_t value)
{
    return value > INT8_MAX ? (int)value - (UINT8_MAX + 1) : (int)value;
}

/* The makers' option codes are negative, which makes them large here. */
bool movifb_cia402_accepts(const movifb_cia402 *profile, const movifb_cia402_object *object,
                           uint32_t value)
{
    switch (object->index) {
    case INDEX_CONNECTION_LOST_OPTION:
        return value <= ON_LOSS_QUICK_STOP;
    case INDEX_QUICK_STOP_OPTION:
        return value <= STOP_AT_VOLTAGE_LIMIT + QUICK_STOP_AND_STAY;
    case INDEX_SHUTDOWN_OPTION:
    case INDEX_DISABLE_OPERATION_OPTION:
        return value <= STOP_ON_RAMP;
    case INDEX_HALT_OPTION:
        return value == STOP_ON_RAMP || value == STOP_ON_QUICK_RAMP;
    case INDEX_FAULT_REACTION_OPTION:
        return value <= STOP_AT_VOLTAGE_LIMIT;
    case INDEX_MODE:
        return value == 0 || movifb_cia402_find_mode(profile, signed_byte(value)) != NULL;
    case INDEX_HOMING_METHOD:
        return value == 0 || has_homing_method(profile, signed_byte(value));
    case INDEX_CYCLE:
        return object->subindex != CYCLE_EXPONENT ||
               (signed_byte(value) >= LEAST_CYCLE_EXPONENT &&
                signed_byte(value) <= GREATEST_CYCLE_EXPONENT);
    default:
        return true;
    }
}

bool movifb_cia402_are_settings_sound(movifb_cia402 *profile)
{
    for (unsigned i = 0; movifb_cia402_object_at(profile, i) != NULL; i++) {
        const movifb_cia402_object *object = movifb_cia402_object_at(profile, i);
        if (!movifb_cia402_accepts(profile, object, movifb_cia402_read(profile, object))) {
            return false;
        }
    }
    return true;
}
