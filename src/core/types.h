/* How the table reaches the code for entries that are not plain, without linking it. */
#ifndef MOVIFB_SRC_CORE_TYPES_H
#define MOVIFB_SRC_CORE_TYPES_H

#include "flaws.h"

struct movifb_param_types {
    table_flaw (*check)(const movifb_params *params, const movifb_param *param);

    /* As movifb_params_start(). */
    void (*start)(const movifb_params *params, const movifb_param *param, unsigned element);
    /* Returns whether `check` has made it put a value back to its default. */
    bool (*drop_forbidden)(const movifb_params *params, const movifb_param *param);
    /* Puts the value that it would start with into a write for one of its subindexes, and uses
     * `room` for 64 bits. False if that value is in effect. */
    bool (*prepare_reload)(const movifb_params *params, const movifb_param *param,
                           movifb_access *write, uint64_t *room);

    /* The entry may be a plain one, or NULL with a service for the whole table. Only services that
     * concern a value come here. */
    movifb_result (*access)(const movifb_params *params, const movifb_param *param,
                            movifb_access *access);
    /* Asks the guards of a service for the whole table. */
    movifb_result (*check_settings)(const movifb_params *params, const movifb_access *access);
    /* As movifb_params_commit(). */
    movifb_result (*commit)(const movifb_params *params, const movifb_param *param,
                            const movifb_access *stored);
};

#endif
