/* Lets receive interrupt poll at each point where poll calls out with the lock free: before a lock,
 * after an unlock, and inside each call to the drive or its storage, for process data at each word.
 */
#ifndef MOVIFB_TEST_FAKE_CPU_H
#define MOVIFB_TEST_FAKE_CPU_H

#include "dp_master.h"
#include "fake_drive.h"

/* Hooks into the master's port and the drive, before the slave's init. From then on each reading of
 * the drive's inputs is new, and made of one byte other than 0. */
void fake_cpu_attach(dp_master *master, fake_drive *drive);

/* Polls once, and runs the handler at the given point, counted from 1. Its frames get no poll.
 * False if the poll had fewer points. */
bool fake_cpu_poll(unsigned point, void (*handler)(void));

/* The names of the points that fake_cpu_poll() has interrupted since the last call, each once, in
 * the order of "lock unlock set_outputs get_inputs on_event access store". */
const char *fake_cpu_take_points(void);

#endif
