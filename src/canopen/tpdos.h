/* The TPDOs: when each is sampled, and when it is sent. */
#ifndef MOVIFB_SRC_CANOPEN_TPDOS_H
#define MOVIFB_SRC_CANOPEN_TPDOS_H

#include "movifb/canopen/node.h"

/* These three are for the operational state only. */
void movifb_tpdos_on_sync(movifb_canopen_tpdos *tpdos);
/* Returns whether a TPDO has this identifier. A full poll then sends it. */
bool movifb_tpdos_on_remote(movifb_canopen_tpdos *tpdos, uint32_t id);
/* An RPDO of type 254, numbered from 0, has been applied. */
void movifb_tpdos_answer(movifb_canopen_tpdos *tpdos, unsigned number);

/* After a write to its records. Returns ACCEPTED, or the abort code for a bad mapping. */
uint32_t movifb_tpdos_change(movifb_canopen_tpdos *tpdos, movifb_canopen_pdo *pdo);

/* On a change of the NMT state. */
void movifb_tpdos_restart(movifb_canopen_tpdos *tpdos);

/* Runs the timers, and sets `has_work`. */
void movifb_tpdos_poll(movifb_canopen_tpdos *tpdos, bool is_operational);

/* For every poll while `has_work` is set: sends what is due, and the TPDOs of types 254 and 255
 * that have changed. Returns how soon to look again. */
uint32_t movifb_tpdos_send(movifb_canopen_tpdos *tpdos);

#endif
