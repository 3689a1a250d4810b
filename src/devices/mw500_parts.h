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

/* mw500.c: brings P0740 and P0963 up to date. */
void movifb_mw500_follow_bus(movifb_mw500 *card);

/* mw500_params.c: sets up own_params, parameters and bus_side's access. */
movifb_result movifb_mw500_load_params(movifb_mw500 *card, const movifb_storage *storage);

/* mw500_words.c */
void movifb_mw500_set_outputs(void *user, const uint16_t *words, size_t count);
void movifb_mw500_get_inputs(void *user, uint16_t *words, size_t count);
void movifb_mw500_on_event(void *user, movifb_event event);
void movifb_mw500_raise(movifb_mw500 *card, uint8_t error);

/* Passes the control words, which have changed or come anew, on to the drive. */
void movifb_mw500_command(movifb_mw500 *card);

/* mw500_records.c: sets up DP-V1 and the executors. */
movifb_result movifb_mw500_init_records(movifb_mw500 *card, const movifb_dpv1_im0 *im0);

/* Whether a master has yet to collect a result. */
bool movifb_mw500_owes_result(const movifb_mw500 *card);

#endif
