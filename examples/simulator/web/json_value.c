#include <math.h>
#include <string.h>

#include "json.h"
#include "keypad.h"
#include "literal.h"

/* From here on, a double may have rounded the whole number that was sent. */
#define FIRST_INEXACT 0x1p53

void json_add_value(cJSON *object, const char *name, const sim_value *value)
{
    text chars = {0};
    text_add_value(&chars, value);
    if (value->type == MOVIFB_STRING || is_64_bits(value->type)) {
        json_add_text(object, name, chars.chars);
    } else {
        cJSON_AddRawToObject(object, name, chars.chars);
    }
}

/* cJSON would end the string there, and say nothing. */
static bool has_escaped_zero(const char *body)
{
    for (const char *at = strchr(body, '\\'); at != NULL && at[1] != '\0';
         at = strchr(at + 2, '\\')) {
        if (strncmp(at, "\\u0000", strlen("\\u0000")) == 0) {
            return true;
        }
    }
    return false;
}

static bool read_number(sim_value *value, uint8_t type, const cJSON *item)
{
    if (is_64_bits(type) && cJSON_IsString(item)) {
        return literal_parse(value, type, item->valuestring) == NULL;
    }
    double number =
        type == MOVIFB_BOOL && cJSON_IsBool(item) ? cJSON_IsTrue(item) : cJSON_GetNumberValue(item);
    text literal = {0};
    text_add(&literal, "%.17g", number);
    return (type == MOVIFB_FLOAT || fabs(number) < FIRST_INEXACT) &&
           literal_parse(value, type, literal.chars) == NULL;
}

static const char *expectation_for(uint8_t type)
{
    if (type == MOVIFB_FLOAT) {
        return "expected {\"value\": N}, with a finite number";
    }
    return is_64_bits(type)
               ? "expected {\"value\": \"N\"}, with a whole number of at most 64 bits in a string"
               : "expected {\"value\": N}, with a whole number of at most 32 bits";
}

const char *json_parse_value(sim_value *value, const movifb_drive *drive, param_key key,
                             const char *body)
{
    uint8_t type = keypad_type(drive, key);
    cJSON *object = has_escaped_zero(body) ? NULL : cJSON_ParseWithOpts(body, NULL, true);
    const cJSON *item = cJSON_GetObjectItemCaseSensitive(object, "value");
    const char *problem = NULL;
    if (type == MOVIFB_STRING) {
        problem = cJSON_IsString(item) ? literal_parse_bare_string(value, item->valuestring)
                                       : "expected {\"value\": \"TEXT\"}, in printable ASCII";
    } else if (cJSON_IsString(item) && keypad_is_choice(key, item->valuestring)) {
        problem = keypad_parse(drive, key, item->valuestring, value);
    } else if (!read_number(value, type, item)) {
        problem = expectation_for(type);
    }
    cJSON_Delete(object);
    return problem;
}
