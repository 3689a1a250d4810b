/* The slave on a serial line: its times, its echo, and one request after another.
 *
 *   LISTENING -- a request --> SERVING -- its answer --> REPLYING -- sent --> LISTENING
 *
 * Any byte on the line ends the last two states, since the master has stopped waiting. So a stop
 * never queues behind a slow parameter, and a late reply collides with nothing. */
#include "rtu_line.h"
#include "rtu_request.h"

enum {
    LISTENING,
    SERVING,
    REPLYING
};

/* --- A request */

static void serve(movifb_modbus_rtu *slave)
{
    modbus_call call = {.config = slave->config,
                        .counters = &slave->counters,
                        .request = &slave->request,
                        .slave = slave};
    if (movifb_rtu_serve(&call, slave->buffer, &slave->length)) {
        slave->state = slave->length != 0 ? REPLYING : LISTENING;
    }
}

void movifb_rtu_begin_request(movifb_modbus_rtu *slave, size_t length)
{
    if (slave->is_listen_only) {
        slave->listen(slave, rtu_frame_in(slave->buffer), length);
        return;
    }
    slave->state = SERVING;
    slave->length = (uint16_t)length;
    slave->request.repeated = false;
    serve(slave);
}

static void abandon_request(movifb_modbus_rtu *slave)
{
    uint8_t state = slave->state;
    slave->state = LISTENING;
    if (state != LISTENING) {
        slave->counters.unanswered++;
    }
    if (state == SERVING && slave->config->on_close != NULL) {
        slave->config->on_close(slave->config->user, 0);
    }
}

/* The wait for the echo begins now, however long the handler and `send` have taken. */
void movifb_rtu_send_reply(movifb_modbus_rtu *slave)
{
    const movifb_port *port = slave->config->port;
    if (slave->state == REPLYING &&
        port->send(port->user, 0, rtu_frame_in(slave->buffer), slave->length)) {
        slave->state = LISTENING;
        slave->heard_us = port_now_us(port);
        slave->echo_bytes = slave->config->line->hears_echo ? slave->length : 0;
        slave->echoed_bytes = 0;
    }
}

/* --- The line */

static void end_frame(movifb_modbus_rtu *slave)
{
    const struct movifb_modbus_framing *framing = slave->config->line->framing;
    if (framing != NULL) {
        framing->end_frame(slave);
        return;
    }
    const rtu_input input = rtu_input_of(slave);
    size_t length = rtu_end_by_silence(&input);
    if (length != 0) {
        movifb_rtu_begin_request(slave, length);
    }
}

/* Applies the silence ahead of some characters, and notes when the last of them arrived. */
static void hear(movifb_modbus_rtu *slave, size_t count, rtu_arrival *first)
{
    const movifb_port *port = slave->config->port;
    const movifb_modbus_line *line = slave->config->line;
    first->now_us = port_now_us(port);
    first->age_us = port_input_age_us(port);
    uint32_t since_us = first->now_us - slave->heard_us;
    uint32_t quiet_us = since_us > first->age_us ? since_us - first->age_us : 0;
    uint32_t end_us = movifb_rtu_frame_end_us(line);
    size_t awaited_bytes = (size_t)slave->echo_bytes - slave->echoed_bytes;
    if (quiet_us >= end_us + movifb_rtu_characters_us(line, awaited_bytes)) {
        slave->echo_bytes = slave->echoed_bytes = 0;
        slave->has_overtaken_echo = false;
    }
    if (is_mid_frame(&slave->framer) && quiet_us >= end_us) {
        end_frame(slave);
    } else if (is_mid_frame(&slave->framer) && line->checks_gaps &&
               quiet_us > movifb_rtu_silence_us(line, RTU_LONGEST_GAP) +
                              movifb_rtu_characters_us(line, 1)) {
        slave->framer.is_spoilt = true;
    }
    slave->heard_us = rtu_arrived_us(line, first, count - 1);
}

