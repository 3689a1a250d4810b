/* Cuts what a PROFIBUS stream carries into telegrams, for the trace. */
#ifndef MOVIFB_SIM_BUSES_PROFIBUS_TRACE_H
#define MOVIFB_SIM_BUSES_PROFIBUS_TRACE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Takes what the stream's tap sees. */
void profibus_trace(bool is_serial, bool outgoing, const uint8_t *bytes, size_t count);

#endif
