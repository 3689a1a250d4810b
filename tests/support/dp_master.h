/* A DP master for any slave or device. It builds and checks frames without the library's FDL.
 *
 * A reply is written as "SC", "RS" or "RR", as "" for silence, as hex for data, or as hex after
 * "DH" for data that announce a diagnosis. The slave is polled after each frame. */
#ifndef MOVIFB_TEST_DP_MASTER_H
#define MOVIFB_TEST_DP_MASTER_H

#include "fake_port.h"

#include "movifb/profibus_dp/address_store.h"
#include "movifb/profibus_dp/slave.h"

enum dp_sap {
    DP_RESOURCE_MANAGER = 49,
    DP_MS1 = 51,
    DP_SET_SLAVE_ADD = 55,
    DP_RD_INP = 56,
    DP_RD_OUTP = 57,
    DP_GLOBAL_CONTROL = 58,
    DP_GET_CFG = 59,
    DP_SLAVE_DIAG = 60,
    DP_SET_PRM = 61,
    DP_CHK_CFG = 62,
    DP_NO_SAP = -1
};

/* Fill in the fields down to `station`. A copy with another `address` is a second master. */
typedef struct dp_master {
    fake_port *port;
    movifb_dp_slave *slave;
    uint32_t (*poll)(void *device); /* Optional: runs in place of movifb_dp_slave_poll(). */
    void *device;
    uint8_t address;
    uint8_t station; /* The slave's address. */

    bool skips_poll;  /* Frames arrive as in an interrupt, with no poll after them. */
    uint8_t control;  /* Of the last request. Set 0 to begin a new FCB sequence. */
    uint8_t ssap;     /* Unless 0, replaces the usual one: 50 for MS2, 51 for MS1, else 62. */
    uint32_t idle_us; /* What the last poll returned. */
    int last_dsap;
    hex_bytes last;
} dp_master;

/* An SD1 if there is nothing to carry, else an SD2. */
hex_bytes dp_frame(unsigned destination, unsigned source, unsigned control, int dsap, int ssap,
                   const char *data);

void dp_poll(dp_master *master);

/* Moves the clock, and polls only when the slave has asked for it. */
void dp_wait_us(dp_master *master, uint32_t time_us);

/* Puts bytes on the line, after a pause. */
void dp_put(dp_master *master, hex_bytes bytes);

/* Sends an SRD with the next FCB, and leaves the reply in the port. */
void dp_send(dp_master *master, int dsap, const char *data);

/* Sends Global_Control to all stations, and checks that nobody answers. */
void dp_broadcast(dp_master *master, const char *data);

/* Checks the reply to the last dp_send(). */
#define dp_expect(master, reply) dp_expect_at(HERE, master, reply)
#define dp_request(master, dsap, data, reply)                                                      \
    (dp_send(master, dsap, data), dp_expect(master, reply))
#define dp_exchange(master, outputs, reply) dp_request(master, DP_NO_SAP, outputs, reply)
#define dp_expect_diag(master, reply)       dp_request(master, DP_SLAVE_DIAG, "", reply)
/* Repeats the last dp_send(), with the same FCB. */
#define dp_retry(master, reply) (dp_put(master, (master)->last), dp_expect(master, reply))
/* Set_Prm and Chk_Cfg. The verdict is left to the caller. */
#define dp_set_up(master, prm, cfg)                                                                \
    (dp_request(master, DP_SET_PRM, prm, "SC"), dp_request(master, DP_CHK_CFG, cfg, "SC"))
/* Whole frames in hex, both ways. */
#define dp_raw(master, frame, reply) dp_raw_at(HERE, master, frame, reply)

void dp_expect_at(place where, dp_master *master, const char *reply);
void dp_raw_at(place where, dp_master *master, const char *frame, const char *reply);

#endif
