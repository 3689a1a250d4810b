/* Cuts what an RTU stream carries into frames, for the trace. */
#ifndef MOVIFB_SIM_BUSES_RTU_TRACE_H
#define MOVIFB_SIM_BUSES_RTU_TRACE_H

#include <movifb/posix/stream.h>

#include "options.h"

/* The stream's tap. Its `user` is the sim_options. */
movifb_posix_tap rtu_trace_tap;

/* Shows the bytes that have made no frame. */
void rtu_trace_leftovers(void);

#endif
