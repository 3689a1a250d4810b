#include "flaw.h"

#include "log.h"
#include "parse.h"

void log_flaw(const movifb_flaw *flaw)
{
    log_event("parameter %s \"%s\": %s",
              key_text((param_key){.index = flaw->index, .subindex = flaw->subindex}), flaw->name,
              flaw->cause);
}

bool load_table(const movifb_params *params)
{
    movifb_flaw flaw;
    if (movifb_params_find_flaw(params, &flaw)) {
        log_flaw(&flaw);
    }
    return movifb_params_load(params) == MOVIFB_OK;
}
