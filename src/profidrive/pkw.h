/* The PKW channel: four words of cyclic data that carry one parameter request. Each is put to a
 * DS47 executor, so both ways of access have the same checks. */
#ifndef MOVIFB_SRC_PROFIDRIVE_PKW_H
#define MOVIFB_SRC_PROFIDRIVE_PKW_H

#include "movifb/profidrive/services.h"

enum {
    PKW_WORDS = 4
};

/* Takes the master's words. A write runs once, and a read for as long as it is repeated. */
void movifb_pkw_receive(movifb_pkw *pkw, const uint16_t *words);

/* As request 0. */
void movifb_pkw_withdraw(movifb_pkw *pkw);

/* The outputs have ended. Only a write that has begun is remembered, so that it runs once. */
void movifb_pkw_lose(movifb_pkw *pkw);

/* Runs the request, and leaves the answer in `response`, which is zeros until there is one. */
void movifb_pkw_poll(movifb_pkw *pkw, uint32_t now_us, uint32_t *idle_us);

#endif
