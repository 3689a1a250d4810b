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

/* Returns NULL after logging why not. */
movifb_sbus_master *sbus_open(const sim_options *options, movifb_posix_loop *loop);

/* Polls the master and the virtual drives, and carries their frames. */
uint32_t sbus_poll(void);

/* The virtual drive with this address, or NULL. */
sbus_station *sbus_station_at(uint8_t address);

#endif
