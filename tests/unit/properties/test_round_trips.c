/* What one side encodes, the other decodes. The tests of each codec hold it to known bytes. */
#include <string.h>

#include "movifb/canopen/sdo.h"
#include "movifb/modbus/tcp.h"
#include "movifb/movilink/message.h"
#include "movifb/profibus_dp/fdl.h"
#include "movifb/profibus_dp/telegrams.h"
#include "movifb/profidrive/ds47_codec.h"
#include "seeded.h"
#include "unit.h"

#define ROUNDS      2000U
#define EACH_ROUND  for (unsigned turn = 0; turn < ROUNDS; turn++)
#define same(field) assert_int_equal(got.field, sent.field)

static seeded dice;
static uint8_t noise[256], wire[256];

static int seed(void **state)
{
    (void)state;
    dice = (seeded){1};
    return 0;
}

/* The ends of a range come up often. */
static uint32_t any(uint32_t least, uint32_t most)
{
    uint32_t kind = seeded_between(&dice, 0, 7);
    return kind == 0 ? least : kind == 1 ? most : seeded_between(&dice, least, most);
}

static uint8_t any_byte(unsigned least, unsigned most)
{
    return (uint8_t)any(least, most);
}

static uint16_t any_word(void)
{
    return (uint16_t)any(0, UINT16_MAX);
}

static const uint8_t *any_bytes(void)
{
    seeded_fill(&dice, noise, sizeof noise);
    return noise;
}

static movifb_modbus_request any_request(void)
{
    static const struct {
        uint8_t function, most_read, most_written;
    } kinds[] = {{3, 125, 0}, {16, 0, 123}, {23, 125, 121}};
    size_t kind = any(0, 2);
    movifb_modbus_request request = {.function = kinds[kind].function};
    if (kinds[kind].most_read != 0) {
        request.read_count = any_byte(1, kinds[kind].most_read);
        request.read_address = (uint16_t)any(0, UINT32_C(0x10000) - request.read_count);
    }
    if (kinds[kind].most_written != 0) {
        request.write_count = any_byte(1, kinds[kind].most_written);
        request.write_address = (uint16_t)any(0, UINT32_C(0x10000) - request.write_count);
    }
    return request;
}

static void modbus_headers(void **state)
{
    (void)state;
    EACH_ROUND
    {
        movifb_mbap sent = {.transaction = any_word()};
        sent.unit = any_byte(0, 255);
        sent.pdu_length = any_byte(1, 253);
        movifb_mbap got;
        movifb_mbap_encode(wire, &sent);
        assert_int_equal(movifb_mbap_decode(&got, wire), MOVIFB_OK);
        same(transaction), same(unit), same(pdu_length);
    }
}

static void modbus_requests_and_responses(void **state)
{
    (void)state;
    uint16_t words[MOVIFB_MODBUS_MAX_WORDS];
    uint16_t got_words[MOVIFB_MODBUS_MAX_WORDS];
    EACH_ROUND
    {
        movifb_modbus_request sent = any_request();
        movifb_modbus_request got;
        memcpy(words, any_bytes(), sizeof words);
        size_t length = movifb_modbus_encode_request(wire, &sent, words);
        assert_int_not_equal(movifb_modbus_decode_request(&got, got_words, wire, length - 1),
                             MOVIFB_MODBUS_OK);
        assert_int_equal(movifb_modbus_decode_request(&got, got_words, wire, length),
                         MOVIFB_MODBUS_OK);
        same(function), same(read_address), same(read_count), same(write_address),
            same(write_count);
        assert_memory_equal(got_words, words, sizeof *words * sent.write_count);

        movifb_modbus_response response;
        memcpy(words, any_bytes(), sizeof words);
        length = movifb_modbus_encode_response(wire, &got, words);
        assert_int_equal(movifb_modbus_decode_response(&response, got_words, wire, length),
                         MOVIFB_OK);
        assert_int_equal(response.function, sent.function);
        assert_int_equal(response.count, sent.read_count != 0 ? sent.read_count : sent.write_count);
        assert_memory_equal(got_words, words, sizeof *words * sent.read_count);
    }
}

static void any_eight_bytes_of_movilink(void **state)
{
    (void)state;
    EACH_ROUND
    {
        movifb_movilink_message message;
        movifb_movilink_decode(&message, any_bytes());
        movifb_movilink_encode(wire, &message);
        assert_memory_equal(wire, noise, MOVIFB_MOVILINK_BYTES);
    }
}

