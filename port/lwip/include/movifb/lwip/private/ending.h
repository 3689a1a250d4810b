/* Private to the port: ending a connection so that its memory comes back, even if the peer is dead.
 * Left alone, lwIP retries for many minutes. */
#ifndef MOVIFB_LWIP_PRIVATE_ENDING_H
#define MOVIFB_LWIP_PRIVATE_ENDING_H

#include <lwip/tcp.h>

#ifdef __cplusplus
extern "C" {
#endif

/** @cond PRIVATE */

/* Sends the replies that are queued and a FIN, and aborts if that has not worked within 2 s. No
 * callback of the connection is called again. */
void movifb_lwip_close(struct tcp_pcb *pcb);

/* Resets the connection at once, likewise. Never call it from a callback of the same pcb. */
void movifb_lwip_abort(struct tcp_pcb *pcb);

/* Aborts the handshakes that the listener's clients have left unfinished for 4 s. */
void movifb_lwip_abort_handshakes(const struct tcp_pcb *listener);

/** @endcond */

#ifdef __cplusplus
}
#endif

#endif
