/* The indexes of CiA 301, and how a service describes an object that it has. Describing and writing
 * return ACCEPTED or an abort code. */
#ifndef MOVIFB_SRC_CANOPEN_OBJECTS_H
#define MOVIFB_SRC_CANOPEN_OBJECTS_H

#include "movifb/canopen/node.h"

#define ACCEPTED      UINT32_C(0)
#define ABORT_NO_DATA UINT32_C(0x08000024)

enum {
    INDEX_DEVICE_TYPE = 0x1000,
    INDEX_ERROR_REGISTER = 0x1001,
    INDEX_HISTORY = 0x1003,
    INDEX_SYNC_ID = 0x1005,
    INDEX_SYNC_PERIOD = 0x1006,
    INDEX_SYNC_WINDOW = 0x1007,
    INDEX_NAME = 0x1008,
    INDEX_HARDWARE_VERSION = 0x1009,
    INDEX_SOFTWARE_VERSION = 0x100A,
    INDEX_GUARD_TIME = 0x100C,
    INDEX_LIFE_FACTOR = 0x100D,
    INDEX_STORE = 0x1010,
    INDEX_RESTORE = 0x1011,
    INDEX_EMCY_ID = 0x1014,
    INDEX_EMCY_INHIBIT = 0x1015,
    INDEX_CONSUMERS = 0x1016,
    INDEX_HEARTBEAT = 0x1017,
    INDEX_IDENTITY = 0x1018,
    INDEX_SYNC_COUNTER = 0x1019,
    INDEX_ERROR_BEHAVIOUR = 0x1029,
    INDEX_SDO_SERVER = 0x1200,
    INDEX_RPDO = 0x1400,
    INDEX_TPDO = 0x1800,
    INDEX_END_OF_PDOS = 0x1C00,
    MAPPING_OFFSET = 0x200, /* from a PDO's communication record */
    INDEX_FIRST_PARAM = 0x2000,
    INDEX_FIRST_PROFILE = 0x6000
};

/* Beside the public types and flags of an object. */
enum {
    TYPE_DOMAIN = 0x0F,
    OBJECT_WRITE_ONLY = 0x80
};

/* Flags for the two functions below. */
enum {
    READ_ONLY = 0,
    READ_WRITE = MOVIFB_OBJECT_WRITABLE
};

/* An entry of an array or record. */
uint32_t movifb_object_is_entry(movifb_canopen_object *object, uint32_t value, unsigned bytes,
                                unsigned flags);

/* An object that has only subindex 0. */
uint32_t movifb_object_is_variable(movifb_canopen_object *object, uint32_t value, unsigned bytes,
                                   unsigned flags);

/* Subindex 0 of an array or record of a fixed length. */
static inline uint32_t object_is_count(movifb_canopen_object *object, unsigned highest_subindex)
{
    return movifb_object_is_entry(object, highest_subindex, 1, READ_ONLY);
}

/* With NULL, there is no such object. */
uint32_t movifb_object_is_text(movifb_canopen_object *object, const char *text);

/* Whether CiA 301 leaves an identifier to the user. */
bool movifb_can_id_is_free(uint32_t id);

/* A PDO's or the EMCY's identifier may change only while it is invalid, or as it becomes so. */
bool movifb_cob_id_may_change(uint32_t from, uint32_t to);

#endif
