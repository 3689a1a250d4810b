/* Modbus RTU, the optional functions, and the settings of the drive map. */
#include "rig.h"

#define CHECK_REPLY(request, reply) (ask(request), CHECK_BYTES(rig.sent, rig.sent_count, reply))

static movifb_modbus_rtu server;
static movifb_modbus_rtu_drive slave;
static void (*ask)(const char *request);
static uint16_t held, diagnostic_word = 0x1234;

static void ask_server(const char *request)
{
    rig.sent_count = 0;
    movifb_modbus_rtu_receive(&server, BYTES(request));
    rig.now_us += 5000;
    movifb_modbus_rtu_poll(&server);
}

static void ask_drive(const char *request)
{
    rig.sent_count = 0;
    movifb_modbus_rtu_drive_receive(&slave, BYTES(request));
    rig.now_us += 5000;
    movifb_modbus_rtu_drive_poll(&slave);
}

static movifb_modbus_exception on_registers(void *user, movifb_modbus_request *request,
                                            uint16_t *words)
{
    (void)user;
    CHECK(!request->reads_for_mask || request->function == MOVIFB_MODBUS_READ);
    if (request->write_count != 0) {
        held = words[0];
    }
    words[0] = request->function == MOVIFB_MODBUS_READ_INPUT_REGISTERS ? 0x05AA : held;
    return MOVIFB_MODBUS_OK;
}

static movifb_modbus_exception on_bits(void *user, const movifb_modbus_request *request,
                                       uint8_t *bits)
{
    (void)user;
    if (request->function == MOVIFB_MODBUS_READ_DISCRETE_INPUTS) {
        bits[0] = 0xFD;
    }
    return MOVIFB_MODBUS_OK;
}

static void keeps_the_function_codes(void)
{
    const uint8_t codes[] = {MOVIFB_MODBUS_READ_COILS,  MOVIFB_MODBUS_WRITE_ONE_COIL,
                             MOVIFB_MODBUS_WRITE_ONE,   MOVIFB_MODBUS_DIAGNOSE,
                             MOVIFB_MODBUS_WRITE_COILS, MOVIFB_MODBUS_REPORT_ID,
                             MOVIFB_MODBUS_MASK_WRITE};
    CHECK_BYTES(codes, sizeof codes, "01 05 06 08 0F 11 16");
}

static void serves_a_line(void)
{
    movifb_modbus_bit_handler *bit_handler = on_bits;
    const movifb_modbus_option options[] = {MOVIFB_MODBUS_BITS(NULL, bit_handler),
                                            MOVIFB_MODBUS_INPUT_REGISTERS(NULL, on_registers),
                                            MOVIFB_MODBUS_DIAGNOSTICS(&diagnostic_word),
                                            MOVIFB_MODBUS_SERVER_ID(0xB4, "LMB3.1.6", NULL, NULL)};
    const movifb_modbus_line line = {
        .address = 10, .bits_per_second = 9600, .checks_gaps = true, .hears_echo = false};
    const movifb_modbus_server_config config = {.port = &rig_port,
                                                .on_request = on_registers,
                                                .line = &line,
                                                .options = options,
                                                .option_count = MOVIFB_COUNT(options),
                                                .no_single_writes = false};
    const movifb_modbus_counters *counters = &server.counters;
    const movifb_modbus_line_error errors[] = {MOVIFB_MODBUS_BAD_CHARACTER, MOVIFB_MODBUS_OVERRUN};
    rig_reset();
    ask = ask_server;
    CHECK_OK(movifb_modbus_rtu_init(&server, &config));
    CHECK_REPLY("0A 06 0004 0012 497D", "0A 06 0004 0012 497D");
    CHECK_REPLY("0A 16 0004 00F2 0025 265D", "0A 16 0004 00F2 0025 265D");
    CHECK(held == 0x0017);
    CHECK_REPLY("0A 02 0000 0003 3970", "0A 02 01 05 63AF");
    CHECK_REPLY("0A 04 0008 0001 B173", "0A 04 02 05AA 9FDE");
    CHECK_REPLY("0A 08 0002 0000 40B0", "0A 08 0002 1234 4DC7");
    CHECK_REPLY("0A 11 C71C", "0A 11 0A B4 FF 4C4D42332E312E36 5225");
    CHECK_REPLY("0B 03 0004 0001 C561", "");
    movifb_modbus_rtu_report(&server, errors[0]);
    movifb_modbus_rtu_report(&server, errors[1]);
    CHECK_REPLY("0A 11 C71C", "");
    CHECK_REPLY("0A 08 0004 0000 A0B1", "");
    CHECK(server.is_listen_only && counters->foreign == 1 && counters->damaged == 1);
    CHECK(counters->overruns == 1 && counters->unanswered == 1);
    CHECK(counters->busy == 0 && counters->naks == 0);
}

static void serves_a_drive(void)
{
    static const movifb_modbus_option options[] = {MOVIFB_MODBUS_DRIVE_BITS};
    const movifb_modbus_line line = {.address = 10,
                                     .bits_per_second = 9600,
                                     .framing = &movifb_modbus_by_length,
                                     .silence_us = 20000};
    const movifb_modbus_drive_config config = {.port = &rig_port,
                                               .drive = &rig_drive,
                                               .output_words = 2,
                                               .input_words = 2,
                                               .process_address = 4,
                                               .line = &line,
                                               .options = options,
                                               .option_count = MOVIFB_COUNT(options),
                                               .no_single_writes = true,
                                               .holes_read_zero = true,
                                               .low_word_first = true,
                                               .no_overlap = true,
                                               .any_request_keeps_alive = true};
    rig_reset();
    ask = ask_drive;
    CHECK_OK(movifb_modbus_rtu_drive_init(&slave, &config));
    CHECK_REPLY("0A 05 0001 FF00 DC81", "0A 05 0001 FF00 DC81");
    CHECK_REPLY("0A 06 0004 0012 497D", "0A 86 01 F262");
    for (int i = 0; i < 3; i++) {
        rig.now_us += 400000;
        CHECK_REPLY("0A 03 206C 0003 CF6D", "0A 03 06 41CF 3191 0000 5655");
    }
    CHECK(rig.outputs[0] == 2);
}

static void serves_rtu_over_tcp(void)
{
    static movifb_modbus_server tcp;
    static movifb_modbus_connection connections[1];
    const movifb_modbus_line line = {.address = 10, .framing = &movifb_modbus_over_tcp};
    const movifb_modbus_server_config config = {.port = &rig_port,
                                                .connections = connections,
                                                .connection_count = 1,
                                                .on_request = on_registers,
                                                .line = &line};
    rig_reset();
    CHECK_OK(movifb_modbus_server_init(&tcp, &config));
    movifb_modbus_server_receive(&tcp, movifb_modbus_server_open(&tcp),
                                 BYTES("0A 06 0004 0012 497D"));
    CHECK_BYTES(rig.sent, rig.sent_count, "0A 06 0004 0012 497D");
}

/* Only the options' macros need these, and they must stay linkable. */
static void links_the_services(void)
{
    const void *services[] = {&movifb_modbus_bits_service, &movifb_modbus_drive_bits_service,
                              &movifb_modbus_inputs_service, &movifb_modbus_diagnostics_service,
                              &movifb_modbus_id_service};
    for (size_t i = 1; i < MOVIFB_COUNT(services); i++) {
        CHECK(services[i] != services[i - 1]);
    }
}

int main(void)
{
    keeps_the_function_codes();
    serves_a_line();
    serves_a_drive();
    serves_rtu_over_tcp();
    links_the_services();
    return verdict();
}
