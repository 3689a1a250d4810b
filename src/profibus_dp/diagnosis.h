/* Slave_Diag: the station's state, and the application's blocks after it. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_DIAGNOSIS_H
#define MOVIFB_SRC_PROFIBUS_DP_DIAGNOSIS_H

#include "station.h"

/* Answers Slave_Diag, inside receive. */
void movifb_dp_diagnosis_send(const movifb_dp_diagnosis *diagnosis,
                              const movifb_dp_station *station, movifb_dp_link *link,
                              const movifb_fdl_frame *request);

/* Only poll's context changes the blocks, so it may compare them without the lock. */
bool movifb_dp_diagnosis_has_blocks(const movifb_dp_diagnosis *diagnosis, const uint8_t *blocks,
                                    size_t length);

/* Under the lock. */
void movifb_dp_diagnosis_set_blocks(movifb_dp_diagnosis *diagnosis, const uint8_t *blocks,
                                    size_t length);

#endif
