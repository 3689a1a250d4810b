/* Other stations, broadcasts and the counters, on each kind of link. */
#include "rtu_rig.h"

#define WRITE "0A 06 0004 0012 497D"

static rtu_link kind;
static rtu_rig *rig;

static int set_up(void **state)
{
    (void)state;
    rig = rtu_rig_prepare(kind);
    rtu_start_server();
    return 0;
}

static const char *const foreign_frames[] = {
    "0B 03 0004 0001 C561",
    "0B 03 02 0012 A048",
    "0B 03 08 0A 06 00 04 00 12 49 7D F4 04",
    "0B 03 2000 0001 8F60",
    "0B 03 FA 00*250 90EF",
    "0B 03 02 0012 A048 00", /* a request, whose first 7 bytes are a reply */
    "0B 03 10 00 0001 8060 0A 06 0004 0012 497D 000000 06E4", /* a reply, whose first 8 are a
                                                                 request */
    "0B 01 01 05 9253",
    "0B 06 0004 0012 48AC",
    "0B 10 0000 0004 08 0A 06 0004 0012 497D 7C76",
    "0B 10 0000 0004 C160",
    "0B 0F 0000 07B1 F7 00*247 BDE0",
    "0B 11 C68C",
    "0B 17 0004 0001 0004 0001 02 0001 CD35",
    "0B 2B 0E 01 00 E876",
    "0B 2B 0E 01 01 00 00 02 00 08 0A 06 0004 0012 497D 01 01 50 5D6D",
    "0B 83 02 E0F3",
    "0A 83 02 B133",
};

/* Only a link that is framed by silence needs any between two frames. */
static void hear_in_chunks(const char *frame, size_t at)
{
    hex_bytes wire = hex(frame);
    rtu_hear_bytes(wire.bytes, at);
    rtu_wait_us(kind == RTU_BY_SILENCE ? 1000 : 16000);
    rtu_hear_bytes(wire.bytes + at, wire.count - at);
    rtu_wait_us(kind == RTU_BY_SILENCE ? 4011 : 0);
}

/* libmodbus #18, pymodbus #674, NModbus4 #88 */
static void a_foreign_frame_is_skipped_and_the_next_request_answered(void **state)
{
    (void)state;
    FOR_EACH (i, foreign_frames) {
        for (size_t at = 0; at < hex(foreign_frames[i]).count; at++) {
            set_up(NULL);
            hear_in_chunks(foreign_frames[i], at);
            rtu_exchange(WRITE, WRITE);
            assert_true(rig->bank.writes == 1 && rig->counters->damaged == 0);
            assert_int_equal(rig->counters->foreign, 1);
        }
    }
}

static void so_are_any_two_and_a_broadcast_after_them_is_obeyed(void **state)
{
    (void)state;
    FOR_EACH (i, foreign_frames) {
        FOR_EACH (j, foreign_frames) {
            set_up(NULL);
            hear_in_chunks(foreign_frames[i], 0);
            hear_in_chunks(foreign_frames[j], 0);
            rtu_exchange("00 06 0005 0001 59DA", "");
            assert_true(rig->bank.writes == 1 && rig->bank.registers[5] == 1);
        }
    }
}

/* As from a PLC that writes to one drive after the other. */
static void a_request_after_a_reply_to_a_write_needs_no_silence(void **state)
{
    (void)state;
    static const char *const replies[] = {"0B 10 0000 0002 4162", "0B 0F 0000 0008 54A7",
                                          "0B 17 02 0012 A5B8", "0B 17 04 0231 0000 0350",
                                          "0B 17 06 0231 0000 0000 230C"};
    FOR_EACH (i, replies) {
        set_up(NULL);
        hear_in_chunks(replies[i], 0);
        rtu_hear(WRITE);
        rtu_wait_us(4011); /* 3.5 characters */
        rtu_expect(WRITE);
    }
}

static void a_request_inside_a_cut_or_damaged_frame_is_not_obeyed(void **state)
{
    (void)state;
    const hex_bytes reply = hex("0B 03 08 0A 06 00 04 00 12 49 7D F4 04");
    for (size_t at = 0; at < reply.count; at++) {
        hex_bytes damaged = reply;
        damaged.bytes[at] ^= 0x01;
        rtu_hear_bytes(reply.bytes, at);
        rtu_wait_us(RTU_PAUSE_US);
        rtu_hear_bytes(damaged.bytes, damaged.count);
        rtu_wait_us(RTU_PAUSE_US);
    }
    rtu_exchange("55*256 " WRITE, "");
    assert_int_equal(rig->bank.writes, 0);
    rtu_exchange(WRITE, WRITE);
}

/* libmodbus #83 */
static void a_request_after_one_to_an_absent_slave_is_answered(void **state)
{
    (void)state;
    rtu_hear("0B 03 0004 0001 C561");
    rtu_wait_us(100000);
    rtu_exchange(WRITE, WRITE);
}

