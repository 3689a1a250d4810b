/* The gateway's SBus: virtual drives in this process, or real ones on SocketCAN. */
#ifndef MOVIFB_SIM_BUSES_SBUS_H
#define MOVIFB_SIM_BUSES_SBUS_H

#include <movifb/movilink/sbus.h>

#include "drives/movidrive.h"

typedef struct sbus_station {
    movidrive unit;
    movifb_sbus_slave slave;
    movifb_sbus_slave_config config;
    bool is_offline;
} sbus_station;

typedef struct sbus_line {
    movifb_sbus_master master;
    movifb_sbus_master_config config;
    movifb_sbus_link links[MOVIFB_SBUS_MAX_ADDRESS];
    movifb_port master_port, drive_port;
    sbus_station stations[MAX_DRIVES];
    size_t station_count;
} sbus_line;

/* Starts a zeroed line for this gateway, or logs why not. */
bool sbus_open(sbus_line *line, sim_station *gateway);

/* Polls the master and the virtual drives, and carries their frames. */
uint32_t sbus_poll(sbus_line *line);

/* The virtual drive with this address, or NULL. */
sbus_station *sbus_station_at(sbus_line *line, uint8_t address);

/* Whether the drive at this address has left its outputs unanswered. */
bool sbus_misses(sbus_line *line, uint8_t address);

#endif
