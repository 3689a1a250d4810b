/* Commands on standard input, each answered by one line on standard output. */
#ifndef MOVIFB_SIM_CONSOLE_H
#define MOVIFB_SIM_CONSOLE_H

#include "device.h"

void console_open(const sim_device *device, movifb_posix_loop *loop);

#endif
