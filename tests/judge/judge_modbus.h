/* Reads Modbus/TCP for the judge. */
#ifndef MOVIFB_TEST_JUDGE_MODBUS_H
#define MOVIFB_TEST_JUDGE_MODBUS_H

#include "judge_pdu.h"

enum {
    JUDGE_CLIENTS = 8
};

typedef struct judge_client {
    uint64_t heard_us, began_us, stalled_us;
    uint32_t requests; /* Two bits for each unanswered one, with the oldest lowest. */
    uint16_t length;   /* Of the frame that is arriving, whose start is in `head`. */
    uint8_t request_count;
    uint8_t head[7 + JUDGE_PDU_HEAD_BYTES];
    bool is_open, is_answered;
    bool has_waited; /* The slave has had the chance to see that more requests are queued. */
} judge_client;

typedef struct judge_modbus {
    judge court;
    uint32_t timeout_us;
    judge_map map;
    uint8_t author; /* Who wrote the control word last. */
    judge_client clients[JUDGE_CLIENTS];
} judge_modbus;

/* A timeout of 0 is none. */
void judge_modbus_start(judge_modbus *bus, uint64_t now_us, const judge_map *map,
                        uint32_t timeout_us);
void judge_modbus_set_timeout(judge_modbus *bus, uint32_t timeout_us);
/* With 0xFF for a client that was refused. */
void judge_modbus_opened(judge_modbus *bus, uint8_t connection);
void judge_modbus_closed(judge_modbus *bus, uint8_t connection);
/* When they reach the machine, whether or not the slave takes them yet. */
void judge_modbus_bytes(judge_modbus *bus, uint8_t connection, const uint8_t *bytes, size_t count);
/* In their place for RTU over TCP: the PDU of a good frame for the slave. */
void judge_modbus_request(judge_modbus *bus, uint8_t connection, const uint8_t *pdu, size_t length);
/* Each time that the slave offers the port a reply. */
void judge_modbus_reply(judge_modbus *bus, uint8_t connection, const uint8_t *pdu, bool is_sent);
/* The slave has finished with the oldest request, and gives no reply. */
void judge_modbus_no_reply(judge_modbus *bus, uint8_t connection);
void judge_modbus_rest(judge_modbus *bus);

#endif
