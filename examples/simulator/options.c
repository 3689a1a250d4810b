#include "options.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "device.h"
#include "log.h"

static const char usage[] =
    "Usage: movifb-sim DEVICE [options]      run a virtual drive\n"
    "       movifb-sim gsd DEVICE [options]  print its GSD file\n"
    "       movifb-sim eds DEVICE [options]  print its EDS file\n"
    "       movifb-sim csv drive             print its parameter list\n"
    "\n"
    "Options:\n"
    "  --bus NAME               the generic drive's: modbus (default), rtu, profibus or canopen\n"
    "  --listen [HOST:]PORT     TCP, the default: 1502 Modbus, 1503 PROFIBUS, 1504 slcan;\n"
    "                           the host is 127.0.0.1, and port 0 picks a free one\n"
    "  --pty LINK               a pseudo-terminal, linked there (RTU, PROFIBUS, slcan)\n"
    "  --serial DEV             an RS-485 port (RTU, PROFIBUS)\n"
    "  --baud N                 its rate in bit/s; RTU has 19200, and PROFIBUS searches\n"
    "  --parity even|odd|none   its parity for RTU (even)\n"
    "  --stop-bits 1|2          its stop bits for RTU (1)\n"
    "  --echo                   the RTU port receives what it sends\n"
    "  --can IFACE              SocketCAN\n"
    "  --sbus IFACE             real drives behind the gateway, on SocketCAN\n"
    "  --address N[,N-N...]     the RTU or PROFIBUS address, or the CANopen node id;\n"
    "                           a list such as 4,5,10-20 puts several stations on the line\n"
    "  --ident N                another PROFIBUS ident number, as in 0x6003\n"
    "  --dpv0                   with 'gsd xfp11a': the file for DP-V0, not for DP-V1\n"
    "  --pd N                   the gateway's process words, 0 to 24 (12)\n"
    "  --drives A,B,...         the SBus addresses that have a virtual drive (1,2,3,4)\n"
    "  --any-unit               serve every Modbus unit id, not just 0 and 255\n"
    "  --set INDEX[.SUB]=VALUE  set a parameter at start, without storing it; may repeat;\n"
    "                           a number such as P130, or a name, may stand for INDEX\n"
    "  --state FILE             keep non-volatile parameters there\n"
    "  --trace                  one decoded line for each frame, on stderr\n"
    "  --pcap FILE              a capture for Wireshark (Modbus, CAN)\n"
    "  --web [HOST:]PORT        the diagnostics page; a host beyond loopback needs\n"
    "                           MOVIFB_OBSERVER_PASSWORD or MOVIFB_MAINTENANCE_PASSWORD\n"
    "  --help, --version\n"
    "\n"
    "Standard input is a console: type help.\n"
    "\n"
    "Devices:\n";

