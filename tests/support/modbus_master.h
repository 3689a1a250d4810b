/* Plays the Modbus/TCP clients of a server, a drive or a device. Tests give PDUs, and it adds and
 * checks the MBAP headers. */
#ifndef MOVIFB_TEST_MODBUS_MASTER_H
#define MOVIFB_TEST_MODBUS_MASTER_H

#include "fake_port.h"

typedef struct modbus_master {
    fake_port port;
    size_t (*receive)(uint8_t connection, const uint8_t *bytes, size_t count);
    uint32_t (*poll)(void);
    uint8_t unit;
    uint16_t transactions[8]; /* The last one of each connection. */
} modbus_master;

void modbus_master_init(modbus_master *master,
                        size_t (*receive)(uint8_t connection, const uint8_t *bytes, size_t count),
                        uint32_t (*poll)(void));

/* Offers bytes as they are, and returns how many were taken. */
size_t modbus_offer(modbus_master *master, uint8_t connection, const char *stream);

/* Moves the clock, polls, and returns how long the slave may sleep. */
uint32_t modbus_wait_us(modbus_master *master, uint32_t wait_us);

/* Waits in steps no longer than the slave asks for. */
void modbus_wait_s(modbus_master *master, unsigned seconds);

void modbus_send(modbus_master *master, uint8_t connection, const char *pdu);

#define modbus_expect(master, connection, pdu) modbus_expect_at(HERE, master, connection, pdu)
#define modbus_exchange(master, connection, request, reply)                                        \
    (modbus_send(master, connection, request), modbus_expect(master, connection, reply),           \
     expect_silence(&(master)->port))

void modbus_expect_at(place where, modbus_master *master, uint8_t connection, const char *pdu);

#endif
