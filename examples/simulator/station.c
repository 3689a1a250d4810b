#include "station.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cable.h"
#include "catalogue.h"
#include "device.h"
#include "keypad.h"
#include "state_check.h"

static sim_station stations[MAX_STATIONS];
static size_t count;
static const sim_device *device;

size_t station_count(void)
{
    return count;
}

sim_station *station_at(size_t position)
{
    return &stations[position];
}

const char *station_find(const char *address, sim_station **found)
{
    static text problem;
    int64_t number = 0;
    bool is_number = parse_number(address, 0, UINT8_MAX, &number);
    problem.length = 0;
    text_add(&problem, "no station has this address; there are:");
    for (size_t i = 0; i < count; i++) {
        if (is_number && stations[i].address == number) {
            *found = &stations[i];
            return NULL;
        }
        text_add(&problem, " %u", stations[i].address);
    }
    return problem.chars;
}

bool station_is_on_line(const sim_station *station)
{
    return station->phase == STATION_RUNNING && !station->cable.is_cut;
}

/* --- Starting */

/* Starts the write or looks after it. Returns NULL, or why it has failed. */
static const char *write_setting(sim_station *station, const setting *wanted, uint32_t *idle_us)
{
    movifb_job *job = &station->setting_job;
    movifb_result result = MOVIFB_OK;
    text name = {0};
    param_key key;
    text_add(&name, "%s", wanted->key);
    const char *problem = parse_key(name.chars, &key);
    if (problem != NULL) {
        return problem;
    }
    if (station->is_writing_setting) {
        result = movifb_job_poll(job, movifb_posix_now_us(NULL), idle_us);
    } else {
        sim_value value;
        problem = keypad_parse(station->parameters, key, wanted->value, &value);
        if (problem != NULL) {
            return problem;
        }
        result = keypad_write(station->parameters, job, key, &value, MOVIFB_WRITE_VOLATILE);
        *idle_us = 0;
    }
    station->is_writing_setting = result == MOVIFB_PENDING;
    return result == MOVIFB_OK || result == MOVIFB_PENDING ? NULL : keypad_refusal(key, result);
}

static void apply_settings(sim_station *station, uint32_t *idle_us)
{
    const sim_options *options = station->options;
    for (; station->settings_done < options->setting_count && !station->has_refused_setting;
         station->settings_done++) {
        const setting *wanted = &options->settings[station->settings_done];
        const char *problem = write_setting(station, wanted, idle_us);
        if (problem != NULL) {
            log_event("--set %s=%s: %s", wanted->key, wanted->value, problem);
            station->has_refused_setting = true;
        } else if (station->is_writing_setting) {
            return;
        }
    }
    if (device->on_started != NULL) {
        device->on_started(station->instance);
    }
    station->phase = STATION_SETTLING;
    *idle_us = 0;
}

int station_switch_on(sim_station *station)
{
    memset(station->instance, 0, device->instance_bytes);
    station->settings_done = 0;
    station->is_writing_setting = station->has_refused_setting = false;
    int status = device->init(station->instance, station);
    if (status == EXIT_SUCCESS) {
        uint32_t idle_us = 0;
        station->phase = STATION_SETTING;
        apply_settings(station, &idle_us);
    }
    return status;
}

/* Several stations keep FILE.4, FILE.5 and so on, each as one station alone would. */
static bool open_state(sim_station *station)
{
    static char *paths[MAX_STATIONS];
    const sim_options *options = station->options;
    if (options->state == NULL || options->station_count == 1) {
        return options->state == NULL || state_open(&station->state, options->state);
    }
    char **path = &paths[station->position];
    if (asprintf(path, "%s.%u", options->state, station->address) < 0) {
        log_event("there is no memory for its state");
        return false;
    }
    if (access(options->state, F_OK) == 0 && access(*path, F_OK) != 0) {
        log_event("state file %s is not read: this station has its own, %s", options->state, *path);
    }
    return state_open(&station->state, *path);
}

/* Names are needed to read the state, and so come from a start without one, and with virtual
 * drives. */
static int learn_names(sim_station *station)
{
    static sim_options trial;
    const sim_options *options = station->options;
    trial = *options;
    trial.sbus = NULL;
    station->options = &trial;
    memset(station->instance, 0, device->instance_bytes);
    int status = device->init(station->instance, station);
    if (status == EXIT_SUCCESS && !catalogue_fill(station_view(station))) {
        log_event("there is no memory for the parameters' names");
        status = EXIT_FAILURE;
    }
    station->options = options;
    state_text_free(&station->state.content);
    return status;
}

static int add_station(const sim_options *options, movifb_posix_loop *loop)
{
    sim_station *station = &stations[count];
    station->options = options;
    station->loop = loop;
    station->address = options->addresses[count];
    station->position = count++;
    station->instance = malloc(device->instance_bytes);
    if (options->station_count > 1) {
        (void)snprintf(station->subject, sizeof station->subject, "station %u: ", station->address);
    }
    log_about(station->subject);
    if (station->instance == NULL) {
        log_event("there is no memory for the device");
        return EXIT_FAILURE;
    }
    int status = station->position == 0 ? learn_names(station) : EXIT_SUCCESS;
    if (status != EXIT_SUCCESS || !open_state(station)) {
        return status != EXIT_SUCCESS ? status : EXIT_FAILURE;
    }
    state_check(&station->state, options);
    status = station_switch_on(station);
    return status == EXIT_SUCCESS && station->has_refused_setting ? EXIT_USAGE : status;
}

int stations_start(const sim_options *options, movifb_posix_loop *loop)
{
    int status = EXIT_SUCCESS;
    device = options->device;
    while (status == EXIT_SUCCESS && count < options->station_count) {
        status = add_station(options, loop);
    }
    log_about("");
    return status;
}

/* --- Running */

static bool is_device_busy(const sim_station *station)
{
    return device->is_busy != NULL && device->is_busy(station->instance);
}

static uint32_t poll_station(sim_station *station)
{
    if (station->phase == STATION_OFF) {
        return MOVIFB_MAX_IDLE_US;
    }
    uint32_t idle_us = device->poll(station->instance);
    if (station->phase == STATION_SETTING) {
        apply_settings(station, &idle_us);
    } else if (station->phase == STATION_SETTLING && !is_device_busy(station)) {
        station->phase = STATION_RUNNING;
        if (device->bus->on_running != NULL) {
            device->bus->on_running(station);
        }
        idle_us = 0;
    }
    return idle_us;
}

uint32_t stations_poll(void)
{
    uint32_t idle_us = MOVIFB_MAX_IDLE_US;
    for (size_t i = 0; i < count; i++) {
        log_about(stations[i].subject);
        uint32_t station_idle_us = poll_station(&stations[i]);
        idle_us = station_idle_us < idle_us ? station_idle_us : idle_us;
    }
    log_about("");
    cable_poll(&idle_us);
    return device->bus->poll != NULL && device->bus->poll() ? 0 : idle_us;
}

bool stations_are_busy(void)
{
    for (size_t i = 0; i < count; i++) {
        station_phase phase = stations[i].phase;
        if (phase != STATION_OFF && (phase != STATION_RUNNING || is_device_busy(&stations[i]))) {
            return true;
        }
    }
    return false;
}

const sim_view *station_view(const sim_station *station)
{
    static sim_view view;
    memset(&view, 0, sizeof view);
    device->view(station->instance, &view);
    if (station->phase == STATION_OFF) {
        view_without_power(&view);
    }
    return &view;
}
