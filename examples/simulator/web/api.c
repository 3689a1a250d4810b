#include "api.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "commands.h"
#include "history.h"
#include "json.h"
#include "keypad.h"

static const char *bus_place;

void api_init(const char *place)
{
    bus_place = place;
}

static cJSON *answer(api_call *call, unsigned status)
{
    call->status = status;
    call->reply = cJSON_CreateObject();
    return call->reply;
}

void api_refuse(api_call *call, unsigned status, const char *reason)
{
    json_add_text(answer(call, status), "error", reason);
}

static const sim_station *station_of(const api_call *call)
{
    return call->named != NULL ? call->named : station_at(0);
}

static const sim_view *look(const api_call *call)
{
    stations_poll();
    return station_view(station_of(call));
}

static void get_state(api_call *call, const api_request *request)
{
    static const char *const roles[] = {
        [ROLE_OBSERVER] = "observer", [ROLE_MAINTENANCE] = "maintenance", [ROLE_OPEN] = NULL};
    cJSON *state = answer(call, MHD_HTTP_OK);
    const sim_device *device = station_of(call)->options->device;
    json_add_text(state, "device", device->name);
    json_add_text(state, "title", device->title);
    json_add_text(state, "endpoint", bus_place);
    json_add_text(state, "user", roles[request->role]);
    const sim_view *view = look(call);
    json_add_view(state, view);
    json_add_advice(state, station_of(call), view, bus_place);
    json_add_bench(state, station_of(call));
    history_add_to(state);
}

static void list_parameters(api_call *call, const api_request *request)
{
    int64_t address = 0;
    if (request->address == NULL || parse_number(request->address, 0, UINT8_MAX, &address)) {
        const sim_view *view = look(call);
        for (size_t i = 0; i < view->unit_count; i++) {
            if (view->units[i].address == address) {
                json_add_parameters(answer(call, MHD_HTTP_OK), &view->units[i]);
                return;
            }
        }
    }
    api_refuse(call, MHD_HTTP_NOT_FOUND, "no unit has this address");
}

static void refuse_access(api_call *call, movifb_result result)
{
    unsigned status = MHD_HTTP_UNPROCESSABLE_CONTENT;
    if (result == MOVIFB_ERR_NO_INDEX || result == MOVIFB_ERR_NO_SUBINDEX) {
        status = MHD_HTTP_NOT_FOUND;
    } else if (result == MOVIFB_ERR_BUSY || result == MOVIFB_ERR_TIMEOUT ||
               result == MOVIFB_ERR_NOT_STORED) {
        status = MHD_HTTP_SERVICE_UNAVAILABLE;
    }
    api_refuse(call, status, keypad_refusal(call->key, result));
}

static bool read_key(api_call *call, const api_request *request, param_key *key)
{
    text chars = {0};
    text_add(&chars, "%s", request->path + strlen("/api/parameters/"));
    const char *problem = parse_key(chars.chars, key);
    call->key = *key;
    if (problem != NULL) {
        api_refuse(call, MHD_HTTP_BAD_REQUEST, problem);
    } else if (station_of(call)->phase == STATION_OFF) {
        api_refuse(call, MHD_HTTP_SERVICE_UNAVAILABLE, "the power is off");
    }
    return call->status == 0;
}

static bool read_integer(const cJSON *body, const char *name, double minimum, double maximum,
                         int64_t *number)
{
    double value = cJSON_GetNumberValue(cJSON_GetObjectItemCaseSensitive(body, name));
    bool fits = value >= minimum && value <= maximum && value == floor(value); /* NaN does not */
    *number = fits ? (int64_t)value : 0;
    return fits;
}

static void get_parameter(api_call *call, const api_request *request)
{
    param_key key = {0};
    if (read_key(call, request, &key)) {
        movifb_access access = {
            .index = key.index, .subindex = key.subindex, .service = MOVIFB_READ};
        movifb_job_start(&call->job, station_of(call)->parameters, &access,
                         movifb_posix_now_us(NULL));
        call->awaits = AWAITS_VALUE;
    }
}

static void put_parameter(api_call *call, const api_request *request)
{
    param_key key = {0};
    sim_value value;
    if (!read_key(call, request, &key)) {
        return;
    }
    const char *problem =
        json_parse_value(&value, station_of(call)->parameters, key, request->body);
    if (problem != NULL) {
        api_refuse(call, MHD_HTTP_BAD_REQUEST, problem);
        return;
    }
    movifb_result result =
        keypad_write(station_of(call)->parameters, &call->job, key, &value, MOVIFB_WRITE);
    call->awaits = AWAITS_WRITE;
    if (result != MOVIFB_OK && result != MOVIFB_PENDING) {
        refuse_access(call, result);
    }
}

