/* The first requests and responses are the examples of the Modbus application protocol. */
#include <stdlib.h>
#include <string.h>

#include "hex.h"

#include "movifb/modbus/tcp.h"

static movifb_modbus_request request;
static movifb_modbus_response response;
static uint16_t words[MOVIFB_MODBUS_MAX_WORDS];
static uint8_t pdu[MOVIFB_MODBUS_MAX_PDU_BYTES];

/* Decodes from a block of the exact length, so that ASan sees a read past the end. */
static int decode(bool is_request, const char *text, size_t missing)
{
    hex_bytes wire = hex(text);
    size_t length = wire.count - missing;
    uint8_t *block = malloc(length + 1);
    assert_non_null(block);
    memcpy(block + 1, wire.bytes, length);
    int result = is_request
                     ? (int)movifb_modbus_decode_request(&request, words, block + 1, length)
                     : (int)movifb_modbus_decode_response(&response, words, block + 1, length);
    free(block);
    return result;
}

static const struct {
    const char *wire;
    movifb_modbus_request request;
    const char *values;
} requests[] = {
    {"03 006B 0003", {107, 3, .function = 3}, ""},
    {"10 0001 0002 04 000A 0102", {0, 0, 1, 2, .function = 16}, "000A 0102"},
    {"17 0003 0006 000E 0003 06 00FF 00FF 00FF", {3, 6, 14, 3, .function = 23}, "00FF 00FF 00FF"},
    {"2B 0E 01 00", {.function = 43, .read_code = 1}, ""},
    {"2B 0E 04 81", {.function = 43, .read_code = 4, .object = 0x81}, ""},
    {"03 FF83 007D", {0xFF83, 125, .function = 3}, ""},
    {"10 FF85 007B F6 A5*246", {0, 0, 0xFF85, 123, .function = 16}, "A5*246"},
    {"17 0000 007D 0000 0079 F2 5A*242", {0, 125, 0, 121, .function = 23}, "5A*242"},
};

static void requests_go_both_ways(void **state)
{
    (void)state;
    FOR_EACH (i, requests) {
        const movifb_modbus_request *expected = &requests[i].request;
        assert_int_equal(decode(true, requests[i].wire, 0), MOVIFB_MODBUS_OK);
        assert_memory_equal(&request, expected, offsetof(movifb_modbus_request, repeated));
        assert_words(words, request.write_count, requests[i].values);
        assert_hex(pdu, movifb_modbus_encode_request(pdu, expected, words), requests[i].wire);
    }
}

static void a_request_cut_short_anywhere_is_an_illegal_value(void **state)
{
    (void)state;
    FOR_EACH (i, requests) {
        for (size_t missing = 1; missing < hex(requests[i].wire).count; missing++) {
            assert_int_equal(decode(true, requests[i].wire, missing), MOVIFB_MODBUS_ILLEGAL_VALUE);
        }
    }
}

static void a_bad_request_earns_its_exception(void **state)
{
    (void)state;
    static const struct {
        const char *wire;
        int exception;
    } cases[] = {
        {"", 1},
        {"06 0004 0006", 1},
        {"83 0004 0001", 1},
        {"2B 0D 01 00", 1},
        {"03 0000 0000", 3},
        {"03 0000 007E", 3},
        {"03 0000 0101", 3},
        {"03 0000 0001 00", 3},
        {"10 0000 0000 00", 3},
        {"10 0000 007C F8 00*248", 3},
        {"10 0000 8001 02 BEEF", 3},
        {"10 0004 0002 02 BEEF", 3},
        {"10 0004 0001 04 BEEF", 3},
        {"10 0004 0001 02 BEEF 00", 3},
        {"17 0000 007E 0000 0001 02 BEEF", 3},
        {"17 0000 0001 0000 0000 00", 3},
        {"17 0000 0001 0000 007A F4 00*244", 3},
        {"2B 0E 00 00", 3},
        {"2B 0E 05 00", 3},
        {"2B 0E 01 00 00", 3},
        {"03 FFFF 007E", 3},
        {"03 FFFF 0002", 2},
        {"10 FFFF 0002 04 0001 0002", 2},
    };
    FOR_EACH (i, cases) {
        assert_int_equal(decode(true, cases[i].wire, 0), cases[i].exception);
    }
}

static void a_request_that_modbus_forbids_is_not_encoded(void **state)
{
    (void)state;
    static const movifb_modbus_request cases[] = {
        {.function = 3},
        {.function = 3, .read_count = 126},
        {.function = 16},
        {.function = 16, .write_count = 124},
        {.function = 23, .read_count = 126, .write_count = 1},
        {.function = 23, .read_count = 1, .write_count = 122},
        {.function = 43, .read_code = 5},
        {.function = 6, .write_count = 1},
    };
    FOR_EACH (i, cases) {
        assert_int_equal(movifb_modbus_encode_request(pdu, &cases[i], words), 0);
    }
}

