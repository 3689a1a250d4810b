/* The manual's numbers that several parts of the MW500 need. */
#ifndef MOVIFB_SRC_DEVICES_MW500_NUMBERS_H
#define MOVIFB_SRC_DEVICES_MW500_NUMBERS_H

#include <stdbool.h>
#include <stdint.h>

enum {
    MW500_FIXED_WORDS = 2, /* the control word and the reference, ahead of the mapped ones */
    MW500_PROFILE_PROFIDRIVE = 0
};

/* The bus errors, as alarms. */
enum {
    MW500_CLEAR = 138,
    MW500_OFFLINE = 139,
    MW500_UNREACHABLE = 140
};

enum {
    P_ALARM = 48,
    P_FAULT = 49,
    P_ERROR_ACTION = 313,
    P_CONTROL = 684,
    P_REFERENCE = 685,
    P_STW1 = 967
};

static inline bool is_mw500_command(uint16_t index)
{
    return index == P_CONTROL || index == P_REFERENCE || index == P_STW1;
}

#endif
