#include "trace.h"

#include <time.h>

static bool printing;
static void (*frame_listener)(bool outgoing, const char *line);

void trace_enable(bool to_stderr)
{
    printing = to_stderr;
}

void trace_listen(void (*listener)(bool outgoing, const char *line))
{
    frame_listener = listener;
}

bool trace_is_wanted(void)
{
    return printing || frame_listener != NULL;
}

void trace_frame(bool outgoing, const text *decoded)
{
    if (frame_listener != NULL) {
        frame_listener(outgoing, decoded->chars);
    }
    if (!printing) {
        return;
    }
    struct timespec now;
    struct tm local;
    clock_gettime(CLOCK_REALTIME, &now);
    localtime_r(&now.tv_sec, &local);
    text line = {0};
    text_add(&line, "%02d:%02d:%02d.%03ld %s %s", local.tm_hour, local.tm_min, local.tm_sec,
             now.tv_nsec / 1000000, outgoing ? "tx" : "rx", decoded->chars);
    log_line(line.chars);
}

void text_add_bytes(text *line, const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        text_add(line, " %02X", bytes[i]);
    }
}