static void register_responses_go_both_ways(void **state)
{
    (void)state;
    static const char *const wires[] = {"03 06 022B 0000 0064", "10 0001 0002",
                                        "17 0C 00FE 0ACD 0001 0003 000D 00FF"};
    static const char *const values[] = {"022B 0000 0064", "", "00FE 0ACD 0001 0003 000D 00FF"};
    FOR_EACH (i, wires) {
        const movifb_modbus_request *asked = &requests[i].request;
        bool reads = asked->read_count != 0;
        assert_int_equal(decode(false, wires[i], 0), MOVIFB_OK);
        assert_true(response.function == asked->function && response.exception == 0);
        assert_int_equal(response.count, reads ? asked->read_count : asked->write_count);
        assert_int_equal(response.address, reads ? 0 : asked->write_address);
        assert_words(words, asked->read_count, values[i]);
        assert_hex(pdu, movifb_modbus_encode_response(pdu, asked, words), wires[i]);
    }
}

static void an_exception_goes_both_ways(void **state)
{
    (void)state;
    assert_hex(pdu, movifb_modbus_encode_exception(pdu, 1, 2), "81 02");
    assert_int_equal(decode(false, "81 02", 0), MOVIFB_OK);
    assert_true(response.function == 1 && response.exception == 2);
}

static void an_identity_response_points_at_its_objects(void **state)
{
    (void)state;
    hex_bytes wire = hex("2B 0E 01 81 FF 05 02  00 01 41  01 02 4243");
    assert_int_equal(movifb_modbus_decode_response(&response, words, wire.bytes, wire.count),
                     MOVIFB_OK);
    assert_true(response.function == 43 && response.conformity == 0x81 && response.count == 2);
    assert_true(response.more_follows && response.next_object == 5);
    assert_hex(response.objects, 7, "00 01 41  01 02 4243");
    assert_int_equal(decode(false, "2B 0E 01 81 00 00 00", 0), MOVIFB_OK);
    assert_false(response.more_follows);
}

static void a_bad_response_is_malformed(void **state)
{
    (void)state;
    static const char *const cases[] = {
        "",
        "03",
        "03 00",
        "03 02 00",
        "03 02 0000 00",
        "03 03 000000",
        "03 FC 00*252",
        "10 0001 00",
        "10 0001 0002 00",
        "06 02",
        "83 00",
        "83 02 00",
        "2B 0E 01 81 00 00",
        "2B 0D 01 81 00 00 00",
        "2B 0E 01 81 00 00 01 00",
        "2B 0E 01 81 00 00 01 00 02 41",
        "2B 0E 01 81 00 00 02 00 FF 41",
        "2B 0E 01 81 00 00 01 00 01 41 42",
    };
    FOR_EACH (i, cases) {
        assert_int_equal(decode(false, cases[i], 0), MOVIFB_ERR_MALFORMED);
    }
}

static void a_header_goes_both_ways(void **state)
{
    (void)state;
    movifb_mbap header = {.transaction = 0x1501, .unit = 0xFF, .pdu_length = 253};
    movifb_mbap_encode(pdu, &header);
    assert_hex(pdu, MOVIFB_MBAP_BYTES, "1501 0000 00FE FF");
    hex_bytes wire = hex("ABCD 0000 0002 11");
    assert_int_equal(movifb_mbap_decode(&header, wire.bytes), MOVIFB_OK);
    assert_true(header.transaction == 0xABCD && header.unit == 0x11 && header.pdu_length == 1);
    wire = hex("ABCD 0001 0002 11");
    assert_int_equal(movifb_mbap_decode(&header, wire.bytes), MOVIFB_ERR_MALFORMED);
}

static void a_response_may_have_253_bytes(void **state)
{
    (void)state;
    assert_int_equal(decode(false, "2B 0E 01 81 00 00 01  00 F4 41*244", 0), MOVIFB_OK);
    assert_int_equal(decode(false, "2B 0E 01 81 00 00 01  00 F5 41*245", 0), MOVIFB_ERR_MALFORMED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(requests_go_both_ways),
        cmocka_unit_test(a_request_cut_short_anywhere_is_an_illegal_value),
        cmocka_unit_test(a_bad_request_earns_its_exception),
        cmocka_unit_test(a_request_that_modbus_forbids_is_not_encoded),
        cmocka_unit_test(register_responses_go_both_ways),
        cmocka_unit_test(an_exception_goes_both_ways),
        cmocka_unit_test(an_identity_response_points_at_its_objects),
        cmocka_unit_test(a_bad_response_is_malformed),
        cmocka_unit_test(a_header_goes_both_ways),
        cmocka_unit_test(a_response_may_have_253_bytes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