static movifb_fdl_frame any_fdl_frame(void)
{
    static const uint8_t types[] = {MOVIFB_FDL_SD1, MOVIFB_FDL_SD2, MOVIFB_FDL_SD2, MOVIFB_FDL_SD3};
    movifb_fdl_frame frame = {
        .type = types[any(0, 3)], .dsap = MOVIFB_FDL_NO_SAP, .ssap = MOVIFB_FDL_NO_SAP};
    frame.destination = any_byte(0, 127);
    frame.source = any_byte(0, 127);
    frame.control = any_byte(0, 255);
    frame.data = any_bytes();
    if (frame.type == MOVIFB_FDL_SD1) {
        return frame;
    }
    uint8_t saps = any_byte(0, 2);
    frame.dsap = saps > 0 ? any_byte(0, 63) : frame.dsap;
    frame.ssap = saps > 1 ? any_byte(0, 63) : frame.ssap;
    frame.length = frame.type == MOVIFB_FDL_SD3 ? (uint8_t)(8 - saps) : any_byte(saps == 0, 244);
    return frame;
}

static void fdl_frames_cut_anywhere(void **state)
{
    (void)state;
    movifb_fdl_receiver receiver = {0};
    EACH_ROUND
    {
        movifb_fdl_frame sent = any_fdl_frame();
        movifb_fdl_frame got = {0};
        size_t length = movifb_fdl_encode(wire, &sent);
        for (size_t done = 0; done < length;) {
            size_t piece = any(1, (uint32_t)(length - done));
            assert_int_equal(got.type, MOVIFB_FDL_NONE);
            assert_int_equal(movifb_fdl_receive(&receiver, &got, wire + done, piece), piece);
            done += piece;
        }
        same(type), same(destination), same(source), same(control), same(dsap), same(ssap),
            same(length);
        assert_true(sent.length == 0 || memcmp(got.data, sent.data, sent.length) == 0);
    }
}

static void set_prm_and_diagnosis(void **state)
{
    (void)state;
    EACH_ROUND
    {
        movifb_dp_prm prm;
        size_t length = any(MOVIFB_DP_PRM_BYTES, 244);
        assert_int_equal(movifb_dp_decode_prm(&prm, any_bytes(), length), MOVIFB_OK);
        assert_int_equal(movifb_dp_encode_prm(wire, &prm), length);
        assert_memory_equal(wire, noise, length);

        movifb_dp_diag diag;
        length = any(MOVIFB_DP_DIAG_BYTES, 244);
        noise[1] |= 0x04; /* always set */
        noise[2] &= 0x80; /* the rest is reserved */
        assert_int_equal(movifb_dp_decode_diag(&diag, noise, length), MOVIFB_OK);
        assert_int_equal(movifb_dp_encode_diag(wire, &diag), length);
        assert_memory_equal(wire, noise, length);
    }
}

static void identifiers_and_diagnosis_blocks(void **state)
{
    (void)state;
    EACH_ROUND
    {
        movifb_dp_identifier identifier;
        size_t length = movifb_dp_decode_identifier(&identifier, any_bytes(), sizeof noise);
        assert_int_equal(length == 0, (noise[0] & 0x3F) == 0x0F);
        assert_true(length == 0 || movifb_dp_encode_identifier(wire, &identifier) == length);
        assert_memory_equal(wire, noise, length);

        movifb_dp_block block;
        length = movifb_dp_decode_block(&block, noise, sizeof noise);
        assert_int_equal(length == 0, noise[0] >= 0xC0 || noise[0] == 0x00 || noise[0] == 0x40);
        assert_true(length == 0 || movifb_dp_encode_block(wire, &block) == length);
        assert_memory_equal(wire, noise, length);
    }
}

static void ds47_headers_and_addresses(void **state)
{
    (void)state;
    EACH_ROUND
    {
        movifb_ds47_header header;
        movifb_ds47_address address;
        assert_int_equal(movifb_ds47_decode_header(&header, any_bytes(), 4), 4);
        assert_int_equal(movifb_ds47_decode_address(&address, noise + 4, 6), 6);
        assert_int_equal(movifb_ds47_encode_header(wire, &header), 4);
        assert_int_equal(movifb_ds47_encode_address(wire + 4, &address), 6);
        assert_memory_equal(wire, noise, 10);
    }
}

static void ds47_values(void **state)
{
    (void)state;
    static const struct {
        uint8_t format;
        uint32_t largest;
    } kinds[] = {{MOVIFB_U8, UINT8_MAX},   {MOVIFB_DS47_BYTE, UINT8_MAX},
                 {MOVIFB_U16, UINT16_MAX}, {MOVIFB_DS47_WORD, UINT16_MAX},
                 {MOVIFB_U32, UINT32_MAX}, {MOVIFB_DS47_DOUBLE_WORD, UINT32_MAX}};
    EACH_ROUND
    {
        size_t kind = any(0, 5);
        uint32_t values[58];
        FOR_EACH (i, values) {
            values[i] = any(0, kinds[kind].largest);
        }
        movifb_ds47_values sent = {.format = kinds[kind].format, .count = any_byte(1, 58)};
        movifb_ds47_values got;
        size_t length = movifb_ds47_encode_values(wire, sent.format, values, sent.count);
        assert_int_equal(length % 2, 0);
        assert_int_equal(movifb_ds47_decode_values(&got, wire, length), length);
        same(format), same(count);
        for (uint8_t i = 0; i < sent.count; i++) {
            assert_int_equal(movifb_ds47_value_at(&got, i), values[i]);
        }
    }
}

