/* Carries out one line of the console, as far as that needs no waiting. */
#ifndef MOVIFB_SIM_CONSOLE_LINE_H
#define MOVIFB_SIM_CONSOLE_LINE_H

#include <movifb/core/drive.h>

#include "parse.h"

/* What a line has left to do. Zero it once and reuse it, because a drive may complete its job late.
 */
typedef struct console_task {
    enum {
        TASK_NONE,
        TASK_READ,    /* the job's value is the answer */
        TASK_WRITE,   /* its result is */
        TASK_COMMAND, /* "ok" is, once the stations are no longer busy */
        TASK_QUIT
    } kind;
    movifb_job job;
    param_key key;
} console_task;

/* The line is not empty, and is cut up. Returns NULL, or why it is refused. */
const char *console_start_line(console_task *task, char *chars);

#endif
