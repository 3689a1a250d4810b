/* What the console and the page ask of a station, beside its parameters. */
#ifndef MOVIFB_SIM_COMMAND_H
#define MOVIFB_SIM_COMMAND_H

#include <stdint.h>

typedef enum command_kind {
    /* For every device */
    COMMAND_FAULT,
    COMMAND_RESET,
    COMMAND_RUN, /* this and the next take local control */
    COMMAND_STOP,
    COMMAND_REMOTE,
    /* For a gateway */
    COMMAND_OFFLINE,
    COMMAND_ONLINE,
    COMMAND_AUTOSETUP,
    /* For the cable and the supply; no device sees these */
    COMMAND_CUT,
    COMMAND_MEND,
    COMMAND_DELAY,
    COMMAND_LOSE,
    COMMAND_POWER
} command_kind;

typedef enum power_change {
    POWER_OFF,
    POWER_ON,
    POWER_CYCLE
} power_change;

typedef struct sim_command {
    command_kind kind;
    uint8_t fault;
    uint8_t address; /* on the SBus; 0 for the device itself */
    double rpm;
    uint32_t amount; /* milliseconds of delay, or replies to lose */
    power_change power;
} sim_command;

#endif
