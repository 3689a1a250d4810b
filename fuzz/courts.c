#include "courts.h"

#include <stdio.h>

#include "harness.h"

static judge *courts[3];
static size_t court_count;
static unsigned long steps, unjudged_steps;

void courts_dismiss(void)
{
    court_count = 0;
}

void courts_add(judge *court)
{
    REQUIRE(court_count < sizeof courts / sizeof courts[0]);
    courts[court_count++] = court;
}

void courts_time(uint64_t now_us)
{
    for (size_t i = 0; i < court_count; i++) {
        uint64_t lost_us = courts[i]->lost_us;
        judge_time(courts[i], now_us);
        reached |= courts[i]->lost_us != lost_us && judge_is_running(courts[i]) ? GOAL_TIMEOUT : 0;
    }
}

void courts_watch_sleep(uint64_t now_us)
{
    courts_time(now_us);
    for (size_t i = 0; i < court_count; i++) {
        judge_rest(courts[i]);
    }
}

void courts_require_no_verdict(void)
{
    for (size_t i = 0; i < court_count; i++) {
        if (courts[i]->verdict != NULL) {
            finding(__FILE__, __LINE__, courts[i]->verdict);
        }
    }
}

void courts_count_step(void)
{
    bool abstains = false;
    for (size_t i = 0; i < court_count; i++) {
        abstains |= courts[i]->abstains;
    }
    steps++;
    unjudged_steps += abstains;
}

bool courts_report_abstentions(void)
{
    if (steps != 0) {
        (void)fprintf(stderr, "the judge abstained in %lu of %lu steps\n", unjudged_steps, steps);
    }
    return unjudged_steps != 0;
}
