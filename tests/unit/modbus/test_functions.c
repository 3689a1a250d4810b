/* Each function on each transport. The CRCs are pymodbus's, here and in the other RTU tests. */
#include <string.h>

#include "rtu_rig.h"

typedef struct example {
    const char *request, *reply;
    unsigned writes;
} example;

static const example examples[] = {
    /* From mbpoll, libmodbus and pymodbus */
    {"0A 01 0000 000A BD76", "0A 01 02 CD01 896D", 0},
    {"0A 02 0000 0003 3970", "0A 02 01 05 63AF", 0},
    {"0A 04 0008 0001 B173", "0A 04 02 05AA 9FDE", 0},
    {"0A 05 0001 FF00 DC81", "0A 05 0001 FF00 DC81", 1},
    {"0A 06 0004 0012 497D", "0A 06 0004 0012 497D", 1},
    {"0A 08 0000 A537 DBF6", "0A 08 0000 A537 DBF6", 0},
    {"0A 0F 0000 000A 02 CD01 0358", "0A 0F 0000 000A D4B7", 1},
    {"0A 11 C71C", "0A 11 0A B4 FF 4C4D42332E312E36 5225", 0},
    {"0A 16 0004 00F2 0025 265D", "0A 16 0004 00F2 0025 265D", 1},
    {"0A 04 FFFF 0002 7094", "0A 84 02 B303", 0},
    {"0A 0F 0000 000A 01 CD DF73", "0A 8F 03 75F3", 0},
    {"0A 0F 0000 07B1 F7 00*247 BDB1", "0A 8F 03 75F3", 0},
    /* Cut by one byte, this one still has a good CRC. */
    {"0A 03 022C 0001 4500", "0A 83 02 B133", 0},
    /* The other functions, and the longest frames */
    {"0A 03 0004 0001 C4B0", "0A 03 02 0012 9D88", 0},
    {"0A 10 0004 0002 04 0006 05DC 35B0", "0A 10 0004 0002 0172", 1},
    {"0A 17 0004 0002 0005 0001 02 1234 42C7", "0A 17 04 0012 1234 EE95", 1},
    {"0A 2B 0E 04 00 D6E6", "0A 2B 0E 04 81 00 00 01 00 01 56 0B7A", 0},
    {"0A 10 0000 007B F6 5A*246 D267", "0A 10 0000 007B 8151", 1},
    {"0A 04 0000 007D 3150", "0A 04 FA 00*8 0012 00*6 05AA 00*232 257B", 0},
    {"0A 01 0000 07D0 3EDD", "0A 01 FA CD01 00*248 4BBA", 0},
    {"0A 0F 0000 07B0 F6 FF*246 B332", "0A 0F 0000 07B0 5734", 1},
    {"0A 08 0000 5A*250 9799", "0A 08 0000 5A*250 9799", 0},
    {"0A 08 0000 823E", "0A 08 0000 823E", 0},
    /* The function comes first, then the count or value, and then the address. */
    {"0A 41 FFFF 0000 3C9A", "0A C1 01 C192", 0},
    {"0A 2B 0D 01 00 25B6", "0A AB 01 EF32", 0},
    {"0A 01 FFFF 07D1 FF39", "0A 81 03 7193", 0},
    {"0A 02 0000 0000 7971", "0A 82 03 7163", 0},
    {"0A 02 FFFF 0002 F894", "0A 82 02 B0A3", 0},
    {"0A 04 FFFF 007E 7175", "0A 84 03 72C3", 0},
    {"0A 05 FFFF 0001 0D55", "0A 85 03 7353", 0},
    {"0A 0F FFFF 0002 01 03 DF3E", "0A 8F 02 B433", 0},
    {"0A 0F 0000 0008 02 FF00 D640", "0A 8F 03 75F3", 0},
    {"0A 06 0100 0001 488D", "0A 86 02 B263", 0},
    {"0A 16 0100 0000 0001 77A4", "0A 96 02 BFA3", 0},
    {"0A 06 0004 0012 01 7D36", "0A 86 03 73A3", 0},
    {"0A 11 01 9C52", "0A 91 03 7C53", 0},
    {"0A 08 0003 0001 D0B0", "0A 88 01 F602", 0},
    {"0A 08 0013 0000 10B5", "0A 88 01 F602", 0},
    {"0A 08 0001 0001 7170", "0A 88 03 77C3", 0},
    {"0A 08 000B FF00 D142", "0A 88 03 77C3", 0},
    {"0A 08 000B 0000 01 73AC", "0A 88 03 77C3", 0},
};

