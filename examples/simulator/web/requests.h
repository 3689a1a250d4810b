/* One HTTP request, from its headers to its reply. */
#ifndef MOVIFB_WEB_REQUESTS_H
#define MOVIFB_WEB_REQUESTS_H

#include <microhttpd.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    WEB_CONNECTIONS = 32
};

/* libmicrohttpd's callbacks. */
enum MHD_Result request_serve(void *user, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *upload,
                              size_t *upload_bytes, void **context);
void request_end(void *user, struct MHD_Connection *connection, void **context,
                 enum MHD_RequestTerminationCode cause);

/* Wakes the requests that the device has answered. Returns true if there were any. */
bool requests_poll(uint32_t *idle_us);

#endif
