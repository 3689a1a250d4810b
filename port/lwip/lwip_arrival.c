#include "movifb/lwip/private/arrival.h"

#include <lwip/sys.h>

#define US_PER_MS UINT32_C(1000)

enum {
    /* A tick this late means that packets may have piled up, and that draining them takes a while.
     */
    STALL_MS = 100,
    CATCH_UP_TICKS = 10,
    /* TCP sends the rest of a backlog as soon as its first part is acknowledged. */
    RESEND_PAUSE_MS = 100
};

void movifb_lwip_pulse_start(movifb_lwip_pulse *pulse)
{
    uint32_t now_ms = sys_now();
    *pulse = (movifb_lwip_pulse){.ticked_ms = now_ms, .drained_ms = now_ms};
}

uint32_t movifb_lwip_pulse_tick(movifb_lwip_pulse *pulse)
{
    uint32_t passed_ms = sys_now() - pulse->ticked_ms;
    if (passed_ms < MOVIFB_LWIP_TICK_MS) {
        return MOVIFB_LWIP_TICK_MS - passed_ms;
    }
    if (passed_ms > STALL_MS) {
        pulse->ticks_to_catch_up = CATCH_UP_TICKS;
    } else if (pulse->ticks_to_catch_up != 0) {
        pulse->ticks_to_catch_up--;
    } else {
        /* Not this tick: lwIP may run its timers ahead of the packets that wait. */
        pulse->drained_ms = pulse->ticked_ms;
    }
    pulse->ticked_ms += passed_ms;
    return MOVIFB_LWIP_TICK_MS;
}

void movifb_lwip_backlog_accept(movifb_lwip_backlog *backlog, const movifb_lwip_pulse *pulse,
                                const struct pbuf *chain, bool has_unread)
{
    if (backlog->resent_chains != 0) {
        backlog->resent_chains--;
    } else if (sys_now() - backlog->accepted_ms >= RESEND_PAUSE_MS) {
        backlog->resent_bytes = 0;
    }
    if (!has_unread && backlog->resent_bytes == 0) {
        backlog->since_ms = pulse->drained_ms;
    }
    backlog->resent_bytes -= LWIP_MIN(backlog->resent_bytes, chain->tot_len);
    backlog->accepted_ms = sys_now();
}

/* lwIP keeps this chain, and drops up to a window of what follows without a word. That comes again
 * after the client's timeout, and must not pass for new. */
void movifb_lwip_backlog_refuse(movifb_lwip_backlog *backlog, const struct tcp_pcb *pcb,
                                const struct pbuf *chain)
{
    backlog->resent_bytes = (uint32_t)chain->tot_len + pcb->rcv_wnd;
    backlog->resent_chains = 2;
}

/* The clock may be about to step, hence one millisecond more. */
uint32_t movifb_lwip_age_us(uint32_t since_ms)
{
    uint32_t age_ms = sys_now() - since_ms;
    return age_ms < UINT32_MAX / US_PER_MS ? (age_ms + 1) * US_PER_MS : UINT32_MAX;
}
