/* What the files of the CANopen judge share. */
#ifndef MOVIFB_TEST_JUDGE_CANOPEN_PARTS_H
#define MOVIFB_TEST_JUDGE_CANOPEN_PARTS_H

#include "judge_canopen.h"

#define INVALID UINT32_C(0x80000000)

enum {
    SYNC = 0x080,
    CAN_ID = 0x7FF,
    HAS_SIZE = 0x01,
    LAST_SYNCHRONOUS = 240
};

enum watch {
    BUS_OFF = JUDGE_FIRST_BUS_WATCH,
    LIFE,
    FIRST_CONSUMER,
    FIRST_RPDO = FIRST_CONSUMER + JUDGE_CONSUMERS,
    END_OF_WATCHES = FIRST_RPDO + JUDGE_RPDOS,
    SYNC_PERIOD = END_OF_WATCHES
};

/* An offer's source is its RPDO's position, or one of these. */
enum {
    BY_SDO = JUDGE_RPDOS,
    BY_SEGMENTS
};

static inline uint32_t number_at(const uint8_t *bytes, unsigned count)
{
    uint32_t number = 0;
    while (count-- != 0) {
        number = number << 8 | bytes[count];
    }
    return number;
}

static inline void offer(judge_canopen *bus, judge_offer outputs, uint32_t age_us, uint32_t life_us)
{
    outputs.sent_us = bus->court.now_us - age_us;
    outputs.stale_us = life_us != 0 ? outputs.sent_us + life_us : JUDGE_NEVER;
    outputs.is_void = !bus->is_started || age_us >= JUDGE_STALL_US;
    judge_add(&bus->court, outputs);
}

/* Any outputs end a hold, and show that the master knows what is in force. */
static inline void note_outputs(judge_canopen *bus)
{
    bus->court.is_held = false;
    judge_feed(&bus->court, JUDGE_OUTPUTS_WATCH, 0);
}

/* --- judge_canopen_setup.c */

/* The time that the master has set for a watch, or 0. */
uint64_t judge_canopen_time_us(const judge_canopen *bus, unsigned watch);
/* The period watches outputs only if some RPDO needs SYNC. */
uint64_t judge_canopen_sync_limit_us(const judge_setup *setup);
/* The node has confirmed `write`. */
void judge_canopen_written(judge_canopen *bus);

/* --- judge_canopen_sdo.c */

void judge_canopen_sdo_request(judge_canopen *bus, const uint8_t *data, uint32_t age_us);
void judge_canopen_sdo_reply(judge_canopen *bus, const uint8_t *reply);

#endif
