/* The table of the profile's parameters, whose values are a movifb_profidrive_params. */
#ifndef MOVIFB_SRC_PROFIDRIVE_PROFILE_TABLE_H
#define MOVIFB_SRC_PROFIDRIVE_PROFILE_TABLE_H

#include "movifb/profidrive/services.h"

#define P_REFERENCE_SPEED 60000U

enum {
    P_MAY_CHANGE = 927,
    P_SITUATIONS = 952,
    P_FACTORY_SETTINGS = 970,
    P_STORE_AXIS = 971,
    P_STORE_UNIT = 977,
    P_FIRST_LIST = 980,
    P_LAST_LIST = 989,
    NUMBERS_IN_LIST = 253 /* and the next list's number, or 0 */
};

void movifb_profile_table_init(movifb_profidrive_params *params);

#endif
