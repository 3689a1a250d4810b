/* RTU frames: the address, the PDU and the CRC.
 *
 * A framer gathers bytes in a buffer. A frame begins at its start, or at one of `later_starts`: on
 * a shared line, another station's bytes can be a good request and the head of a reply at once. */
#ifndef MOVIFB_SRC_MODBUS_RTU_FRAMES_H
#define MOVIFB_SRC_MODBUS_RTU_FRAMES_H

#include "movifb/modbus/server.h"

#include "../core/deadline.h"
#include "wire.h"

enum {
    RTU_BROADCAST = 0,
    RTU_CRC_BYTES = 2,
    RTU_LEAST_BYTES = 4,
    RTU_MOST_BYTES = 256,
    /* In place of a request's length: one went by while it could still have been another frame's
     * data, and that frame has turned out to be none. A stop may have been in it or behind it. */
    RTU_MISSED = 1
};

typedef struct rtu_input {
    movifb_modbus_framer *framer;
    uint8_t *frame;
    uint8_t address;
    movifb_modbus_counters *counters;
} rtu_input;

struct movifb_modbus_rtu;
struct rtu_arrival;

struct movifb_modbus_framing {
    /* Only on a serial line: what rtu.c does for frames that end by silence. */
    bool (*suits)(const movifb_modbus_line *line);
    void (*receive_chunk)(struct movifb_modbus_rtu *slave, const uint8_t *bytes, size_t count,
                          const struct rtu_arrival *first);
    void (*end_frame)(struct movifb_modbus_rtu *slave);

    /* Only over TCP: what server.c does for an MBAP stream. */
    size_t (*take)(movifb_modbus_server *server, movifb_modbus_connection *client,
                   const uint8_t *bytes, size_t count, uint32_t now_us);
    uint32_t (*attend)(movifb_modbus_server *server, movifb_modbus_connection *client,
                       uint32_t now_us);
};

/* A frame begins at the second byte of its memory, which puts a reply's registers on a word. */
static inline uint8_t *rtu_frame_in(uint16_t *buffer)
{
    return (uint8_t *)buffer + 1;
}

static inline uint32_t rtu_chunk_silence_us(const movifb_modbus_line *line)
{
    return line->silence_us != 0 ? line->silence_us : 50 * US_PER_MS;
}

/* Over a frame with its CRC, it is 0. */
uint16_t movifb_rtu_crc(const uint8_t *bytes, size_t count);

static inline bool is_for_slave(uint8_t address, const uint8_t *frame)
{
    return frame[0] == address || frame[0] == RTU_BROADCAST;
}

static inline bool is_request_for_slave(const rtu_input *input, const uint8_t *frame)
{
    return is_for_slave(input->address, frame) && !(frame[1] & EXCEPTION_FLAG);
}

static inline bool is_mid_frame(const movifb_modbus_framer *framer)
{
    return framer->length != 0 || framer->is_spoilt;
}

static inline void rtu_append(const rtu_input *input, uint8_t byte)
{
    movifb_modbus_framer *framer = input->framer;
    if (framer->length == RTU_MOST_BYTES) {
        framer->is_spoilt = true;
    } else {
        input->frame[framer->length++] = byte;
    }
}

/* A length is in bytes, or one of these. */
enum {
    NO_LENGTH = 0,              /* only silence can end it */
    UNTOLD = RTU_MOST_BYTES + 1 /* the byte that tells has yet to come */
};

/* For a frame that has a byte count at `place`, and then those bytes and the CRC. */
static inline unsigned counted(const uint8_t *frame, unsigned have, unsigned place)
{
    return have > place ? place + 1U + frame[place] + RTU_CRC_BYTES : (unsigned)UNTOLD;
}

/* For the request that begins with these bytes, of which there are at least two. */
unsigned movifb_rtu_request_length(const uint8_t *frame, unsigned have);

/* Whether these bytes are a good frame, given that silence follows them. */
bool movifb_rtu_is_frame(uint8_t address, const uint8_t *frame, unsigned length);

/* Empties the framer, whose buffer begins with a good frame. Returns its length if it is a request
 * for this slave, or else 0. */
static inline size_t rtu_take_frame(const rtu_input *input, size_t length)
{
    *input->framer = (movifb_modbus_framer){0};
    if (!is_request_for_slave(input, input->frame)) {
        input->counters->foreign++;
        return 0;
    }
    input->counters->requests++;
    return length;
}

/* The same at a silence, for frames that nothing else ends. */
static inline size_t rtu_end_by_silence(const rtu_input *input)
{
    movifb_modbus_framer *framer = input->framer;
    if (!framer->is_spoilt && movifb_rtu_is_frame(input->address, input->frame, framer->length)) {
        return rtu_take_frame(input, framer->length);
    }
    input->counters->damaged++;
    *framer = (movifb_modbus_framer){0};
    return 0;
}

/* For frames that end by their length: a byte, and a silence in the middle of a frame. Each returns
 * 0, RTU_MISSED, or the length of a request for this slave, which then begins the buffer. */
size_t movifb_rtu_add_byte(const rtu_input *input, uint8_t byte);
size_t movifb_rtu_end(const rtu_input *input);

#endif