static movifb_can_frame any_frame(uint32_t id, uint8_t length)
{
    movifb_can_frame frame = {.id = id, .length = length};
    seeded_fill(&dice, frame.data, length);
    return frame;
}

static void assert_same_frame(movifb_can_frame got, movifb_can_frame sent)
{
    same(id), same(length), same(remote), same(extended);
    assert_memory_equal(got.data, sent.data, sent.length);
}

static void canopen_short_messages(void **state)
{
    (void)state;
    static const uint8_t commands[] = {0x01, 0x02, 0x80, 0x81, 0x82};
    static const uint8_t states[] = {0x00, 0x04, 0x05, 0x7F, 0x84, 0x85, 0xFF};
    EACH_ROUND
    {
        uint8_t node_id = any_byte(1, 127);
        movifb_can_frame got;
        movifb_can_frame sent = {.id = 0x000, .data = {commands[any(0, 4)], node_id}, .length = 2};
        movifb_nmt nmt;
        assert_int_equal(movifb_canopen_decode_nmt(&nmt, &sent), MOVIFB_OK);
        movifb_canopen_encode_nmt(&got, &nmt);
        assert_same_frame(got, sent);

        sent = (movifb_can_frame){.id = 0x700U + node_id, .data = {states[any(0, 6)]}, .length = 1};
        movifb_error_control beat;
        assert_int_equal(movifb_canopen_decode_error_control(&beat, &sent), MOVIFB_OK);
        movifb_canopen_encode_error_control(&got, &beat);
        assert_same_frame(got, sent);

        sent = any_frame(0x080U + node_id, 8);
        movifb_emcy emcy;
        assert_int_equal(movifb_canopen_decode_emcy(&emcy, &sent), MOVIFB_OK);
        movifb_canopen_encode_emcy(&got, (uint16_t)sent.id, &emcy);
        assert_same_frame(got, sent);

        uint8_t counter = any_byte(0, 240);
        uint8_t got_counter = 0;
        movifb_canopen_encode_sync(&got, 0x080, counter);
        assert_int_equal(movifb_canopen_decode_sync(&got_counter, &got), MOVIFB_OK);
        assert_int_equal(got_counter, counter);
    }
}

static void pdos_of_any_mapping(void **state)
{
    (void)state;
    EACH_ROUND
    {
        movifb_can_frame sent = any_frame(0x181, any_byte(1, 8));
        uint32_t entries[8];
        size_t count = 0;
        for (uint32_t left = sent.length; left != 0; count++) {
            uint32_t bytes = any(1, left < 4 ? left : 4);
            entries[count] = MOVIFB_PDO_ENTRY(0x2000, count, 8 * bytes);
            left -= bytes;
        }
        uint32_t values[8];
        movifb_can_frame got;
        assert_int_equal(movifb_canopen_decode_pdo(values, entries, count, &sent), MOVIFB_OK);
        assert_int_equal(movifb_canopen_encode_pdo(&got, 0x181, values, entries, count), MOVIFB_OK);
        assert_same_frame(got, sent);
    }
}

/* Reserved bits are dropped, so it is the messages that must be the same. */
static void sdos(void **state)
{
    (void)state;
    EACH_ROUND
    {
        uint32_t base = seeded_one_in(&dice, 2) ? 0x580 : 0x600;
        movifb_can_frame frame = any_frame(base + any(1, 127), 8);
        frame.data[0] = any_byte(0x00, 0x9F); /* all but block transfer */
        movifb_sdo sent;
        movifb_sdo got;
        assert_int_equal(movifb_canopen_decode_sdo(&sent, &frame), MOVIFB_OK);
        assert_int_equal(movifb_canopen_encode_sdo(&frame, &sent), MOVIFB_OK);
        assert_int_equal(movifb_canopen_decode_sdo(&got, &frame), MOVIFB_OK);
        same(kind), same(is_reply), same(node_id), same(index), same(subindex), same(toggle);
        same(is_last), same(is_expedited), same(has_size), same(length), same(number);
        assert_memory_equal(got.data, sent.data, sent.length);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(modbus_headers, seed),
        cmocka_unit_test_setup(modbus_requests_and_responses, seed),
        cmocka_unit_test_setup(any_eight_bytes_of_movilink, seed),
        cmocka_unit_test_setup(fdl_frames_cut_anywhere, seed),
        cmocka_unit_test_setup(set_prm_and_diagnosis, seed),
        cmocka_unit_test_setup(identifiers_and_diagnosis_blocks, seed),
        cmocka_unit_test_setup(ds47_headers_and_addresses, seed),
        cmocka_unit_test_setup(ds47_values, seed),
        cmocka_unit_test_setup(canopen_short_messages, seed),
        cmocka_unit_test_setup(pdos_of_any_mapping, seed),
        cmocka_unit_test_setup(sdos, seed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
