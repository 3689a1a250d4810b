/* lwIP on the board's Ethernet, polled from the main loop. */
#ifndef MOVIFB_EXAMPLES_FIRMWARE_MPS2_AN386_ETHERNET_NETWORK_H
#define MOVIFB_EXAMPLES_FIRMWARE_MPS2_AN386_ETHERNET_NETWORK_H

#include <lwip/netif.h>

/* The longest sleep between two polls. */
#define NETWORK_CYCLE_US 2000

/* Returns the interface, which is down and has no address. */
struct netif *network_init(void);

/* Hands lwIP the frames that have arrived, and runs its timeouts. */
void network_poll(void);

#endif
