/* Checking a table. The texts of its flaws are linked only by those who ask for them. */
#ifndef MOVIFB_SRC_CORE_FLAWS_H
#define MOVIFB_SRC_CORE_FLAWS_H

#include "movifb/core/params.h"

typedef enum table_flaw {
    NO_FLAW,
    FLAW_NO_ENTRIES,
    FLAW_NO_STORE,
    FLAW_UNSORTED,
    FLAW_WRITABLE_CONSTANT,
    FLAW_NO_VALUES,
    FLAW_NO_INHIBIT,
    FLAW_WIDE_LIMIT,
    FLAW_DEFAULT,
    FLAW_NO_TYPES,
    FLAW_UNKNOWN_TYPE,
    FLAW_COUNT,
    FLAW_SHARED_INDEX,
    FLAW_OVERLAP,
    FLAW_MISPLACED_NUMBERS,
    FLAW_TEXTS,
    FLAW_COMMAND,
    FLAW_NO_LOAD_DATA,
    FLAW_NO_STORE_ALL
} table_flaw;

/* Points *culprit at the entry, or at NULL for the table as a whole. */
table_flaw movifb_params_check(const movifb_params *params, const movifb_param **culprit);

static inline bool params_are_valid(const movifb_params *params)
{
    const movifb_param *culprit = NULL;
    return movifb_params_check(params, &culprit) == NO_FLAW;
}

/* The culprit may be NULL. Returns true. */
bool movifb_flaw_blame(movifb_flaw *flaw, const movifb_param *culprit, const char *cause);

#endif
