#include "fake_port.h"

#include <string.h>

static uint32_t now_us(void *user)
{
    return ((const fake_port *)user)->now_us;
}

static bool enqueue(fake_port *fake, const fake_message *message)
{
    if (fake->room == 0 || (fake->blocked >> message->connection & 1U)) {
        fake->refusals++;
        return false;
    }
    if (fake->room != FAKE_PORT_UNLIMITED) {
        fake->room--;
    }
    assert_true(fake->queued < FAKE_PORT_QUEUE);
    fake->queue[fake->queued++] = *message;
    return true;
}

static bool send_bytes(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    fake_message message = {.connection = connection, .count = count};
    assert_in_range(count, 1, sizeof message.bytes);
    memcpy(message.bytes, bytes, count);
    return enqueue(user, &message);
}

static bool send_frame(void *user, const movifb_can_frame *frame)
{
    assert_true(frame->length <= sizeof frame->data);
    return enqueue(user, &(fake_message){.frame = *frame});
}

static void close_connection(void *user, uint8_t connection)
{
    ((fake_port *)user)->closed |= UINT32_C(1) << connection;
}

void fake_port_init(fake_port *fake)
{
    *fake = (fake_port){
        .port = {.user = fake,
                 .now_us = now_us,
                 .send = send_bytes,
                 .send_frame = send_frame,
                 .close = close_connection},
        .now_us = FAKE_PORT_START_US,
        .room = FAKE_PORT_UNLIMITED,
    };
}

static uint32_t input_age_us(void *user)
{
    return ((const fake_port *)user)->input_age_us;
}

void fake_port_age_input(fake_port *fake, uint32_t age_us)
{
    fake->port.input_age_us = input_age_us;
    fake->input_age_us = age_us;
}

fake_message fake_port_take(fake_port *fake, place where)
{
    if (fake->queued == 0) {
        assert_text_at(where, "nothing was sent", "a message");
        return (fake_message){0};
    }
    fake_message oldest = fake->queue[0];
    memmove(fake->queue, fake->queue + 1, --fake->queued * sizeof oldest);
    return oldest;
}

void expect_sent_at(place where, fake_port *fake, uint8_t connection, const char *text)
{
    fake_message message = fake_port_take(fake, where);
    assert_hex_at(where, message.bytes, message.count, text);
    _assert_int_equal(message.connection, connection, where.file, where.line);
}

void expect_frame_at(place where, fake_port *fake, const char *text)
{
    fake_message message = fake_port_take(fake, where);
    assert_frame_at(where, &message.frame, text);
}

void expect_silence_at(place where, const fake_port *fake)
{
    const fake_message *oldest = &fake->queue[0];
    if (fake->queued != 0 && oldest->count != 0) {
        assert_hex_at(where, oldest->bytes, oldest->count, "");
    } else if (fake->queued != 0) {
        assert_frame_at(where, &oldest->frame, "nothing");
    }
}
