/* Says what is wrong with a parameter table. */
#ifndef MOVIFB_SIM_FLAW_H
#define MOVIFB_SIM_FLAW_H

#include <movifb/core/params.h>

void log_flaw(const movifb_flaw *flaw);

/* Gives the table its starting values, or logs its flaw. */
bool load_table(const movifb_params *params);

#endif
