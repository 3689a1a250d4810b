#include "keypad.h"

#include <ctype.h>
#include <movifb/posix/loop.h>
#include <string.h>

#include "catalogue.h"
#include "literal.h"

static text problem;

uint8_t keypad_type(const movifb_drive *drive, param_key key)
{
    movifb_access probe = {.index = key.index, .subindex = key.subindex, .service = MOVIFB_READ};
    movifb_drive_access(drive, &probe);
    return probe.type;
}

bool keypad_is_choice(param_key key, const char *chars)
{
    const catalogue_entry *entry = catalogue_find(key);
    const movifb_text *texts = NULL;
    return entry != NULL && catalogue_choices(entry, &texts) != 0 && isalpha((unsigned char)*chars);
}

static const char *parse_choice(param_key key, const char *chars, uint8_t type, sim_value *value)
{
    const movifb_text *texts = NULL;
    size_t count = catalogue_choices(catalogue_find(key), &texts);
    problem.length = 0;
    text_add(&problem, "no value has this name; give a whole number, or one of:");
    for (size_t i = 0; i < count; i++) {
        if (is_same_name(texts[i].text, chars)) {
            *value = value_of_access(&(movifb_access){.value = (uint32_t)texts[i].value}, type, 0);
            return NULL;
        }
        text_add(&problem, "%s %s", i != 0 ? ";" : "", texts[i].text);
    }
    return problem.chars;
}

static void add_limit(const catalogue_entry *entry, param_key key, const char *introduction,
                      movifb_service service)
{
    const sim_value limit =
        catalogue_limit(&entry->param, entry->is_behind_gateway ? 0 : key.subindex, service);
    text_add(&problem, "%s", introduction);
    text_add_value(&problem, &limit);
}

static bool is_whole_number(const char *chars)
{
    chars += *chars == '-';
    return *chars != '\0' && chars[strspn(chars, "0123456789")] == '\0';
}

const char *keypad_parse(const movifb_drive *drive, param_key key, const char *chars,
                         sim_value *value)
{
    const catalogue_entry *entry = catalogue_find(key);
    uint8_t type = keypad_type(drive, key);
    if (type == MOVIFB_STRING) {
        return *chars != '"' ? literal_parse_bare_string(value, chars)
                             : literal_parse(value, type, chars);
    }
    if (keypad_is_choice(key, chars)) {
        return parse_choice(key, chars, type, value);
    }
    const char *cause = literal_parse(value, type, chars);
    if (cause == NULL || entry == NULL || !is_whole_number(chars)) {
        return cause;
    }
    problem.length = 0;
    text_add(&problem, "%s", cause);
    add_limit(entry, key, "; its range is ", MOVIFB_READ_MINIMUM);
    add_limit(entry, key, " to ", MOVIFB_READ_MAXIMUM);
    return problem.chars;
}

movifb_result keypad_write(const movifb_drive *drive, movifb_job *job, param_key key,
                           const sim_value *value, movifb_service service)
{
    movifb_access access = {
        .index = key.index, .subindex = key.subindex, .service = (uint8_t)service};
    movifb_result result = value_to_access(value, &access);
    return result != MOVIFB_OK ? result
                               : movifb_job_start(job, drive, &access, movifb_posix_now_us(NULL));
}

const char *keypad_refusal(param_key key, movifb_result result)
{
    const catalogue_entry *entry = catalogue_find(key);
    /* A number goes in its parameter's own width, so only a string can be too wide. */
    bool is_too_long = result == MOVIFB_ERR_TOO_WIDE;
    problem.length = 0;
    text_add(&problem, "%s", is_too_long ? "the text is too long" : movifb_result_text(result));
    if (entry == NULL) {
        return problem.chars;
    }
    if (is_too_long && entry->param.type == MOVIFB_STRING) {
        text_add(&problem, ": the limit is %u characters", entry->param.details->count - 1U);
    } else if (result == MOVIFB_ERR_TOO_LARGE) {
        add_limit(entry, key, ": the maximum is ", MOVIFB_READ_MAXIMUM);
    } else if (result == MOVIFB_ERR_TOO_SMALL) {
        add_limit(entry, key, ": the minimum is ", MOVIFB_READ_MINIMUM);
    }
    return problem.chars;
}
