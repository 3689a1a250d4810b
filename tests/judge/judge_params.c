#include "judge_params.h"

#include <string.h>

void judge_param_start(judge_param *param, uint32_t value)
{
    memset(param, 0, sizeof *param);
    param->announced = value;
}

void judge_param_changed(judge *court, judge_param *param, uint32_t value, bool is_guarded)
{
    judge_require(court, !is_guarded || value == param->announced,
                  "rule 7: a parameter that needs inhibit changed while the motor ran");
    param->announced = value;
    /* From here on, a volatile write may make the two differ. */
    param->awaits_effect = param->awaits_effect && value != param->stored;
}

void judge_store_began(judge_param *param)
{
    param->running_stores++;
}

void judge_store_ended(judge_param *param, uint32_t value, bool is_written)
{
    param->running_stores--;
    param->stored = is_written ? value : 0;
    param->awaits_effect = is_written && value != param->announced;
}

void judge_param_rest(judge *court, judge_param *param, uint32_t value)
{
    judge_require(court, value == param->announced,
                  "rule 7: a parameter changed behind its guards and callbacks");
    judge_require(court, !param->awaits_effect || param->running_stores != 0,
                  "rule 7: a value was stored, but is not in effect");
}