static const char *read_kind(const cJSON *body, command_kind *kind)
{
    static text problem;
    const char *name = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(body, "command"));
    problem.length = 0;
    text_add(&problem, "expected {\"command\": NAME}, with one of:");
    for (size_t i = 0; command_forms[i].name != NULL; i++) {
        if (name != NULL && strcmp(name, command_forms[i].name) == 0) {
            *kind = (command_kind)i;
            return NULL;
        }
        text_add(&problem, " %s", command_forms[i].name);
    }
    return problem.chars;
}

static const char *read_command(const cJSON *body, sim_command *command)
{
    const char *problem = read_kind(body, &command->kind);
    if (problem != NULL) {
        return problem;
    }
    int64_t address = 0;
    bool needs_address = command->kind == COMMAND_OFFLINE || command->kind == COMMAND_ONLINE;
    if ((needs_address || cJSON_HasObjectItem(body, "address")) &&
        !read_integer(body, "address", needs_address, 63, &address)) {
        return "the SBus address must be a number from 1 to 63";
    }
    command->address = (uint8_t)address;
    const char *member = command_forms[command->kind].member;
    if (member == NULL) {
        return NULL;
    }
    const cJSON *item = cJSON_GetObjectItemCaseSensitive(body, member);
    text argument = {0};
    if (cJSON_IsNumber(item)) {
        text_add(&argument, "%.17g", item->valuedouble);
    } else if (cJSON_IsString(item) && isalpha((unsigned char)*item->valuestring)) {
        text_add(&argument, "%s", item->valuestring);
    }
    return command_read_argument(command, argument.chars);
}

static void post_command(api_call *call, const api_request *request)
{
    sim_command command = {0};
    cJSON *body = cJSON_ParseWithOpts(request->body, NULL, true);
    const char *problem = read_command(body, &command);
    cJSON_Delete(body);
    if (problem != NULL) {
        api_refuse(call, MHD_HTTP_BAD_REQUEST, problem);
        return;
    }
    problem = command_run(call->named, &command);
    call->awaits = AWAITS_DEVICE;
    if (problem != NULL) {
        api_refuse(call, MHD_HTTP_UNPROCESSABLE_CONTENT, problem);
    }
}

typedef void handler(api_call *call, const api_request *request);

static const struct route {
    const char *path; /* one that ends in a slash takes anything after it */
    const char *methods, *write_method;
    handler *read, *write;
} routes[] = {
    {"/api/state", "GET", "", get_state, NULL},
    {"/api/parameters", "GET", "", list_parameters, NULL},
    {"/api/parameters/", "GET, PUT", "PUT", get_parameter, put_parameter},
    {"/api/commands", "POST", "POST", NULL, post_command},
};

void api_start(api_call *call, const api_request *request)
{
    for (const struct route *route = routes; route != routes + MOVIFB_COUNT(routes); route++) {
        size_t length = strlen(route->path);
        if (strncmp(request->path, route->path, length + (route->path[length - 1] != '/')) != 0) {
            continue;
        }
        const char *problem =
            request->station != NULL ? station_find(request->station, &call->named) : NULL;
        if (problem != NULL) {
            api_refuse(call, MHD_HTTP_NOT_FOUND, problem);
        } else if (route->read != NULL && strcmp(request->method, "GET") == 0) {
            route->read(call, request);
        } else if (route->write != NULL && strcmp(request->method, route->write_method) == 0) {
            route->write(call, request);
        } else {
            call->allow = route->methods;
            api_refuse(call, MHD_HTTP_METHOD_NOT_ALLOWED, "this path takes another method");
        }
        return;
    }
    api_refuse(call, MHD_HTTP_NOT_FOUND, "no such path");
}

bool api_poll(api_call *call, uint32_t *idle_us)
{
    movifb_result result = MOVIFB_OK;
    if (call->awaits != AWAITS_DEVICE) {
        result = movifb_job_poll(&call->job, movifb_posix_now_us(NULL), idle_us);
    } else if (stations_are_busy()) {
        result = MOVIFB_PENDING;
    }
    if (result == MOVIFB_PENDING) {
        return false;
    }
    if (result != MOVIFB_OK) {
        refuse_access(call, result);
    } else if (call->awaits == AWAITS_VALUE) {
        const sim_value value = value_of_job(&call->job);
        json_add_value(answer(call, MHD_HTTP_OK), "value", &value);
    } else {
        answer(call, MHD_HTTP_OK);
    }
    return true;
}
