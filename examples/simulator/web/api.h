/* The JSON API, for requests that have been let in. */
#ifndef MOVIFB_WEB_API_H
#define MOVIFB_WEB_API_H

#include <cJSON.h>

#include "device.h"
#include "guard.h"

typedef struct api_request {
    const char *method, *path, *body;
    const char *address, *station; /* the query's, or NULL */
    web_role role;
} api_request;

/* One call. Zero it once and reuse it, because a drive may complete its job late. */
typedef struct api_call {
    unsigned status;   /* HTTP's; 0 while the call waits */
    cJSON *reply;      /* the caller deletes it */
    const char *allow; /* the methods, with status 405 */
    enum {
        AWAITS_VALUE,
        AWAITS_WRITE,
        AWAITS_DEVICE
    } awaits;
    sim_station *named; /* by the query, or NULL */
    param_key key;
    movifb_job job;
} api_call;

/* `bus_place` must stay valid. */
void api_init(const char *bus_place);

void api_start(api_call *call, const api_request *request);

/* Returns true once a call that waits has its reply. The device must have been polled. */
bool api_poll(api_call *call, uint32_t *idle_us);

void api_refuse(api_call *call, unsigned status, const char *reason);

#endif
