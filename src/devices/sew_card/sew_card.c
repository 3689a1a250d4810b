#include "sew_card.h"

#include "../../core/bytes.h"
#include "../../core/gate.h"
#include "../../movilink/supervision.h"
#include "../../profibus_dp/gsd_file.h"
#include "../dp_card.h"

enum {
    HIGHEST_ADDRESS = 125,
    BUS_TYPE_PROFIBUS = 1,
    INDEX_STATUS_WORD = 8310,
    STATUS_BYTES = 3,
    DIAGNOSIS_SWITCH = SEW_USER_PRM_BYTES - 1,
    PRM_REPORTS_FAULTS = 0x01, /* a prm_tag */
    FAULT_BLOCK_BYTES = 2
};

#define MONITOR(number, member, label)                                                             \
    {                                                                                              \
        .index = (number), MOVIFB_FIELD(MOVIFB_U16, struct movifb_sew_monitor, member),            \
        .name = (label)                                                                            \
    }

const uint8_t movifb_sew_dpv0_user_prm[SEW_USER_PRM_BYTES] = {0x00, 0x00, 0x00, 0x06, 0x81,
                                                              0x00, 0x00, 0x01, 0x01};

static const movifb_param own_entries[] = {
    MONITOR(8451, word_count, "P090 Process words"),
    {.index = 8452,
     .type = MOVIFB_U16,
     .flags = MOVIFB_CONSTANT,
     .initial = BUS_TYPE_PROFIBUS,
     .name = "P091 Bus type"},
    {.index = 8453,
     MOVIFB_FIELD(MOVIFB_U32, struct movifb_sew_monitor, bits_per_second),
     .name = "P092 Bus rate"},
    MONITOR(8454, address, "P093 Bus address"),
    MONITOR(8455, outputs[0], "P094 PO1"),
    MONITOR(8456, outputs[1], "P095 PO2"),
    MONITOR(8457, outputs[2], "P096 PO3"),
    MONITOR(8458, inputs[0], "P097 PI1"),
    MONITOR(8459, inputs[1], "P098 PI2"),
    MONITOR(8460, inputs[2], "P099 PI3"),
    {.index = MOVIFB_SEW_INDEX_BUS_TIMEOUT,
     MOVIFB_FIELD(MOVIFB_U32, struct movifb_sew_monitor, watchdog_ms),
     .flags = MOVIFB_WRITABLE,
     .quantity = MOVIFB_SECONDS,
     .exponent = -3,
     .maximum = SEW_TIMEOUT_OFF_MS,
     .initial = 500,
     .name = "P819 Bus timeout"},
};

static size_t channel_words(const movifb_sew_card *card)
{
    return card->slave->status.cfg_tag == SEW_CFG_HAS_CHANNEL ? SEW_CHANNEL_WORDS : 0;
}

static void follow_slave(movifb_sew_card *card)
{
    const movifb_dp_status *status = &card->slave->status;
    card->monitor.bits_per_second = status->bits_per_second;
    card->monitor.word_count = status->state == MOVIFB_DP_DATA_EXCH
                                   ? (uint16_t)(status->output_bytes / 2U - channel_words(card))
                                   : 0;
    if (card->prm_count != status->prm_count) {
        card->prm_count = status->prm_count;
        /* The longest watchdog time lies just above the limit of P819. */
        card->monitor.watchdog_ms =
            status->watchdog_ms < SEW_TIMEOUT_OFF_MS ? status->watchdog_ms : SEW_TIMEOUT_OFF_MS;
    }
}

static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    movifb_sew_card *card = user;
    size_t skipped = channel_words(card);
    follow_slave(card);
    memset(card->monitor.outputs, 0, sizeof card->monitor.outputs);
    /* A stop's zeros are no request, and are for the words that the drive got last. */
    if (!gate_is_flowing(&card->slave->gate)) {
        card->drive->set_outputs(card->drive->user, card->monitor.outputs, card->delivered_words);
        return;
    }
    card->delivered_words = (uint8_t)(count - skipped);
    memcpy(card->monitor.outputs, words + skipped, card->delivered_words * sizeof *words);
    card->drive->set_outputs(card->drive->user, words + skipped, card->delivered_words);
    /* A stopped master that reconnects sends its zeros before its next Clear. */
    for (size_t i = 0; i < skipped; i++) {
        card->has_heard_request |= words[i] != 0;
    }
    if (skipped != 0 && card->has_heard_request) {
        uint8_t request[MOVIFB_MOVILINK_BYTES];
        put_be_words(request, words, SEW_CHANNEL_WORDS);
        movifb_movilink_cyclic_receive(&card->cyclic, request,
                                       port_now_us(card->slave_config.port));
    }
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    movifb_sew_card *card = user;
    size_t skipped = channel_words(card);
    follow_slave(card);
    movifb_movilink_cyclic_poll(&card->cyclic, port_now_us(card->slave_config.port),
                                &card->idle_us);
    get_be_words(words, card->cyclic.reply, (unsigned)skipped);
    card->drive->get_inputs(card->drive->user, words + skipped, count - skipped);
    for (size_t i = 0; i < MOVIFB_COUNT(card->monitor.inputs); i++) {
        card->monitor.inputs[i] = skipped + i < count ? words[skipped + i] : 0;
    }
}

