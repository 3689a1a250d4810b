/* The common part of SEW's PROFIBUS cards. */
#ifndef MOVIFB_SRC_DEVICES_SEW_CARD_H
#define MOVIFB_SRC_DEVICES_SEW_CARD_H

#include "movifb/devices/sew_card.h"

enum {
    SEW_CHANNEL_WORDS = MOVIFB_MOVILINK_BYTES / 2,
    SEW_USER_PRM_BYTES = 9,
    SEW_CFG_HAS_CHANNEL = 1 /* a cfg_tag */
};

extern const uint8_t movifb_sew_dpv0_user_prm[SEW_USER_PRM_BYTES];

/* Starts the slave. The card is zeroed but for `parameters`, and what differs in slave_config:
 * DP_CARD_SET_UP, drive, address, ident, limits, user_prm, check_cfg and dpv1. */
movifb_result movifb_sew_card_init(movifb_sew_card *card, movifb_dp_slave *slave,
                                   bool has_subindex);

uint32_t movifb_sew_card_poll(movifb_sew_card *card);

movifb_sew_leds movifb_sew_card_leds(const movifb_sew_card *card);

/* Adds to `info` what the files of all cards share. */
movifb_result movifb_sew_card_write_gsd(const movifb_dp_slave_config *config, movifb_gsd_info info,
                                        const movifb_writer *writer);

#endif
