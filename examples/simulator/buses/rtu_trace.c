#include "rtu_trace.h"

#include <string.h>

#include "modbus_text.h"
#include "trace.h"

enum {
    LEAST_FRAME_BYTES = 4,
    MOST_FRAME_BYTES = 256,
    CRC_BYTES = 2,
    CRC_POLYNOMIAL = 0xA001,
    BROADCAST = 0,
    SILENCE_US = 50000,
    ESCAPE = 0xFF
};

static struct sender {
    uint8_t bytes[2 * MOST_FRAME_BYTES];
    size_t count;
    uint32_t heard_us;
} senders[MOVIFB_POSIX_PEERS];

static struct {
    uint8_t bytes[MOST_FRAME_BYTES];
    size_t count;
} awaited_echo;

/* The fewest bytes that end with their CRC, or 0. */
static size_t shortest_frame(const uint8_t *bytes, size_t count)
{
    unsigned crc = UINT16_MAX;
    for (size_t length = 1; length <= count && length <= MOST_FRAME_BYTES; length++) {
        crc ^= bytes[length - 1];
        for (unsigned bit = 0; bit < 8; bit++) {
            crc = crc & 1 ? crc >> 1 ^ CRC_POLYNOMIAL : crc >> 1;
        }
        if (crc == 0 && length >= LEAST_FRAME_BYTES) {
            return length;
        }
    }
    return 0;
}

/* A frame that ends with 00 is good without it too. So a 00 belongs to it, or to a broadcast. */
static size_t first_frame(const uint8_t *bytes, size_t count)
{
    size_t length = shortest_frame(bytes, count);
    while (length != 0 && length < count && bytes[length] == 0 &&
           shortest_frame(bytes + length, count - length) == 0) {
        length++;
    }
    return length;
}

static void trace_good_frame(const sim_options *options, bool outgoing, const uint8_t *frame,
                             size_t length)
{
    bool is_echo =
        !outgoing && length == awaited_echo.count && memcmp(frame, awaited_echo.bytes, length) == 0;
    awaited_echo.count = outgoing && (options->given & OPTION_ECHO) ? length : 0;
    memcpy(awaited_echo.bytes, frame, awaited_echo.count);
    text line = {0};
    text_add(&line, "address %u", frame[0]);
    if (is_echo) {
        text_add(&line, " echo");
    } else if (memchr(options->addresses, frame[0], options->station_count) != NULL ||
               frame[0] == BROADCAST) {
        text_add_pdu(&line, outgoing, frame + 1, length - 1 - CRC_BYTES);
    } else {
        text_add(&line, " is another slave:");
        text_add_bytes(&line, frame + 1, length - 1 - CRC_BYTES);
    }
    trace_frame(outgoing, &line);
}

static void trace_damage(struct sender *sender)
{
    if (sender->count != 0) {
        text line = {0};
        text_add(&line, "damaged frame:");
        text_add_bytes(&line, sender->bytes, sender->count);
        trace_frame(false, &line);
        sender->count = 0;
    }
}

void rtu_trace_leftovers(void)
{
    for (size_t i = 0; i < MOVIFB_POSIX_PEERS; i++) {
        trace_damage(&senders[i]);
    }
}

static void trace_whole_frames(const sim_options *options, struct sender *sender)
{
    for (size_t length; (length = first_frame(sender->bytes, sender->count)) != 0;) {
        trace_good_frame(options, false, sender->bytes, length);
        sender->count -= length;
        memmove(sender->bytes, sender->bytes + length, sender->count);
    }
    if (sender->count >= MOST_FRAME_BYTES) {
        trace_damage(sender);
    }
}

void rtu_trace_tap(void *user, uint8_t peer, bool outgoing, const uint8_t *bytes, size_t count)
{
    static bool follows_escape;
    const sim_options *options = user;
    struct sender *sender = &senders[peer];
    if (!trace_is_wanted()) {
        return;
    }
    if (outgoing) {
        trace_good_frame(options, true, bytes, count);
        return;
    }
    uint32_t now_us = movifb_posix_now_us(NULL);
    if (count == 0 || now_us - sender->heard_us >= SILENCE_US) {
        trace_damage(sender);
    }
    sender->heard_us = now_us;
    for (size_t i = 0; i < count; i++) {
        /* The serial driver doubles every FF. */
        follows_escape = options->serial != NULL && !follows_escape && bytes[i] == ESCAPE;
        if (!follows_escape) {
            sender->bytes[sender->count++] = bytes[i];
        }
        if (i + 1 == count || sender->count == sizeof sender->bytes) {
            trace_whole_frames(options, sender);
        }
    }
}
