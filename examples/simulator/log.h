/* Lines on stderr. One that a stuck reader has no room for is dropped, so the bus never waits. */
#ifndef MOVIFB_SIM_LOG_H
#define MOVIFB_SIM_LOG_H

#include <stdbool.h>

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))

/* An event or an error, after the program's name. */
PRINTF_LIKE(1) void log_event(const char *format, ...);

/* Until the next call, events begin with this text. It must stay valid. */
void log_about(const char *subject);

/* From now on the listener hears each event too. */
void log_listen(void (*listener)(const char *event));

/* A line as it is. */
void log_line(const char *line);

bool can_write_now(int fd);

/* A line of text that is built up in pieces, and cut off when it is full. */
typedef struct text {
    char chars[1024];
    unsigned length;
} text;

PRINTF_LIKE(2) void text_add(text *line, const char *format, ...);

#endif
