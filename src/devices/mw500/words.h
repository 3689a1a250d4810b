/* The cyclic words in both profiles, and what a bus error does to them. */
#ifndef MOVIFB_SRC_DEVICES_MW500_WORDS_H
#define MOVIFB_SRC_DEVICES_MW500_WORDS_H

#include "movifb/devices/mw500.h"

/* The drive as the slave sees it. Their user is the card. */
void movifb_mw500_set_outputs(void *user, const uint16_t *words, size_t count);
void movifb_mw500_get_inputs(void *user, uint16_t *words, size_t count);
void movifb_mw500_on_event(void *user, movifb_event event);

/* Raises a bus error, and does what P0313 says. */
void movifb_mw500_raise(movifb_mw500 *card, uint8_t error);

/* P0313 has changed. */
void movifb_mw500_obey_error_action(movifb_mw500 *card);

/* Passes the control words, which have changed or come anew, on to the drive. */
void movifb_mw500_command(movifb_mw500 *card);

/* A command of this connection, which may have been a stop, will not be obeyed. */
void movifb_mw500_refuse_command(movifb_mw500 *card, uint8_t connection);

#endif
