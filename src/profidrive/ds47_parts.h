/* An executor's buffer holds the response from its start, and the rest of the request at its end.
 */
#ifndef MOVIFB_SRC_PROFIDRIVE_DS47_PARTS_H
#define MOVIFB_SRC_PROFIDRIVE_DS47_PARTS_H

#include "movifb/profidrive/ds47.h"

#include "ds47_formats.h"

enum {
    HEADER_ID = 1,
    HEADER_AXIS = 2,
    HEADER_COUNT = 3,
    NO_SERVICE = 0,
    BAD_ATTRIBUTE = 0xFF
};

enum {
    DS47_EMPTY,
    DS47_DONE,
    DS47_BETWEEN_PARAMETERS,
    DS47_WAITING,   /* for the drive */
    DS47_UNREADABLE /* a format is unknown, so no value can be found and nothing is written */
};

/* A movifb_service, NO_SERVICE or BAD_ATTRIBUTE. */
uint8_t movifb_ds47_service(const movifb_ds47_config *config, uint8_t id, uint8_t attribute);

bool movifb_ds47_has_values(const movifb_ds47_config *config, uint8_t id, uint8_t attribute);

#endif
