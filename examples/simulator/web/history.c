#include "history.h"

#include <math.h>
#include <string.h>
#include <time.h>

#include "buses/trace.h"

enum {
    KEPT_LINES = 40
};

typedef struct ring {
    struct entry {
        struct timespec time;
        const char *direction; /* NULL for an event */
        text line;
    } entries[KEPT_LINES];
    uint64_t total;
} ring;

static ring frames, events;

static void keep(ring *kept, const char *direction, const char *line)
{
    struct entry *entry = &kept->entries[kept->total++ % KEPT_LINES];
    clock_gettime(CLOCK_REALTIME, &entry->time);
    entry->direction = direction;
    entry->line.length = 0;
    text_add(&entry->line, "%s", line);
    /* JSON must be UTF-8, and bytes from the bus or a file name need not be. */
    for (char *next = entry->line.chars; *next != '\0'; next++) {
        if ((unsigned char)*next < ' ' || (unsigned char)*next > '~') {
            *next = '?';
        }
    }
}

static void keep_frame(bool outgoing, const char *line)
{
    keep(&frames, outgoing ? "tx" : "rx", line);
}

static void keep_event(const char *line)
{
    keep(&events, NULL, line);
}

void history_start(void)
{
    trace_listen(keep_frame);
    log_listen(keep_event);
}

static void add_ring(cJSON *state, const char *name, const ring *kept)
{
    cJSON *list = cJSON_AddArrayToObject(state, name);
    for (uint64_t i = kept->total > KEPT_LINES ? kept->total - KEPT_LINES : 0; i < kept->total;
         i++) {
        const struct entry *entry = &kept->entries[i % KEPT_LINES];
        cJSON *item = cJSON_CreateObject();
        cJSON_AddItemToArray(list, item);
        cJSON_AddNumberToObject(item, "number", (double)i + 1);
        cJSON_AddNumberToObject(item, "time_ms",
                                (double)entry->time.tv_sec * 1e3 +
                                    floor((double)entry->time.tv_nsec / 1e6));
        if (entry->direction != NULL) {
            cJSON_AddStringToObject(item, "direction", entry->direction);
        }
        cJSON_AddStringToObject(item, "text", entry->line.chars);
    }
}

void history_add_to(cJSON *state)
{
    add_ring(state, "frames", &frames);
    add_ring(state, "events", &events);
}
