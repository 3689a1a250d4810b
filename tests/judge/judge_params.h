/* Rule 7, as a drive sees it: its own table, its `changed` callback and its storage. */
#ifndef MOVIFB_TEST_JUDGE_PARAMS_H
#define MOVIFB_TEST_JUDGE_PARAMS_H

#include "judge.h"

/* One for each writable parameter. */
typedef struct judge_param {
    uint32_t announced, stored;
    uint8_t running_stores;
    bool awaits_effect;
} judge_param;

void judge_param_start(judge_param *param, uint32_t value);
/* `is_guarded` if it needs inhibit, and the drive is not inhibited. */
void judge_param_changed(judge *court, judge_param *param, uint32_t value, bool is_guarded);
void judge_store_began(judge_param *param);
/* Storage has written the value, or has failed or refused to. */
void judge_store_ended(judge_param *param, uint32_t value, bool is_written);
void judge_param_rest(judge *court, judge_param *param, uint32_t value);

#endif
