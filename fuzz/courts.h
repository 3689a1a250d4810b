/* The judges of a run: one for the bus, and one for each drive behind a gateway. A verdict is a
 * finding. */
#ifndef MOVIFB_FUZZ_COURTS_H
#define MOVIFB_FUZZ_COURTS_H

#include "judge.h"

void courts_dismiss(void);
void courts_add(judge *court);
void courts_time(uint64_t now_us);
/* The slave is still asleep, as it has asked to be. */
void courts_watch_sleep(uint64_t now_us);
void courts_require_no_verdict(void);

void courts_count_step(void);
/* Prints in how many steps a judge abstained, and returns whether it ever did. */
bool courts_report_abstentions(void);

#endif
