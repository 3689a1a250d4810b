#include "log.h"

#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

static unsigned long dropped_lines;
static const char *event_subject = "";
static void (*event_listener)(const char *event);

bool can_write_now(int fd)
{
    struct pollfd descriptor = {.fd = fd, .events = POLLOUT};
    return poll(&descriptor, 1, 0) > 0;
}

__attribute__((format(printf, 2, 0))) static void add_list(text *line, const char *format,
                                                           va_list arguments)
{
    unsigned room = (unsigned)sizeof line->chars - line->length;
    int added = vsnprintf(line->chars + line->length, room, format, arguments);
    if (added > 0) {
        line->length += (unsigned)added < room ? (unsigned)added : room - 1;
    }
}

void text_add(text *line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_list(line, format, arguments);
    va_end(arguments);
}

void log_line(const char *line)
{
    if (!can_write_now(STDERR_FILENO)) {
        dropped_lines++;
    } else if (dropped_lines != 0) {
        (void)fprintf(stderr, "movifb-sim: %lu lines were dropped: stderr was not read\n%s\n",
                      dropped_lines, line);
        dropped_lines = 0;
    } else {
        (void)fprintf(stderr, "%s\n", line);
    }
}

void log_about(const char *subject)
{
    event_subject = subject;
}

void log_listen(void (*listener)(const char *event))
{
    event_listener = listener;
}

void log_event(const char *format, ...)
{
    text line = {0};
    text_add(&line, "movifb-sim: ");
    const char *event = line.chars + line.length;
    text_add(&line, "%s", event_subject);
    va_list arguments;
    va_start(arguments, format);
    add_list(&line, format, arguments);
    va_end(arguments);
    log_line(line.chars);
    if (event_listener != NULL) {
        event_listener(event);
    }
}
