#include "report.h"

#include <math.h>
#include <string.h>

#include "catalogue.h"
#include "device.h"
#include "literal.h"

/* What the number on the bus stands for, if that is anything else. */
static void add_meaning(text *line, const catalogue_entry *entry, const sim_value *value)
{
    if (value->type == MOVIFB_STRING || value->type == MOVIFB_FLOAT) {
        return;
    }
    const char *choice = catalogue_choice_name(entry, (int64_t)value->bits);
    const char *format = entry->format != NULL ? entry->format->name : "";
    unsigned bits = (unsigned)value->bits;
    if (choice != NULL) {
        text_add(line, " (%s)", choice);
    } else if (strcmp(format, "hex") == 0) {
        text_add(line, " (0x%04X)", bits);
    } else if (strcmp(format, "ipv4") == 0) {
        text_add(line, " (%u.%u.%u.%u)", bits >> 24, bits >> 16 & 0xFF, bits >> 8 & 0xFF,
                 bits & 0xFF);
    } else if (catalogue_unit(entry) != NULL) {
        text_add(line, " (%.10g %s)", (double)(int64_t)value->bits * pow(10, entry->param.exponent),
                 catalogue_unit(entry));
    }
}

static bool report_parameter(const view_unit *unit, const catalogue_place *place,
                             const char *wanted)
{
    const catalogue_entry *entry = place->entry;
    text line = {0};
    sim_value value;
    text_add(&line, "%-9s %-6s %-32s ", key_text(place->key), entry->number, entry->name);
    if (strcasestr(line.chars, wanted) == NULL) {
        return false;
    }
    if (catalogue_read(place, unit, &value)) {
        text_add_literal(&line, &value);
        add_meaning(&line, entry, &value);
    } else {
        text_add(&line, "?");
    }
    log_line(line.chars);
    return true;
}

size_t report_parameters(const sim_station *station, const char *wanted)
{
    const sim_view *view = station_view(station);
    size_t count = 0;
    for (const view_unit *unit = view->units; unit != view->units + view->unit_count; unit++) {
        for (catalogue_place place = {0}; catalogue_next(&place, unit);) {
            count += report_parameter(unit, &place, wanted);
        }
    }
    return count;
}

static void add_words(text *line, const char *name, const view_words *words)
{
    for (size_t i = 0; i < words->count; i++) {
        text_add(line, "%s %04X", i == 0 ? name : "", words->items[i].value);
    }
}

static void report_unit(const sim_device *device, const view_unit *unit)
{
    const char *fault = fault_name(faults_at(device, unit->address), unit->fault);
    text line = {0};
    text_add(&line, "  %s", unit->name);
    if (unit->address != 0) {
        text_add(&line, " %u", unit->address);
    }
    text_add(&line, ": %s", unit->state);
    if (unit->fault != 0) {
        text_add(&line, " (%u%s%s)", unit->fault, fault != NULL ? " " : "",
                 fault != NULL ? fault : "");
    }
    if (unit->has_motor) {
        text_add(&line, "; %ld rpm, setpoint %ld, %s", lround(unit->speed_rpm),
                 lround(unit->setpoint_rpm), unit->is_local ? "local" : "remote");
    }
    add_words(&line, "; outputs", &unit->outputs);
    add_words(&line, "; inputs", &unit->inputs);
    log_line(line.chars);
}

void report_status(const sim_station *station)
{
    const sim_device *device = station->options->device;
    const sim_view *view = station_view(station);
    const sim_cable *cable = &station->cable;
    text line = {0};
    text_add(&line, "%s%s: %s%s", station->subject, device->bus->name, view->bus_state,
             cable->is_cut ? "; the cable is cut" : "");
    if (cable->delay_ms != 0) {
        text_add(&line, "; replies are %u ms late", cable->delay_ms);
    }
    if (cable->replies_to_lose != 0) {
        text_add(&line, "; replies to lose: %u", cable->replies_to_lose);
    }
    log_line(line.chars);
    for (size_t i = 0; i < view->unit_count; i++) {
        report_unit(device, &view->units[i]);
    }
}
