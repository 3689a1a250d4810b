/* The slave on a serial line: its times, its echo, and one request after another.
 *
 *   LISTENING -- a request --> SERVING -- its answer --> REPLYING -- sent --> LISTENING
 *
 * Any byte on the line ends the last two states, since the master has stopped waiting. So a stop
 * never queues behind a slow parameter, and a late reply collides with nothing. */
#include "movifb/modbus/rtu.h"

#include "rtu_frames.h"
#include "rtu_request.h"

#define CHARACTER_BIT_US        UINT32_C(11000000) /* 11 bits, times the microseconds of a second */
#define FIXED_TIMES_FROM        UINT32_C(19201)
#define FIXED_HALF_CHARACTER_US UINT32_C(250)
#define SLOWEST_RATE            UINT32_C(300)

enum {
    LISTENING,
    SERVING,
    REPLYING
};

/* In half characters. */
enum {
    LONGEST_GAP = 3,
    FRAME_SILENCE = 7
};

/* --- Times */

static uint32_t characters_us(const movifb_modbus_line *line, size_t count)
{
    uint32_t bounded = count < RTU_MOST_BYTES ? (uint32_t)count : (uint32_t)RTU_MOST_BYTES;
    return line->bits_per_second != 0 ? bounded * CHARACTER_BIT_US / line->bits_per_second : 0;
}

static uint32_t silence_us(const movifb_modbus_line *line, uint32_t half_characters)
{
    uint32_t rate = line->bits_per_second;
    if (rate == 0 || rate >= FIXED_TIMES_FROM) {
        return rate != 0 ? half_characters * FIXED_HALF_CHARACTER_US : 0;
    }
    return (half_characters * (CHARACTER_BIT_US / 2) + rate - 1) / rate;
}

static uint32_t frame_end_us(const movifb_modbus_line *line)
{
    uint32_t least_us = silence_us(line, FRAME_SILENCE);
    return line->framing != NULL && rtu_chunk_silence_us(line) > least_us
               ? rtu_chunk_silence_us(line)
               : least_us;
}

/* --- A request */

static void tell_parting(const movifb_modbus_rtu *slave)
{
    if (slave->config->on_close != NULL) {
        slave->config->on_close(slave->config->user, 0);
    }
}

static void serve(movifb_modbus_rtu *slave)
{
    bool was_listen_only = slave->is_listen_only;
    modbus_call call = {.config = slave->config,
                        .counters = &slave->counters,
                        .request = &slave->request,
                        .is_listen_only = &slave->is_listen_only};
    if (movifb_rtu_serve(&call, slave->buffer, &slave->length)) {
        slave->state = slave->length != 0 ? REPLYING : LISTENING;
    }
    if (slave->is_listen_only && !was_listen_only) {
        tell_parting(slave);
    }
}

/* With a length of 0, there is none. */
static void begin_request(movifb_modbus_rtu *slave, size_t length)
{
    if (length == RTU_MISSED) {
        tell_news(slave->config, NEWS_MISSED, &slave->request, NULL);
    } else if (length != 0) {
        slave->state = SERVING;
        slave->length = (uint16_t)length;
        slave->request.repeated = false;
        serve(slave);
    }
}

static void abandon_request(movifb_modbus_rtu *slave)
{
    uint8_t state = slave->state;
    slave->state = LISTENING;
    if (state != LISTENING) {
        slave->counters.unanswered++;
    }
    if (state == SERVING) {
        tell_parting(slave);
    }
}

/* The wait for the echo begins now, however long the handler and `send` have taken. */
static void send_reply(movifb_modbus_rtu *slave)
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

static rtu_input input_of(movifb_modbus_rtu *slave)
{
    return (rtu_input){.framer = &slave->framer,
                       .frame = rtu_frame_in(slave->buffer),
                       .address = slave->config->line->address,
                       .counters = &slave->counters};
}

static void end_frame(movifb_modbus_rtu *slave)
{
    const rtu_input input = input_of(slave);
    const struct movifb_modbus_framing *framing = slave->config->line->framing;
    begin_request(slave, framing != NULL ? framing->end(&input) : rtu_end_by_silence(&input));
}

/* When some characters arrived, and how old the first of them is. */
typedef struct arrival {
    uint32_t now_us, age_us;
} arrival;

