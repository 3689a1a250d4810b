/* The MW500 as a station: its set-up, its poll, and changes that must wait. */
#include "../../core/deadline.h"
#include "../../core/drive_calls.h"
#include "../dp_card.h"
#include "bus_state.h"
#include "mw500_command.h"
#include "mw500_params.h"
#include "numbers.h"
#include "records.h"
#include "words.h"

enum {
    MAX_DATA_BYTES = 2 * MOVIFB_MW500_WORDS,
    MAX_CFG_BYTES = 32,
    STATUS_BYTES = 3
};

static const uint8_t user_prm[STATUS_BYTES] = {MOVIFB_DP_PRM_DPV1, 0, 0};

static const movifb_dp_module modules[] = {
    MOVIFB_DP_MODULE("Telegram 1 (2 words)", 0xF1),
    MOVIFB_DP_MODULE("Telegram 103 (3 words)", 0xF2),
    MOVIFB_DP_MODULE("Telegram 104 (4 words)", 0xF3),
    MOVIFB_DP_MODULE("Telegram 105 (5 words)", 0xF4),
    MOVIFB_DP_MODULE("Telegram 106 or 20 (6 words)", 0xF5),
    MOVIFB_DP_MODULE("Telegram 107 (7 words)", 0xF6),
    MOVIFB_DP_MODULE("Telegram 108 (8 words)", 0xF7),
};

static bool check_prm(void *user, const uint8_t *bytes, size_t length, uint8_t *tag)
{
    (void)user, (void)bytes, (void)tag;
    return length == 0 || length == STATUS_BYTES;
}

static bool check_cfg(void *user, const uint8_t *bytes, size_t length, uint8_t *tag)
{
    (void)tag;
    const movifb_mw500 *card = user;
    size_t output_bytes = 0;
    size_t input_bytes = 0;
    movifb_dp_measure_cfg(&output_bytes, &input_bytes, bytes, length);
    return output_bytes == input_bytes && output_bytes == (size_t)2 * card->word_count;
}

static bool has_deferred_change(const movifb_mw500 *card)
{
    const struct movifb_mw500_values *values = &card->values;
    return values->address != card->slave_config.address || values->telegram != card->word_count ||
           (values->profile == MW500_PROFILE_PROFIDRIVE) != card->uses_profidrive;
}

static void take_settings(movifb_mw500 *card)
{
    struct movifb_mw500_values *values = &card->values;
    bool uses_profidrive = values->profile == MW500_PROFILE_PROFIDRIVE;
    if (uses_profidrive != card->uses_profidrive) {
        /* One profile's command means nothing in the other. */
        values->control = values->reference = values->stw1 = 0;
        card->machine = (movifb_profidrive){0};
    }
    card->uses_profidrive = uses_profidrive;
    card->word_count = (uint8_t)values->telegram;
    card->slave_config.address = (uint8_t)values->address;
    card->slave_config.default_module = (uint8_t)(values->telegram - MW500_FIXED_WORDS);
}

movifb_result movifb_mw500_init(movifb_mw500 *card, const movifb_mw500_config *config)
{
    memset(card, 0, sizeof *card);
    card->drive = config->drive;
    card->bus_side = (movifb_drive){.user = card,
                                    .set_outputs = movifb_mw500_set_outputs,
                                    .get_inputs = movifb_mw500_get_inputs,
                                    .on_event = movifb_mw500_on_event};
    card->slave_config = (movifb_dp_slave_config){
        DP_CARD_SET_UP(card, config, modules, MAX_DATA_BYTES),
        .drive = &card->bus_side,
        .ident = config->ident,
        .max_cfg_bytes = MAX_CFG_BYTES,
        .user_prm = user_prm,
        .user_prm_length = STATUS_BYTES,
        .hold_outputs = true,
        .dpv1 = &card->dpv1,
        .user = card,
        .check_prm = check_prm,
        .check_cfg = check_cfg,
    };
    movifb_result result = movifb_drive_check(config->drive);
    if (result == MOVIFB_OK) {
        result = movifb_mw500_load_params(card, config->storage);
    }
    if (result == MOVIFB_OK) {
        result = movifb_mw500_init_records(card, config->im0);
    }
    if (result != MOVIFB_OK) {
        return result;
    }
    if (config->address != 0) {
        card->values.address = config->address;
    }
    movifb_mw500_init_bus_state(card);
    take_settings(card);
    result = movifb_dp_slave_init(&card->slave, &card->slave_config);
    if (result == MOVIFB_OK) {
        movifb_mw500_init_command(card);
    }
    return result;
}

void movifb_mw500_receive(movifb_mw500 *card, const uint8_t *bytes, size_t count)
{
    movifb_dp_slave_receive(&card->slave, bytes, count);
}

uint32_t movifb_mw500_poll(movifb_mw500 *card)
{
    card->idle_us = MOVIFB_MAX_IDLE_US;
    card->was_overruled = false;
    card->was_in_clear = card->slave.status.is_cleared;
    /* Before, so that no record hides an expiry; and after, for what the records have begun. */
    uint32_t idle_us = 0;
    movifb_mw500_watch_command(card, &idle_us);
    idle_us = movifb_dp_slave_poll(&card->slave);
    wake_within(&idle_us, card->idle_us);
    movifb_mw500_watch_command(card, &idle_us);
    /* The master that made the change must still find the station, to hear that it worked. */
    if (has_deferred_change(card) && card->slave.status.state != MOVIFB_DP_DATA_EXCH &&
        !movifb_mw500_owes_result(card)) {
        take_settings(card);
        movifb_dp_slave_restart(&card->slave);
        return 0;
    }
    return idle_us;
}

void movifb_mw500_fail(movifb_mw500 *card)
{
    if (!card->has_failed) {
        card->has_failed = true;
        movifb_mw500_raise(card, MW500_UNREACHABLE);
        tell_drive(card->drive, MOVIFB_EVENT_LOST);
    }
}

movifb_result movifb_mw500_write_gsd(const movifb_mw500 *card, const movifb_writer *writer)
{
    const movifb_gsd_info info = {
        .vendor = "WEG", .model = "MW500", .comment = DP_CARD_GSD_COMMENT};
    return movifb_dp_write_gsd(&card->slave, &info, writer);
}
