#include "bench.h"

#include <string.h>

enum {
    MOST_POLLS_AT_ONCE = 16,
    MOST_POLLS_IN_A_WAIT = 12
};

struct bench bench;

uint32_t bench_now_us(void *user)
{
    (void)user;
    return (uint32_t)bench.now_us;
}

bool bench_takes_send(void)
{
    if (bench.blocked_sends == 0) {
        return true;
    }
    bench.blocked_sends--;
    return false;
}

void bench_settle(void)
{
    unsigned polls = 0;
    do {
        polls++;
        REQUIRE(polls <= MOST_POLLS_AT_ONCE);
        bench.idle_us = bench.subject->poll();
    } while (bench.idle_us == 0);
    REQUIRE(bench.idle_us <= MOVIFB_MAX_IDLE_US);
    bench.is_at_rest = true;
    bench.subject->check();
    for (size_t i = 0; i < MOVIFB_COUNT(bench.drives); i++) {
        drive_rest(&bench.drives[i]);
    }
    courts_require_no_verdict();
}

static void pass_time(uint32_t time_us)
{
    bench.now_us += time_us;
    courts_time(bench.now_us);
}

/* Polls come when the machine asks for them, or late in a long wait, which keeps inputs quick. */
void bench_wait(uint32_t time_us)
{
    uint32_t least_us = time_us / MOST_POLLS_IN_A_WAIT;
    bench_settle();
    while (time_us != 0) {
        uint32_t step_us = bench.idle_us > least_us ? bench.idle_us : least_us;
        step_us = step_us < time_us ? step_us : time_us;
        if (!bench.has_backlog) {
            courts_watch_sleep(bench.now_us + (step_us < bench.idle_us ? step_us : bench.idle_us) -
                               1);
        }
        pass_time(step_us);
        time_us -= step_us;
        bench_settle();
    }
}

static void power_up(uint8_t variant)
{
    courts_require_no_verdict();
    courts_dismiss();
    for (size_t i = 0; i < MOVIFB_COUNT(bench.drives); i++) {
        drive_power_up(&bench.drives[i]);
    }
    bench.subject->power_up(variant);
}

static void run_on_drive(test_drive *drive, verb kind, span data)
{
    if (kind == PARAMS) {
        drive->mode = (params_mode)(take_number(&data, 1) % PARAMS_MODE_COUNT);
    } else if (kind == FINISH) {
        drive_finish(drive, take_number(&data, 1) != 0);
    } else {
        for (size_t i = 0; i < DRIVE_WORDS; i++) {
            drive->inputs[i] = (uint16_t)take_number(&data, 2);
        }
    }
}

static void run_step(verb kind, span data)
{
    switch (kind) {
    case SEND:
    case BURST:
        bench.subject->send(data);
        break;
    case RAW:
        bench.subject->raw(data);
        break;
    case WAIT:
        bench_wait(take_number(&data, 2) * MS);
        break;
    case JUMP:
        pass_time(take_number(&data, 4) % MOVIFB_MAX_IDLE_US);
        break;
    case BLOCK:
        bench.blocked_sends = take_number(&data, 1);
        break;
    case EVENT:
        bench.subject->event(data);
        break;
    case RESET:
        power_up((uint8_t)take_number(&data, 1));
        break;
    default:
        for (size_t i = 0; i < MOVIFB_COUNT(bench.drives); i++) {
            run_on_drive(&bench.drives[i], kind, data);
        }
    }
    bench.is_at_rest = false;
    if (kind != BURST) {
        bench_settle();
    }
}

static void mend(void)
{
    bench.blocked_sends = 0;
    for (size_t i = 0; i < MOVIFB_COUNT(bench.drives); i++) {
        bench.drives[i].mode = HEALTHY;
        while (bench.drives[i].slow_count != 0) {
            drive_finish(&bench.drives[i], false);
        }
    }
    bench_wait(3000 * MS);
}

void bench_run(const machine *subject, span input)
{
    memset(&bench, 0, sizeof bench);
    bench.subject = subject;
    bench.now_us = UINT32_MAX - 1000 * MS + 1; /* a second before the slave's clock wraps */
    courts_dismiss();
    power_up(0);
    bench_settle();
    while (input.count != 0) {
        verb kind = SEND;
        span data = take_step(&input, &kind);
        bench.step++;
        run_step(kind, data);
        courts_count_step();
    }
    /* Only the input's own steps count towards the goals. */
    unsigned reached_by_input = reached;
    mend();
    subject->start_up();
    reached = reached_by_input;
}
