/* A Modbus server behind port/lwip, whose registers all read 5A5A, for the clients of remote.h. */
#ifndef MOVIFB_TESTS_LWIP_PLAIN_SERVER_H
#define MOVIFB_TESTS_LWIP_PLAIN_SERVER_H

#include "remote.h"

#include "movifb/lwip/modbus.h"

#define READ       "0001 0000 0006 FF 03 0000 0001"
#define READ_REPLY "0001 0000 0005 FF 03 02 5A5A"

typedef struct plain_server {
    movifb_lwip_modbus adapter;
    movifb_modbus_server server;
    bool is_slow;    /* Requests stay pending. */
    uint32_t age_us; /* What the port said of the latest request. */
    unsigned closes;
} plain_server;

extern plain_server plain;

/* Returns what listening does. */
err_t plain_listen(uint8_t client_count);

/* For cmocka: with two connections. */
int plain_start(void **state);
int plain_stop(void **state);

#endif
