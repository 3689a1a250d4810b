#include "console.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "console_line.h"
#include "keypad.h"
#include "literal.h"
#include "station.h"

enum {
    MAX_LINE_BYTES = 256,
    STDOUT_RETRY_US = 20000
};

static movifb_posix_watch watch;
static console_task task;
static char input[MAX_LINE_BYTES + 1];
static size_t input_length;
static bool skipping_long_line;

static void answer(const char *problem)
{
    printf("%s%s\n", problem != NULL ? "error: " : "ok", problem != NULL ? problem : "");
    (void)fflush(stdout);
}

static void run_line(char *line)
{
    const char *problem = *trim(line) != '\0' ? console_start_line(&task, line) : NULL;
    if (problem != NULL || task.kind == TASK_QUIT) {
        answer(problem);
    }
}

static bool finish_waiting(uint32_t *idle_us)
{
    movifb_result result = MOVIFB_OK;
    if (task.kind != TASK_COMMAND) {
        result = movifb_job_poll(&task.job, movifb_posix_now_us(NULL), idle_us);
    } else if (stations_are_busy()) {
        result = MOVIFB_PENDING;
    }
    if (result == MOVIFB_PENDING) {
        return false;
    }
    if (result == MOVIFB_OK && task.kind == TASK_READ) {
        const sim_value value = value_of_job(&task.job);
        text line = {0};
        text_add_value(&line, &value);
        printf("%s\n", line.chars);
        (void)fflush(stdout);
    } else {
        answer(result == MOVIFB_OK ? NULL : keypad_refusal(task.key, result));
    }
    task.kind = TASK_NONE;
    return true;
}

static bool take_line(void)
{
    char *end = memchr(input, '\n', input_length);
    if (end == NULL) {
        if (input_length == sizeof input) {
            if (!skipping_long_line) {
                answer("the line is longer than 256 bytes");
            }
            skipping_long_line = true;
            input_length = 0;
        }
        return false;
    }
    size_t length = (size_t)(end - input);
    *end = '\0';
    if (skipping_long_line) {
        skipping_long_line = false;
    } else if (strlen(input) != length) {
        answer("the line holds a zero byte");
    } else {
        run_line(input);
    }
    input_length -= length + 1;
    memmove(input, end + 1, input_length);
    return true;
}

/* One step for each turn of the loop, so that the device is polled before a command is answered. */
static short prepare(void *user, uint32_t *idle_us)
{
    (void)user;
    if (console_has_quit()) {
        return 0;
    }
    if (task.kind == TASK_NONE && input_length == 0) {
        return POLLIN;
    }
    if (!can_write_now(STDOUT_FILENO)) {
        *idle_us = *idle_us < STDOUT_RETRY_US ? *idle_us : STDOUT_RETRY_US;
        return 0;
    }
    if (task.kind != TASK_NONE ? finish_waiting(idle_us) : take_line()) {
        *idle_us = 0;
        return 0;
    }
    return task.kind == TASK_NONE ? POLLIN : 0;
}

static void on_input(void *user, short events)
{
    (void)user, (void)events;
    ssize_t count = read(watch.fd, input + input_length, sizeof input - input_length);
    if (count > 0) {
        input_length += (size_t)count;
    } else if (count == 0 || (errno != EAGAIN && errno != EINTR)) {
        input[input_length++] = '\n'; /* the last line may lack its end */
        watch.fd = -1;
    }
}

bool console_has_quit(void)
{
    return task.kind == TASK_QUIT;
}

void console_open(movifb_posix_loop *loop)
{
    watch = (movifb_posix_watch){.fd = STDIN_FILENO, .prepare = prepare, .on_ready = on_input};
    movifb_posix_add(loop, &watch);
}
