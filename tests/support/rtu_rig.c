#include "rtu_rig.h"

#include <string.h>

static rtu_rig rig;
static bool is_drive;
static movifb_modbus_rtu serial_server;
static movifb_modbus_rtu_drive serial_drive;
static movifb_modbus_server tcp_server;
static movifb_modbus_drive tcp_drive;
static movifb_modbus_connection connections[2];

/* --- The bank */

static movifb_modbus_exception on_request(void *user, movifb_modbus_request *request,
                                          uint16_t *words)
{
    rtu_bank *bank = user;
    bank->asked = *request;
    rig.port.now_us += bank->handler_us;
    if (bank->answer != MOVIFB_MODBUS_OK) {
        return bank->answer;
    }
    if ((size_t)request->write_address + request->write_count > MOVIFB_COUNT(bank->registers) ||
        (size_t)request->read_address + request->read_count > MOVIFB_COUNT(bank->registers)) {
        return MOVIFB_MODBUS_ILLEGAL_ADDRESS;
    }
    bank->writes += request->write_count != 0;
    memcpy(bank->registers + request->write_address, words, sizeof *words * request->write_count);
    memcpy(words, bank->registers + request->read_address, sizeof *words * request->read_count);
    return MOVIFB_MODBUS_OK;
}

static void copy_bit(uint8_t *to, unsigned to_bit, const uint8_t *from, unsigned from_bit)
{
    unsigned bit = (unsigned)from[from_bit / 8] >> from_bit % 8 & 1U;
    to[to_bit / 8] = (uint8_t)((to[to_bit / 8] & ~(1U << to_bit % 8)) | bit << to_bit % 8);
}

static movifb_modbus_exception on_bits(void *user, const movifb_modbus_request *request,
                                       uint8_t *bits)
{
    rtu_bank *bank = user;
    bank->asked = *request;
    if (bank->answer != MOVIFB_MODBUS_OK) {
        return bank->answer;
    }
    assert_true((size_t)request->read_address + request->read_count + request->write_address +
                    request->write_count <=
                8 * sizeof bank->coils);
    bank->writes += request->write_count != 0;
    for (unsigned i = 0; i < request->write_count; i++) {
        copy_bit(bank->coils, request->write_address + i, bits, i);
    }
    for (unsigned i = 0; i < request->read_count; i++) {
        copy_bit(bits, i, bank->coils, request->read_address + i);
    }
    return MOVIFB_MODBUS_OK;
}

static void on_close(void *user, uint8_t connection)
{
    assert_int_equal(connection, 0);
    ((rtu_bank *)user)->partings++;
}

/* --- The slave */

rtu_rig *rtu_rig_prepare(rtu_link link)
{
    static const movifb_modbus_option options[] = {
        MOVIFB_MODBUS_BITS(&rig.bank, on_bits),
        MOVIFB_MODBUS_INPUT_REGISTERS(&rig.bank, on_request),
        MOVIFB_MODBUS_DIAGNOSTICS(&rig.bank.diagnostic_register),
        MOVIFB_MODBUS_SERVER_ID(0xB4, "LMB3.1.6", NULL, NULL)};
    static const movifb_modbus_option drive_options[] = {MOVIFB_MODBUS_DRIVE_BITS,
                                                         MOVIFB_MODBUS_INPUT_REGISTERS(NULL, NULL),
                                                         MOVIFB_MODBUS_DIAGNOSTICS(NULL)};
    static const struct movifb_modbus_framing *const framings[] = {NULL, &movifb_modbus_by_length,
                                                                   &movifb_modbus_over_tcp};
    rig = (rtu_rig){
        .line = {.address = 10, .bits_per_second = 9600, .framing = framings[link]},
        .config = {.port = &rig.port.port,
                   .connections = connections,
                   .connection_count = MOVIFB_COUNT(connections),
                   .user = &rig.bank,
                   .on_request = on_request,
                   .on_close = on_close,
                   .line = &rig.line,
                   .options = options,
                   .option_count = MOVIFB_COUNT(options)},
        .drive_config = {.port = &rig.port.port,
                         .drive = &rig.drive.drive,
                         .connections = connections,
                         .connection_count = MOVIFB_COUNT(connections),
                         .output_words = 2,
                         .input_words = 2,
                         .process_address = 4,
                         .user = &rig.bank,
                         .on_close = on_close,
                         .line = &rig.line,
                         .options = drive_options,
                         .option_count = MOVIFB_COUNT(drive_options)},
    };
    DIRTY(connections);
    fake_port_init(&rig.port);
    fake_drive_init(&rig.drive);
    fake_drive_set_inputs(&rig.drive, "0007 05DC");
    return &rig;
}

static bool is_over_tcp(void)
{
    return rig.line.framing == &movifb_modbus_over_tcp;
}

static void connect_to(movifb_modbus_rtu *serial, movifb_modbus_server *tcp)
{
    rig.serial = serial;
    rig.tcp = tcp;
    rig.counters = is_over_tcp() ? &tcp->counters : &serial->counters;
    if (is_over_tcp()) {
        assert_int_equal(movifb_modbus_server_open(tcp), 0);
    }
}

void rtu_start_server(void)
{
    movifb_result result = is_over_tcp()
                               ? movifb_modbus_server_init(DIRTY(tcp_server), &rig.config)
                               : movifb_modbus_rtu_init(DIRTY(serial_server), &rig.config);
    assert_int_equal(result, MOVIFB_OK);
    is_drive = false;
    connect_to(&serial_server, &tcp_server);
}

void rtu_start_drive(void)
{
    movifb_result result =
        is_over_tcp() ? movifb_modbus_drive_init(DIRTY(tcp_drive), &rig.drive_config)
                      : movifb_modbus_rtu_drive_init(DIRTY(serial_drive), &rig.drive_config);
    assert_int_equal(result, MOVIFB_OK);
    is_drive = true;
    connect_to(&serial_drive.server, &tcp_drive.server);
}

static uint32_t poll_slave(void)
{
    if (is_over_tcp()) {
        return is_drive ? movifb_modbus_drive_poll(&tcp_drive) : movifb_modbus_server_poll(rig.tcp);
    }
    return is_drive ? movifb_modbus_rtu_drive_poll(&serial_drive)
                    : movifb_modbus_rtu_poll(rig.serial);
}

/* --- The master */

uint32_t rtu_hear_bytes(const uint8_t *bytes, size_t count)
{
    if (is_over_tcp()) {
        assert_int_equal(movifb_modbus_server_receive(rig.tcp, 0, bytes, count), count);
    } else {
        movifb_modbus_rtu_receive(rig.serial, bytes, count);
    }
    return poll_slave();
}

uint32_t rtu_hear(const char *text)
{
    hex_bytes wire = hex(text);
    return rtu_hear_bytes(wire.bytes, wire.count);
}

void rtu_wait_us(uint32_t wait_us)
{
    for (uint32_t idle_us = poll_slave(); wait_us != 0; idle_us = poll_slave()) {
        assert_in_range(idle_us, 1, MOVIFB_MAX_IDLE_US);
        uint32_t step_us = wait_us < idle_us ? wait_us : idle_us;
        rig.port.now_us += step_us;
        wait_us -= step_us;
    }
}

void rtu_expect_at(place where, const char *reply)
{
    if (*reply != '\0') {
        expect_sent_at(where, &rig.port, 0, reply);
    }
    expect_silence_at(where, &rig.port);
}
