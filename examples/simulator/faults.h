/* The faults that have a name. */
#ifndef MOVIFB_SIM_FAULTS_H
#define MOVIFB_SIM_FAULTS_H

#include <stdint.h>

/* A NULL name ends a list. */
typedef struct sim_fault {
    uint8_t number;
    const char *name;
} sim_fault;

extern const sim_fault generic_faults[], movidrive_faults[], moviaxis_faults[], mw500_faults[],
    ufo11a_faults[];

/* Or NULL. The list may be NULL too. */
const char *fault_name(const sim_fault *faults, unsigned number);

/* Takes 28, F28 or a name. Returns NULL, or why not. */
const char *fault_parse(const sim_fault *faults, const char *chars, uint8_t *number);

#endif
