#include "cable.h"

#include <string.h>

enum {
    MOST_LATE_REPLIES = 2048,
    MOST_REPLY_BYTES = 260
};

/* Oldest first. One without a station has gone. */
static struct late_reply {
    cable_reply reply;
    uint32_t since_us;
    uint8_t bytes[MOST_REPLY_BYTES];
} queue[MOST_LATE_REPLIES];
static size_t first, count;

static struct late_reply *late_at(size_t position)
{
    return &queue[(first + position) % MOST_LATE_REPLIES];
}

static void keep(const cable_reply *reply)
{
    static bool was_full;
    bool is_full = count == MOST_LATE_REPLIES || reply->count > MOST_REPLY_BYTES;
    if (is_full && !was_full) {
        log_event("late replies are lost: %d are waiting already", MOST_LATE_REPLIES);
    }
    was_full = is_full || (was_full && count != 0);
    if (!is_full) {
        struct late_reply *late = late_at(count++);
        late->reply = *reply;
        late->reply.bytes = memcpy(late->bytes, reply->bytes, reply->count);
        late->since_us = movifb_posix_now_us(NULL);
    }
}

bool cable_passes(const cable_reply *reply)
{
    sim_cable *cable = &reply->station->cable;
    if (!station_is_on_line(reply->station)) {
        return false;
    }
    if (cable->replies_to_lose != 0) {
        if (--cable->replies_to_lose == 0) {
            log_event("the last reply to lose was lost");
        }
        return false;
    }
    if (cable->delay_ms != 0) {
        keep(reply);
    }
    return cable->delay_ms == 0;
}

/* The delay of the moment counts, so a station's replies keep their order when it changes. */
static void send_if_due(struct late_reply *late, uint32_t now_us, uint32_t *idle_us)
{
    const sim_station *station = late->reply.station;
    uint32_t delay_us = station->cable.delay_ms * 1000;
    uint32_t waited_us = now_us - late->since_us;
    if (!station_is_on_line(station)) {
        late->reply.station = NULL;
    } else if (waited_us >= delay_us) {
        late->reply.send_late(&late->reply);
        late->reply.station = NULL;
    } else if (delay_us - waited_us < *idle_us) {
        *idle_us = delay_us - waited_us;
    }
}

void cable_poll(uint32_t *idle_us)
{
    uint32_t now_us = movifb_posix_now_us(NULL);
    for (size_t i = 0; i < count; i++) {
        if (late_at(i)->reply.station != NULL) {
            send_if_due(late_at(i), now_us, idle_us);
        }
    }
    for (; count != 0 && late_at(0)->reply.station == NULL; count--) {
        first = (first + 1) % MOST_LATE_REPLIES;
    }
}

void cable_follow_change(void)
{
    uint32_t idle_us = 0;
    cable_poll(&idle_us);
}

void cable_forget_peer(uint8_t peer)
{
    for (size_t i = 0; i < count; i++) {
        if (late_at(i)->reply.peer == peer) {
            late_at(i)->reply.station = NULL;
        }
    }
}
