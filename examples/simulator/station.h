/* The stations on the line. Each is an instance of the one device, with its own state, supply and
 * cable. */
#ifndef MOVIFB_SIM_STATION_H
#define MOVIFB_SIM_STATION_H

#include <movifb/core/drive.h>
#include <movifb/core/port.h>
#include <movifb/posix/loop.h>

#include "options.h"
#include "state.h"
#include "views/view.h"

typedef enum station_phase {
    STATION_OFF,
    STATION_SETTING,  /* the values of --set are being written */
    STATION_SETTLING, /* the device is still busy, as with autosetup */
    STATION_RUNNING
} station_phase;

typedef struct sim_cable {
    bool is_cut;
    uint32_t delay_ms, replies_to_lose;
} sim_cable;

typedef struct sim_station {
    /* For the device */
    const sim_options *options;
    movifb_posix_loop *loop;
    sim_state state;
    uint8_t address;                /* as on the command line, whatever a master makes of it */
    const movifb_drive *parameters; /* for the console and the page; the device's init sets it */

    size_t position; /* on the line, below MAX_STATIONS */
    void *instance;
    char subject[sizeof "station 255: "]; /* for log_about(); empty if it is alone */
    sim_cable cable;
    station_phase phase;
    size_t settings_done;
    movifb_job setting_job;
    bool is_writing_setting, has_refused_setting;
} sim_station;

/* Makes a station for each address, and switches it on. Returns the exit status. */
int stations_start(const sim_options *options, movifb_posix_loop *loop);

/* Polls every station and the line. Returns the microseconds until the next poll. */
uint32_t stations_poll(void);

/* True while one of them is starting, or still carries out a command. */
bool stations_are_busy(void);

size_t station_count(void);
sim_station *station_at(size_t position);

/* The station whose address is this text. Returns NULL, or why there is none. */
const char *station_find(const char *address, sim_station **found);

/* Whether frames reach it and leave it. */
bool station_is_on_line(const sim_station *station);

/* Starts it as the program's start does. Returns the exit status. */
int station_switch_on(sim_station *station);

/* Its view, valid until the next call. */
const sim_view *station_view(const sim_station *station);

#endif
