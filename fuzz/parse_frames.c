/* The codecs. What one of them accepts must encode to the same bytes, or to the same meaning. */
#include <movifb/canopen/sdo.h>
#include <movifb/modbus/tcp.h>
#include <movifb/profibus_dp/fdl.h>
#include <movifb/profibus_dp/telegrams.h>
#include <string.h>

#include "canopen.h"

static void require_same(span input, const uint8_t *bytes, size_t count)
{
    REQUIRE(count == input.count && memcmp(bytes, input.bytes, count) == 0);
}

void fuzz_modbus_codec(span input)
{
    uint16_t words[MOVIFB_MODBUS_MAX_WORDS] = {0};
    uint8_t bytes[MOVIFB_MODBUS_MAX_PDU_BYTES];
    movifb_mbap header;
    if (input.count >= MOVIFB_MBAP_BYTES && movifb_mbap_decode(&header, input.bytes) == MOVIFB_OK) {
        REQUIRE(header.pdu_length >= 1 && header.pdu_length <= MOVIFB_MODBUS_MAX_PDU_BYTES);
        movifb_mbap_encode(bytes, &header);
        REQUIRE(memcmp(bytes, input.bytes, MOVIFB_MBAP_BYTES) == 0);
    }
    movifb_modbus_response response;
    if (movifb_modbus_decode_response(&response, words, input.bytes, input.count) == MOVIFB_OK &&
        response.exception == 0 && response.function == MOVIFB_MODBUS_READ) {
        REQUIRE(input.count == 2 + 2U * response.count);
    }
    movifb_modbus_request request;
    if (!accepts(movifb_modbus_decode_request(&request, words, input.bytes, input.count) ==
                 MOVIFB_MODBUS_OK)) {
        return;
    }
    require_same(input, bytes, movifb_modbus_encode_request(bytes, &request, words));
    if (request.function != MOVIFB_MODBUS_IDENTIFY) {
        size_t length = movifb_modbus_encode_response(bytes, &request, words);
        REQUIRE(movifb_modbus_decode_response(&response, words, bytes, length) == MOVIFB_OK);
        REQUIRE(response.count ==
                (request.read_count != 0 ? request.read_count : request.write_count));
    }
}

void fuzz_fdl(span input)
{
    movifb_fdl_receiver in_blocks = {0};
    movifb_fdl_receiver in_bytes = {0};
    for (size_t end = 0; end < input.count;) {
        movifb_fdl_frame frame;
        movifb_fdl_frame twin = {0};
        size_t taken = movifb_fdl_receive(&in_blocks, &frame, input.bytes + end, input.count - end);
        REQUIRE(taken != 0 && taken <= input.count - end);
        uint8_t twin_type = MOVIFB_FDL_NONE;
        for (; taken != 0; taken--, end++) {
            REQUIRE(movifb_fdl_receive(&in_bytes, &twin, input.bytes + end, 1) == 1);
            twin_type = twin.type != MOVIFB_FDL_NONE ? twin.type : twin_type;
        }
        REQUIRE(twin_type == frame.type);
        if (accepts(frame.type > MOVIFB_FDL_DAMAGED) && frame.type != MOVIFB_FDL_SD4) {
            uint8_t bytes[MOVIFB_FDL_MAX_FRAME_BYTES];
            size_t length = movifb_fdl_encode(bytes, &frame);
            REQUIRE(length != 0 && length <= end &&
                    memcmp(bytes, input.bytes + end - length, length) == 0);
        }
    }
}

static void walk_blocks(span blocks)
{
    movifb_dp_block block;
    uint8_t bytes[63];
    while (blocks.count != 0) {
        size_t length = movifb_dp_decode_block(&block, blocks.bytes, blocks.count);
        if (length == 0) {
            return;
        }
        REQUIRE(length <= blocks.count);
        require_same(take(&blocks, length), bytes, movifb_dp_encode_block(bytes, &block));
    }
}

void fuzz_prm(span input)
{
    uint8_t bytes[MOVIFB_FDL_MAX_DATA_BYTES];
    movifb_dp_prm prm;
    bool is_prm = accepts(movifb_dp_decode_prm(&prm, input.bytes, input.count) == MOVIFB_OK);
    REQUIRE(is_prm == (input.count >= 7 && input.count <= 244));
    if (is_prm) {
        require_same(input, bytes, movifb_dp_encode_prm(bytes, &prm));
    }
    movifb_dp_diag diag;
    bool is_diag = movifb_dp_decode_diag(&diag, input.bytes, input.count) == MOVIFB_OK;
    REQUIRE(is_diag == (input.count >= 6 && input.count <= 244));
    if (is_diag) {
        /* Bytes 1 and 2 have fixed bits. */
        REQUIRE(movifb_dp_encode_diag(bytes, &diag) == input.count);
        REQUIRE(bytes[0] == input.bytes[0] &&
                memcmp(bytes + 3, input.bytes + 3, input.count - 3) == 0);
        walk_blocks((span){diag.blocks, diag.blocks_length});
    }
}

