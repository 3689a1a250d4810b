#include "can_sdo_text.h"

enum {
    NODE_ID_BITS = 0x7F
};

/* In a frame's first byte. One side of a block transfer sends the data, and the other takes it. */
enum {
    ABORT = 0x80,
    COMMAND = 0xE0,
    FROM_TAKER = 0xA0,
    FROM_SENDER = 0xC0,
    STEP = 0x03,
    STEP_END = 0x01,
    STEP_ACKNOWLEDGE = 0x02,
    STEP_START = 0x03,
    LAST_SEGMENT = 0x80,
    SEGMENT_NUMBER = 0x7F
};

/* For each node id. */
static struct block_transfer {
    uint32_t sender_id;  /* of the frames that are segments now, or 0 */
    uint8_t last_number; /* that of the transfer's last segment, once this block has had it */
} transfers[NODE_ID_BITS + 1];

static bool is_request(const movifb_can_frame *frame)
{
    return (frame->id & ~(uint32_t)NODE_ID_BITS) == MOVIFB_CANOPEN_SDO_REQUEST;
}

bool is_sdo_frame(const movifb_can_frame *frame)
{
    uint32_t base = frame->id & ~(uint32_t)NODE_ID_BITS;
    return (is_request(frame) || base == MOVIFB_CANOPEN_SDO_REPLY) && frame->id != base &&
           !frame->extended && !frame->remote && frame->length == sizeof frame->data;
}

static void describe_plain(text *line, const movifb_sdo *sdo)
{
    static const char *const kinds[] = {"download", "download segment", "upload", "upload segment",
                                        "abort"};
    text_add(line, "SDO %s", kinds[sdo->kind]);
    if (sdo->kind != MOVIFB_SDO_DOWNLOAD_SEGMENT && sdo->kind != MOVIFB_SDO_UPLOAD_SEGMENT) {
        text_add(line, " %04X.%u", sdo->index, sdo->subindex);
    }
    if (sdo->kind == MOVIFB_SDO_ABORT) {
        text_add(line, " code %08X", sdo->number);
    }
}

/* Returns whether segments follow it. */
static bool describe_block_step(text *line, const movifb_can_frame *frame, unsigned last_number)
{
    const uint8_t *data = frame->data;
    bool is_from_sender = (data[0] & COMMAND) == FROM_SENDER;
    bool is_download = is_from_sender == is_request(frame);
    text_add(line, "SDO block %s", is_download ? "download" : "upload");
    switch (data[0] & (is_from_sender ? STEP_END : STEP)) {
    case STEP_END:
        text_add(line, " end");
        return false;
    case STEP_ACKNOWLEDGE:
        text_add(line, " acknowledges %u", data[1]);
        return last_number == 0 || data[1] != last_number;
    case STEP_START:
        text_add(line, " start");
        return true;
    default:
        text_add(line, " %02X%02X.%u", data[2], data[1], data[3]);
        return is_download && !is_from_sender;
    }
}

void describe_sdo_frame(text *line, const movifb_can_frame *frame)
{
    uint8_t node_id = frame->id & NODE_ID_BITS;
    struct block_transfer *transfer = &transfers[node_id];
    unsigned first = frame->data[0];
    unsigned last_number = transfer->last_number;
    movifb_sdo sdo;
    if (frame->id == transfer->sender_id && first != ABORT) {
        text_add(line, "SDO block segment %u%s", first & SEGMENT_NUMBER,
                 first & LAST_SEGMENT ? ", the last" : "");
        transfer->last_number = (uint8_t)(first & LAST_SEGMENT ? first & SEGMENT_NUMBER : 0);
        return;
    }
    *transfer = (struct block_transfer){0};
    if (movifb_canopen_decode_sdo(&sdo, frame) == MOVIFB_OK) {
        describe_plain(line, &sdo);
    } else if ((first & COMMAND) != FROM_TAKER && (first & COMMAND) != FROM_SENDER) {
        text_add(line, "SDO not understood");
    } else if (describe_block_step(line, frame, last_number)) {
        transfer->sender_id = (uint32_t)node_id + (is_request(frame) ? MOVIFB_CANOPEN_SDO_REPLY
                                                                     : MOVIFB_CANOPEN_SDO_REQUEST);
    }
}
