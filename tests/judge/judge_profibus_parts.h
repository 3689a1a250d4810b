/* What the judge's files for PROFIBUS share. */
#ifndef MOVIFB_TEST_JUDGE_PROFIBUS_PARTS_H
#define MOVIFB_TEST_JUDGE_PROFIBUS_PARTS_H

#include "judge_profibus.h"

enum {
    HAS_SAP = 0x80,
    ADDRESS = 0x7F,
    BROADCAST = 127,
    KIND = 0xC0,
    REQUEST = 0x40,
    FCB = 0x20,
    FCV = 0x10,
    FUNCTION = 0x0F,
    SDA_LOW = 3,
    SDN_LOW = 4,
    SDA_HIGH = 5,
    SDN_HIGH = 6,
    MULTICAST_SRD = 7,
    SRD_LOW = 12,
    SRD_HIGH = 13,
    SD1 = 0x10,
    SD2 = 0x68
};

/* In place of the time at which a class 2 master was heard, until the poll that follows. */
#define UNPOLLED JUDGE_NEVER

enum sap {
    FIRST_CLASS_2 = 48,
    RESOURCE_MANAGER = 49,
    MS1 = 51,
    GLOBAL_CONTROL = 58,
    SET_PRM = 61,
    CHK_CFG = 62,
    HIGHEST_SAP = 63,
    DATA_EXCHANGE = 0xFF
};

enum {
    LOCK = 0x80,
    UNLOCK = 0x40,
    SYNC_REQ = 0x20,
    WD_ON = 0x08,
    WD_BASE_1MS = 0x04,
    CLEAR = 0x02,
    UNSYNC = 0x10,
    SYNC = 0x20,
    RECORD_WRITE = 0x5F,
    ABORT = 0x58,
    /* An offer's source is its master's position, plus this if it came in a record. */
    BY_RECORD = 0x10,
    /* Far more than a main loop may miss. */
    MOST_UNPOLLED = 1000
};

typedef struct request {
    const uint8_t *data;
    size_t length;
    uint8_t source, sap;
} request;

static inline unsigned word_at(const uint8_t *bytes)
{
    return (unsigned)bytes[0] << 8 | bytes[1];
}

static inline uint16_t control_word(const judge_profibus *bus, const uint8_t *bytes)
{
    uint16_t word = (uint16_t)word_at(bytes);
    return bus->device->translate != NULL ? bus->device->translate(word) : word;
}

/* A request on a SAP of DP-V1, and the reply to an Initiate. */
void judge_profibus_record(judge_profibus *bus, const request *asked);
void judge_profibus_initiate_reply(judge_profibus *bus, const uint8_t *frame);

#endif
