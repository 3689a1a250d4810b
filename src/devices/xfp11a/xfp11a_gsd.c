/* The manual's two GSD files. */
#include "movifb/devices/xfp11a.h"

#include "../sew_card/sew_card.h"

#define WORDS(n) MOVIFB_DP_MODULE(#n " PD", 0xC0, 0xC0 + (n)-1, 0xC0 + (n)-1)

/* Places in `modules`. */
enum {
    EMPTY,
    CHANNEL,
    ONE_WORD,
    THREE_WORDS = ONE_WORD + 2,
    MOST_WORDS = ONE_WORD + 16
};

/* clang-format off */
static const movifb_dp_module modules[] = {
    MOVIFB_DP_MODULE("Empty", 0x00),
    MOVIFB_DP_MODULE("Param (4 words)", 0xC0, 0x87, 0x87),
    WORDS(1), WORDS(2),  WORDS(3),  WORDS(4),  WORDS(5),  WORDS(6),  WORDS(7),  WORDS(8),
    WORDS(9), WORDS(10), WORDS(11), WORDS(12), WORDS(13), WORDS(14), WORDS(15), WORDS(16),
    WORDS(32),
};
/* clang-format on */

static const movifb_gsd_slot slots[] = {
    {"Reserved", .first_module = EMPTY, .last_module = EMPTY, .default_module = EMPTY},
    {"Parameter channel", .first_module = EMPTY, .last_module = CHANNEL, .default_module = EMPTY},
    {"Process data", .first_module = ONE_WORD, .last_module = MOST_WORDS,
     .default_module = THREE_WORDS},
};

static movifb_result write_gsd(movifb_dp_slave_config config, const char *model,
                               const movifb_writer *writer)
{
    const movifb_gsd_info info = {
        .model = model, .slots = slots, .slot_count = MOVIFB_COUNT(slots)};
    config.modules = modules;
    config.module_count = MOVIFB_COUNT(modules);
    config.max_modules = MOVIFB_COUNT(slots);
    return movifb_sew_card_write_gsd(&config, info, writer);
}

movifb_result movifb_xfp11a_write_gsd(const movifb_xfp11a *card, const movifb_writer *writer)
{
    return write_gsd(card->common.slave_config, "MOVIAXIS + XFP11A", writer);
}

movifb_result movifb_xfp11a_write_dpv0_gsd(const movifb_xfp11a *card, const movifb_writer *writer)
{
    movifb_dp_slave_config config = card->common.slave_config;
    config.dpv1 = NULL;
    config.user_prm = movifb_sew_dpv0_user_prm;
    return write_gsd(config, "MOVIAXIS + XFP11A (DP-V0)", writer);
}
