/* A polled lwIP driver for the LAN9118 Ethernet controller. It takes the link to be up. */
#ifndef MOVIFB_EXAMPLES_FIRMWARE_MPS2_AN386_ETHERNET_LAN9118_H
#define MOVIFB_EXAMPLES_FIRMWARE_MPS2_AN386_ETHERNET_LAN9118_H

#include <lwip/netif.h>

/* For netif_add. */
err_t lan9118_init(struct netif *netif);

/* Hands over the frames that are waiting. */
void lan9118_poll(struct netif *netif);

#endif
