#include "../core/gate.h"
#include "sbus_wire.h"
#include "supervision.h"

enum {
    DEFAULT_TIMEOUT_MS = 1000
};

movifb_result movifb_sbus_slave_init(movifb_sbus_slave *slave,
                                     const movifb_sbus_slave_config *config)
{
    if (!is_can_port(config->port)) {
        return MOVIFB_ERR_PORT;
    }
    if (config->address == 0 || config->address > MOVIFB_SBUS_MAX_ADDRESS) {
        return MOVIFB_ERR_ADDRESS;
    }
    *slave = (movifb_sbus_slave){.config = config, .timeout_ms = DEFAULT_TIMEOUT_MS};
    movifb_gate_init(&slave->gate, config->drive, slave->outputs, 0, port_now_us(config->port));
    movifb_movilink_channel_init(&slave->channel, config->drive, true);
    return movifb_drive_check(config->drive);
}

static void run_gate(movifb_sbus_slave *slave, uint32_t now_us, uint32_t *idle_us)
{
    /* A drive that is too busy to answer keeps the timeout that it gave last. */
    slave->timeout_ms =
        movifb_drive_peek(slave->config->drive, MOVIFB_SEW_INDEX_SBUS_TIMEOUT, slave->timeout_ms);
    movifb_gate_supervise(&slave->gate, sew_timeout_of(slave->timeout_ms), now_us);
    movifb_gate_poll(&slave->gate, false, now_us, idle_us);
}

static void take_outputs(movifb_sbus_slave *slave, const movifb_can_frame *frame)
{
    const movifb_port *port = slave->config->port;
    uint32_t now_us = port_now_us(port);
    uint32_t idle_us = 0;
    run_gate(slave, now_us, &idle_us); /* a late poll must not let old words live on */
    if (movifb_gate_is_stale(&slave->gate, port_input_age_us(port), now_us)) {
        movifb_gate_refuse(&slave->gate, now_us);
        return;
    }
    slave->word_count = sbus_word_count(frame);
    slave->owes_inputs = true;
    get_be_words(slave->outputs, frame->data, slave->word_count);
    gate_feed(&slave->gate, now_us);
    movifb_gate_deliver(&slave->gate, slave->word_count);
}

/* It may write P815. The old time counts up to now and the new one from now, however late the next
 * poll is. */
static void take_request(movifb_sbus_slave *slave, const movifb_can_frame *frame)
{
    uint32_t now_us = port_now_us(slave->config->port);
    uint32_t idle_us = 0;
    slave->owes_reply = true;
    run_gate(slave, now_us, &idle_us);
    movifb_movilink_channel_receive(&slave->channel, frame->data, now_us);
    run_gate(slave, now_us, &idle_us);
}

void movifb_sbus_slave_receive(movifb_sbus_slave *slave, const movifb_can_frame *frame)
{
    const movifb_sbus_slave_config *config = slave->config;
    if (frame->extended || frame->remote) {
        return;
    }
    if (frame->id == sbus_id(config->address, SBUS_OUTPUTS) && sbus_word_count(frame) != 0) {
        take_outputs(slave, frame);
    } else if (frame->id == sbus_id(config->address, SBUS_REQUEST) &&
               frame->length == MOVIFB_MOVILINK_BYTES) {
        take_request(slave, frame);
    }
}

static bool send_inputs(const movifb_sbus_slave *slave)
{
    const movifb_sbus_slave_config *config = slave->config;
    uint16_t words[MOVIFB_SBUS_WORDS];
    read_inputs(config->drive, words, slave->word_count);
    return sbus_send_words(config->port, sbus_id(config->address, SBUS_INPUTS), words,
                           slave->word_count);
}

static bool send_reply(const movifb_sbus_slave *slave)
{
    const movifb_port *port = slave->config->port;
    movifb_can_frame frame = {.id = sbus_id(slave->config->address, SBUS_RESPONSE),
                              .length = MOVIFB_MOVILINK_BYTES};
    memcpy(frame.data, slave->channel.reply, MOVIFB_MOVILINK_BYTES);
    return port->send_frame(port->user, &frame);
}

uint32_t movifb_sbus_slave_poll(movifb_sbus_slave *slave)
{
    uint32_t now_us = port_now_us(slave->config->port);
    uint32_t idle_us = MOVIFB_MAX_IDLE_US;
    run_gate(slave, now_us, &idle_us);
    bool has_reply =
        slave->owes_reply && movifb_movilink_channel_poll(&slave->channel, now_us, &idle_us);
    slave->owes_inputs = slave->owes_inputs && !send_inputs(slave);
    if (has_reply && send_reply(slave)) {
        slave->owes_reply = has_reply = false;
    }
    if (slave->owes_inputs || has_reply) {
        wake_within(&idle_us, SEND_RETRY_US);
    }
    return idle_us;
}
