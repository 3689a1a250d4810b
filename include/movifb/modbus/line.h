/** @file
 * @defgroup modbus_line RTU line
 * @ingroup modbus
 * How RTU frames travel: on a serial line, or inside a TCP stream.
 * @{ */
#ifndef MOVIFB_MODBUS_LINE_H
#define MOVIFB_MODBUS_LINE_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** For a port that gets bytes in chunks, as a USB adapter does: a frame ends by its length and CRC,
 * and silence only drops an unfinished one. */
extern const struct movifb_modbus_framing movifb_modbus_by_length;

/** The same for the TCP server, whose connections then carry RTU frames in place of MBAP ones. */
extern const struct movifb_modbus_framing movifb_modbus_over_tcp;

/** A slave's place on a line. */
typedef struct movifb_modbus_line {
    uint8_t address; /**< 1 to 247. */
    /** The line's rate, from 300 on, which times the silence of 3.5 characters. With `framing` it
     * may be 0, for a link without bit timing: a reply then goes out at once. */
    uint32_t bits_per_second;
    /** Optional: one of the two above. By default a frame ends with that silence, so the port must
     * hand over each byte as it comes, or with its age, or each frame whole. */
    const struct movifb_modbus_framing *framing;
    /** With `framing`: the silence that ends a frame; by default 50 ms, and at most 1 s. */
    uint32_t silence_us;
    bool checks_gaps; /**< Without `framing`: a gap of over 1.5 characters spoils a frame. */
    /** The port receives what it sends, as some two-wire ones do. Not over TCP. */
    bool hears_echo;
} movifb_modbus_line;

/** The memory for finding where frames begin and end. */
typedef struct movifb_modbus_framer {
    /** @privatesection */
    uint16_t length;
    uint8_t later_starts[3], later_count; /* beside the start of the buffer */
    bool is_spoilt;
    bool has_doubtful_request; /* one for this slave, inside what may yet be another frame */
} movifb_modbus_framer;

#ifdef __cplusplus
}
#endif

/** @} */

#endif
