/* The device's parameters as people know them: by number, by name, and with their limits. It is the
 * same for every station. */
#ifndef MOVIFB_SIM_CATALOGUE_H
#define MOVIFB_SIM_CATALOGUE_H

#include "parse.h"
#include "value.h"
#include "views/view.h"

typedef struct catalogue_entry {
    movifb_param param;
    bool is_behind_gateway;       /* so its key has an SBus address in the subindex's place */
    char number[sizeof "P65535"]; /* as in the manual, or empty */
    const char *name;             /* without that number */
    const view_format *format;    /* or NULL */
} catalogue_entry;

/* Copies the tables of the device and of its first drive. From now on parse_key() takes names. */
bool catalogue_fill(const sim_view *view);

/* Or NULL. */
const catalogue_entry *catalogue_find(param_key key);

/* The entry that has this number after its P, or NULL. */
const catalogue_entry *catalogue_with_number(int64_t number);

/* A walk over a unit's values, with each element of an array on its own. Zero it to start. */
typedef struct catalogue_place {
    const catalogue_entry *entry;
    uint8_t subindex;
    param_key key; /* for the station's `parameters` */
} catalogue_place;

/* Returns false after the last. */
bool catalogue_next(catalogue_place *place, const view_unit *unit);

/* The value there, unless it cannot be read at once. */
bool catalogue_read(const catalogue_place *place, const view_unit *unit, sim_value *value);

/* The declared minimum, maximum or default of a number, by the service that reads it. */
sim_value catalogue_limit(const movifb_param *param, uint8_t subindex, movifb_service service);

/* The values that have a name. `*texts` is set unless there are none. */
size_t catalogue_choices(const catalogue_entry *entry, const movifb_text **texts);

/* Or NULL. */
const char *catalogue_choice_name(const catalogue_entry *entry, int64_t value);

/* "rpm", or NULL. */
const char *catalogue_unit(const catalogue_entry *entry);

#endif
