#include "inputs.h"

#include <string.h>

#include "../core/blocks.h"
#include "../core/bytes.h"
#include "fdl_layout.h"

/* Data_Exchange has no SAPs. */
enum {
    DATA_OFFSET = FDL_SD2_HEADER_BYTES + FDL_ADDRESS_BYTES
};

static size_t data_bytes(const uint8_t *reply)
{
    return (size_t)reply[FDL_LE] - FDL_ADDRESS_BYTES;
}

static size_t frame_bytes(const uint8_t *reply)
{
    return (size_t)FDL_SD2_HEADER_BYTES + reply[FDL_LE] + FDL_TRAILER_BYTES;
}

/* Puts the frame around data that add up to `sum`. Addresses and priority stay 0 for now, since
 * only the request can tell them. */
static void enclose(uint8_t *reply, size_t length, unsigned sum)
{
    uint8_t *body = reply + FDL_SD2_HEADER_BYTES;
    put_sd2_header(reply, (unsigned)(FDL_ADDRESS_BYTES + length));
    body[FDL_DA] = body[FDL_SA] = body[FDL_FC] = 0;
    put_trailer(reply + DATA_OFFSET + length, sum);
}

void movifb_dp_inputs_draft(movifb_dp_inputs *inputs, const uint16_t *words, size_t length)
{
    uint8_t *data = inputs->draft + DATA_OFFSET;
    unsigned sum = 0;
    for (const uint16_t *end = words + length / 2; words != end; data += 2) {
        uint16_t word = *words++;
        put_be16(data, word);
        sum += (unsigned)word + (word >> 8); /* only the sum's low byte counts */
    }
    if (length % 2 != 0) {
        sum += *data = (uint8_t)(*words >> 8);
    }
    enclose(inputs->draft, length, sum);
}

void movifb_dp_inputs_blank(movifb_dp_inputs *inputs, movifb_dp_link *link, size_t length)
{
    inputs->ready = link_trade_frame(link, inputs->ready);
    memset(inputs->ready + DATA_OFFSET, 0, length);
    enclose(inputs->ready, length, 0);
}

void movifb_dp_inputs_freeze(movifb_dp_inputs *inputs, movifb_dp_link *link)
{
    inputs->frozen = link_trade_frame(link, inputs->frozen);
    movifb_copy_long(inputs->frozen, inputs->ready, frame_bytes(inputs->ready));
}

/* Fills in the addresses and the priority, and corrects the checksum by what they change. */
static void address(uint8_t *reply, const movifb_fdl_frame *request, uint8_t priority)
{
    uint8_t *body = reply + FDL_SD2_HEADER_BYTES;
    uint8_t *checksum = body + reply[FDL_LE];
    unsigned before = (unsigned)body[FDL_DA] + body[FDL_SA] + body[FDL_FC];
    unsigned after = (unsigned)request->source + request->destination + priority;
    body[FDL_DA] = request->source;
    body[FDL_SA] = request->destination;
    body[FDL_FC] = priority;
    *checksum = (uint8_t)(*checksum - before + after);
}

void movifb_dp_inputs_send(uint8_t *reply, movifb_dp_link *link, const movifb_fdl_frame *request)
{
    if (data_bytes(reply) == 0) {
        if (!link->announces_diagnosis) {
            movifb_dp_acknowledge(link, request);
            return;
        }
        /* SC cannot announce a diagnosis, so a slave without inputs sends one dummy byte. */
        reply = link->spare;
        reply[DATA_OFFSET] = 0;
        enclose(reply, 1, 0);
    }
    address(reply, request, link_exchange_priority(link));
    movifb_dp_send_frame(link, reply, frame_bytes(reply));
}

void movifb_dp_inputs_read(const uint8_t *reply, movifb_dp_link *link,
                           const movifb_fdl_frame *request)
{
    movifb_dp_reply(link, request, reply + DATA_OFFSET, data_bytes(reply));
}
