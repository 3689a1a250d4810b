/* One decoded line for each frame. */
#ifndef MOVIFB_SIM_BUSES_TRACE_H
#define MOVIFB_SIM_BUSES_TRACE_H

#include <stddef.h>
#include <stdint.h>

#include "log.h"

void trace_enable(bool to_stderr);

/* From now on the listener hears each line too. */
void trace_listen(void (*listener)(bool outgoing, const char *line));

/* Whether anybody wants the lines, so that decoding is worth its time. */
bool trace_is_wanted(void);

void trace_frame(bool outgoing, const text *decoded);

void text_add_bytes(text *line, const uint8_t *bytes, size_t count);

#endif
