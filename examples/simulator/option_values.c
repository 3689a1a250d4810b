#include "option_values.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "device.h"
#include "usage.h"

enum {
    MOST_PROCESS_WORDS = 24
};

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
    uint8_t unconfigured = UINT8_MAX;
    options->station_count = 0;
    for (char *item = strsep(&list, ","); item != NULL; item = strsep(&list, ",")) {
        int64_t number = 0;
        if (options->device->may_start_unconfigured &&
            parse_number(trim(item), UINT8_MAX, UINT8_MAX, &number)) {
            add_station(options, unconfigured--);
            continue;
        }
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

void read_option(sim_options *options, option_bit bit, const char *name, char *argument)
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
