/* The command line. */
#ifndef MOVIFB_SIM_OPTIONS_H
#define MOVIFB_SIM_OPTIONS_H

#include <movifb/posix/serial.h>
#include <stddef.h>

#include "parse.h"

enum {
    EXIT_USAGE = 2,
    MAX_SETTINGS = 256,
    MAX_STATIONS = 64,
    MAX_DRIVES = 8
};

/* Bits for the options that were given, and for those that a device takes. */
typedef enum option_bit {
    OPTION_LISTEN = 1 << 0,
    OPTION_PTY = 1 << 1,
    OPTION_SERIAL = 1 << 2,
    OPTION_BAUD = 1 << 3,
    OPTION_CAN = 1 << 4,
    OPTION_SBUS = 1 << 5,
    OPTION_ADDRESS = 1 << 6,
    OPTION_IDENT = 1 << 7,
    OPTION_PD = 1 << 8,
    OPTION_DRIVES = 1 << 9,
    OPTION_SET = 1 << 10,
    OPTION_STATE = 1 << 11,
    OPTION_TRACE = 1 << 12,
    OPTION_PCAP = 1 << 13,
    OPTION_ANY_UNIT = 1 << 14,
    OPTION_WEB = 1 << 15,
    OPTION_BUS = 1 << 16,
    OPTION_PARITY = 1 << 17,
    OPTION_STOP_BITS = 1 << 18,
    OPTION_ECHO = 1 << 19,
    OPTION_DPV0 = 1 << 20,
    OPTION_FLOAT_BITS = 1 << 21,
    OPTIONS_OF_ALL = OPTION_LISTEN | OPTION_SET | OPTION_STATE | OPTION_TRACE | OPTION_WEB
} option_bit;

typedef struct endpoint {
    char host[256];
    uint16_t port;
} endpoint;

typedef struct setting {
    const char *key, *value; /* as they were typed, since only the device knows names and types */
} setting;

typedef struct sim_options {
    const struct sim_device *device;
    bool prints_description; /* a file, in place of running */
    bool prints_list;        /* that file is the parameter list, and not the GSD or EDS file */
    unsigned given;
    endpoint listen, web;
    const char *pty, *serial, *can, *sbus, *state, *pcap;
    uint32_t baud;
    movifb_posix_parity parity;
    bool has_two_stop_bits;
    uint8_t addresses[MAX_STATIONS];
    size_t station_count;
    uint8_t process_words;
    uint16_t ident;
    uint8_t drives[MAX_DRIVES];
    size_t drive_count;
    setting settings[MAX_SETTINGS];
    size_t setting_count;
} sim_options;

/* Ends the program on bad usage, and after --help or --version. */
void options_parse(sim_options *options, int argc, char **argv);

#endif
