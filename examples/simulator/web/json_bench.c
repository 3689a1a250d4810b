/* The line as a test bench: its stations, and what has been done to one of them. */
#include <math.h>

#include "json.h"

/* The unit that most needs a look, or else the first that turns. */
static const view_unit *telling_unit(const sim_view *view)
{
    const view_unit *chosen = &view->units[0];
    for (const view_unit *unit = chosen; unit != view->units + view->unit_count; unit++) {
        if (unit->fault != 0) {
            return unit;
        }
        chosen = chosen->speed_rpm == 0 && unit->speed_rpm != 0 ? unit : chosen;
    }
    return chosen;
}

static void add_summary(cJSON *item, const sim_station *station)
{
    const sim_view *view = station_view(station);
    const view_unit *unit = telling_unit(view);
    cJSON_AddNumberToObject(item, "address", station->address);
    cJSON_AddBoolToObject(item, "powered", station->phase != STATION_OFF);
    cJSON_AddBoolToObject(item, "cut", station->cable.is_cut);
    cJSON_AddNumberToObject(item, "delay_ms", station->cable.delay_ms);
    cJSON_AddNumberToObject(item, "replies_to_lose", station->cable.replies_to_lose);
    json_add_text(item, "bus_state", view->bus_state);
    json_add_health(item, view->bus_health);
    cJSON_AddNumberToObject(item, "fault", unit->fault);
    cJSON_AddNumberToObject(item, "speed_rpm", round(unit->speed_rpm) + 0.0);
}

static void add_faults(cJSON *state, const char *name, const sim_fault *faults)
{
    cJSON *list = cJSON_AddArrayToObject(state, name);
    for (; faults != NULL && faults->name != NULL; faults++) {
        cJSON *item = json_append(list);
        cJSON_AddNumberToObject(item, "number", faults->number);
        json_add_text(item, "name", faults->name);
    }
}

void json_add_bench(cJSON *state, const sim_station *shown)
{
    const sim_device *device = shown->options->device;
    cJSON_AddNumberToObject(state, "station", shown->address);
    cJSON *stations = cJSON_AddArrayToObject(state, "stations");
    for (size_t i = 0; i < station_count(); i++) {
        add_summary(json_append(stations), station_at(i));
    }
    add_faults(state, "faults", device->faults);
    add_faults(state, "drive_faults", device->drive_faults);
}