/* What has matched before a mismatch may be the head of a request, and still lies in the buffer. */
bool movifb_rtu_hear_byte(movifb_modbus_rtu *slave, uint8_t byte)
{
    if (slave->echoed_bytes != slave->echo_bytes) {
        if (byte == rtu_frame_in(slave->buffer)[slave->echoed_bytes]) {
            slave->echoed_bytes++;
            return false;
        }
        slave->framer.length = slave->echoed_bytes;
        slave->echo_bytes = slave->echoed_bytes = 0;
    }
    abandon_request(slave);
    return true;
}

void movifb_modbus_rtu_receive(movifb_modbus_rtu *slave, const uint8_t *bytes, size_t count)
{
    const struct movifb_modbus_framing *framing = slave->config->line->framing;
    rtu_arrival first;
    if (count == 0) {
        return;
    }
    hear(slave, count, &first);
    if (framing != NULL) {
        framing->receive_chunk(slave, bytes, count, &first);
        return;
    }
    const rtu_input input = rtu_input_of(slave);
    for (size_t i = 0; i < count; i++) {
        if (movifb_rtu_hear_byte(slave, bytes[i])) {
            rtu_append(&input, bytes[i]);
        }
    }
}

void movifb_modbus_rtu_report(movifb_modbus_rtu *slave, movifb_modbus_line_error error)
{
    rtu_arrival arrival;
    hear(slave, 1, &arrival);
    abandon_request(slave);
    slave->echo_bytes = slave->echoed_bytes = 0;
    slave->framer.is_spoilt = true;
    if (error == MOVIFB_MODBUS_OVERRUN) {
        slave->counters.overruns++;
    }
}

static uint32_t poll_line(movifb_modbus_rtu *slave)
{
    const movifb_modbus_line *line = slave->config->line;
    uint32_t now_us = port_now_us(slave->config->port);
    age_us(&slave->heard_us, now_us);
    uint32_t quiet_us = now_us - slave->heard_us;
    if (slave->state == SERVING) {
        serve(slave);
    } else if (is_mid_frame(&slave->framer)) {
        uint32_t end_us = movifb_rtu_frame_end_us(line);
        if (quiet_us < end_us) {
            return end_us - quiet_us;
        }
        end_frame(slave);
    }
    uint32_t delay_us = movifb_rtu_silence_us(line, RTU_FRAME_SILENCE);
    if (quiet_us >= delay_us) {
        movifb_rtu_send_reply(slave);
    } else if (slave->state == REPLYING && delay_us - quiet_us < SEND_RETRY_US) {
        return delay_us - quiet_us;
    }
    return slave->state != LISTENING ? SEND_RETRY_US : MOVIFB_MAX_IDLE_US;
}

uint32_t movifb_modbus_rtu_poll(movifb_modbus_rtu *slave)
{
    /* First, since a request that ends here may write outputs, or change the timeout. */
    uint32_t idle_us = poll_line(slave);
    return slave->poll_drive != NULL ? slave->poll_drive(slave, idle_us) : idle_us;
}

static bool is_good_line(const movifb_modbus_line *line)
{
    return line->framing == NULL ? line->bits_per_second >= RTU_SLOWEST_RATE
                                 : line->framing->suits != NULL && line->framing->suits(line);
}

movifb_result movifb_modbus_rtu_init(movifb_modbus_rtu *slave,
                                     const movifb_modbus_server_config *config)
{
    movifb_result result =
        config->line != NULL ? movifb_modbus_check_config(config) : MOVIFB_ERR_ADDRESS;
    if (result != MOVIFB_OK) {
        return result;
    }
    if (!is_good_line(config->line)) {
        return MOVIFB_ERR_SETTING;
    }
    *slave = (movifb_modbus_rtu){.config = config, .heard_us = port_now_us(config->port)};
    return MOVIFB_OK;
}
