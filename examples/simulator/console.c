#include "console.h"

#include <ctype.h>
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "commands.h"
#include "keypad.h"
#include "literal.h"

enum {
    MAX_LINE_BYTES = 256,
    STDOUT_RETRY_US = 20000
};

typedef enum awaited {
    NOTHING,
    VALUE,
    WRITE,
    DEVICE
} awaited;

static movifb_posix_watch watch;
static movifb_job job;
static awaited waiting_for;
static char input[MAX_LINE_BYTES + 1];
static size_t input_length;
static bool skipping_long_line, has_quit;

static void answer(const char *problem)
{
    printf("%s%s\n", problem != NULL ? "error: " : "ok", problem != NULL ? problem : "");
    (void)fflush(stdout);
}

/* A line that is being taken apart. */
typedef struct request {
    char *rest;
    sim_station *named; /* or NULL */
} request;

static const char spaces[] = " \t\r";

/* At the line's end it is empty. */
static char *next_word(request *line)
{
    char *word = line->rest + strspn(line->rest, spaces);
    line->rest = word + strcspn(word, spaces);
    if (*line->rest != '\0') {
        *line->rest++ = '\0';
    }
    line->rest = trim(line->rest);
    return word;
}

static const char *expected(const char *name, const char *usage)
{
    static text problem;
    problem.length = 0;
    text_add(&problem, "expected %s%s", name, usage);
    return problem.chars;
}

static const sim_station *station_of(const request *line)
{
    return line->named != NULL ? line->named : station_at(0);
}

static const char *read_key(const request *line, char *word, param_key *key)
{
    return station_of(line)->phase == STATION_OFF ? "the power is off" : parse_key(word, key);
}

static const char *start_get(request *line)
{
    param_key key;
    char *word = next_word(line);
    if (*word == '\0' || *line->rest != '\0') {
        return expected("get", " INDEX[.SUB]");
    }
    const char *problem = read_key(line, word, &key);
    if (problem == NULL) {
        movifb_access access = {
            .index = key.index, .subindex = key.subindex, .service = MOVIFB_READ};
        movifb_job_start(&job, station_of(line)->parameters, &access, movifb_posix_now_us(NULL));
        waiting_for = VALUE;
    }
    return problem;
}

/* The value is the rest of the line. */
static const char *start_set(request *line)
{
    const movifb_drive *parameters = station_of(line)->parameters;
    param_key key;
    sim_value value;
    char *word = next_word(line);
    if (*line->rest == '\0') {
        return expected("set", " INDEX[.SUB] VALUE");
    }
    const char *problem = read_key(line, word, &key);
    if (problem != NULL) {
        return problem;
    }
    problem = keypad_parse(parameters, key, line->rest, &value);
    if (problem != NULL) {
        bool has_extra_word = strpbrk(line->rest, spaces) != NULL &&
                              isdigit((unsigned char)*line->rest) &&
                              keypad_type(parameters, key) != MOVIFB_STRING;
        return has_extra_word ? expected("set", " INDEX[.SUB] VALUE") : problem;
    }
    movifb_result result = keypad_write(parameters, &job, key, &value, MOVIFB_WRITE);
    if (result != MOVIFB_OK && result != MOVIFB_PENDING) {
        return keypad_refusal(result);
    }
    waiting_for = WRITE;
    return NULL;
}

static const char *start_quit(request *line)
{
    has_quit = *line->rest == '\0';
    answer(has_quit ? NULL : expected("quit", ""));
    return NULL;
}

static const struct verb {
    const char *name, *usage;
    const char *(*start)(request *line);
} verbs[] = {
    {"get", " INDEX[.SUB]", start_get},
    {"set", " INDEX[.SUB] VALUE", start_set},
    {"quit", "", start_quit},
};

/* A name may have several words. It ends before a number. */
static char *next_name(request *line)
{
    char *name = line->rest;
    char *number = name + strcspn(name, "0123456789");
    if (!isalpha((unsigned char)*name) || (*number != '\0' && !strchr(spaces, number[-1]))) {
        return next_word(line);
    }
    line->rest = number;
    if (*number != '\0') {
        number[-1] = '\0';
    }
    return trim(name);
}

static const char *read_address(request *line, sim_command *command, const char *word)
{
    int64_t address = 0;
    if (!command_takes_sbus_address(command->kind)) {
        return line->named != NULL ? "the station is named twice"
                                   : station_find(word, &line->named);
    }
    if (!parse_number(word, 1, 63, &address)) {
        return "the SBus address must be a number from 1 to 63";
    }
    command->address = (uint8_t)address;
    return NULL;
}

