#include "movifb/devices/dfp21a.h"

#include <string.h>

#include "../dp_card.h"
#include "../sew_card/sew_card.h"

#define DFP11A_MAX_RATE UINT32_C(1500000)

enum {
    DFP21A_IDENT = 0x6003,
    DFP11A_IDENT = 0x6000,
    MAX_DATA_BYTES = 2 * MOVIFB_DFP21A_WORDS + MOVIFB_MOVILINK_BYTES,
    EMPTY_SLOT = 0x00,
    THREE_WORDS_MODULE = 2
};

static const movifb_dp_module modules[] = {
    MOVIFB_DP_MODULE("1 PD", 0xF0),
    MOVIFB_DP_MODULE("2 PD", 0xF1),
    MOVIFB_DP_MODULE("3 PD", 0xF2),
    MOVIFB_DP_MODULE("6 PD", 0x00, 0xF5),
    MOVIFB_DP_MODULE("10 PD", 0x00, 0xF9),
    MOVIFB_DP_MODULE("Param + 1 PD", 0xF3, 0xF0),
    MOVIFB_DP_MODULE("Param + 2 PD", 0xF3, 0xF1),
    MOVIFB_DP_MODULE("Param + 3 PD", 0xF3, 0xF2),
    MOVIFB_DP_MODULE("Param + 6 PD", 0xF3, 0xF5),
    MOVIFB_DP_MODULE("Param + 10 PD", 0xF3, 0xF9),
};

/* The whole words that a general identifier gives in both directions, or 0. */
static unsigned words_of(const uint8_t *byte)
{
    movifb_dp_identifier identifier;
    movifb_dp_decode_identifier(&identifier, byte, 1);
    const movifb_dp_area *area = &identifier.outputs;
    bool holds_together = area->consistent || (area->in_words && area->bytes == 2);
    return area->bytes == identifier.inputs.bytes && area->bytes % 2 == 0 && holds_together
               ? area->bytes / 2U
               : 0;
}

static bool check_cfg(void *user, const uint8_t *bytes, size_t length, uint8_t *tag)
{
    (void)user;
    if (length == 2 && bytes[0] != EMPTY_SLOT) {
        if (words_of(bytes) != SEW_CHANNEL_WORDS) {
            return false;
        }
        *tag = SEW_CFG_HAS_CHANNEL;
    }
    unsigned words = words_of(bytes + length - 1);
    return words != 0 && words <= MOVIFB_DFP21A_WORDS;
}

movifb_result movifb_dfp21a_init(movifb_dfp21a *card, const movifb_dfp21a_config *config)
{
    uint16_t preset_ident = config->is_dfp11a ? DFP11A_IDENT : DFP21A_IDENT;
    bool is_capped = config->is_dfp11a && (config->max_bits_per_second == 0 ||
                                           config->max_bits_per_second > DFP11A_MAX_RATE);
    memset(card, 0, sizeof *card);
    card->common.parameters = &card->parameters;
    card->common.slave_config = (movifb_dp_slave_config){
        DP_CARD_SET_UP(card, config, modules, MAX_DATA_BYTES),
        .drive = config->drive,
        .address = config->address,
        .ident = config->ident != 0 ? config->ident : preset_ident,
        .default_module = THREE_WORDS_MODULE,
        .max_cfg_bytes = 2,
        .max_block_bytes = 2,
        .user_prm = movifb_sew_dpv0_user_prm,
        .check_cfg = check_cfg,
    };
    if (is_capped) {
        card->common.slave_config.max_bits_per_second = DFP11A_MAX_RATE;
    }
    return movifb_sew_card_init(&card->common, &card->slave, false);
}

void movifb_dfp21a_receive(movifb_dfp21a *card, const uint8_t *bytes, size_t count)
{
    movifb_dp_slave_receive(&card->slave, bytes, count);
}

uint32_t movifb_dfp21a_poll(movifb_dfp21a *card)
{
    return movifb_sew_card_poll(&card->common);
}

movifb_sew_leds movifb_dfp21a_get_leds(const movifb_dfp21a *card)
{
    return movifb_sew_card_leds(&card->common);
}

movifb_result movifb_dfp21a_write_gsd(const movifb_dfp21a *card, const movifb_writer *writer)
{
    bool is_dfp11a = card->common.slave_config.ident == DFP11A_IDENT;
    const movifb_gsd_info info = {.model = is_dfp11a ? "MOVIDRIVE + DFP11A" : "MOVIDRIVE + DFP21A"};
    return movifb_sew_card_write_gsd(&card->common.slave_config, info, writer);
}
