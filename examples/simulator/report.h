/* The console's list and status, as lines on stderr. */
#ifndef MOVIFB_SIM_REPORT_H
#define MOVIFB_SIM_REPORT_H

#include "station.h"

/* The parameters whose key, number or name holds the text. Returns how many there were. */
size_t report_parameters(const sim_station *station, const char *wanted);

void report_status(const sim_station *station);

#endif
