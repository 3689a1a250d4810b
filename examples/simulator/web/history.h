/* The last frames and events, oldest first. */
#ifndef MOVIFB_WEB_HISTORY_H
#define MOVIFB_WEB_HISTORY_H

#include <cJSON.h>

void history_start(void);

void history_add_to(cJSON *state);

#endif
