/* Reads and runs the commands that the console and the page share. Those that return a text return
 * NULL, or why not. */
#ifndef MOVIFB_SIM_COMMANDS_H
#define MOVIFB_SIM_COMMANDS_H

#include "command.h"
#include "station.h"

typedef struct command_form {
    const char *name;
    const char *usage;  /* what follows the name on the console */
    const char *member; /* of the JSON body that holds its argument; NULL if it takes none */
} command_form;

/* By kind. A NULL name ends it. */
extern const command_form command_forms[];

/* Whether a number after the command's argument is an SBus address, and not a station's. */
bool command_takes_sbus_address(command_kind kind);

/* The command has its kind and its SBus address already. */
const char *command_read_argument(sim_command *command, const char *chars);

/* Runs it on one station, or with NULL on all; a refusal by one leaves the others alone too. It is
 * logged as an event, and is done once stations_are_busy() is false. */
const char *command_run(sim_station *station, const sim_command *command);

#endif
