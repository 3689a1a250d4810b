/* A CANopen node with a DOMAIN, which gets its frames through the queue. */
#include "rig.h"

#include <string.h>

#define CHECK_SDO(request, reply) (receive(request), CHECK_SENT(0x588, reply))

static uint8_t image[16];
static uint32_t image_bytes;
static bool is_ready, is_good;

static uint32_t begin(void *user, bool is_write, uint32_t *size)
{
    (void)user;
    if (!is_write) {
        *size = image_bytes;
    }
    return *size == MOVIFB_CANOPEN_UNKNOWN_SIZE || *size > sizeof image ? MOVIFB_ABORT_NO_ROOM : 0;
}

static uint32_t take(void *user, uint32_t offset, const uint8_t *bytes, size_t count)
{
    memcpy((uint8_t *)user + offset, bytes, count);
    image_bytes = offset + (uint32_t)count;
    return is_ready ? 0 : MOVIFB_CANOPEN_WAIT;
}

static uint32_t give(void *user, uint32_t offset, uint8_t *bytes, size_t count)
{
    memcpy(bytes, (const uint8_t *)user + offset, count);
    return 0;
}

static uint32_t end(void *user, bool is_complete)
{
    (void)user;
    is_good = is_complete;
    return 0;
}

static uint16_t words[1 + 1];
static movifb_canopen_pdo pdos[1];
static uint8_t buffer[14];
static const movifb_canopen_node_config config = {.port = &rig_port,
                                                  .drive = &rig_drive,
                                                  .node_id = 8,
                                                  .words = words,
                                                  .output_words = 1,
                                                  .input_words = 1,
                                                  .pdos = pdos,
                                                  .rpdo_count = 1,
                                                  .params_offset = 0x2000};
static const movifb_canopen_domain domain = {.index = 0x1F50,
                                             .subindex = 1,
                                             .name = "Program",
                                             .user = image,
                                             .begin = begin,
                                             .write = take,
                                             .read = give,
                                             .end = end};
static const movifb_canopen_transfer_config transfer_config = {.buffer = buffer,
                                                               .buffer_bytes = sizeof buffer,
                                                               .segment_gap_us = 300,
                                                               .domains = &domain,
                                                               .domain_count = 1};
static movifb_canopen_node node;
static movifb_canopen_transfer transfer;
static movifb_canopen_queue queue;
static movifb_canopen_slot slots[2];

static void receive(const char *request)
{
    CHECK(movifb_canopen_queue_put(&queue, can(0x608, request), rig.now_us));
    movifb_canopen_queue_deliver(&queue, &node);
    movifb_canopen_node_poll(&node);
}

int main(void)
{
    rig_reset();
    CHECK_OK(movifb_canopen_node_init(&node, &config));
    CHECK_OK(movifb_canopen_add_transfer(&node, &transfer, &transfer_config));
    CHECK_OK(movifb_canopen_queue_init(&queue, slots, MOVIFB_COUNT(slots)));
    movifb_canopen_node_poll(&node);

    CHECK_SDO("C4 501F 01 00000000", "80 501F 01 05000405");
    CHECK_SDO("C6 501F 01 09000000", "A4 501F 01 02000000");
    receive("01 31323334353637");
    CHECK_SDO("82 38390000000000", "A2 02 02 0000000000");
    receive("D5 C331 0000000000");
    is_ready = true;
    movifb_canopen_node_poll(&node);
    CHECK_SENT(0x588, "A1 00000000000000");
    CHECK(is_good && queue.age_us == 0);

    CHECK_SDO("A4 501F 01 7F000000", "C6 501F 01 09000000");
    CHECK_SDO("A3 00000000000000", "01 31323334353637");
    rig.now_us += 300;
    movifb_canopen_node_poll(&node);
    CHECK_SENT(0x588, "82 38390000000000");
    CHECK(MOVIFB_ABORT_BLOCK_SIZE == 0x05040002 && MOVIFB_ABORT_SEQUENCE == 0x05040003 &&
          MOVIFB_ABORT_CRC == 0x05040004);

    uint16_t ids[6];
    CHECK(movifb_canopen_list_ids(&node, ids, MOVIFB_COUNT(ids)) == 5);
    CHECK(ids[3] == (MOVIFB_CANOPEN_REMOTE_ID | 0x708));
    return verdict();
}
