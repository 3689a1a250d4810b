/* An executor's buffer holds the response from its start, and the rest of the request at its end.
 */
#ifndef MOVIFB_SRC_PROFIDRIVE_DS47_PARTS_H
#define MOVIFB_SRC_PROFIDRIVE_DS47_PARTS_H

#include "movifb/profidrive/ds47.h"

#include "../core/table.h"
#include "ds47_formats.h"

enum {
    /* For next_values: a format is unknown, so no value can be found and nothing is written. */
    UNREADABLE = 0,
    NO_SERVICE = 0,
    MAX_PARAMETERS = 39,
    P_PROFILE = 965, /* the profile's one octet string */
    NO_ERROR = 0xFF,
    BAD_ATTRIBUTE = 0xFF
};

enum {
    DS47_EMPTY,
    DS47_DONE,
    DS47_BETWEEN_PARAMETERS,
    DS47_BETWEEN_ELEMENTS,
    DS47_WAITING /* for the drive */
};

/* A movifb_service, NO_SERVICE or BAD_ATTRIBUTE. */
uint8_t movifb_ds47_service(const movifb_ds47_config *config, uint8_t id, uint8_t attribute);

static inline uint8_t format_of_type(uint8_t type)
{
    if (type == MOVIFB_I64 || type == MOVIFB_U64) {
        return type == MOVIFB_I64 ? FORMAT_I64 : FORMAT_U64;
    }
    return type != MOVIFB_NUMBER ? type : (uint8_t)MOVIFB_DS47_DOUBLE_WORD;
}

static inline bool has_values(uint8_t id, uint8_t service)
{
    return id == MOVIFB_DS47_CHANGE || is_write(service);
}

#endif