static void a_request_that_ends_in_a_zero_is_not_taken_for_a_reply(void **state)
{
    (void)state;
    rig->line.address = 11;
    hear_in_chunks("0A 03 02 2C 00 01 45 00", 7);
    rtu_exchange("0B 03 0004 0001 C561", "0B 03 02 0000 2045");
}

/* libmodbus #153, nanoMODBUS #101 */
static void a_broadcast_writes_and_is_never_answered(void **state)
{
    (void)state;
    rtu_exchange("00 06 FFFF 0001 49FF", "");
    rtu_exchange("00 06 0004 0012 49D7", "");
    rtu_exchange("00 16 0004 00F2 0025 A622", "");
    rtu_exchange("00 10 0005 0001 02 0001 6A55", "");
    rtu_exchange("00 05 0000 FF00 8DEB", "");
    rtu_exchange("00 0F 0001 0002 01 03 629A", "");
    rtu_exchange("00 17 0004 0001 0004 0001 02 FFFF 17CE", "");
    rtu_exchange("00 03 0004 0001 C41A", "");
    rtu_exchange("00 08 0004 0000 A01B", "");
    rtu_exchange("00 41 C180", "");
    rtu_exchange("0A 03 0004 0002 84B1", "0A 03 04 0017 0001 3137");
    assert_true(rig->bank.coils[0] == 7 && rig->bank.writes == 5);
}

static void function_8_tells_and_clears_the_counters(void **state)
{
    (void)state;
    rtu_exchange("0B 03 0004 0001 C561", "");
    rtu_exchange("0A 06 0004 0012 497E", "");
    rtu_exchange("0A 06", "");
    rtu_exchange("00 06 FFFF 0001 49FF", "");
    rig->bank.answer = MOVIFB_MODBUS_DEVICE_BUSY;
    rtu_exchange(WRITE, "0A 86 06 B3A0");
    rtu_exchange(WRITE, "0A 86 06 B3A0");
    rig->bank.answer = (movifb_modbus_exception)7;
    rtu_exchange(WRITE, "0A 86 07 7260");
    rtu_exchange("0A 08 000B 0000 90B2", "0A 08 000B 0006 10B0");
    rtu_exchange("0A 08 000C 0000 2173", "0A 08 000C 0002 A0B2");
    rtu_exchange("0A 08 000D 0000 70B3", "0A 08 000D 0004 7170");
    rtu_exchange("0A 08 000E 0000 80B3", "0A 08 000E 0008 8175");
    rtu_exchange("0A 08 000F 0000 D173", "0A 08 000F 0001 10B3");
    rtu_exchange("0A 08 0010 0000 E0B5", "0A 08 0010 0001 2175");
    rtu_exchange("0A 08 0011 0000 B175", "0A 08 0011 0002 30B4");
    rig->bank.diagnostic_register = 0x1234;
    rtu_exchange("0A 08 0001 FF00 F140", "0A 08 0001 FF00 F140");
    rtu_exchange("0A 08 000B 0000 90B2", "0A 08 000B 0001 5172");
    rtu_exchange("0A 08 0002 0000 40B0", "0A 08 0002 1234 4DC7");
    rtu_exchange("0A 08 000A 0000 C172", "0A 08 000A 0000 C172");
    rtu_exchange("0A 08 0002 0000 40B0", "0A 08 0002 0000 40B0");
    rtu_exchange("0A 08 000E 0000 80B3", "0A 08 000E 0002 0172");
    rig->counters->requests = 0xFFFF;
    rtu_exchange("0A 08 000E 0000 80B3", "0A 08 000E 0000 80B3");
}

static void a_reply_that_the_port_refuses_is_offered_again(void **state)
{
    (void)state;
    rig->port.room = 0;
    rtu_exchange(WRITE, "");
    rig->port.room = 1;
    rtu_wait_us(1000);
    rtu_expect(WRITE);
    assert_int_equal(rig->bank.writes, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_foreign_frame_is_skipped_and_the_next_request_answered, set_up),
        cmocka_unit_test_setup(so_are_any_two_and_a_broadcast_after_them_is_obeyed, set_up),
        cmocka_unit_test_setup(a_request_after_a_reply_to_a_write_needs_no_silence, set_up),
        cmocka_unit_test_setup(a_request_inside_a_cut_or_damaged_frame_is_not_obeyed, set_up),
        cmocka_unit_test_setup(a_request_after_one_to_an_absent_slave_is_answered, set_up),
        cmocka_unit_test_setup(a_request_that_ends_in_a_zero_is_not_taken_for_a_reply, set_up),
        cmocka_unit_test_setup(a_broadcast_writes_and_is_never_answered, set_up),
        cmocka_unit_test_setup(function_8_tells_and_clears_the_counters, set_up),
        cmocka_unit_test_setup(a_reply_that_the_port_refuses_is_offered_again, set_up),
    };
    int failures = 0;
    for (kind = RTU_BY_SILENCE; kind != RTU_LINKS; kind++) {
        failures += cmocka_run_group_tests(tests, NULL, NULL);
    }
    return failures;
}
