#include "console_line.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "commands.h"
#include "device.h"
#include "keypad.h"
#include "report.h"

/* A line that is being taken apart. */
typedef struct request {
    console_task *task;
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

static const char *read_station(request *line, const char *word)
{
    return line->named != NULL ? "the station is named twice" : station_find(word, &line->named);
}

static const char *read_key(const request *line, char *word, param_key *key)
{
    return station_of(line)->phase == STATION_OFF ? "the power is off" : parse_key(word, key);
}

static const char *start_get(request *line)
{
    param_key key;
    char *word = line->rest;
    if (*word == '\0' || (!isalpha((unsigned char)*word) && strpbrk(word, spaces) != NULL)) {
        return expected("get", " INDEX[.SUB]");
    }
    const char *problem = read_key(line, word, &key);
    if (problem == NULL) {
        movifb_access access = {
            .index = key.index, .subindex = key.subindex, .service = MOVIFB_READ};
        movifb_job_start(&line->task->job, station_of(line)->parameters, &access,
                         movifb_posix_now_us(NULL));
        line->task->kind = TASK_READ;
    }
    return problem;
}

/* A name may have several words, so the key is the most words that make one, or else the first. */
static char *next_key(request *line)
{
    char *start = line->rest;
    for (size_t length = strlen(start); isalpha((unsigned char)*start) && length-- != 0;) {
        text words = {0};
        param_key key;
        text_add(&words, "%.*s", (int)length, start);
        if (strchr(spaces, start[length]) != NULL && parse_key(words.chars, &key) == NULL) {
            start[length] = '\0';
            line->rest = trim(start + length + 1);
            return start;
        }
    }
    return next_word(line);
}

/* The value is the rest of the line. */
static const char *start_set(request *line)
{
    const movifb_drive *parameters = station_of(line)->parameters;
    param_key key;
    sim_value value;
    char *word = next_key(line);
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
    movifb_result result = keypad_write(parameters, &line->task->job, key, &value, MOVIFB_WRITE);
    if (result != MOVIFB_OK && result != MOVIFB_PENDING) {
        return keypad_refusal(key, result);
    }
    line->task->key = key;
    line->task->kind = TASK_WRITE;
    return NULL;
}

static const char *start_list(request *line)
{
    return report_parameters(station_of(line), line->rest) != 0 ? NULL
                                                                : "no parameter has this text";
}

static const char *start_status(request *line)
{
    const char *problem = NULL;
    if (*line->rest != '\0') {
        problem = read_station(line, line->rest);
    }
    for (size_t i = 0; problem == NULL && i < station_count(); i++) {
        if (line->named == NULL || line->named == station_at(i)) {
            report_status(station_at(i));
        }
    }
    return problem;
}

static const char *start_quit(request *line)
{
    line->task->kind = TASK_QUIT;
    return *line->rest == '\0' ? NULL : expected("quit", "");
}

static const struct verb {
    const char *name, *usage;
    const char *(*start)(request *line);
} verbs[] = {
    {"get", " INDEX[.SUB]", start_get}, {"set", " INDEX[.SUB] VALUE", start_set},
    {"list", " [TEXT]", start_list},    {"status", " [STATION]", start_status},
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
        return read_station(line, word);
    }
    if (!parse_number(word, 1, 63, &address)) {
        return "the SBus address must be a number from 1 to 63";
    }
    const sim_station *lone = station_at(0);
    bool is_station = !lone->options->device->is_gateway && address == lone->address;
    command->address = is_station ? 0 : (uint8_t)address;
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

const char *console_start_line(console_task *task, char *chars)
{
    request line = {.task = task, .rest = trim(chars)};
    task->kind = TASK_COMMAND;
    const char *problem =
        *line.rest == '@' ? station_find(next_word(&line) + 1, &line.named) : NULL;
    if (problem == NULL) {
        problem = start_verb(&line);
    }
    if (problem != NULL) {
        task->kind = TASK_NONE;
    }
    return problem;
}
