/* A PROFIBUS line, with receive in an interrupt. Master 2 is the PLC, 3 is a second one, and 4 is
 * a tool. */
#ifndef MOVIFB_TEST_EXPLORER_DP_LINE_H
#define MOVIFB_TEST_EXPLORER_DP_LINE_H

#include "judge_profibus.h"
#include "rig.h"

#include "movifb/devices/dfp21a.h"
#include "movifb/devices/mw500.h"
#include "movifb/devices/xfp11a.h"

enum {
    ADDRESS = 8,
    IDENT = 0x1234
};

/* What differs between the devices, as hexadecimal texts. */
typedef struct dialect {
    const char *user_prm, *cfg, *other_cfg;
    const char *channel; /* What `other_cfg` puts in front of the words. */
    const char *run, *stop;
    judge_dp_device judged;
    uint32_t (*poll)(void);
    bool (*set_holding)(bool holds);
} dialect;

typedef struct dp_line {
    judge_profibus judge;
    const dialect *device;
    movifb_dp_slave *slave;
    uint8_t controls[JUDGE_MASTERS]; /* Each master's last, or 0. */
    bool has_other_cfg;
    uint64_t cut_off_us; /* When half a telegram came, or 0. */
    union {
        struct {
            movifb_dp_slave_config config;
            movifb_dp_slave slave;
            movifb_dpv1 dpv1;
            movifb_dpv1_connection connections[3];
            movifb_ds47 executors[3];
            uint16_t memory[MOVIFB_DP_MEMORY_WORDS(6, 1, 0)];
        } generic;
        movifb_dfp21a dfp21a;
        movifb_xfp11a xfp11a;
        movifb_mw500 mw500;
    } as;
} dp_line;

extern dp_line line;
extern const movifb_port dp_port;
extern const event cyclic_events[];

/* `bytes` is the size of the member of `line.as` that is in use. */
const movifb_drive *dp_add_bus(const dialect *device, movifb_dp_slave *slave, size_t bytes,
                               uint16_t (*translate)(uint16_t word));

/* Each request is a master, a SAP and data, and a comma comes between them. */
bool dp_send(const char *requests);

/* Its Send_Timeout is 1 s, or 60 s. */
#define INITIATE(master, timeout)                                                                  \
    master " 31 57 000000 " timeout " 0100 0000 0000 00 02 00 02 0000 0000, " master               \
           " 30, " master " 2F"

#define OPENINGS                                                                                   \
    "start-up, stop, run", "holding on or off, start-up, stop, run",                               \
        "Set_Prm without watchdog, Chk_Cfg, stop, run"

#endif
