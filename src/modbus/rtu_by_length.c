/* The slave on a serial line whose port delivers in chunks, and late. */
#include "../core/bytes.h"
#include "call.h"
#include "rtu_line.h"

static uint16_t crc_in_buffer(movifb_modbus_rtu *slave, size_t length)
{
    return get_le16(rtu_frame_in(slave->buffer) + length - RTU_CRC_BYTES);
}

/* A request that was still in the adapter when a reply left comes ahead of that reply's echo. Only
 * the oldest such echo could undo a later request. */
static bool hear_byte(movifb_modbus_rtu *slave, uint8_t byte)
{
    uint16_t echo_bytes = slave->echo_bytes;
    bool awaits_echo = slave->echoed_bytes != echo_bytes;
    bool is_news = movifb_rtu_hear_byte(slave, byte);
    if (awaits_echo && is_news && !slave->has_overtaken_echo) {
        slave->has_overtaken_echo = true;
        slave->overtaken_crc = crc_in_buffer(slave, echo_bytes);
    } else if (!is_news && slave->echoed_bytes == echo_bytes) {
        slave->has_overtaken_echo = false; /* echoes keep their order */
    }
    return is_news;
}

/* What may be that echo or a new request is not obeyed, and counts as missed. */
static void follow_framer(movifb_modbus_rtu *slave, size_t length)
{
    if (length > RTU_MISSED && slave->has_overtaken_echo &&
        crc_in_buffer(slave, length) == slave->overtaken_crc) {
        slave->has_overtaken_echo = false;
        slave->counters.unanswered++;
        length = RTU_MISSED;
    }
    if (length == RTU_MISSED) {
        tell_news(slave->config, NEWS_MISSED, &slave->request, NULL);
    } else if (length != 0) {
        movifb_rtu_begin_request(slave, length);
    }
}

static void receive(movifb_modbus_rtu *slave, const uint8_t *bytes, size_t count,
                    const rtu_arrival *first)
{
    const movifb_modbus_line *line = slave->config->line;
    const rtu_input input = rtu_input_of(slave);
    const uint32_t last_us = slave->heard_us;
    for (size_t i = 0; i < count; i++) {
        if (!hear_byte(slave, bytes[i])) {
            continue;
        }
        size_t length = movifb_rtu_add_byte(&input, bytes[i]);
        /* What follows a request makes it no younger. */
        slave->heard_us = length != 0 ? rtu_arrived_us(line, first, i) : last_us;
        follow_framer(slave, length);
        if (line->bits_per_second == 0) {
            movifb_rtu_send_reply(slave);
        }
    }
}

static void end_frame(movifb_modbus_rtu *slave)
{
    const rtu_input input = rtu_input_of(slave);
    follow_framer(slave, movifb_rtu_end(&input));
}

static bool suits(const movifb_modbus_line *line)
{
    return !line->checks_gaps &&
           (line->bits_per_second >= RTU_SLOWEST_RATE || line->bits_per_second == 0);
}

const struct movifb_modbus_framing movifb_modbus_by_length = {
    .suits = suits, .receive_chunk = receive, .end_frame = end_frame};
