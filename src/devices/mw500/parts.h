/* What the parts of the MW500 share. Each callback's user is the card. */
#ifndef MOVIFB_SRC_DEVICES_MW500_PARTS_H
#define MOVIFB_SRC_DEVICES_MW500_PARTS_H

#include "movifb/devices/mw500.h"

enum {
    MW500_FIXED_WORDS = 2,
    MW500_PROFILE_PROFIDRIVE = 0,
    MW500_CLEAR = 138,
    MW500_OFFLINE = 139,
    MW500_UNREACHABLE = 140,
    P_ALARM = 48,
    P_FAULT = 49,
    P_ERROR_ACTION = 313,
    P_CONTROL = 684,
    P_REFERENCE = 685,
    P_STW1 = 967
};

static inline bool is_mw500_command(uint16_t index)
{
    return index == P_CONTROL || index == P_REFERENCE || index == P_STW1;
}

/* mw500.c: brings P0740 and P0963 up to date. */
void movifb_mw500_follow_bus(movifb_mw500 *card);

/* params.c: sets up own_params, parameters and bus_side's access. */
movifb_result movifb_mw500_load_params(movifb_mw500 *card, const movifb_storage *storage);

/* words.c */
void movifb_mw500_set_outputs(void *user, const uint16_t *words, size_t count);
void movifb_mw500_get_inputs(void *user, uint16_t *words, size_t count);
void movifb_mw500_on_event(void *user, movifb_event event);
void movifb_mw500_raise(movifb_mw500 *card, uint8_t error);

/* Outputs that may have been a stop were not delivered, so even the choice to run on ends. */
void movifb_mw500_refuse_outputs(movifb_mw500 *card);

/* Passes the control words, which have changed or come anew, on to the drive. */
void movifb_mw500_command(movifb_mw500 *card);

/* command.c: a control word that comes in a record is outputs too, and has a gate. */
void movifb_mw500_init_command(movifb_mw500 *card);
/* A connection has sent a new request. */
void movifb_mw500_hear_request(movifb_mw500 *card, uint8_t connection);
/* For an access of the connection in `asker`: whether it may write a command, and that it has. */
bool movifb_mw500_may_command(const movifb_mw500 *card);
void movifb_mw500_note_command(movifb_mw500 *card, uint16_t index);
/* A command of this connection, which may have been a stop, will not be obeyed. */
void movifb_mw500_refuse_command(movifb_mw500 *card, uint8_t connection);
/* Cyclic outputs or a bus error end a record's command, and those that are still on their way. */
void movifb_mw500_end_command(movifb_mw500 *card);
void movifb_mw500_close_connection(movifb_mw500 *card, uint8_t connection);
void movifb_mw500_watch_command(movifb_mw500 *card, uint32_t *idle_us);

/* records.c: sets up DP-V1 and the executors. */
movifb_result movifb_mw500_init_records(movifb_mw500 *card, const movifb_dpv1_im0 *im0);

/* Whether a master has yet to collect a result. */
bool movifb_mw500_owes_result(const movifb_mw500 *card);

#endif
