/* Depth-first search, one level deeper each time, so that the shortest failure is found first. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "rig.h"
#include "seen.h"

enum {
    MOST_EVENTS = 96,
    MOST_DEPTH = 12,
    MOST_FAILURES = 400,
    STATE_WORDS = 2048
};

typedef struct sequence {
    const char *opening, *verdict;
    unsigned length;
    uint8_t events[MOST_DEPTH];
} sequence;

typedef struct snapshot {
    uint64_t words[STATE_WORDS];
} snapshot;

static const event *events[MOST_EVENTS];
static unsigned event_count;
static sequence failures[MOST_FAILURES];
static unsigned failure_count;

static void list_events(const target *subject)
{
    event_count = 0;
    for (size_t i = 0; i < MOST_LISTS && subject->events[i] != NULL; i++) {
        for (const event *each = subject->events[i]; each->name != NULL; each++) {
            rig_require(event_count < MOST_EVENTS, "a target has too many events");
            events[event_count++] = each;
        }
    }
}

static bool happen(const event *next)
{
    if (!next->happen(next->argument)) {
        return false;
    }
    rig_settle();
    return true;
}

static const event *event_named(const char *name, size_t length)
{
    for (unsigned i = 0; i < event_count; i++) {
        if (strlen(events[i]->name) == length && memcmp(events[i]->name, name, length) == 0) {
            return events[i];
        }
    }
    (void)fprintf(stderr, "explorer: no event is named '%.*s'. There are:\n", (int)length, name);
    for (unsigned i = 0; i < event_count; i++) {
        (void)fprintf(stderr, "  %s\n", events[i]->name);
    }
    exit(2);
}

static void play(const target *subject, const char *names)
{
    rig_start(subject);
    while (*names != '\0') {
        size_t length = strcspn(names, ",");
        rig_require(happen(event_named(names, length)), "an event cannot happen at that point");
        names += length;
        names += strspn(names, ", ");
    }
}

bool replay(const target *subject, const char *names)
{
    list_events(subject);
    play(subject, names);
    const char *verdict = rig_verdict();
    printf("%s, and the motor %s\n", verdict != NULL ? verdict : "no rule is broken",
           rig.is_running ? "runs" : "stands");
    return verdict == NULL;
}

/* Returns the words that are in use. */
static size_t save(snapshot *to)
{
    uint8_t *at = (uint8_t *)to->words;
    memcpy(at, &rig, sizeof rig);
    at += sizeof rig;
    for (size_t i = 0; i < rig_bus_count; i++) {
        size_t used = (size_t)(at - (uint8_t *)to->words);
        rig_require(used + rig_buses[i].state_bytes < sizeof *to, "a target is too large");
        memcpy(at, rig_buses[i].state, rig_buses[i].state_bytes);
        at += rig_buses[i].state_bytes;
    }
    memset(at, 0, sizeof *to->words);
    return ((size_t)(at - (uint8_t *)to->words) + sizeof *to->words - 1) / sizeof *to->words;
}

static void restore(const snapshot *from)
{
    const uint8_t *at = (const uint8_t *)from->words;
    memcpy(&rig, at, sizeof rig);
    at += sizeof rig;
    for (size_t i = 0; i < rig_bus_count; i++) {
        memcpy(rig_buses[i].state, at, rig_buses[i].state_bytes);
        at += rig_buses[i].state_bytes;
    }
}

static bool holds_events_of(const sequence *longer, const sequence *shorter)
{
    unsigned matched = 0;
    for (unsigned i = 0; i < longer->length && matched < shorter->length; i++) {
        matched += longer->events[i] == shorter->events[matched];
    }
    return matched == shorter->length;
}

static void report(const target *subject, const sequence *failure)
{
    for (unsigned i = 0; i < failure_count; i++) {
        if (failures[i].verdict == failure->verdict && holds_events_of(failure, &failures[i])) {
            return;
        }
    }
    if (failure_count == MOST_FAILURES) {
        return;
    }
    failures[failure_count++] = *failure;
    printf("%s: %s: %s", subject->name, failure->verdict, failure->opening);
    for (unsigned i = 0; i < failure->length; i++) {
        printf("%s%s", i != 0 || failure->opening[0] != '\0' ? ", " : "",
               events[failure->events[i]]->name);
    }
    printf("\n");
}

/* Tries every sequence of `depth` events from the present state. */
static void search(const target *subject, const char *opening, unsigned depth)
{
    static snapshot states[MOST_DEPTH + 1];
    unsigned next_events[MOST_DEPTH] = {0};
    sequence path = {.opening = opening};
    unsigned level = 0;
    save(&states[0]);
    while (level != 0 || next_events[0] != event_count) {
        if (next_events[level] == event_count) {
            level--;
            continue;
        }
        path.events[level] = (uint8_t)next_events[level]++;
        path.length = level + 1;
        restore(&states[level]);
        if (!happen(events[path.events[level]])) {
            continue;
        }
        path.verdict = rig_verdict();
        if (path.verdict != NULL) {
            report(subject, &path);
        } else if (seen_add(states[level + 1].words, save(&states[level + 1]),
                            depth - path.length) &&
                   path.length != depth) {
            next_events[++level] = 0;
        }
    }
}

unsigned explore(const target *subject, unsigned depth)
{
    rig_require(depth != 0 && depth <= MOST_DEPTH, "the depth must be from 1 to 12");
    list_events(subject);
    failure_count = 0;
    seen_clear();
    size_t starts = 0;
    for (unsigned reach = 1; reach <= depth; reach++) {
        for (starts = 0; starts < MOST_OPENINGS && subject->openings[starts] != NULL; starts++) {
            play(subject, subject->openings[starts]);
            /* A slave that never turned a motor would break no rule. */
            rig_require(rig_verdict() == NULL && rig.is_running,
                        "an opening does not leave the motor running");
            search(subject, subject->openings[starts], reach);
        }
        play(subject, "");
        search(subject, "", reach);
    }
    printf("explore: %-17s %2u events, %2zu starts, depth %u, %9" PRIu64 " states, %u failures\n",
           subject->name, event_count, starts + 1, depth, seen_count(), failure_count);
    return failure_count;
}
