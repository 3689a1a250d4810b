/* The SBus's identifiers: eight for each address, and as many again for parameters. */
#ifndef MOVIFB_SRC_MOVILINK_SBUS_WIRE_H
#define MOVIFB_SRC_MOVILINK_SBUS_WIRE_H

#include "movifb/movilink/sbus.h"

#include "../core/bytes.h"

enum {
    SBUS_IDS_PER_ADDRESS = 8,
    SBUS_OUTPUTS = 3,
    SBUS_INPUTS = 4,
    SBUS_REQUEST = 515,
    SBUS_RESPONSE = 516
};

static inline uint32_t sbus_id(unsigned address, unsigned kind)
{
    return (uint32_t)address * SBUS_IDS_PER_ADDRESS + kind;
}

static inline bool is_can_port(const movifb_port *port)
{
    return port != NULL && port->now_us != NULL && port->send_frame != NULL;
}

/* 0 if the frame is not one to three whole words. */
static inline uint8_t sbus_word_count(const movifb_can_frame *frame)
{
    return frame->length % 2 == 0 && frame->length <= 2 * MOVIFB_SBUS_WORDS ? frame->length / 2 : 0;
}

static inline bool sbus_send_words(const movifb_port *port, uint32_t id, const uint16_t *words,
                                   uint8_t count)
{
    movifb_can_frame frame = {.id = id, .length = (uint8_t)(2 * count)};
    for (size_t i = 0; i < count && i < MOVIFB_SBUS_WORDS; i++) {
        put_be16(frame.data + 2 * i, words[i]);
    }
    return port->send_frame(port->user, &frame);
}

#endif
