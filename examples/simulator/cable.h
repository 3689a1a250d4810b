/* What a station's cable does to its replies: it passes them, loses them, or makes them late. */
#ifndef MOVIFB_SIM_CABLE_H
#define MOVIFB_SIM_CABLE_H

#include "station.h"

typedef struct cable_reply {
    sim_station *station;
    uint8_t peer; /* of the stream */
    const void *bytes;
    size_t count;
    /* Sends it once its delay has passed. */
    void (*send_late)(const struct cable_reply *reply);
} cable_reply;

/* True if the reply is to go now. Otherwise it is lost, or a copy of it goes later. */
bool cable_passes(const cable_reply *reply);

/* Sends the late replies that are due, and may lower `*idle_us`. */
void cable_poll(uint32_t *idle_us);

/* For a new delay, a cut or a loss of power: no reply may overtake a late one, and none outlast the
 * other two, however short. */
void cable_follow_change(void);

/* A new client has this number, and must not get the old one's replies. */
void cable_forget_peer(uint8_t peer);

#endif
