/* A device's view as JSON. docs/web.md describes the members. */
#ifndef MOVIFB_WEB_JSON_H
#define MOVIFB_WEB_JSON_H

#include <cJSON.h>

#include "views/view.h"

void json_add_view(cJSON *state, const sim_view *view);

void json_add_parameters(cJSON *reply, const sim_view *view, const view_unit *unit);

/* Appends a new object to an array. */
cJSON *json_append(cJSON *array);

/* A string, or null for NULL. */
void json_add_text(cJSON *object, const char *name, const char *chars);

#endif
