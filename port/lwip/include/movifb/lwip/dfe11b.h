/** @file
 * @defgroup lwip_dfe11b A DFE11B's address
 * @ingroup lwip
 * Sets a network interface up as the card's switches and parameters say. It needs IPv4.
 * @{ */
#ifndef MOVIFB_LWIP_DFE11B_H
#define MOVIFB_LWIP_DFE11B_H

#include <lwip/netif.h>

#include "movifb/devices/dfe11b.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The tie between a card and its interface. Fill in the public fields, and zero the rest. */
typedef struct movifb_lwip_dfe11b {
    movifb_dfe11b *card;      /**< Already initialised. */
    struct netif *netif;      /**< Already added. */
    uint32_t bits_per_second; /**< The PHY's speed, which counts while the link is up. */

    /** @privatesection */
    bool has_failed;
} movifb_lwip_dfe11b;

/** Gives the interface the card's address or starts DHCP, brings it up, and reports to the card.
 * Call it after each movifb_dfe11b_init(). After a failure the interface is down.
 * @return `ERR_OK`; `ERR_VAL` if the address switch is invalid; `ERR_IF` if the card wants DHCP and
 * lwIP is built without it; or the error of `dhcp_start`. */
err_t movifb_lwip_dfe11b_start(movifb_lwip_dfe11b *network);

/** Tells the card the address, which may be a lease, and the link's speed. Call it from the
 * interface's status and link callbacks, or from time to time. */
void movifb_lwip_dfe11b_report(const movifb_lwip_dfe11b *network);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