static const char *start_command(request *line, command_kind kind)
{
    const command_form *form = &command_forms[kind];
    sim_command command = {.kind = kind};
    const char *argument = NULL;
    if (form->member != NULL) {
        argument = kind == COMMAND_FAULT ? next_name(line) : next_word(line);
    }
    const char *address = next_word(line);
    bool needs_address = kind == COMMAND_OFFLINE || kind == COMMAND_ONLINE;
    if ((argument != NULL && *argument == '\0') || *line->rest != '\0' ||
        (*address == '\0' ? needs_address : kind == COMMAND_AUTOSETUP)) {
        return expected(form->name, form->usage);
    }
    const char *problem = *address != '\0' ? read_address(line, &command, address) : NULL;
    if (problem == NULL && argument != NULL) {
        problem = command_read_argument(&command, argument);
    }
    if (problem == NULL) {
        problem = command_run(line->named, &command);
    }
    waiting_for = problem == NULL ? DEVICE : NOTHING;
    return problem;
}

static const char *list_verbs(const char *word)
{
    static text list;
    bool is_help = strcasecmp(word, "help") == 0;
    list.length = 0;
    text_add(&list, "%scommands:", is_help ? "" : "unknown command; ");
    for (size_t i = 0; i < MOVIFB_COUNT(verbs); i++) {
        text_add(&list, "%s %s%s", i != 0 ? "," : "", verbs[i].name, verbs[i].usage);
    }
    for (const command_form *form = command_forms; form->name != NULL; form++) {
        text_add(&list, ", %s%s", form->name, form->usage);
    }
    text_add(&list, "; @STATION before any of them picks a station");
    if (is_help) {
        log_line(list.chars);
        answer(NULL);
    }
    return is_help ? NULL : list.chars;
}

static const char *start_verb(request *line)
{
    const char *word = next_word(line);
    for (size_t i = 0; i < MOVIFB_COUNT(verbs); i++) {
        if (strcasecmp(word, verbs[i].name) == 0) {
            return verbs[i].start(line);
        }
    }
    for (size_t kind = 0; command_forms[kind].name != NULL; kind++) {
        if (strcasecmp(word, command_forms[kind].name) == 0) {
            return start_command(line, (command_kind)kind);
        }
    }
    return list_verbs(word);
}

static void run_line(char *chars)
{
    request line = {.rest = trim(chars)};
    if (*line.rest == '\0') {
        return;
    }
    const char *problem =
        *line.rest == '@' ? station_find(next_word(&line) + 1, &line.named) : NULL;
    if (problem == NULL) {
        problem = start_verb(&line);
    }
    if (problem != NULL) {
        answer(problem);
    }
}

static bool finish_waiting(uint32_t *idle_us)
{
    movifb_result result = MOVIFB_OK;
    if (waiting_for != DEVICE) {
        result = movifb_job_poll(&job, movifb_posix_now_us(NULL), idle_us);
    } else if (stations_are_busy()) {
        result = MOVIFB_PENDING;
    }
    if (result == MOVIFB_PENDING) {
        return false;
    }
    if (result == MOVIFB_OK && waiting_for == VALUE) {
        const sim_value value = value_of_job(&job);
        text line = {0};
        text_add_value(&line, &value);
        printf("%s\n", line.chars);
        (void)fflush(stdout);
    } else {
        answer(result == MOVIFB_OK ? NULL : movifb_result_text(result));
    }
    waiting_for = NOTHING;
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
    if (has_quit) {
        return 0;
    }
    if (waiting_for == NOTHING && input_length == 0) {
        return POLLIN;
    }
    if (!can_write_now(STDOUT_FILENO)) {
        *idle_us = *idle_us < STDOUT_RETRY_US ? *idle_us : STDOUT_RETRY_US;
        return 0;
    }
    if (waiting_for != NOTHING ? finish_waiting(idle_us) : take_line()) {
        *idle_us = 0;
        return 0;
    }
    return waiting_for == NOTHING ? POLLIN : 0;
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
    return has_quit;
}

void console_open(movifb_posix_loop *loop)
{
    watch = (movifb_posix_watch){.fd = STDIN_FILENO, .prepare = prepare, .on_ready = on_input};
    movifb_posix_add(loop, &watch);
}
