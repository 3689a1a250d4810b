/* A generic drive on Modbus/TCP, with two words each way from register 4, on the fake drive. */
#ifndef MOVIFB_TEST_MODBUS_RIG_H
#define MOVIFB_TEST_MODBUS_RIG_H

#include "fake_drive.h"
#include "modbus_master.h"

#include "movifb/modbus/drive.h"

/* Requests, and their replies. */
#define MODBUS_RUN     "10 0004 0002 04 0006 05DC"
#define MODBUS_STOP    "10 0004 0002 04 0000 0000"
#define MODBUS_WRITTEN "10 0004 0002"
#define MODBUS_BUSY    "90 06"
#define MODBUS_READ    "03 0004 0001"
#define MODBUS_STATUS  "03 02 0007"
#define MODBUS_TRIM    "10 2134 0001 02 0009"
#define MODBUS_TRIMMED "10 2134 0001"
/* What the drive hears of a loss. */
#define MODBUS_LOST "0000 0000, lost"

typedef struct modbus_rig {
    modbus_master master;
    fake_drive drive;
    movifb_modbus_drive_config config;
    movifb_modbus_drive slave;
    movifb_modbus_connection connections[8];
} modbus_rig;

/* Returns the one rig, as new. Change its configuration, and then start it. */
modbus_rig *modbus_rig_prepare(void);

/* Initialises the slave, and opens all its connections. */
void modbus_rig_start(modbus_rig *rig);

/* Starts it, runs the motor from connection 0, and clears the drive's log. */
void modbus_rig_run(modbus_rig *rig);

#endif
