/* Slave 10 on each kind of RTU link, as a plain server with a bank of registers and coils, or as a
 * drive with two words each way from register 4. Tests give whole frames, with their CRC. */
#ifndef MOVIFB_TEST_RTU_RIG_H
#define MOVIFB_TEST_RTU_RIG_H

#include "fake_drive.h"
#include "fake_port.h"

#include "movifb/modbus/options.h"
#include "movifb/modbus/rtu.h"

/* Longer than the silence that ends a frame on any link. */
#define RTU_PAUSE_US UINT32_C(60000)

typedef enum rtu_link {
    RTU_BY_SILENCE,
    RTU_BY_LENGTH,
    RTU_OVER_TCP,
    RTU_LINKS
} rtu_link;

typedef struct rtu_bank {
    uint16_t registers[128];
    uint8_t coils[250];
    uint16_t diagnostic_register;
    movifb_modbus_exception answer; /* Unless OK, what the handlers say to everything. */
    movifb_modbus_request asked;    /* The last request that one has seen. */
    unsigned writes, partings;
    uint32_t handler_us; /* How long the register handler takes. */
} rtu_bank;

typedef struct rtu_rig {
    fake_port port;
    fake_drive drive;
    rtu_bank bank;
    movifb_modbus_line line; /* 9600 bit/s */
    movifb_modbus_server_config config;
    movifb_modbus_drive_config drive_config;

    /* Those of the slave that was started. */
    movifb_modbus_counters *counters;
    movifb_modbus_rtu *serial;
    movifb_modbus_server *tcp;
} rtu_rig;

/* Returns the one rig, as new. Change its configuration, and then start one of the two. */
rtu_rig *rtu_rig_prepare(rtu_link link);
void rtu_start_server(void);
void rtu_start_drive(void);

/* Hands bytes over and polls. Returns how long the slave may sleep. */
uint32_t rtu_hear_bytes(const uint8_t *bytes, size_t count);
uint32_t rtu_hear(const char *text);

/* Polls as often as the slave asks for. */
void rtu_wait_us(uint32_t wait_us);

/* Checks all that has been sent: one frame, or with "" none. */
#define rtu_expect(reply) rtu_expect_at(HERE, reply)
void rtu_expect_at(place where, const char *reply);

#define rtu_exchange(request, reply)                                                               \
    (rtu_hear(request), rtu_wait_us(RTU_PAUSE_US), rtu_expect(reply))

#endif
