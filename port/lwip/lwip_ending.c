#include "movifb/lwip/private/ending.h"

#include <lwip/priv/tcp_priv.h>

enum {
    LINGER_TICKS = 2000 / TCP_SLOW_INTERVAL,
    /* Long enough for lwIP to repeat its SYN once. */
    HANDSHAKE_TICKS = 4000 / TCP_SLOW_INTERVAL
};

static void detach(struct tcp_pcb *pcb)
{
    tcp_arg(pcb, NULL);
    tcp_recv(pcb, NULL);
    tcp_sent(pcb, NULL);
    tcp_err(pcb, NULL);
}

static err_t on_linger_over(void *user, struct tcp_pcb *pcb)
{
    (void)user;
    tcp_abort(pcb);
    return ERR_ABRT;
}

void movifb_lwip_close(struct tcp_pcb *pcb)
{
    detach(pcb);
    tcp_poll(pcb, on_linger_over, LINGER_TICKS);
    pcb->polltmr = 0;
    /* lwIP may then take this pcb for a new client at any time. */
    tcp_setprio(pcb, TCP_PRIO_MIN);
    /* With bytes unread, lwIP would reset the connection and discard the replies. */
    uint32_t unread_bytes = (uint32_t)(TCP_WND_MAX(pcb) - pcb->rcv_wnd);
    tcp_recved(pcb, (u16_t)LWIP_MIN(unread_bytes, UINT16_MAX));
    tcp_close(pcb);
}

void movifb_lwip_abort(struct tcp_pcb *pcb)
{
    detach(pcb);
    tcp_abort(pcb);
}

/* lwIP tells nobody of these, and each holds a pcb for 20 s. */
void movifb_lwip_abort_handshakes(const struct tcp_pcb *listener)
{
    struct tcp_pcb *next = NULL;
    for (struct tcp_pcb *pcb = tcp_active_pcbs; pcb != NULL; pcb = next) {
        next = pcb->next;
        if (pcb->state == SYN_RCVD && (const void *)pcb->listener == listener &&
            tcp_ticks - pcb->tmr >= HANDSHAKE_TICKS) {
            tcp_abort(pcb);
        }
    }
}
