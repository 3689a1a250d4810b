#include "keypad.h"

#include <movifb/posix/loop.h>
#include <strings.h>

#include "literal.h"

uint8_t keypad_type(const movifb_drive *drive, param_key key)
{
    movifb_access probe = {.index = key.index, .subindex = key.subindex, .service = MOVIFB_READ};
    movifb_drive_access(drive, &probe);
    return probe.type;
}

static const movifb_text *find_choice(const movifb_param *param, const char *chars)
{
    const movifb_details *details = param != NULL ? param->details : NULL;
    for (size_t i = 0; details != NULL && !details->names_bits && i < details->text_count; i++) {
        if (strcasecmp(details->texts[i].text, chars) == 0) {
            return &details->texts[i];
        }
    }
    return NULL;
}

const char *keypad_parse(const movifb_drive *drive, param_key key, const char *chars,
                         sim_value *value)
{
    uint8_t type = keypad_type(drive, key);
    const movifb_text *choice =
        find_choice(movifb_params_find(drive->params, key.index, key.subindex), chars);
    if (choice != NULL) {
        *value = value_of_access(&(movifb_access){.value = (uint32_t)choice->value}, type, 0);
        return NULL;
    }
    return type == MOVIFB_STRING && *chars != '"' ? literal_parse_bare_string(value, chars)
                                                  : literal_parse(value, type, chars);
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

const char *keypad_refusal(movifb_result result)
{
    /* A number goes in its parameter's own width, so only a string can be too wide. */
    return result == MOVIFB_ERR_TOO_WIDE ? "the text is too long" : movifb_result_text(result);
}
