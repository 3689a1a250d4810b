/* Private to the port: how long a client's bytes have waited, in the network driver, in lwIP or in
 * the adapter. Times are those of sys_now(). */
#ifndef MOVIFB_LWIP_PRIVATE_ARRIVAL_H
#define MOVIFB_LWIP_PRIVATE_ARRIVAL_H

#include <lwip/tcp.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/** @cond PRIVATE */

#define MOVIFB_LWIP_TICK_MS 3U

/* The driver's queue cannot be seen, but it drains while lwIP runs. Ticks show that it does. */
typedef struct movifb_lwip_pulse {
    uint32_t ticked_ms;
    uint32_t drained_ms; /* Whatever came before this has been handed over. */
    uint8_t ticks_to_catch_up;
} movifb_lwip_pulse;

typedef struct movifb_lwip_backlog {
    uint32_t since_ms; /* No unread byte came before this. */
    uint32_t accepted_ms;
    uint32_t resent_bytes; /* At most this many of the next bytes were turned away before. */
    uint8_t resent_chains; /* This many of the next chains may be, however late they come. */
} movifb_lwip_backlog;

void movifb_lwip_pulse_start(movifb_lwip_pulse *pulse);

/* Ticks if that is due, and returns the milliseconds until the next tick. */
uint32_t movifb_lwip_pulse_tick(movifb_lwip_pulse *pulse);

/* The adapter has accepted a chain, behind `has_unread` bytes or none. */
void movifb_lwip_backlog_accept(movifb_lwip_backlog *backlog, const movifb_lwip_pulse *pulse,
                                const struct pbuf *chain, bool has_unread);

/* The adapter has refused a chain. */
void movifb_lwip_backlog_refuse(movifb_lwip_backlog *backlog, const struct tcp_pcb *pcb,
                                const struct pbuf *chain);

/* For movifb_port::input_age_us. */
uint32_t movifb_lwip_age_us(uint32_t since_ms);

/** @endcond */

#ifdef __cplusplus
}
#endif

#endif
