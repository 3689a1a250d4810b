/* Record 47, and WEG's short form at record 48. */
#ifndef MOVIFB_SRC_DEVICES_MW500_RECORDS_H
#define MOVIFB_SRC_DEVICES_MW500_RECORDS_H

#include "movifb/devices/mw500.h"

/* Sets up DP-V1 and the executors. */
movifb_result movifb_mw500_init_records(movifb_mw500 *card, const movifb_dpv1_im0 *im0);

/* Whether a master has yet to collect a result. */
bool movifb_mw500_owes_result(const movifb_mw500 *card);

#endif
