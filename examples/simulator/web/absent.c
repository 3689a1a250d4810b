/* Takes the server's place in a build without its libraries. */
#include <stdlib.h>

#include "web.h"

int web_prepare(const sim_options *options)
{
    (void)options;
    log_event("--web: this program was built without libmicrohttpd and cJSON; install both "
              "(Debian: libmicrohttpd-dev libcjson-dev pkgconf) and build it again");
    return EXIT_FAILURE;
}

bool web_open(movifb_posix_loop *loop, const char *bus_place, text *url)
{
    (void)loop, (void)bus_place, (void)url;
    return false;
}
