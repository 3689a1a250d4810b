/* Reads the value of one option. */
#ifndef MOVIFB_SIM_OPTION_VALUES_H
#define MOVIFB_SIM_OPTION_VALUES_H

#include "options.h"

/* The options have their device already. Ends the program on a bad value. */
void read_option(sim_options *options, option_bit bit, const char *name, char *argument);

#endif
