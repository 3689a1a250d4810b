/* A value as it is written down: 2500, 0x9C4, 1.5 or "Pump 2". Those that return a text return
 * NULL, or what is wrong. */
#ifndef MOVIFB_SIM_LITERAL_H
#define MOVIFB_SIM_LITERAL_H

#include "log.h"
#include "value.h"

const char *literal_parse(sim_value *value, uint8_t type, const char *literal);

/* Takes the characters as they are, without quotes or escapes. */
const char *literal_parse_bare_string(sim_value *value, const char *chars);

/* Whether some type would take it. */
const char *literal_check(const char *literal);

bool literal_is_32_bits(const char *literal);

/* What follows the string that begins at this quote: its end, if it is not closed. */
const char *literal_skip_string(const char *quote);

/* A float always gets a point or an exponent, and a string its quotes. */
void text_add_literal(text *line, const sim_value *value);

/* The shortest form, for people: a string has no quotes. */
void text_add_value(text *line, const sim_value *value);

#endif
