#include "dp_modules.h"

#include "../../core/blocks.h"
#include "../dp_card.h"

enum {
    MAX_DATA_BYTES = 28, /* PPO 5 */
    MAX_CFG_BYTES = 6
};

/* The GSD file offers the identifiers whose meaning is certain. */
static const movifb_dp_module modules[] = {
    MOVIFB_DP_MODULE("Standard telegram 1", 0xE1, 0xD1),
    MOVIFB_DP_MODULE("Standard telegram 2", 0xE3, 0xD3),
    MOVIFB_DP_MODULE("Standard telegram 20", 0xE1, 0xD5),
    MOVIFB_DP_MODULE("PPO 1: PKW, 2 words", 0xF3, 0xF1),
    MOVIFB_DP_MODULE("PPO 2: PKW, 6 words", 0xF3, 0xF5),
    MOVIFB_DP_MODULE("PPO 3: 2 words", 0xF1),
    MOVIFB_DP_MODULE("PPO 4: 6 words", 0xF5),
    MOVIFB_DP_MODULE("PPO 5: PKW, 10 words", 0xF3, 0xF9),
};

static const struct {
    uint8_t tag, length, identifiers[MAX_CFG_BYTES];
} accepted[] = {
    {CFG_TELEGRAM_1, 1, {0xF1}},
    {CFG_TELEGRAM_1, 2, {0xE1, 0xD1}},
    {CFG_TELEGRAM_1, 6, {0xC3, 0xC1, 0xC1, 0xFD, 0x00, 0x01}},
    {CFG_TELEGRAM_2, 1, {0xF3}},
    {CFG_TELEGRAM_2, 2, {0xE3, 0xD3}},
    {CFG_TELEGRAM_2, 6, {0xC3, 0xC3, 0xC3, 0xFD, 0x00, 0x02}},
    {CFG_TELEGRAM_20, 2, {0xE1, 0xD5}},
    {CFG_TELEGRAM_20, 6, {0xC3, 0xC1, 0xC5, 0xFD, 0x00, 0x14}},
    {CFG_HAS_PKW | CFG_TELEGRAM_1, 2, {0xF3, 0xF1}},
    {CFG_HAS_PKW | CFG_MORE_WORDS, 2, {0xF3, 0xF5}},
    {CFG_HAS_PKW | CFG_MORE_WORDS, 2, {0xF3, 0xF9}},
    {CFG_MORE_WORDS, 1, {0xF5}},
};

static bool check_cfg(void *user, const uint8_t *bytes, size_t length, uint8_t *tag)
{
    (void)user;
    for (size_t i = 0; i < MOVIFB_COUNT(accepted); i++) {
        if (accepted[i].length == length && movifb_equal(accepted[i].identifiers, bytes, length)) {
            *tag = accepted[i].tag;
            return true;
        }
    }
    return false;
}

/* A master without the GSD file sends the status bytes alone, and one for DP-V0 may send none. */
static bool check_prm(void *user, const uint8_t *bytes, size_t length, uint8_t *tag)
{
    (void)user;
    *tag = length > PRM_OPTIONS ? bytes[PRM_OPTIONS] : 0;
    return (length == 0 || length == PRM_OPTIONS || length == PRM_OPTIONS + 1) &&
           *tag <= PRM_REPORTS_FAULTS;
}

void movifb_profidrive_dp_offer(movifb_profidrive_dp *drive,
                                const movifb_profidrive_dp_config *config)
{
    static const uint8_t user_prm[PRM_OPTIONS + 1] = {MOVIFB_DP_PRM_DPV1};
    drive->slave_config = (movifb_dp_slave_config){
        DP_CARD_SET_UP(drive, config, modules, MAX_DATA_BYTES),
        .max_cfg_bytes = MAX_CFG_BYTES,
        .max_block_bytes = DIAGNOSIS_BYTES,
        .user_prm = user_prm,
        .user_prm_length = sizeof user_prm,
        .check_prm = check_prm,
        .check_cfg = check_cfg,
    };
}