static void on_event(void *user, movifb_event event)
{
    movifb_sew_card *card = user;
    if (event == MOVIFB_EVENT_ONLINE) {
        card->has_heard_request = false;
    }
    tell_drive(card->drive, event);
}

static movifb_result access_parameter(void *user, movifb_access *access)
{
    movifb_sew_card *card = user;
    return movifb_overlay_access(&card->own_params, card->drive, access);
}

/* The slave has judged the status bytes already. */
static bool check_prm(void *user, const uint8_t *bytes, size_t length, uint8_t *tag)
{
    const movifb_sew_card *card = user;
    if (length == 0) {
        return true;
    }
    if (length != SEW_USER_PRM_BYTES ||
        memcmp(bytes + STATUS_BYTES, card->slave_config.user_prm + STATUS_BYTES,
               DIAGNOSIS_SWITCH - STATUS_BYTES) != 0 ||
        bytes[DIAGNOSIS_SWITCH] > 1) {
        return false;
    }
    /* Under DP-V1 a fault would be an alarm, and there are none. */
    *tag =
        bytes[DIAGNOSIS_SWITCH] == 0 && !(bytes[0] & MOVIFB_DP_PRM_DPV1) ? PRM_REPORTS_FAULTS : 0;
    return true;
}

static void report_fault(movifb_sew_card *card)
{
    uint16_t status = 0;
    if (card->slave->status.prm_tag == PRM_REPORTS_FAULTS) {
        status =
            (uint16_t)movifb_drive_peek(card->drive, INDEX_STATUS_WORD, card->monitor.inputs[0]);
    }
    const uint8_t block[FAULT_BLOCK_BYTES] = {MOVIFB_DP_DEVICE_BLOCK | FAULT_BLOCK_BYTES,
                                              movifb_sew_fault_of(status)};
    bool has_fault = (status & MOVIFB_SEW_STATUS_FAULT) != 0;
    movifb_dp_slave_diagnose(card->slave, has_fault ? MOVIFB_DP_DIAG_EXT_DIAG : 0, block,
                             has_fault ? card->slave_config.max_block_bytes : 0);
}

movifb_result movifb_sew_card_init(movifb_sew_card *card, movifb_dp_slave *slave, bool has_subindex)
{
    movifb_dp_slave_config *config = &card->slave_config;
    movifb_result result = movifb_drive_check(config->drive);
    if (result != MOVIFB_OK) {
        return result;
    }
    card->slave = slave;
    card->drive = config->drive;
    card->own_params = (movifb_params){
        .entries = own_entries, .count = MOVIFB_COUNT(own_entries), .values = &card->monitor};
    *card->parameters = (movifb_drive){.user = card,
                                       .params = &card->own_params,
                                       .access = access_parameter,
                                       .access_limit_us = card->drive->access_limit_us};
    card->bus_side = (movifb_drive){
        .user = card, .set_outputs = set_outputs, .get_inputs = get_inputs, .on_event = on_event};
    movifb_params_load(&card->own_params);
    card->monitor.address = config->address;
    movifb_movilink_cyclic_init(&card->cyclic, card->parameters, has_subindex);

    config->drive = &card->bus_side;
    config->holds_only_on_loss = true;
    config->user_prm_length = SEW_USER_PRM_BYTES;
    config->user = card;
    config->check_prm = check_prm;
    card->is_off_bus = config->address > HIGHEST_ADDRESS;
    return card->is_off_bus ? MOVIFB_ERR_ADDRESS : movifb_dp_slave_init(slave, config);
}

uint32_t movifb_sew_card_poll(movifb_sew_card *card)
{
    card->idle_us = MOVIFB_MAX_IDLE_US;
    card->slave_config.hold_outputs = sew_holds_outputs(card->drive);
    uint32_t idle_us = movifb_dp_slave_poll(card->slave);
    wake_within(&idle_us, card->idle_us);
    report_fault(card);
    /* A request in this poll may have taken back the choice to hold. */
    return card->slave_config.hold_outputs && !sew_holds_outputs(card->drive) ? 0 : idle_us;
}

movifb_sew_leds movifb_sew_card_leds(const movifb_sew_card *card)
{
    const movifb_dp_status *status = &card->slave->status;
    movifb_sew_leds leds = {.run = card->is_off_bus ? MOVIFB_LED_FLASHING : MOVIFB_LED_ON,
                            .bus_fault = MOVIFB_LED_ON};
    if (status->hears_bus) {
        leds.bus_fault =
            status->state == MOVIFB_DP_DATA_EXCH ? MOVIFB_LED_OFF : MOVIFB_LED_FLASHING;
    }
    return leds;
}

movifb_result movifb_sew_card_write_gsd(const movifb_dp_slave_config *config, movifb_gsd_info info,
                                        const movifb_writer *writer)
{
    static const movifb_gsd_switch diagnosis = {
        .name = "External diagnosis", .texts = {"on", "off"}, .offset = DIAGNOSIS_SWITCH};
    info.vendor = "SEW-EURODRIVE";
    info.comment = DP_CARD_GSD_COMMENT;
    /* Under DP-V1 the switch would do nothing. */
    if (config->dpv1 == NULL) {
        info.switches = &diagnosis;
        info.switch_count = 1;
    }
    return movifb_dp_write_gsd_file(config, &info, writer);
}
