/* The diagnostics page. Every function logs why it fails. */
#ifndef MOVIFB_WEB_WEB_H
#define MOVIFB_WEB_WEB_H

#include "device.h"

/* Checks the address and the passwords, and opens nothing. Returns the exit status. */
int web_prepare(const sim_options *options);

/* Serves the page from the loop, and gives its URL. `bus_place` must stay valid. */
bool web_open(movifb_posix_loop *loop, const char *bus_place, text *url);

#endif
