#include "sja1000.h"

#include <movifb/template/board.h>

/* Registers. The frame's are the acceptance filter's while the controller is in reset. */
enum {
    MODE = 0,
    COMMAND = 1,
    STATUS = 2,
    TIMING_0 = 6,
    TIMING_1 = 7,
    OUTPUT_CONTROL = 8,
    RX_ERRORS = 14,
    TX_ERRORS = 15,
    FRAME_INFO = 16,
    FRAME_ID = 17,
    FRAME_DATA = 19,
    ACCEPTANCE_MASK = 20,
    CLOCK_DIVIDER = 31
};

enum {
    MODE_RUN = 0x00,
    MODE_RESET = 0x01,
    COMMAND_SEND = 0x01,
    COMMAND_RELEASE = 0x04,
    COMMAND_CLEAR_OVERRUN = 0x08,
    STATUS_HAS_FRAME = 0x01,
    STATUS_OVERRUN = 0x02,
    STATUS_CAN_SEND = 0x04,
    STATUS_BUS_OFF = 0x80,
    INFO_LENGTH = 0x0F,
    INFO_REMOTE = 0x40,
    INFO_EXTENDED = 0x80,
    PELICAN = 0xC0,
    PUSH_PULL = 0xDA,
    QUANTUM_OF_2_CLOCKS = 0x00,
    BIT_OF_16_QUANTA = 0x1C,
    PASSIVE_FROM_ERRORS = 128
};

static uint32_t empty_since_us;

void sja1000_start(void)
{
    sja1000_registers[MODE] = MODE_RESET;
    sja1000_registers[CLOCK_DIVIDER] = PELICAN;
    sja1000_registers[MODE] = MODE_RESET; /* QEMU keeps a register for each mode */
    sja1000_registers[TIMING_0] = QUANTUM_OF_2_CLOCKS;
    sja1000_registers[TIMING_1] = BIT_OF_16_QUANTA;
    sja1000_registers[OUTPUT_CONTROL] = PUSH_PULL;
    for (unsigned i = 0; i < 4; i++) {
        sja1000_registers[ACCEPTANCE_MASK + i] = 0xFF;
    }
    empty_since_us = movifb_board_now_us(NULL);
    sja1000_registers[MODE] = MODE_RUN;
}

/* The node offers a refused frame again. It sends only 11-bit data frames. */
bool movifb_board_can_send(void *user, const movifb_can_frame *frame)
{
    (void)user;
    if ((sja1000_registers[STATUS] & (STATUS_CAN_SEND | STATUS_BUS_OFF)) != STATUS_CAN_SEND) {
        return false;
    }
    sja1000_registers[FRAME_INFO] = frame->length;
    sja1000_registers[FRAME_ID] = (uint8_t)(frame->id >> 3);
    sja1000_registers[FRAME_ID + 1] = (uint8_t)(frame->id << 5);
    for (unsigned i = 0; i < frame->length; i++) {
        sja1000_registers[FRAME_DATA + i] = frame->data[i];
    }
    sja1000_registers[COMMAND] = COMMAND_SEND;
    return true;
}

static bool has_frame(void)
{
    uint32_t now_us = movifb_board_now_us(NULL);
    bool is_empty = !(sja1000_registers[STATUS] & STATUS_HAS_FRAME);
    if (is_empty) {
        empty_since_us = now_us;
    }
    return !is_empty;
}

bool movifb_board_can_receive(movifb_can_frame *frame)
{
    while (has_frame()) {
        uint8_t info = sja1000_registers[FRAME_INFO];
        uint8_t length = info & INFO_LENGTH;
        *frame = (movifb_can_frame){
            .id = (uint32_t)sja1000_registers[FRAME_ID] << 3 | sja1000_registers[FRAME_ID + 1] >> 5,
            .length = length < sizeof frame->data ? length : sizeof frame->data,
            .remote = (info & INFO_REMOTE) != 0};
        for (unsigned i = 0; i < frame->length; i++) {
            frame->data[i] = sja1000_registers[FRAME_DATA + i];
        }
        sja1000_registers[COMMAND] = COMMAND_RELEASE;
        if (!(info & INFO_EXTENDED)) { /* those are another protocol's */
            return true;
        }
    }
    return false;
}

/* Frames carry no time stamp, but none is older than the last look at an empty FIFO. */
uint32_t movifb_board_can_age_us(void *user)
{
    return movifb_board_now_us(user) - empty_since_us;
}

bool movifb_board_can_news(movifb_can_state *state)
{
    static movifb_can_state told = MOVIFB_CAN_ACTIVE;
    uint8_t status = sja1000_registers[STATUS];
    if (status & STATUS_OVERRUN) {
        sja1000_registers[COMMAND] = COMMAND_CLEAR_OVERRUN;
        *state = MOVIFB_CAN_OVERRUN;
        return true;
    }
    bool is_passive = sja1000_registers[RX_ERRORS] >= PASSIVE_FROM_ERRORS ||
                      sja1000_registers[TX_ERRORS] >= PASSIVE_FROM_ERRORS;
    *state = status & STATUS_BUS_OFF ? MOVIFB_CAN_BUS_OFF
             : is_passive            ? MOVIFB_CAN_PASSIVE
                                     : MOVIFB_CAN_ACTIVE;
    if (*state == MOVIFB_CAN_BUS_OFF) {
        sja1000_registers[MODE] = MODE_RUN; /* it has put itself in reset, and now recovers */
    }
    bool is_news = *state != told;
    told = *state;
    return is_news;
}
