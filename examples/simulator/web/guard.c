#include "guard.h"

#include <netdb.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "log.h"

enum {
    MAX_PASSWORD_BYTES = 255
};

/* Padded with zeros, so that a comparison takes the same time whatever the secret's length. */
typedef struct password {
    char bytes[MAX_PASSWORD_BYTES + 1];
} password;

static password observer, maintenance;
static const char *given_host;

static bool pad(password *padded, const char *chars)
{
    size_t length = strlen(chars);
    *padded = (password){0};
    if (length > MAX_PASSWORD_BYTES) {
        return false;
    }
    memcpy(padded->bytes, chars, length);
    return true;
}

static bool is_set(const password *secret)
{
    return secret->bytes[0] != '\0';
}

static bool read_password(password *secret, const char *variable)
{
    const char *value = getenv(variable);
    if (value != NULL && !pad(secret, value)) {
        log_event("%s is longer than %d bytes", variable, MAX_PASSWORD_BYTES);
        return false;
    }
    return true;
}

bool guard_init(const char *host)
{
    given_host = host;
    if (!read_password(&observer, "MOVIFB_OBSERVER_PASSWORD") ||
        !read_password(&maintenance, "MOVIFB_MAINTENANCE_PASSWORD")) {
        return false;
    }
    if (!is_set(&maintenance)) {
        maintenance = observer;
    }
    return true;
}

bool guard_has_password(void)
{
    return is_set(&maintenance);
}

static bool matches(const password *secret, const char *attempt)
{
    password padded;
    if (!pad(&padded, attempt)) {
        return false;
    }
    volatile unsigned difference = 0; /* so that the compiler cannot leave the loop early */
    for (size_t i = 0; i < sizeof padded.bytes; i++) {
        difference |= (unsigned char)(padded.bytes[i] ^ secret->bytes[i]);
    }
    return difference == 0 && is_set(secret);
}

web_role guard_role(struct MHD_Connection *connection)
{
    if (!guard_has_password()) {
        return ROLE_OPEN;
    }
    web_role role = ROLE_NONE;
    char *attempt = NULL;
    char *user = MHD_basic_auth_get_username_password(connection, &attempt);
    if (user != NULL && attempt != NULL) {
        if (strcmp(user, "observer") == 0 && matches(&observer, attempt)) {
            role = ROLE_OBSERVER;
        } else if (strcmp(user, "maintenance") == 0 && matches(&maintenance, attempt)) {
            role = ROLE_MAINTENANCE;
        }
    }
    MHD_free(user);
    MHD_free(attempt);
    return role;
}

static const char *header(struct MHD_Connection *connection, const char *name)
{
    return MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);
}

/* Any port will do, since a tunnel may change it. */
static bool names(const char *host_header, const char *host)
{
    text spelled = {0};
    bool is_ipv6 = strchr(host, ':') != NULL;
    text_add(&spelled, "%s%s%s", is_ipv6 ? "[" : "", host, is_ipv6 ? "]" : "");
    if (strncasecmp(host_header, spelled.chars, spelled.length) != 0) {
        return false;
    }
    const char *rest = host_header + spelled.length;
    return *rest == '\0' || (*rest == ':' && rest[1 + strspn(rest + 1, "0123456789")] == '\0');
}

static bool names_local_address(const char *host_header, struct MHD_Connection *connection)
{
    const union MHD_ConnectionInfo *info =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD);
    struct sockaddr_storage address;
    socklen_t length = sizeof address;
    char number[NI_MAXHOST];
    return getsockname(info->connect_fd, (struct sockaddr *)&address, &length) == 0 &&
           getnameinfo((struct sockaddr *)&address, length, number, sizeof number, NULL, 0,
                       NI_NUMERICHOST) == 0 &&
           names(host_header, number);
}

bool guard_is_own_host(struct MHD_Connection *connection)
{
    const char *host = header(connection, MHD_HTTP_HEADER_HOST);
    return host != NULL &&
           (names(host, given_host) || names(host, "localhost") || names(host, "127.0.0.1") ||
            names(host, "::1") || names_local_address(host, connection));
}

bool guard_is_own_origin(struct MHD_Connection *connection)
{
    static const char scheme[] = "http://";
    const char *origin = header(connection, MHD_HTTP_HEADER_ORIGIN);
    const char *host = header(connection, MHD_HTTP_HEADER_HOST);
    return origin == NULL || (host != NULL && strncmp(origin, scheme, strlen(scheme)) == 0 &&
                              strcasecmp(origin + strlen(scheme), host) == 0);
}
