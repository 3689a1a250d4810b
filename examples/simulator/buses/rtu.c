#include "rtu.h"

#include <movifb/posix/modbus.h>
#include <movifb/posix/rtu.h>

#include "modbus.h"
#include "rtu_trace.h"
#include "transport.h"

enum {
    DEFAULT_RATE = 19200
};

static movifb_posix_rtu adapter;
static movifb_posix_modbus tcp_adapter;
static movifb_modbus_line line;
static movifb_posix_serial settings;
static text wire;

bool rtu_bus_is_tcp(const sim_options *options)
{
    return options->pty == NULL && options->serial == NULL;
}

const movifb_modbus_line *rtu_bus_line(const sim_options *options)
{
    static const char parity_letters[] = {[MOVIFB_POSIX_EVEN_PARITY] = 'E',
                                          [MOVIFB_POSIX_ODD_PARITY] = 'O',
                                          [MOVIFB_POSIX_NO_PARITY] = 'N'};
    bool is_tcp = rtu_bus_is_tcp(options);
    settings = (movifb_posix_serial){
        .bits_per_second = options->baud != 0 ? options->baud : DEFAULT_RATE,
        .parity = options->parity,
        .has_two_stop_bits = options->has_two_stop_bits,
    };
    line = (movifb_modbus_line){
        .address = options->address,
        .bits_per_second = options->serial != NULL ? settings.bits_per_second : 0,
        .framing = is_tcp ? &movifb_modbus_over_tcp : &movifb_modbus_by_length,
        .hears_echo = (options->given & OPTION_ECHO) != 0,
    };
    if (options->serial != NULL) {
        text_add(&wire, "%u bit/s, 8%c%d", settings.bits_per_second,
                 parity_letters[settings.parity], settings.has_two_stop_bits ? 2 : 1);
    } else {
        text_add(&wire, is_tcp ? "TCP" : "a pseudo-terminal");
    }
    return &line;
}

const movifb_port *rtu_bus_port(movifb_modbus_rtu *slave)
{
    movifb_posix_rtu_init(&adapter, slave);
    return &adapter.port;
}

const movifb_port *rtu_bus_tcp_port(movifb_modbus_server *server)
{
    movifb_posix_modbus_init(&tcp_adapter, server);
    return &tcp_adapter.port;
}

const char *rtu_bus_wire(void)
{
    return wire.chars;
}

/* A wrong rate damages every frame, so a run of them gets one line. Function 8 clears counters. */
static void explain_damage(const movifb_modbus_counters *counters)
{
    static uint16_t damaged;
    static uint32_t requests_when_told = UINT32_MAX;
    bool is_new = counters->damaged != damaged && counters->damaged != 0;
    damaged = counters->damaged;
    if (!is_new) {
        return;
    }
    rtu_trace_leftovers();
    if (counters->requests != requests_when_told) {
        requests_when_told = counters->requests;
        log_event("ignored a frame that was cut or had a bad CRC: expected Modbus RTU on %s%s",
                  wire.chars,
                  line.framing == &movifb_modbus_over_tcp ? "; for Modbus/TCP, use --bus modbus"
                                                          : "");
    }
}

/* Many masters default to address 1, and their users would only see a timeout. */
static void explain_address_once(const movifb_modbus_counters *counters)
{
    static bool is_settled;
    if (!is_settled && counters->requests == 0 && counters->foreign != 0) {
        log_event("heard only frames for other addresses: expected %u, or start with --address",
                  line.address);
    }
    is_settled |= counters->requests != 0 || counters->foreign != 0;
}

void rtu_bus_explain(const movifb_modbus_counters *counters, bool is_listen_only)
{
    static bool was_listen_only;
    explain_damage(counters);
    explain_address_once(counters);
    modbus_explain_connections(counters);
    if (is_listen_only && !was_listen_only) {
        log_event("listening only, as function 8 asked: it answers again after sub-function 01");
    }
    was_listen_only = is_listen_only;
}

static bool open_bus(const sim_options *options, movifb_posix_loop *loop, text *place)
{
    static sim_options traced;
    movifb_posix_stream *stream = rtu_bus_is_tcp(options) ? &tcp_adapter.stream : &adapter.stream;
    traced = *options;
    stream->tap = rtu_trace_tap;
    stream->tap_user = &traced;
    if (options->serial == NULL) {
        return transport_open(stream, options, loop, place);
    }
    int error = movifb_posix_rtu_open_serial(&adapter, loop, options->serial, &settings);
    return transport_adopt_serial(stream, options->serial, error, adapter.has_rs485_mode, place);
}

const sim_bus rtu_bus = {
    .name = "Modbus RTU",
    .option_name = "rtu",
    .tcp_port = 1502,
    .options = OPTION_PTY | OPTION_SERIAL | OPTION_BAUD | OPTION_PARITY | OPTION_STOP_BITS |
               OPTION_ECHO | OPTION_ADDRESS,
    .lowest_rate = 300,
    .highest_rate = 921600,
    .open = open_bus,
};
