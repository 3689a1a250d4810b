/* The profile's objects: the common ones, and those of the modes that are named. The controlword
 * and the statusword are not among them, since they are the bus's process words. A value is the
 * object's bytes, without a sign. */
#ifndef MOVIFB_SRC_CIA402_OBJECT_TABLE_H
#define MOVIFB_SRC_CIA402_OBJECT_TABLE_H

#include "mode.h"

#define DEVICE_TYPE_CONVERTER UINT32_C(0x00010192)
#define DEVICE_TYPE_SERVO     UINT32_C(0x00020192)

enum {
    INDEX_CONNECTION_LOST_OPTION = 0x6007,
    INDEX_CONTROLWORD = 0x6040,
    INDEX_STATUSWORD = 0x6041,
    INDEX_QUICK_STOP_OPTION = 0x605A,
    INDEX_SHUTDOWN_OPTION = 0x605B,
    INDEX_DISABLE_OPERATION_OPTION = 0x605C,
    INDEX_HALT_OPTION = 0x605D,
    INDEX_FAULT_REACTION_OPTION = 0x605E,
    INDEX_MODE = 0x6060,
    INDEX_TARGET_POSITION = 0x607A,
    INDEX_HOMING_METHOD = 0x6098,
    INDEX_POSITION_OFFSET = 0x60B0,
    INDEX_CYCLE = 0x60C2
};

/* The mode with this number, if the configuration names it; or NULL. */
const movifb_cia402_mode *movifb_cia402_find_mode(const movifb_cia402 *profile, int number);

/* The common objects, then those of each mode, and then NULL. Modes may have some in common. */
const movifb_cia402_object *movifb_cia402_object_at(const movifb_cia402 *profile,
                                                    unsigned position);

/* NULL if there is none. Every index that exists has a subindex 0. */
const movifb_cia402_object *movifb_cia402_find_object(const movifb_cia402 *profile, uint16_t index,
                                                      uint8_t subindex);

static inline void *object_field(movifb_cia402 *profile, const movifb_cia402_object *object)
{
    return (uint8_t *)profile + object->offset;
}

uint32_t movifb_cia402_read(movifb_cia402 *profile, const movifb_cia402_object *object);

/* False for a mode, an option or a method that the drive does not have. */
bool movifb_cia402_accepts(const movifb_cia402 *profile, const movifb_cia402_object *object,
                           uint32_t value);

/* Only stores the value, so that several can take effect together. */
void movifb_cia402_write(movifb_cia402 *profile, const movifb_cia402_object *object,
                         uint32_t value);

/* No master can change this output any more, so it must not keep the motor going. Returns
 * whether that has changed anything. */
bool movifb_cia402_abandon(movifb_cia402 *profile, const movifb_cia402_object *object);

/* Whether a master could have written each of the settings. */
bool movifb_cia402_are_settings_sound(movifb_cia402 *profile);

#endif
