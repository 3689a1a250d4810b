/* Private to the port: each client's share of lwIP's memory, so that none can starve another. */
#ifndef MOVIFB_LWIP_PRIVATE_POOLS_H
#define MOVIFB_LWIP_PRIVATE_POOLS_H

#include <lwip/tcp.h>
#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/** @cond PRIVATE */

/* True if lwIP can still take a new client while this many are dead, each with a full share. */
bool movifb_lwip_pools_suffice(uint8_t client_count);

/* True if the client's share has room for one more reply of this length. */
bool movifb_lwip_reply_fits(const struct tcp_pcb *pcb, size_t length, uint8_t client_count);

/* How many buffers of unread requests a client may pin. */
unsigned movifb_lwip_unread_pbufs(uint8_t client_count);

/** @endcond */

#ifdef __cplusplus
}
#endif

#endif
