/* A device's view as JSON. docs/web.md describes the members. */
#ifndef MOVIFB_WEB_JSON_H
#define MOVIFB_WEB_JSON_H

#include <cJSON.h>

#include "device.h"
#include "value.h"

void json_add_view(cJSON *state, const sim_view *view);

/* It takes the view of every station, so an earlier one does not last. */
void json_add_bench(cJSON *state, const sim_station *shown);

void json_add_advice(cJSON *state, const sim_station *station, const sim_view *view,
                     const char *bus_place);

void json_add_parameters(cJSON *reply, const view_unit *unit);

void json_add_health(cJSON *object, view_health health);

/* A number; but a string for 64 bits, which JSON's readers would round. */
void json_add_value(cJSON *object, const char *name, const sim_value *value);

/* Reads {"value": ...} for this parameter. Returns NULL, or what is wrong. */
const char *json_parse_value(sim_value *value, const movifb_drive *drive, param_key key,
                             const char *body);

/* Appends a new object to an array. */
cJSON *json_append(cJSON *array);

/* A string, or null for NULL. */
void json_add_text(cJSON *object, const char *name, const char *chars);

#endif
