/* Commands on standard input, each answered by one line on standard output. */
#ifndef MOVIFB_SIM_CONSOLE_H
#define MOVIFB_SIM_CONSOLE_H

#include <movifb/posix/loop.h>

void console_open(movifb_posix_loop *loop);

bool console_has_quit(void);

#endif
