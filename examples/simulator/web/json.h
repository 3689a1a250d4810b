/* A device's view as JSON. docs/web.md describes the members. */
#ifndef MOVIFB_WEB_JSON_H
#define MOVIFB_WEB_JSON_H

#include <cJSON.h>

#include "value.h"
#include "views/view.h"

void json_add_view(cJSON *state, const sim_view *view);

void json_add_parameters(cJSON *reply, const sim_view *view, const view_unit *unit);

/* A number; but a string for 64 bits, which JSON's readers would round. */
void json_add_value(cJSON *object, const char *name, const sim_value *value);

/* Reads {"value": ...} as this type. Returns NULL, or what is wrong. */
const char *json_parse_value(sim_value *value, uint8_t type, const char *body);

/* Appends a new object to an array. */
cJSON *json_append(cJSON *array);

/* A string, or null for NULL. */
void json_add_text(cJSON *object, const char *name, const char *chars);

#endif
