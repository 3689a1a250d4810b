/* Who may ask what: passwords, the Host header and the origin of a write. */
#ifndef MOVIFB_WEB_GUARD_H
#define MOVIFB_WEB_GUARD_H

#include <microhttpd.h>
#include <stdbool.h>

typedef enum web_role {
    ROLE_NONE,
    ROLE_OBSERVER,
    ROLE_MAINTENANCE,
    ROLE_OPEN /* no password is set */
} web_role;

/* Takes the passwords from the environment, or logs why not. `host` must stay valid. */
bool guard_init(const char *host);

bool guard_has_password(void);

web_role guard_role(struct MHD_Connection *connection);

/* A foreign name that resolves to this machine would put the page into a foreign site's origin. */
bool guard_is_own_host(struct MHD_Connection *connection);

/* True also without an Origin header, which only a program can leave out of a write. */
bool guard_is_own_origin(struct MHD_Connection *connection);

#endif
