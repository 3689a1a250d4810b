/* Keeps one parameter table in the state. */
#ifndef MOVIFB_SIM_STORAGE_H
#define MOVIFB_SIM_STORAGE_H

#include <movifb/core/params.h>

#include "state.h"

typedef struct sim_storage {
    movifb_storage callbacks; /* for the table */
    sim_state *state;
    const movifb_params *params;
    uint8_t address; /* of a drive behind the gateway, which takes the subindex's place */
} sim_storage;

/* A write to SEW's factory setting, if the table has it as a stored parameter, forgets all. */
void storage_init(sim_storage *storage, sim_state *state, const movifb_params *params,
                  uint8_t address);

/* Puts each of the table's values in the state through the checks of a write. Logs a refusal. */
bool storage_verify(const sim_storage *storage);

#endif
