#include "console.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "keypad.h"
#include "literal.h"

enum {
    MAX_LINE_BYTES = 256,
    MAX_WORDS = 3,
    STDOUT_RETRY_US = 20000
};

typedef enum awaited {
    NOTHING,
    VALUE,
    WRITE,
    DEVICE
} awaited;

static const sim_device *device;
static movifb_posix_watch watch;
static movifb_job job;
static awaited waiting_for;
static char input[MAX_LINE_BYTES + 1];
static size_t input_length;
static bool skipping_long_line;

static void answer(const char *problem)
{
    printf("%s%s\n", problem != NULL ? "error: " : "ok", problem != NULL ? problem : "");
    (void)fflush(stdout);
}

static const char *start_get(char **words)
{
    param_key key;
    const char *problem = parse_key(words[1], &key);
    if (problem == NULL) {
        movifb_access access = {
            .index = key.index, .subindex = key.subindex, .service = MOVIFB_READ};
        movifb_job_start(&job, device->parameters, &access, movifb_posix_now_us(NULL));
        waiting_for = VALUE;
    }
    return problem;
}

static const char *start_set(char **words)
{
    param_key key;
    sim_value value;
    const char *problem = parse_key(words[1], &key);
    if (problem == NULL) {
        problem = keypad_parse(device->parameters, key, words[2], &value);
    }
    if (problem != NULL) {
        return problem;
    }
    movifb_result result = keypad_write(device->parameters, &job, key, &value, MOVIFB_WRITE);
    if (result != MOVIFB_OK && result != MOVIFB_PENDING) {
        return keypad_refusal(result);
    }
    waiting_for = WRITE;
    return NULL;
}

static const char *start_command(sim_command command, const char *address_word)
{
    int64_t address = 0;
    if (address_word != NULL && !parse_number(address_word, 1, 63, &address)) {
        return "the SBus address must be a number from 1 to 63";
    }
    command.address = (uint8_t)address;
    const char *problem = run_command(device, &command);
    waiting_for = problem == NULL ? DEVICE : NOTHING;
    return problem;
}

static const char *start_fault(char **words)
{
    int64_t number = 0;
    if (!parse_number(words[1], 1, UINT8_MAX, &number)) {
        return "the fault must be a number from 1 to 255";
    }
    return start_command((sim_command){.kind = COMMAND_FAULT, .fault = (uint8_t)number}, words[2]);
}

static const char *start_reset(char **words)
{
    return start_command((sim_command){.kind = COMMAND_RESET}, words[1]);
}

static const char *start_offline(char **words)
{
    return start_command((sim_command){.kind = COMMAND_OFFLINE}, words[1]);
}

static const char *start_online(char **words)
{
    return start_command((sim_command){.kind = COMMAND_ONLINE}, words[1]);
}

static const char *start_autosetup(char **words)
{
    return start_command((sim_command){.kind = COMMAND_AUTOSETUP}, words[1]);
}

static const struct verb {
    const char *name, *arguments;
    size_t least_words, most_words;
    const char *(*start)(char **words);
} verbs[] = {
    {"get", " INDEX[.SUB]", 2, 2, start_get},       {"set", " INDEX[.SUB] VALUE", 3, 3, start_set},
    {"fault", " NUMBER [ADDR]", 2, 3, start_fault}, {"reset", " [ADDR]", 1, 2, start_reset},
    {"offline", " ADDR", 2, 2, start_offline},      {"online", " ADDR", 2, 2, start_online},
    {"autosetup", "", 1, 1, start_autosetup},
};

static void list_verbs(const char *word)
{
    text list = {0};
    text_add(&list, "commands:");
    for (size_t i = 0; i < MOVIFB_COUNT(verbs); i++) {
        text_add(&list, "%s %s%s", i != 0 ? "," : "", verbs[i].name, verbs[i].arguments);
    }
    if (strcasecmp(word, "help") == 0) {
        log_line(list.chars);
        answer(NULL);
    } else {
        text problem = {0};
        text_add(&problem, "unknown command; %s", list.chars);
        answer(problem.chars);
    }
}

static bool sets_string(char **words)
{
    text copy = {0};
    param_key key;
    text_add(&copy, "%s", words[1]);
    return strcasecmp(words[0], "set") == 0 && parse_key(copy.chars, &key) == NULL &&
           keypad_type(device->parameters, key) == MOVIFB_STRING;
}

/* A string is the rest of the line. One word beyond MAX_WORDS shows that there are too many. */
static size_t split(char *line, char **words)
{
    static const char spaces[] = " \t\r";
    size_t count = 0;
    for (line += strspn(line, spaces); *line != '\0' && count <= MAX_WORDS;
         line += strspn(line, spaces)) {
        if (count == 2 && sets_string(words)) {
            words[count++] = trim(line);
            break;
        }
        words[count++] = line;
        line += strcspn(line, spaces);
        if (*line != '\0') {
            *line++ = '\0';
        }
    }
    return count;
}

static void run_line(char *line)
{
    char *words[MAX_WORDS + 1] = {0};
    size_t count = split(line, words);
    if (count == 0) {
        return;
    }
    for (const struct verb *verb = verbs; verb != verbs + MOVIFB_COUNT(verbs); verb++) {
        if (strcasecmp(words[0], verb->name) == 0) {
            text usage = {0};
            text_add(&usage, "expected %s%s", verb->name, verb->arguments);
            const char *problem = count >= verb->least_words && count <= verb->most_words
                                      ? verb->start(words)
                                      : usage.chars;
            if (problem != NULL) {
                answer(problem);
            }
            return;
        }
    }
    list_verbs(words[0]);
}

static bool finish_waiting(uint32_t *idle_us)
{
    movifb_result result = MOVIFB_OK;
    if (waiting_for != DEVICE) {
        result = movifb_job_poll(&job, movifb_posix_now_us(NULL), idle_us);
    } else if (device->is_busy != NULL && device->is_busy()) {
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

void console_open(const sim_device *served, movifb_posix_loop *loop)
{
    device = served;
    watch = (movifb_posix_watch){.fd = STDIN_FILENO, .prepare = prepare, .on_ready = on_input};
    movifb_posix_add(loop, &watch);
}
