/* Whether what RPDOs and SDOs bring reaches the drive, by the rules of docs/safety.md. Where
 * outputs must be dropped, they may have been a stop: the drive then gets zeros, and `has_refused`
 * is set for the dispatcher to tell the master.
 *
 * `is_open` says that the NMT state and the supervision let outputs in. */
#ifndef MOVIFB_SRC_CANOPEN_OUTPUTS_H
#define MOVIFB_SRC_CANOPEN_OUTPUTS_H

#include "movifb/canopen/node.h"

#include "../core/gate.h"

/* Whether the motor may be running. */
static inline bool are_in_force(const movifb_canopen_outputs *outputs)
{
    return gate_has_words_in_force(&outputs->gate);
}

/* Makes the RPDO due with these bytes, or drops them and returns false. */
bool movifb_can_outputs_take(movifb_canopen_outputs *outputs, movifb_canopen_pdo *pdo,
                             const uint8_t *bytes, bool is_open);

/* Gives the drive all that is due from `first` up to `end`, together. False if nothing was. */
bool movifb_can_outputs_apply(movifb_canopen_outputs *outputs, movifb_canopen_pdo *first,
                              const movifb_canopen_pdo *end);

/* The SYNC now in receive has been in a queue. If that was too long, the RPDOs that wait for it
 * are dropped. */
void movifb_can_outputs_on_late_sync(movifb_canopen_outputs *outputs);

/* An SDO download begins. If it is for an output word, the second function follows. */
void movifb_can_outputs_begin_download(movifb_canopen_outputs *outputs, bool is_open);
uint32_t movifb_can_outputs_write(movifb_canopen_outputs *outputs, uint16_t index, uint16_t value,
                                  bool is_open);

/* The steps of that write, for a profile's output, which a PDO's entry names. If it is admitted,
 * the caller stores the value and delivers. */
bool movifb_can_outputs_admit(movifb_canopen_outputs *outputs, uint32_t entry, uint32_t value,
                              bool is_change, bool is_open);
void movifb_can_outputs_deliver(movifb_canopen_outputs *outputs);

/* Drops the frames that wait for SYNC, and a download that has begun. */
void movifb_can_outputs_forget(movifb_canopen_outputs *outputs);

/* A frame that may have been a stop has not been obeyed. */
void movifb_can_outputs_miss(movifb_canopen_outputs *outputs);

/* This SDO request is not served. If it begins a write of an output, it may be a stop. */
void movifb_can_outputs_miss_request(movifb_canopen_outputs *outputs, const uint8_t *request);

/* These three end the outputs, and nothing that has arrived is delivered afterwards. */
void movifb_can_outputs_stop(movifb_canopen_outputs *outputs, movifb_event event);
void movifb_can_outputs_lose(movifb_canopen_outputs *outputs, bool hold);
void movifb_can_outputs_refuse(movifb_canopen_outputs *outputs);

/* For every full poll. Whether no outputs have come for this long; 0 sets no limit. */
bool movifb_can_outputs_have_expired(movifb_canopen_outputs *outputs, unsigned limit_ms);

/* Drops frames that have waited for SYNC for longer than their deadline. */
void movifb_can_outputs_poll(movifb_canopen_outputs *outputs);

#endif
