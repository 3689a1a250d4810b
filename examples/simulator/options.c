#include "options.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "device.h"
#include "option_values.h"
#include "usage.h"

enum {
    FIRST_OPTION_CODE = 256 /* above getopt's own */
};

#define CODE(bit) ((bit)*FIRST_OPTION_CODE)

static const struct option long_options[] = {
    {"listen", required_argument, NULL, CODE(OPTION_LISTEN)},
    {"pty", required_argument, NULL, CODE(OPTION_PTY)},
    {"serial", required_argument, NULL, CODE(OPTION_SERIAL)},
    {"baud", required_argument, NULL, CODE(OPTION_BAUD)},
    {"parity", required_argument, NULL, CODE(OPTION_PARITY)},
    {"stop-bits", required_argument, NULL, CODE(OPTION_STOP_BITS)},
    {"echo", no_argument, NULL, CODE(OPTION_ECHO)},
    {"can", required_argument, NULL, CODE(OPTION_CAN)},
    {"sbus", required_argument, NULL, CODE(OPTION_SBUS)},
    {"address", required_argument, NULL, CODE(OPTION_ADDRESS)},
    {"ident", required_argument, NULL, CODE(OPTION_IDENT)},
    {"dpv0", no_argument, NULL, CODE(OPTION_DPV0)},
    {"float-bits", no_argument, NULL, CODE(OPTION_FLOAT_BITS)},
    {"pd", required_argument, NULL, CODE(OPTION_PD)},
    {"drives", required_argument, NULL, CODE(OPTION_DRIVES)},
    {"set", required_argument, NULL, CODE(OPTION_SET)},
    {"state", required_argument, NULL, CODE(OPTION_STATE)},
    {"trace", no_argument, NULL, CODE(OPTION_TRACE)},
    {"pcap", required_argument, NULL, CODE(OPTION_PCAP)},
    {"any-unit", no_argument, NULL, CODE(OPTION_ANY_UNIT)},
    {"web", required_argument, NULL, CODE(OPTION_WEB)},
    {"bus", required_argument, NULL, CODE(OPTION_BUS)},
    {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, 'V'},
    {0},
};

/* The first pass, which leaves the words that are no options at the end of argv. It returns the
 * argument of --bus or NULL, since the other options depend on that. */
static const char *check_spelling(int argc, char **argv)
{
    const char *bus_name = NULL;
    opterr = 0;
    for (int code = 0; code != -1; code = getopt_long(argc, argv, ":h", long_options, NULL)) {
        if (code == CODE(OPTION_BUS)) {
            bus_name = optarg;
        } else if (code == 'h') {
            print_help();
            exit(EXIT_SUCCESS);
        } else if (code == 'V') {
            printf("movifb-sim %s\n", SIM_VERSION);
            exit(EXIT_SUCCESS);
        } else if (code == ':') {
            REFUSE("%s needs a value", argv[optind - 1]);
        } else if (code == '?' && optopt > 0 && optopt < FIRST_OPTION_CODE) {
            REFUSE("unknown option '-%c'", optopt);
        } else if (code == '?') {
            REFUSE("unknown option '%s'", argv[optind - 1]);
        }
    }
    return bus_name;
}

static bool has_format(const sim_device *device, const char *format)
{
    const char *own_format = device->bus->description_format;
    return own_format != NULL && strcmp(format, own_format) == 0;
}

static const sim_device *on_named_bus(const sim_device *device, const char *bus_name)
{
    text names = {0};
    for (const sim_device *const *variant = device->variants; *variant != NULL; variant++) {
        if (strcasecmp(bus_name, (*variant)->bus->option_name) == 0) {
            return *variant;
        }
        text_add(&names, " %s", (*variant)->bus->option_name);
    }
    REFUSE("--bus '%s': expected one of%s", bus_name, names.chars);
}

/* The named bus, or else the one that has this file, or else the default. */
static const sim_device *choose_variant(const sim_device *device, const char *bus_name,
                                        const char *format)
{
    if (bus_name != NULL) {
        return on_named_bus(device, bus_name);
    }
    for (const sim_device *const *variant = device->variants; *variant != NULL; variant++) {
        if (format != NULL && has_format(*variant, format)) {
            return *variant;
        }
    }
    return device;
}

