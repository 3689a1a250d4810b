#include "requests.h"

#include <string.h>
#include <strings.h>

#include "api.h"

enum {
    MAX_BODY_BYTES = 1024
};

/* The build makes these from page/. */
extern unsigned char web_page[];
extern const size_t web_page_bytes;

static struct request {
    struct MHD_Connection *connection; /* NULL while this one is free */
    web_role role;
    bool is_suspended;
    char body[MAX_BODY_BYTES + 1];
    size_t body_bytes; /* those that came, which may be more than were kept */
    api_call call;
} requests[WEB_CONNECTIONS];

static enum MHD_Result send_response(struct MHD_Connection *connection, unsigned status,
                                     const char *type, struct MHD_Response *response)
{
    if (response == NULL) {
        return MHD_NO;
    }
    MHD_add_response_header(response, "Content-Type", type);
    MHD_add_response_header(response, "Cache-Control", "no-store");
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    MHD_add_response_header(
        response, "Content-Security-Policy",
        "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; "
        "connect-src 'self'; frame-ancestors 'none'");
    if (status == MHD_HTTP_UNAUTHORIZED) {
        MHD_add_response_header(response, "WWW-Authenticate",
                                "Basic realm=\"movifb-sim\", charset=\"UTF-8\"");
    }
    enum MHD_Result result = MHD_queue_response(connection, status, response);
    MHD_destroy_response(response);
    return result;
}

static enum MHD_Result send_reply(const struct request *request)
{
    char *json = cJSON_PrintUnformatted(request->call.reply);
    if (json == NULL) {
        return MHD_NO;
    }
    struct MHD_Response *response =
        MHD_create_response_from_buffer(strlen(json), json, MHD_RESPMEM_MUST_COPY);
    cJSON_free(json);
    if (response != NULL && request->call.allow != NULL) {
        MHD_add_response_header(response, "Allow", request->call.allow);
    }
    return send_response(request->connection, request->call.status, "application/json", response);
}

static bool is_json(const char *type)
{
    static const char json[] = "application/json";
    size_t length = strlen(json);
    return type != NULL && strncasecmp(type, json, length) == 0 &&
           (type[length] == '\0' || type[length] == ';' || type[length] == ' ');
}

static void refuse_size(struct request *request)
{
    api_refuse(&request->call, MHD_HTTP_CONTENT_TOO_LARGE, "the body is longer than 1024 bytes");
}

/* Refuses what the headers alone rule out, before any of the body is read. */
static void check_headers(struct request *request, const char *path, const char *method)
{
    struct MHD_Connection *connection = request->connection;
    api_call *call = &request->call;
    const char *length = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Content-Length");
    const char *type = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Content-Type");
    bool writes = strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0;
    int64_t bytes = 0;
    request->role = guard_role(connection);
    if (!guard_is_own_host(connection)) {
        api_refuse(call, MHD_HTTP_FORBIDDEN, "the Host header does not name this server");
    } else if (writes && !guard_is_own_origin(connection)) {
        api_refuse(call, MHD_HTTP_FORBIDDEN, "a page from another origin may not write");
    } else if (request->role == ROLE_NONE) {
        api_refuse(call, MHD_HTTP_UNAUTHORIZED, "log in as observer or maintenance");
    } else if (request->role == ROLE_OBSERVER && strcmp(path, "/maintenance") == 0) {
        api_refuse(call, MHD_HTTP_UNAUTHORIZED, "log in as maintenance");
    } else if (request->role == ROLE_OBSERVER && writes) {
        api_refuse(call, MHD_HTTP_FORBIDDEN, "observer may only read; log in as maintenance");
    } else if (length != NULL && !parse_number(length, 0, MAX_BODY_BYTES, &bytes)) {
        refuse_size(request);
    } else if (writes && !is_json(type)) {
        api_refuse(call, MHD_HTTP_UNSUPPORTED_MEDIA_TYPE,
                   "the Content-Type must be application/json");
    }
}

static struct request *begin(struct MHD_Connection *connection)
{
    for (struct request *request = requests; request != requests + WEB_CONNECTIONS; request++) {
        if (request->connection == NULL) {
            *request = (struct request){.connection = connection, .call.job = request->call.job};
            return request;
        }
    }
    return NULL;
}

static void collect(struct request *request, const char *upload, size_t count)
{
    if (request->body_bytes + count <= MAX_BODY_BYTES) {
        memcpy(request->body + request->body_bytes, upload, count);
        request->body_bytes += count;
    } else {
        request->body_bytes = MAX_BODY_BYTES + 1;
    }
}

static void call_api(struct request *request, const char *path, const char *method)
{
    if (request->body_bytes > MAX_BODY_BYTES) {
        refuse_size(request);
    } else if (strlen(request->body) != request->body_bytes) {
        api_refuse(&request->call, MHD_HTTP_BAD_REQUEST, "the body holds a zero byte");
    } else {
        api_start(&request->call,
                  &(api_request){.method = method,
                                 .path = path,
                                 .body = request->body,
                                 .role = request->role,
                                 .station = MHD_lookup_connection_value(
                                     request->connection, MHD_GET_ARGUMENT_KIND, "station"),
                                 .address = MHD_lookup_connection_value(
                                     request->connection, MHD_GET_ARGUMENT_KIND, "address")});
    }
}

enum MHD_Result request_serve(void *user, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *upload,
                              size_t *upload_bytes, void **context)
{
    (void)user, (void)version;
    struct request *request = *context;
    if (request == NULL) {
        request = *context = begin(connection);
        if (request == NULL) {
            return MHD_NO;
        }
        check_headers(request, path, method);
        return request->call.status != 0 ? send_reply(request) : MHD_YES;
    }
    if (*upload_bytes != 0) {
        collect(request, upload, *upload_bytes);
        *upload_bytes = 0;
        return MHD_YES;
    }
    /* libmicrohttpd leaves the body out of the answer to HEAD. */
    method = strcmp(method, "HEAD") == 0 ? "GET" : method;
    if (strcmp(method, "GET") == 0 &&
        (strcmp(path, "/") == 0 || strcmp(path, "/maintenance") == 0)) {
        return send_response(
            connection, MHD_HTTP_OK, "text/html; charset=utf-8",
            MHD_create_response_from_buffer(web_page_bytes, web_page, MHD_RESPMEM_PERSISTENT));
    }
    if (request->call.status == 0) {
        call_api(request, path, method);
    }
    if (request->call.status != 0) {
        return send_reply(request);
    }
    request->is_suspended = true;
    MHD_suspend_connection(connection);
    return MHD_YES;
}

void request_end(void *user, struct MHD_Connection *connection, void **context,
                 enum MHD_RequestTerminationCode cause)
{
    (void)user, (void)connection, (void)cause;
    struct request *request = *context;
    if (request != NULL) {
        cJSON_Delete(request->call.reply);
        request->connection = NULL;
        request->is_suspended = false;
        *context = NULL;
    }
}

bool requests_poll(uint32_t *idle_us)
{
    bool has_woken = false;
    for (struct request *request = requests; request != requests + WEB_CONNECTIONS; request++) {
        if (request->is_suspended && api_poll(&request->call, idle_us)) {
            request->is_suspended = false;
            MHD_resume_connection(request->connection);
            has_woken = true;
        }
    }
    return has_woken;
}
