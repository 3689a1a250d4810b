#include "link.h"

bool movifb_can_link_send(movifb_canopen_link *link, const movifb_can_frame *frame)
{
    if (link->mutes == 0 && link->port->send_frame(link->port->user, frame)) {
        link->counters->sent++;
        return true;
    }
    if (!(link->mutes & SILENCED)) {
        link->needs_poll = true;
    }
    return false;
}

void movifb_can_timer_start_us(movifb_canopen_timer *timer, movifb_canopen_link *link,
                               uint32_t time_us)
{
    timer->state = TIMER_OFF;
    if (time_us != 0) {
        timer->state = TIMER_RUNNING;
        timer->has_begun = true;
        timer->due_us = port_now_us(link->port) + time_us;
        wake_within(&link->idle_us, timer->due_us - link->polled_us);
    }
}

void movifb_can_timer_start_ms(movifb_canopen_timer *timer, movifb_canopen_link *link,
                               uint32_t time_ms)
{
    movifb_can_timer_start_us(timer, link, time_ms * US_PER_MS);
}

void movifb_can_timer_count_from_arrival(movifb_canopen_timer *timer, movifb_canopen_link *link)
{
    uint32_t age_us = port_input_age_us(link->port);
    if (age_us != 0) {
        timer->due_us -= age_us < LONGEST_US ? age_us : LONGEST_US;
        link->needs_poll = true;
    }
}

bool movifb_can_timer_runs_out(movifb_canopen_timer *timer, movifb_canopen_link *link)
{
    if (timer->state != TIMER_RUNNING ||
        !has_passed(timer->due_us, link->polled_us, &link->idle_us)) {
        return false;
    }
    timer->state = TIMER_EXPIRED;
    return true;
}