static rtu_rig *rig;

static void prepare(rtu_link kind)
{
    static const movifb_modbus_object objects[] = {{0, "V"}, {1, "P"}, {2, "R"}};
    rig = rtu_rig_prepare(kind);
    rig->config.identity =
        (movifb_modbus_identity){.objects = objects, .count = 3, .conformity = 0x81};
    rig->bank.registers[4] = 0x0012;
    rig->bank.registers[8] = 0x05AA;
    rig->bank.coils[0] = 0xCD;
    rig->bank.coils[1] = 0x01;
}

static void start(rtu_link kind)
{
    prepare(kind);
    rtu_start_server();
}

static int set_up(void **state)
{
    (void)state;
    start(RTU_BY_SILENCE);
    return 0;
}

/* Runs a check for each example on each link, with a new slave for each position in the request. */
static void at_every_byte(void (*check)(const example *row, hex_bytes *wire, size_t at))
{
    for (rtu_link kind = RTU_BY_SILENCE; kind != RTU_LINKS; kind++) {
        FOR_EACH (i, examples) {
            const hex_bytes request = hex(examples[i].request);
            for (size_t at = 0; at < request.count; at++) {
                hex_bytes wire = request;
                start(kind);
                check(&examples[i], &wire, at);
                assert_int_equal(rig->bank.writes, examples[i].writes);
            }
        }
    }
}

static void split(const example *row, hex_bytes *wire, size_t at)
{
    rtu_hear_bytes(wire->bytes, at);
    rtu_wait_us(rig->line.framing != NULL ? 16000 : 1500);
    rtu_hear_bytes(wire->bytes + at, wire->count - at);
    rtu_wait_us(RTU_PAUSE_US);
    rtu_expect(row->reply);
}

/* modbus-tk #13, pymodbus #880 */
static void a_request_in_two_chunks_gets_one_reply(void **state)
{
    (void)state;
    at_every_byte(split);
}

static void cut(const example *row, hex_bytes *wire, size_t at)
{
    rtu_hear_bytes(wire->bytes, at);
    rtu_wait_us(RTU_PAUSE_US);
    rtu_expect("");
    assert_int_equal(rig->counters->damaged, at != 0);
    rtu_exchange(row->request, row->reply);
}

static void a_cut_request_gets_silence_and_the_next_is_answered(void **state)
{
    (void)state;
    at_every_byte(cut);
}

static void damage(const example *row, hex_bytes *wire, size_t at)
{
    wire->bytes[at] = (uint8_t)(wire->bytes[at] ^ 1U << at % 8);
    rtu_hear_bytes(wire->bytes, wire->count);
    rtu_wait_us(RTU_PAUSE_US);
    rtu_expect("");
    rtu_exchange(row->request, row->reply);
}

static void a_damaged_request_gets_silence_and_the_next_is_answered(void **state)
{
    (void)state;
    at_every_byte(damage);
}

/* The same unit and PDU, with a header in place of the CRC. */
static hex_bytes as_mbap(const char *frame)
{
    hex_bytes rtu = hex(frame);
    hex_bytes mbap = hex("1234 0000 0000");
    mbap.bytes[5] = (uint8_t)(rtu.count - 2);
    memcpy(mbap.bytes + mbap.count, rtu.bytes, rtu.count - 2);
    mbap.count += rtu.count - 2;
    return mbap;
}

static void exchange_mbap(const char *request_frame, const char *reply_frame, size_t cut_at)
{
    hex_bytes request = as_mbap(request_frame);
    hex_bytes reply = as_mbap(reply_frame);
    rig->config.line = NULL;
    rtu_start_server();
    rtu_hear_bytes(request.bytes, cut_at);
    rtu_hear_bytes(request.bytes + cut_at, request.count - cut_at);
    fake_message sent = fake_port_take(&rig->port, HERE);
    assert_int_equal(sent.count, reply.count);
    assert_memory_equal(sent.bytes, reply.bytes, reply.count);
}

