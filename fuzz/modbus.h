/* What the Modbus harnesses share, on TCP and on a serial line. */
#ifndef MOVIFB_FUZZ_MODBUS_H
#define MOVIFB_FUZZ_MODBUS_H

#include <movifb/modbus/drive.h>

#include "bench.h"
#include "judge_pdu.h"

enum {
    MODBUS_EXCEPTION = 0x80,
    MODBUS_ADDRESS = 0x0A,
    MODBUS_PROCESS_ADDRESS = 4,
    MODBUS_TIMEOUT_MS = 500
};

/* Both have every optional function, and lack a port, connections and a line. The server's map is
 * plain memory, as slow as the drive's parameters. */
movifb_modbus_server_config modbus_server_config(uint8_t variant);
movifb_modbus_drive_config modbus_drive_config(uint8_t variant);
judge_map modbus_judged_map(const movifb_modbus_drive_config *config);
uint16_t modbus_server_register(uint16_t address);

void modbus_repair_counts(uint8_t *pdu, size_t length);
void modbus_require_sound(const uint8_t *reply, size_t length);
/* `request` is the head of a PDU, as the judge takes it. */
void modbus_require_answer(const uint8_t *request, const uint8_t *reply);

#endif