void fuzz_cfg(span input)
{
    size_t outputs = 0;
    size_t inputs = 0;
    bool is_sound =
        accepts(movifb_dp_measure_cfg(&outputs, &inputs, input.bytes, input.count) == MOVIFB_OK);
    while (input.count != 0) {
        movifb_dp_identifier identifier;
        movifb_dp_identifier twin;
        uint8_t bytes[17];
        size_t length = movifb_dp_decode_identifier(&identifier, input.bytes, input.count);
        if (length == 0) {
            REQUIRE(!is_sound);
            return;
        }
        REQUIRE(length <= input.count && movifb_dp_encode_identifier(bytes, &identifier) == length);
        REQUIRE(movifb_dp_decode_identifier(&twin, bytes, length) == length);
        REQUIRE(twin.outputs.bytes == identifier.outputs.bytes &&
                twin.inputs.bytes == identifier.inputs.bytes);
        outputs -= identifier.outputs.bytes;
        inputs -= identifier.inputs.bytes;
        take(&input, length);
    }
    REQUIRE(!is_sound || (outputs == 0 && inputs == 0));
}

static void require_same_data(const movifb_can_frame *one, const movifb_can_frame *other)
{
    REQUIRE(one->id == other->id && one->remote == other->remote);
    REQUIRE(one->remote ||
            (one->length == other->length && memcmp(one->data, other->data, one->length) == 0));
}

/* The bytes after the frame are the lengths of a mapping. */
static void parse_pdo(const movifb_can_frame *frame, span lengths)
{
    uint32_t entries[MOVIFB_PDO_MAX_ENTRIES] = {0};
    uint32_t values[MOVIFB_PDO_MAX_ENTRIES];
    movifb_can_frame twin;
    unsigned bits = 0;
    lengths = take(&lengths, MOVIFB_PDO_MAX_ENTRIES);
    for (size_t i = 0; i < lengths.count; i++) {
        entries[i] = MOVIFB_PDO_ENTRY(0x2000, i, lengths.bytes[i]);
        bits += lengths.bytes[i];
    }
    if (movifb_canopen_decode_pdo(values, entries, lengths.count, frame) == MOVIFB_OK) {
        REQUIRE(movifb_canopen_encode_pdo(&twin, 0x20A, values, entries, lengths.count) ==
                MOVIFB_OK);
        REQUIRE(twin.length <= frame->length && twin.length == (bits + 7) / 8);
        REQUIRE(memcmp(twin.data, frame->data, bits / 8) == 0);
        REQUIRE(bits % 8 == 0 || twin.data[bits / 8] == frame->data[bits / 8] % (1U << bits % 8));
    }
}

static void parse_services(const movifb_can_frame *frame)
{
    movifb_can_frame twin;
    movifb_nmt nmt;
    movifb_emcy emcy;
    movifb_error_control state;
    uint8_t counter = 0;
    if (movifb_canopen_decode_nmt(&nmt, frame) == MOVIFB_OK) {
        movifb_canopen_encode_nmt(&twin, &nmt);
        require_same_data(frame, &twin);
    }
    if (movifb_canopen_decode_emcy(&emcy, frame) == MOVIFB_OK) {
        movifb_canopen_encode_emcy(&twin, (uint16_t)frame->id, &emcy);
        require_same_data(frame, &twin);
    }
    if (movifb_canopen_decode_error_control(&state, frame) == MOVIFB_OK) {
        movifb_canopen_encode_error_control(&twin, &state);
        require_same_data(frame, &twin);
    }
    if (movifb_canopen_decode_sync(&counter, frame) == MOVIFB_OK && counter != 0) {
        movifb_canopen_encode_sync(&twin, (uint16_t)frame->id, counter);
        require_same_data(frame, &twin);
    }
}

void fuzz_sdo(span input)
{
    movifb_can_frame frame = can_frame_of(take(&input, 10));
    parse_services(&frame);
    parse_pdo(&frame, input);
    movifb_sdo one;
    movifb_sdo other;
    if (accepts(movifb_canopen_decode_sdo(&one, &frame) == MOVIFB_OK)) {
        REQUIRE(movifb_canopen_encode_sdo(&frame, &one) == MOVIFB_OK);
        REQUIRE(movifb_canopen_decode_sdo(&other, &frame) == MOVIFB_OK);
        REQUIRE(one.kind == other.kind && one.is_reply == other.is_reply &&
                one.node_id == other.node_id);
        REQUIRE(one.index == other.index && one.subindex == other.subindex &&
                one.number == other.number);
        REQUIRE(one.toggle == other.toggle && one.is_last == other.is_last &&
                one.has_size == other.has_size);
        REQUIRE(one.length == other.length && memcmp(one.data, other.data, one.length) == 0);
    }
}