static void modbus_tcp_gives_the_same_answers(void **state)
{
    (void)state;
    FOR_EACH (i, examples) {
        for (size_t at = 0; at < as_mbap(examples[i].request).count; at++) {
            prepare(RTU_OVER_TCP);
            exchange_mbap(examples[i].request, examples[i].reply, at);
            assert_int_equal(rig->bank.writes, examples[i].writes);
        }
    }
    exchange_mbap("0A 08 00 5602", "0A 88 03 77C3", 0);
    exchange_mbap("0A 08 0004 0000 A0B1", "0A 88 01 F602", 0);
    exchange_mbap("0A 05 0001 D23D", "0A 85 03 7353", 0);
}

static void a_slow_handler_gives_the_same_answers(void **state)
{
    (void)state;
    for (rtu_link kind = RTU_BY_SILENCE; kind != RTU_LINKS; kind++) {
        FOR_EACH (i, examples) {
            start(kind);
            rig->bank.answer = MOVIFB_MODBUS_PENDING;
            rtu_hear(examples[i].request);
            rtu_wait_us(RTU_PAUSE_US);
            rig->bank.answer = MOVIFB_MODBUS_OK;
            rtu_wait_us(1000);
            rtu_expect(examples[i].reply);
            assert_int_equal(rig->bank.writes, examples[i].writes);
        }
    }
}

static void single_writes_reach_the_handlers_as_multiple_ones(void **state)
{
    (void)state;
    rtu_exchange("0A 16 0004 00F2 0025 265D", "0A 16 0004 00F2 0025 265D");
    assert_int_equal(rig->bank.registers[4], 0x0017);
    rtu_exchange("0A 06 0005 ABCD 2615", "0A 06 0005 ABCD 2615");
    assert_true(rig->bank.asked.function == 16 && rig->bank.registers[5] == 0xABCD);
    rtu_exchange("0A 05 0001 FF00 DC81", "0A 05 0001 FF00 DC81");
    rtu_exchange("0A 05 0000 0000 CCB1", "0A 05 0000 0000 CCB1");
    assert_true(rig->bank.asked.function == 15 && rig->bank.coils[0] == 0xCE);
    rig->bank.answer = MOVIFB_MODBUS_DEVICE_FAILURE;
    rtu_exchange("0A 16 0004 00F2 0025 265D", "0A 96 04 3FA1");
    assert_true(rig->bank.asked.function == 3 && rig->bank.asked.reads_for_mask);
}

static void functions_that_are_left_out_get_exception_1(void **state)
{
    (void)state;
    static const movifb_modbus_option no_handler[] = {MOVIFB_MODBUS_BITS(NULL, NULL)};
    rig->config.options = no_handler;
    rig->config.option_count = 1;
    rig->config.no_single_writes = true;
    rtu_start_server();
    rtu_exchange("0A 01 0000 000A BD76", "0A 81 01 F052");
    rtu_exchange("0A 06 0004 0012 497D", "0A 86 01 F262");
    rtu_exchange("0A 16 0004 00F2 0025 265D", "0A 96 01 FFA2");
    rtu_exchange("0A 11 C71C", "0A 91 01 FD92");
}

static bool is_never_running(void *user)
{
    return user != NULL;
}

static void the_server_id_has_up_to_249_characters(void **state)
{
    (void)state;
    static char text[251];
    static const movifb_modbus_option id[] = {
        MOVIFB_MODBUS_SERVER_ID(1, text, NULL, is_never_running)};
    rig->config.options = id;
    rig->config.option_count = 1;
    memset(text, 'A', 249);
    rtu_exchange("0A 11 C71C", "0A 11 FB 01 00 41*249 2C0D");
    text[249] = 'A';
    rtu_exchange("0A 11 C71C", "0A 91 04 3D91");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_request_in_two_chunks_gets_one_reply, set_up),
        cmocka_unit_test_setup(a_cut_request_gets_silence_and_the_next_is_answered, set_up),
        cmocka_unit_test_setup(a_damaged_request_gets_silence_and_the_next_is_answered, set_up),
        cmocka_unit_test_setup(modbus_tcp_gives_the_same_answers, set_up),
        cmocka_unit_test_setup(a_slow_handler_gives_the_same_answers, set_up),
        cmocka_unit_test_setup(single_writes_reach_the_handlers_as_multiple_ones, set_up),
        cmocka_unit_test_setup(functions_that_are_left_out_get_exception_1, set_up),
        cmocka_unit_test_setup(the_server_id_has_up_to_249_characters, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
