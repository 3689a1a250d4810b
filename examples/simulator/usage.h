/* What the program says of its command line. */
#ifndef MOVIFB_SIM_USAGE_H
#define MOVIFB_SIM_USAGE_H

#include <stdlib.h>

#include "log.h"
#include "options.h"

/* Ends the program with the cause. */
#define REFUSE(...) (log_event(__VA_ARGS__), log_line("Try 'movifb-sim --help'."), exit(EXIT_USAGE))

void print_help(void);

#endif
