/* How to connect a first master, as commands for a shell on the simulator's machine. */
#include <string.h>

#include "buses/can.h"
#include "buses/modbus.h"
#include "buses/rtu.h"
#include "json.h"

/* Where the station is found. */
typedef struct place {
    const sim_options *options;
    const char *host, *port; /* for TCP */
    const char *address;
} place;

static void add_step(cJSON *steps, const char *explanation, const text *command)
{
    cJSON *step = json_append(steps);
    json_add_text(step, "text", explanation);
    json_add_text(step, "command", command->chars);
}

/* As one word of the shell. */
static void add_word(text *command, const char *start, const char *chars)
{
    static const char plain[] =
        "0123456789./:_-abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    if (chars[strspn(chars, plain)] == '\0') {
        text_add(command, " %s%s", start, chars);
        return;
    }
    text_add(command, " '%s", start);
    for (; *chars != '\0'; chars++) {
        text_add(command, *chars == '\'' ? "%c\\''" : "%c", *chars);
    }
    text_add(command, "'");
}

static void add_channel(text *command, const place *at, const char *tcp_scheme,
                        const char *pty_scheme)
{
    text server = {0};
    if (at->options->pty != NULL) {
        add_word(command, pty_scheme, at->options->pty);
    } else {
        text_add(&server, "%s:%s", at->host, at->port);
        add_word(command, tcp_scheme, server.chars);
    }
}

static void advise_modbus(cJSON *steps, const place *at)
{
    text command = {0};
    text_add(&command, "mbpoll -1 -0 -a 255 -p %s -r %u -c 2 -t 4:hex", at->port,
             at->options->device->first_register);
    add_word(&command, "", at->host);
    add_step(steps, "Read the status word and the speed, from unit 255:", &command);
}

static void advise_rtu(cJSON *steps, const place *at)
{
    static const char *const parities[] = {[MOVIFB_POSIX_EVEN_PARITY] = "even",
                                           [MOVIFB_POSIX_ODD_PARITY] = "odd",
                                           [MOVIFB_POSIX_NO_PARITY] = "none"};
    const sim_options *options = at->options;
    text command = {0};
    if (options->pty == NULL && options->serial == NULL) {
        text_add(&command,
                 "python3 -c \"import sys, pymodbus.client as m, pymodbus.transaction as t; "
                 "print(m.ModbusTcpClient(sys.argv[1], port=%s, framer=t.ModbusRtuFramer)"
                 ".read_holding_registers(0, count=2, slave=%s).registers)\"",
                 at->port, at->address);
        add_word(&command, "", at->host);
        add_step(steps, "Read the status word and the speed, with RTU over TCP:", &command);
        return;
    }
    text_add(&command, "mbpoll -1 -0 -m rtu -a %s -r 0 -c 2 -t 4:hex", at->address);
    if (options->pty != NULL) {
        add_word(&command, "", options->pty);
        add_step(steps, "Read the status word and the speed:", &command);
        return;
    }
    text_add(&command, " -b %u -P %s -s %d /dev/ttyUSB1",
             options->baud != 0 ? options->baud : 19200, parities[options->parity],
             options->has_two_stop_bits ? 2 : 1);
    add_step(steps, "Read the status word and the speed, through a second adapter:", &command);
}

static void advise_profibus(cJSON *steps, const place *at)
{
    text command = {0};
    if (at->options->serial != NULL) {
        return;
    }
    text_add(&command,
             "PYTHONPATH=tools/python python3 -c \"import sys, dp_master; "
             "print(dp_master.Master(sys.argv[1], %s).diagnosis().hex(' '))\"",
             at->address);
    add_channel(&command, at, "tcp://", "pty://");
    add_step(steps, "Ask for the diagnosis, from movifb's source folder:", &command);
}

static void advise_canopen(cJSON *steps, const place *at)
{
    text command = {0};
    if (at->options->can != NULL) {
        text_add(&command, "candump");
        add_word(&command, "", at->options->can);
    } else {
        text_add(&command, "python3 -m can.logger -i slcan -c");
        add_channel(&command, at, "socket://", "");
    }
    add_step(steps, "Watch the bus:", &command);
}

static void advise_file(cJSON *steps, const place *at)
{
    const sim_options *options = at->options;
    const char *format = options->device->bus->description_format;
    text command = {0};
    text_add(&command, "movifb-sim %s %s", format, options->device->name);
    if (options->given & OPTION_IDENT) {
        text_add(&command, " --ident 0x%04X", options->ident);
    }
    if (options->given & OPTION_PD) {
        text_add(&command, " --pd %u", options->process_words);
    }
    text_add(&command, " > %s.%s", options->device->name, format);
    add_step(steps, "Make the file that the master's configuration tool imports:", &command);
}

/* A parameter or a master may have changed it since the start. */
static void find_address(text *address, const sim_station *station, const view_facts *facts)
{
    for (size_t i = 0; i < facts->count; i++) {
        if (strcmp(facts->items[i].name, "Address") == 0) {
            text_add(address, "%s", facts->items[i].value);
            return;
        }
    }
    text_add(address, "%u", station->address);
}

void json_add_advice(cJSON *state, const sim_station *station, const sim_view *view,
                     const char *bus_place)
{
    const sim_options *options = station->options;
    const sim_bus *bus = options->device->bus;
    const char *host = options->listen.host;
    text address = {0};
    find_address(&address, station, &view->bus);
    const place at = {.options = options,
                      .host = strcmp(host, "0.0.0.0") == 0 ? "127.0.0.1" : host,
                      .port = strrchr(bus_place, ':') + 1,
                      .address = address.chars};
    cJSON *steps = cJSON_AddArrayToObject(state, "advice");
    if (bus == &modbus_bus) {
        advise_modbus(steps, &at);
    } else if (bus == &rtu_bus) {
        advise_rtu(steps, &at);
    } else if (bus == &can_bus) {
        advise_canopen(steps, &at);
    } else {
        advise_profibus(steps, &at);
    }
    if (bus->description_format != NULL) {
        advise_file(steps, &at);
    }
}
