/* Four DP masters, and the checks that every slave must pass.
 *
 *   send  FLAGS SAP DATA   see master_flag; SAP FF is Data_Exchange
 *   raw   BYTES            followed by an idle line
 *   event 00 or 01         an idle line, or a UART error; higher numbers go to the station */
#ifndef MOVIFB_FUZZ_PROFIBUS_H
#define MOVIFB_FUZZ_PROFIBUS_H

#include <movifb/profibus_dp/slave.h>

#include "bench.h"
#include "judge_profibus.h"

enum master_flag {
    MASTER_NUMBER = 0x03, /* its address is this plus 2 */
    RETRY = 0x04,
    BROADCAST = 0x08,
    REPAIR_RECORD_LENGTH = 0x10,
    BYTE_BY_BYTE = 0x20,
    OWN_HEADER = 0x80 /* destination, source and control come in place of the SAP */
};

typedef struct station {
    movifb_dp_slave *slave;
    uint16_t ident;
    span user_prm;
    void (*power_up)(const movifb_port *port, uint32_t bits_per_second, uint8_t variant);
    void (*receive)(const uint8_t *bytes, size_t count);
    uint32_t (*poll)(void);
    void (*event)(uint8_t number, span data); /* optional */
    judge_dp_device judged;
    const movifb_drive *parameters; /* optional: a card's own */
    bool translates_outputs;        /* its records can command the drive too */
} station;

extern judge_profibus dp_judge;

void profibus_run(const station *subject, span input);

#endif
