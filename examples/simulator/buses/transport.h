/* Opens a bus adapter's stream as the command line says. */
#ifndef MOVIFB_SIM_BUSES_TRANSPORT_H
#define MOVIFB_SIM_BUSES_TRANSPORT_H

#include <movifb/posix/can.h>

#include "device.h"

/* TCP, or a pseudo-terminal. Names it in `place`, or logs why not. */
bool transport_open(movifb_posix_stream *stream, const sim_options *options,
                    movifb_posix_loop *loop, text *place);

/* The same for a serial port, which an adapter has opened with that outcome. */
bool transport_adopt_serial(const movifb_posix_stream *stream, const char *path, int error,
                            bool has_rs485_mode, text *place);

/* A SocketCAN interface. Logs why not. */
bool transport_open_can(movifb_posix_socketcan *adapter, const char *interface,
                        movifb_posix_loop *loop);

/* From now on, an errno value in *error means that `name` has failed for good. */
void transport_watch(const int *error, const char *name);

/* Logs that a client has been refused. */
void transport_explain(void);

/* Logs a failure. */
bool transport_is_healthy(void);

void transport_close(void);

/* Adds HOST:PORT as a URL spells it. */
void text_add_endpoint(text *line, const char *host, uint16_t port);

#endif