static void read_format(sim_options *options, const char *format)
{
    const sim_device *device = options->device;
    options->prints_description = true;
    options->prints_list = strcmp(format, "csv") == 0;
    if (options->prints_list && device->list_parameters == NULL) {
        REFUSE("%s has no csv file: only 'drive' has one", device->name);
    }
    if (!options->prints_list && !has_format(device, format)) {
        REFUSE("%s has no %s file: it is a %s device", device->name, format, device->bus->name);
    }
}

static bool is_format(const char *word)
{
    return strcmp(word, "gsd") == 0 || strcmp(word, "eds") == 0 || strcmp(word, "csv") == 0;
}

static void read_device(sim_options *options, char **words, const char *bus_name)
{
    const char *format = *words != NULL && is_format(*words) ? *words++ : NULL;
    text names = {0};
    for (const sim_device *const *device = sim_devices; *device != NULL; device++) {
        text_add(&names, " %s", (*device)->name);
        if (*words != NULL && strcasecmp(*words, (*device)->name) == 0) {
            options->device = *device;
        }
    }
    if (*words == NULL) {
        REFUSE("name a device:%s", names.chars);
    }
    if (options->device == NULL) {
        REFUSE("unknown device '%s'; there are:%s", *words, names.chars);
    }
    if (words[1] != NULL) {
        REFUSE("unexpected argument '%s'", words[1]);
    }
    if (options->device->variants != NULL) {
        options->device = choose_variant(options->device, bus_name, format);
    }
    if (format != NULL) {
        read_format(options, format);
    }
}

static void check_several_stations(const sim_options *options)
{
    if (options->prints_description) {
        REFUSE("--address: the file describes one station, so give one address");
    }
    if (options->sbus != NULL) {
        REFUSE("--sbus serves one gateway, so give one address");
    }
    bool searches_rate = options->device->bus->highest_rate == 0 && options->baud == 0;
    if (options->serial != NULL && searches_rate) {
        REFUSE("--serial needs --baud for several stations: only one can search for the rate");
    }
}

void options_parse(sim_options *options, int argc, char **argv)
{
    const char *bus_name = check_spelling(argc, argv);
    *options = (sim_options){.listen.host = "127.0.0.1",
                             .web.host = "127.0.0.1",
                             .process_words = 12,
                             .drives = {1, 2, 3, 4},
                             .drive_count = 4};
    read_device(options, argv + optind, bus_name);
    const sim_device *device = options->device;
    options->listen.port = device->bus->tcp_port;
    options->addresses[0] = device->default_address;
    options->station_count = 1;

    optind = 0;
    int position = 0;
    while (getopt_long(argc, argv, ":h", long_options, &position) != -1) {
        const struct option *option = &long_options[position];
        unsigned bit = (unsigned)option->val / FIRST_OPTION_CODE;
        if (!(bit & (OPTIONS_OF_ALL | device->bus->options | device->options))) {
            REFUSE("--%s does not apply to %s on %s", option->name, device->name,
                   device->bus->name);
        }
        options->given |= bit;
        read_option(options, (option_bit)bit, option->name, optarg);
    }
    unsigned transports =
        options->given & (OPTION_LISTEN | OPTION_PTY | OPTION_SERIAL | OPTION_CAN);
    if (transports & (transports - 1)) {
        REFUSE("give only one of --listen, --pty, --serial and --can");
    }
    if ((options->given & OPTION_ECHO) && !(transports & (OPTION_PTY | OPTION_SERIAL))) {
        REFUSE("--echo needs --serial or --pty");
    }
    if ((options->given & OPTION_FLOAT_BITS) &&
        (!options->prints_description || options->prints_list)) {
        REFUSE("--float-bits only concerns the file that eds prints");
    }
    if ((options->given & OPTION_DPV0) && !options->prints_description) {
        REFUSE("--dpv0 only chooses the file that gsd prints: the master chooses the mode");
    }
    if ((options->given & OPTION_SBUS) && (options->given & OPTION_DRIVES)) {
        REFUSE("--drives makes virtual drives, and --sbus uses real ones: give only one");
    }
    if (options->station_count > 1) {
        check_several_stations(options);
    }
}
