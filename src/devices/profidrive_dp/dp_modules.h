/* What a master may choose in Set_Prm and Chk_Cfg. */
#ifndef MOVIFB_SRC_DEVICES_PROFIDRIVE_DP_DP_MODULES_H
#define MOVIFB_SRC_DEVICES_PROFIDRIVE_DP_DP_MODULES_H

#include "movifb/devices/profidrive_dp.h"

/* A cfg_tag. It is 0 until a master has chosen. */
enum {
    CFG_TELEGRAM_1,
    CFG_TELEGRAM_2,
    CFG_TELEGRAM_20,
    CFG_MORE_WORDS, /* a PPO that is longer than telegram 1 */
    CFG_HAS_PKW
};

/* As P922 shows it. */
static inline uint8_t telegram_of(unsigned cfg_tag)
{
    static const uint8_t numbers[CFG_HAS_PKW] = {1, 2, 20, 0};
    return numbers[cfg_tag % CFG_HAS_PKW];
}

enum {
    /* The byte of the user data that follows the DP-V1 status bytes. It is the prm_tag too. */
    PRM_OPTIONS = 3,
    PRM_REPORTS_FAULTS = 0x01,
    DIAGNOSIS_BYTES = 9
};

/* Fills in the modules, the user data and their checks, and the memory. */
void movifb_profidrive_dp_offer(movifb_profidrive_dp *drive,
                                const movifb_profidrive_dp_config *config);

#endif
