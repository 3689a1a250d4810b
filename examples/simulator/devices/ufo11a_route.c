#include "ufo11a_route.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define EXPECTED "expected three parts, as in 'outputs 1-3, inputs 4-6, status 4' or 'status none'"

enum {
    OUTPUTS,
    INPUTS,
    STATUS,
    PARTS
};

/* Buffer words. A status of "none" has a `count` of 0. */
typedef struct word_run {
    unsigned long first, count;
    bool is_given;
} word_run;

/* Moves past the word, and any spaces before it, if it comes next. */
static bool take_word(const char **at, const char *word)
{
    const char *start = *at + strspn(*at, " \t");
    bool comes_next = strncasecmp(start, word, strlen(word)) == 0;
    if (comes_next) {
        *at = start + strlen(word);
    }
    return comes_next;
}

static bool take_number(const char **at, unsigned long *number)
{
    char *end = NULL;
    *at += strspn(*at, " \t");
    if (!isdigit((unsigned char)**at)) {
        return false;
    }
    *number = strtoul(*at, &end, 10);
    *at = end;
    return true;
}

static int take_part(const char **at)
{
    if (take_word(at, "outputs") || take_word(at, "output")) {
        return OUTPUTS;
    }
    if (take_word(at, "inputs") || take_word(at, "input")) {
        return INPUTS;
    }
    return take_word(at, "status") ? STATUS : PARTS;
}

static const char *take_run(const char **at, word_run *run)
{
    static const char en_dash[] = "\xE2\x80\x93"; /* what a word processor makes of a hyphen */
    if (!take_number(at, &run->first)) {
        return EXPECTED;
    }
    unsigned long last = run->first;
    if ((take_word(at, "-") || take_word(at, en_dash)) && !take_number(at, &last)) {
        return EXPECTED;
    }
    if (run->first == 0 || run->first > MOVIFB_UFO11A_WORDS || last > MOVIFB_UFO11A_WORDS) {
        return "the words are numbered from 1 to 24";
    }
    run->count = last - run->first + 1;
    return last < run->first || run->count > MOVIFB_SBUS_WORDS
               ? "a drive has 1 to 3 words each way, written from the first to the last"
               : NULL;
}

static const char *take_parts(const char *at, word_run *runs)
{
    for (int i = 0; i < PARTS; i++) {
        int part = take_part(&at);
        if (part == PARTS || runs[part].is_given) {
            return EXPECTED;
        }
        runs[part].is_given = true;
        const char *problem =
            part == STATUS && take_word(&at, "none") ? NULL : take_run(&at, &runs[part]);
        if (problem != NULL) {
            return problem;
        }
        take_word(&at, ",");
    }
    return *at == '\0' ? NULL : EXPECTED;
}

const char *route_parse(movifb_ufo11a_route_v2 *route, const char *chars)
{
    word_run runs[PARTS] = {{0}};
    const char *problem = take_parts(chars, runs);
    if (problem != NULL) {
        return problem;
    }
    const word_run *inputs = &runs[INPUTS];
    const word_run *status = &runs[STATUS];
    if (status->count > 1 ||
        (status->count == 1 &&
         (status->first < inputs->first || status->first >= inputs->first + inputs->count))) {
        return "the status must be one of the drive's input words, or none";
    }
    route->output_word = (uint8_t)(runs[OUTPUTS].first - 1);
    route->output_words = (uint8_t)runs[OUTPUTS].count;
    route->input_word = (uint8_t)(inputs->first - 1);
    route->input_words = (uint8_t)inputs->count;
    route->status_place = status->count != 0 ? (uint8_t)(status->first - route->input_word) : 0;
    return NULL;
}

static void add_run(text *line, const char *name, unsigned word, unsigned count)
{
    text_add(line, "%s %u", name, word + 1);
    if (count > 1) {
        text_add(line, "-%u", word + count);
    }
}

void text_add_route(text *line, const movifb_ufo11a_route_v2 *route)
{
    add_run(line, "outputs", route->output_word, route->output_words);
    add_run(line, ", inputs", route->input_word, route->input_words);
    if (route->status_place != 0) {
        text_add(line, ", status %d", route->input_word + route->status_place);
    } else {
        text_add(line, ", status none");
    }
}