enum {
    MOST_PROCESS_WORDS = 24,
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

#define REFUSE(...) (log_event(__VA_ARGS__), log_line("Try 'movifb-sim --help'."), exit(EXIT_USAGE))

static void print_help(void)
{
    printf("%s", usage);
    for (const sim_device *const *device = sim_devices; *device != NULL; device++) {
        printf("  %-7s %s\n", (*device)->name, (*device)->title);
    }
}

static int64_t number_within(const char *name, const char *argument, int64_t minimum,
                             int64_t maximum)
{
    int64_t number = 0;
    if (!parse_number(argument, minimum, maximum, &number)) {
        REFUSE("--%s '%s': expected a number from %lld to %lld", name, argument, (long long)minimum,
               (long long)maximum);
    }
    return number;
}

static void read_endpoint(endpoint *place, const char *name, const char *argument)
{
    const char *colon = strrchr(argument, ':');
    int64_t port = 0;
    if (!parse_number(colon != NULL ? colon + 1 : argument, 0, UINT16_MAX, &port)) {
        REFUSE("--%s '%s': expected [HOST:]PORT, with a port from 0 to 65535", name, argument);
    }
    place->port = (uint16_t)port;
    if (colon != NULL && colon != argument) {
        int brackets = argument[0] == '[' && colon[-1] == ']';
        (void)snprintf(place->host, sizeof place->host, "%.*s",
                       (int)(colon - argument) - 2 * brackets, argument + brackets);
    }
}

static movifb_posix_parity read_parity(const char *argument)
{
    static const char *const names[] = {[MOVIFB_POSIX_EVEN_PARITY] = "even",
                                        [MOVIFB_POSIX_ODD_PARITY] = "odd",
                                        [MOVIFB_POSIX_NO_PARITY] = "none"};
    for (size_t i = 0; i < MOVIFB_COUNT(names); i++) {
        if (strcasecmp(argument, names[i]) == 0) {
            return (movifb_posix_parity)i;
        }
    }
    REFUSE("--parity '%s': expected even, odd or none", argument);
}

static uint32_t read_rate(const sim_bus *bus, const char *argument)
{
    if (bus->highest_rate != 0) {
        return (uint32_t)number_within("baud", argument, bus->lowest_rate, bus->highest_rate);
    }
    static const uint32_t rates[] = {9600,   19200,   45450,   93750,   187500,
                                     500000, 1500000, 3000000, 6000000, 12000000};
    int64_t number = 0;
    bool is_number = parse_number(argument, 1, UINT32_MAX, &number);
    text list = {0};
    for (size_t i = 0; i < MOVIFB_COUNT(rates); i++) {
        if (is_number && number == rates[i]) {
            return rates[i];
        }
        text_add(&list, " %u", rates[i]);
    }
    REFUSE("--baud '%s': expected one of%s", argument, list.chars);
}

static void read_drives(sim_options *options, char *list)
{
    options->drive_count = 0;
    for (char *item = strsep(&list, ","); item != NULL; item = strsep(&list, ",")) {
        uint8_t address = (uint8_t)number_within("drives", trim(item), 1, 63);
        if (memchr(options->drives, address, options->drive_count) != NULL) {
            REFUSE("--drives: address %u is given twice", address);
        }
        if (options->drive_count == MAX_DRIVES) {
            REFUSE("--drives: the gateway takes at most %d drives", MAX_DRIVES);
        }
        options->drives[options->drive_count++] = address;
    }
}

static uint8_t read_address(const sim_device *device, char *chars)
{
    return (uint8_t)number_within("address", trim(chars), device->lowest_address,
                                  device->highest_address);
}

static void add_station(sim_options *options, uint8_t address)
{
    if (memchr(options->addresses, address, options->station_count) != NULL) {
        REFUSE("--address: %u is given twice", address);
    }
    if (options->station_count == MAX_STATIONS) {
        REFUSE("--address: a line takes at most %d stations", MAX_STATIONS);
    }
    options->addresses[options->station_count++] = address;
}

static void read_addresses(sim_options *options, char *list)
{
    options->station_count = 0;
    for (char *item = strsep(&list, ","); item != NULL; item = strsep(&list, ",")) {
        char *dash = *item != '\0' ? strchr(item + 1, '-') : NULL;
        if (dash != NULL) {
            *dash = '\0';
        }
        unsigned first = read_address(options->device, item);
        unsigned last = dash != NULL ? read_address(options->device, dash + 1) : first;
        if (last < first) {
            REFUSE("--address '%u-%u': the lower address comes first", first, last);
        }
        for (unsigned address = first; address <= last; address++) {
            add_station(options, (uint8_t)address);
        }
    }
}

static void read_setting(sim_options *options, char *argument)
{
    if (options->setting_count == MAX_SETTINGS) {
        REFUSE("--set: at most %d are taken", MAX_SETTINGS);
    }
    char *equals = strchr(argument, '=');
    if (equals == NULL) {
        REFUSE("--set '%s': expected INDEX[.SUB]=VALUE", argument);
    }
    *equals = '\0';
    options->settings[options->setting_count++] = (setting){trim(argument), trim(equals + 1)};
}

static void read_option(sim_options *options, option_bit bit, const char *name, char *argument)
{
    const sim_device *device = options->device;
    switch (bit) {
    case OPTION_LISTEN:
        read_endpoint(&options->listen, name, argument);
        break;
    case OPTION_WEB:
        read_endpoint(&options->web, name, argument);
        break;
    case OPTION_PTY:
        options->pty = argument;
        break;
    case OPTION_SERIAL:
        options->serial = argument;
        break;
    case OPTION_BAUD:
        options->baud = read_rate(device->bus, argument);
        break;
    case OPTION_PARITY:
        options->parity = read_parity(argument);
        break;
    case OPTION_STOP_BITS:
        options->has_two_stop_bits = number_within(name, argument, 1, 2) == 2;
        break;
    case OPTION_CAN:
        options->can = argument;
        break;
    case OPTION_SBUS:
        options->sbus = argument;
        break;
    case OPTION_ADDRESS:
        read_addresses(options, argument);
        break;
    case OPTION_IDENT:
        options->ident = (uint16_t)number_within(name, argument, 1, UINT16_MAX);
        break;
    case OPTION_PD:
        options->process_words = (uint8_t)number_within(name, argument, 0, MOST_PROCESS_WORDS);
        break;
    case OPTION_DRIVES:
        read_drives(options, argument);
        break;
    case OPTION_SET:
        read_setting(options, argument);
        break;
    case OPTION_STATE:
        options->state = argument;
        break;
    case OPTION_PCAP:
        options->pcap = argument;
        break;
    default:
        break;
    }
}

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
