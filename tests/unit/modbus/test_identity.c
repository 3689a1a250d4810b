#include <string.h>

#include "hex.h"

#include "movifb/modbus/pdu.h"

static const movifb_modbus_object objects[] = {{0, "A"}, {1, "B"},    {2, "C"},
                                               {4, ""},  {0x7F, "E"}, {0x80, "F"}};
static movifb_modbus_identity identity;

#define exchange(request, reply) exchange_at(HERE, request, reply)

static int set_up(void **state)
{
    (void)state;
    identity = (movifb_modbus_identity){.objects = objects, .count = 6};
    return 0;
}

static void exchange_at(place where, const char *asked, const char *reply)
{
    hex_bytes wire = hex(asked);
    movifb_modbus_request request;
    uint16_t words[MOVIFB_MODBUS_MAX_WORDS];
    uint8_t pdu[MOVIFB_MODBUS_MAX_PDU_BYTES];
    assert_int_equal(movifb_modbus_decode_request(&request, words, wire.bytes, wire.count), 0);
    assert_hex_at(where, pdu, movifb_modbus_encode_identity(pdu, &request, &identity), reply);
}

static void each_read_code_streams_up_to_its_category(void **state)
{
    (void)state;
    exchange("2B 0E 01 00", "2B 0E 01 83 00 00 03  000141 010142 020143");
    exchange("2B 0E 02 00", "2B 0E 02 83 00 00 05  000141 010142 020143 0400 7F0145");
    exchange("2B 0E 03 04", "2B 0E 03 83 00 00 03  0400 7F0145 800146");
}

static void a_stream_from_an_unknown_object_restarts_at_object_0(void **state)
{
    (void)state;
    exchange("2B 0E 01 03", "2B 0E 01 83 00 00 03  000141 010142 020143");
    exchange("2B 0E 01 04", "2B 0E 01 83 00 00 03  000141 010142 020143");
}

static void one_object_comes_alone_or_not_at_all(void **state)
{
    (void)state;
    exchange("2B 0E 04 01", "2B 0E 04 83 00 00 01  010142");
    exchange("2B 0E 04 80", "2B 0E 04 83 00 00 01  800146");
    exchange("2B 0E 04 03", "AB 02");
}

static void the_conformity_follows_from_the_objects_unless_given(void **state)
{
    (void)state;
    identity.count = 3;
    exchange("2B 0E 03 02", "2B 0E 03 81 00 00 01  020143");
    identity.count = 5;
    exchange("2B 0E 01 02", "2B 0E 01 82 00 00 01  020143");
    identity.conformity = 1;
    exchange("2B 0E 01 02", "2B 0E 01 01 00 00 01  020143");
    identity.count = 0;
    exchange("2B 0E 01 00", "AB 01");
}

static void objects_are_never_split(void **state)
{
    (void)state;
    char text[245] = {0};
    const movifb_modbus_object long_objects[] = {{0, text}, {1, text}, {2, text}};
    identity = (movifb_modbus_identity){.objects = long_objects, .count = 3};
    memset(text, 'A', 100);
    exchange("2B 0E 01 00", "2B 0E 01 81 FF 02 02  00 64 41*100  01 64 41*100");
    exchange("2B 0E 01 02", "2B 0E 01 81 00 00 01  02 64 41*100");
    memset(text, 'A', 244);
    exchange("2B 0E 01 01", "2B 0E 01 81 FF 02 01  01 F4 41*244");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(each_read_code_streams_up_to_its_category, set_up),
        cmocka_unit_test_setup(a_stream_from_an_unknown_object_restarts_at_object_0, set_up),
        cmocka_unit_test_setup(one_object_comes_alone_or_not_at_all, set_up),
        cmocka_unit_test_setup(the_conformity_follows_from_the_objects_unless_given, set_up),
        cmocka_unit_test_setup(objects_are_never_split, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