/* The earliest that the character at this position can have come. */
static uint32_t arrived_us(const movifb_modbus_line *line, arrival first, size_t position)
{
    uint32_t later_us = characters_us(line, position);
    return first.now_us - (first.age_us > later_us ? first.age_us - later_us : 0);
}

/* Applies the silence ahead of some characters, and notes when the last of them arrived. */
static arrival hear(movifb_modbus_rtu *slave, size_t count)
{
    const movifb_modbus_line *line = slave->config->line;
    const arrival first = {.now_us = port_now_us(slave->config->port),
                           .age_us = port_input_age_us(slave->config->port)};
    uint32_t since_us = first.now_us - slave->heard_us;
    uint32_t quiet_us = since_us > first.age_us ? since_us - first.age_us : 0;
    if (quiet_us >=
        frame_end_us(line) + characters_us(line, (size_t)slave->echo_bytes - slave->echoed_bytes)) {
        slave->echo_bytes = slave->echoed_bytes = 0;
    }
    if (is_mid_frame(&slave->framer) && quiet_us >= frame_end_us(line)) {
        end_frame(slave);
    } else if (is_mid_frame(&slave->framer) && line->checks_gaps &&
               quiet_us > silence_us(line, LONGEST_GAP) + characters_us(line, 1)) {
        slave->framer.is_spoilt = true;
    }
    slave->heard_us = arrived_us(line, first, count - 1);
    return first;
}

/* What has matched before a mismatch may be the head of a request, and still lies in the buffer. */
static bool is_echo(movifb_modbus_rtu *slave, uint8_t byte)
{
    if (slave->echoed_bytes == slave->echo_bytes) {
        return false;
    }
    if (byte == rtu_frame_in(slave->buffer)[slave->echoed_bytes]) {
        slave->echoed_bytes++;
        return true;
    }
    slave->framer.length = slave->echoed_bytes;
    slave->echo_bytes = slave->echoed_bytes = 0;
    return false;
}

void movifb_modbus_rtu_receive(movifb_modbus_rtu *slave, const uint8_t *bytes, size_t count)
{
    const movifb_modbus_line *line = slave->config->line;
    const rtu_input input = input_of(slave);
    if (count == 0) {
        return;
    }
    const arrival first = hear(slave, count);
    const uint32_t last_us = slave->heard_us;
    for (size_t i = 0; i < count; i++) {
        if (is_echo(slave, bytes[i])) {
            continue;
        }
        abandon_request(slave);
        slave->heard_us = last_us;
        if (line->framing == NULL) {
            rtu_append(&input, bytes[i]);
            continue;
        }
        size_t length = line->framing->add_byte(&input, bytes[i]);
        if (length == 0) {
            continue;
        }
        slave->heard_us = arrived_us(line, first, i); /* what follows makes it no younger */
        begin_request(slave, length);
        if (line->bits_per_second == 0) {
            send_reply(slave);
        }
    }
}

void movifb_modbus_rtu_report(movifb_modbus_rtu *slave, movifb_modbus_line_error error)
{
    hear(slave, 1);
    abandon_request(slave);
    slave->echo_bytes = slave->echoed_bytes = 0;
    slave->framer.is_spoilt = true;
    if (error == MOVIFB_MODBUS_OVERRUN) {
        slave->counters.overruns++;
    }
}

uint32_t movifb_modbus_rtu_poll(movifb_modbus_rtu *slave)
{
    const movifb_modbus_line *line = slave->config->line;
    uint32_t now_us = port_now_us(slave->config->port);
    uint32_t idle_us = MOVIFB_MAX_IDLE_US;
    age_us(&slave->heard_us, now_us);
    if (slave->state == SERVING) {
        serve(slave);
    } else if (is_mid_frame(&slave->framer) &&
               has_lasted(slave->heard_us, frame_end_us(line), now_us, &idle_us)) {
        end_frame(slave);
    }
    if (slave->state == REPLYING &&
        has_lasted(slave->heard_us, silence_us(line, FRAME_SILENCE), now_us, &idle_us)) {
        send_reply(slave);
    }
    if (slave->state != LISTENING) {
        wake_within(&idle_us, SEND_RETRY_US);
    }
    return idle_us;
}

static bool is_good_line(const movifb_modbus_line *line)
{
    bool is_timed = line->bits_per_second >= SLOWEST_RATE;
    if (line->framing == NULL) {
        return is_timed;
    }
    return line->framing->take == NULL && !line->checks_gaps &&
           (is_timed || line->bits_per_second == 0);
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
