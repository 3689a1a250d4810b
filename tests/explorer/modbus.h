/* Two Modbus/TCP clients, A and B, and visitors; and what the serial line shares with them. */
#ifndef MOVIFB_TEST_EXPLORER_MODBUS_H
#define MOVIFB_TEST_EXPLORER_MODBUS_H

#include "judge_pdu.h"
#include "rig.h"

enum {
    MODBUS_ADDRESS = 0x0A,
    MODBUS_MOST_BYTES = 30
};

/* An RTU run command with its CRC in two halves, and with one bit changed. */
#define MODBUS_RUN_HEAD    "0A 06 0004"
#define MODBUS_RUN_TAIL    "0012 497D"
#define MODBUS_DAMAGED_RUN "0A 06 0004 0013 497D"

extern const judge_map modbus_drive_map;

/* Reads an address and a PDU, adds the CRC, and returns the length. */
size_t modbus_rtu_frame(uint8_t *frame, const char *text);

/* Puts the drive map on the rig. */
void modbus_start_drive(void);

/* Its argument is A or B, and a PDU. */
bool modbus_request(const char *argument);

#endif
