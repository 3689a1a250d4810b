/* The generic node with every optional service, and a DOMAIN at 1F50.1.
 *
 *   event 04 NN   the DOMAIN's answer from now on: 00 takes, 02 waits, and others refuse
 *   event 05 NN   the storage's, as a movifb_result
 *   event 06 NN   the pending block is stored, unless NN is 00
 *   event 07 NN   byte NN of the stored communication objects is damaged */
#include <movifb/movifb.h>

#include "canopen.h"
#include "fake_blocks.h"

enum {
    DOMAIN_ANSWERS = 4,
    STORAGE_ANSWERS,
    STORAGE_FINISHES,
    STORAGE_DECAYS,
    DOMAIN_BYTES = 40,
    STORED_BYTES = MOVIFB_CANOPEN_STORE_BYTES(2, NODE_PDOS)
};

static test_drive *const drive = &bench.drives[0];
static movifb_canopen_node node;
static movifb_canopen_pdo pdos[NODE_PDOS];
static movifb_canopen_lss lss;
static fake_blocks blocks;

/* --- The DOMAIN holds the node to the order of its calls. */

static struct {
    uint32_t answer, size, written;
    bool is_asked, is_open, is_write;
} domain;

static uint32_t begin(void *user, bool is_write, uint32_t *size)
{
    (void)user;
    REQUIRE(!domain.is_open);
    *size = is_write ? *size : DOMAIN_BYTES;
    domain.size = *size;
    domain.written = 0;
    domain.is_write = is_write;
    domain.is_asked = domain.answer == MOVIFB_CANOPEN_WAIT;
    domain.is_open = domain.answer == 0;
    return domain.answer;
}

static uint32_t write_piece(void *user, uint32_t offset, const uint8_t *bytes, size_t count)
{
    (void)user, (void)bytes;
    REQUIRE(domain.is_open && domain.is_write && offset == domain.written);
    REQUIRE(count != 0 && count <= domain.size - offset);
    domain.written += domain.answer == 0 ? (uint32_t)count : 0;
    return domain.answer;
}

static uint32_t read_piece(void *user, uint32_t offset, uint8_t *bytes, size_t count)
{
    (void)user;
    REQUIRE(domain.is_open && !domain.is_write && count != 0 && offset + count <= DOMAIN_BYTES);
    for (size_t i = 0; i < count; i++) {
        bytes[i] = (uint8_t)(offset + i);
    }
    return domain.answer;
}

static uint32_t end(void *user, bool is_complete)
{
    (void)user;
    bool is_written = is_complete && domain.is_write;
    REQUIRE(domain.is_open || (domain.is_asked && !is_complete));
    REQUIRE(!is_written || domain.size == MOVIFB_CANOPEN_UNKNOWN_SIZE ||
            domain.size == domain.written);
    domain.is_open = is_written && domain.answer == MOVIFB_CANOPEN_WAIT;
    domain.is_asked = false;
    return domain.answer;
}

/* --- The node */

static movifb_result put_block(void *user, uint8_t block, const void *bytes, size_t length)
{
    movifb_result result = blocks.storage.put(user, block, bytes, length);
    if (block == 0 && result == MOVIFB_OK) {
        judge_canopen_stored(&can_judge, length == STORED_BYTES);
    }
    can_judge.court.abstains |= block == 0 && result == MOVIFB_PENDING;
    return result;
}

/* The drive's values are stored as they are written, so only the answer matters here. */
static movifb_result store_all(void *user, const movifb_access *access)
{
    (void)user, (void)access;
    return blocks.result == MOVIFB_PENDING ? MOVIFB_ERR_BUSY : blocks.result;
}

static void set_rate(void *user, uint32_t bits_per_second)
{
    (void)user;
    REQUIRE(bits_per_second >= 10000 && bits_per_second <= 1000000 && bits_per_second != 100000);
}

static void on_loss(test_drive *lost)
{
    (void)lost;
    judge_canopen_loss(&can_judge);
}

static void add_services(uint8_t variant)
{
    static const movifb_canopen_domain program = {
        0x1F50, 1, .begin = begin, .write = write_piece, .read = read_piece, .end = end};
    static uint8_t buffer[STORED_BYTES];
    static movifb_canopen_storage storage;
    static const movifb_canopen_lss_config lss_config = {.storage = &storage, .block = 1};
    static const movifb_canopen_store_config store_config = {
        .storage = &storage, .buffer = buffer, .buffer_bytes = sizeof buffer};
    static movifb_canopen_transfer_config transfer_config;
    static movifb_canopen_sync sync;
    static movifb_canopen_store store;
    static movifb_canopen_transfer transfer;
    fake_blocks_init(&blocks);
    storage = blocks.storage;
    storage.put = put_block;
    drive->storage.store_all = store_all;
    transfer_config =
        (movifb_canopen_transfer_config){.buffer = buffer,
                                         .buffer_bytes = variant & 8 ? 14 : sizeof buffer,
                                         .domains = &program,
                                         .domain_count = 1};
    movifb_canopen_add_sync(&node, &sync);
    REQUIRE(movifb_canopen_add_lss(&node, &lss, &lss_config) == MOVIFB_OK);
    REQUIRE(movifb_canopen_add_store(&node, &store, &store_config) == MOVIFB_OK);
    REQUIRE(movifb_canopen_add_transfer(&node, &transfer, &transfer_config) == MOVIFB_OK);
}

static void power_up(const movifb_port *port, uint8_t variant)
{
    static uint16_t words[12];
    static movifb_canopen_consumer consumers[2];
    static movifb_port port_with_rates;
    static movifb_canopen_node_config config;
    port_with_rates = *port;
    port_with_rates.set_rate = set_rate;
    domain.answer = 0;
    domain.is_asked = domain.is_open = false;
    config = (movifb_canopen_node_config){
        .port = &port_with_rates,
        .drive = &drive->object,
        .identity = {.vendor_id = 1, .name = "A drive under test"},
        .node_id = NODE_ID,
        .words = words,
        .output_words = 6,
        .input_words = 6,
        .pdos = pdos,
        .rpdo_count = 3,
        .tpdo_count = 3,
        .consumers = consumers,
        .consumer_count = MOVIFB_COUNT(consumers),
        .params_offset = 0x2000,
        .error_behaviour = (uint8_t)((variant & 3) % 3),
        .hold_outputs = variant & 4,
        .bit_mapping = &movifb_canopen_bit_mapping,
    };
    REQUIRE(movifb_canopen_node_init(&node, &config) == MOVIFB_OK);
    add_services(variant);
    can_start_judge((judge_node){.control_index = MOVIFB_CANOPEN_OUTPUTS_INDEX}, pdos,
                    config.rpdo_count);
    can_judge.court.holds_on_loss = config.hold_outputs;
    drive->court = &can_judge.court;
    drive->on_loss = on_loss;
}

static void receive(const movifb_can_frame *frame)
{
    movifb_canopen_node_receive(&node, frame);
}

static uint32_t poll_node(void)
{
    return movifb_canopen_node_poll(&node);
}

static void on_event(uint8_t number, span data)
{
    uint8_t value = (uint8_t)take_number(&data, 1);
    if (number == DOMAIN_ANSWERS) {
        domain.answer = value == 0 || value == MOVIFB_CANOPEN_WAIT ? value : MOVIFB_ABORT_NO_ROOM;
    } else if (number == STORAGE_ANSWERS) {
        blocks.result = (movifb_result)(value % MOVIFB_ERR_VENDOR);
    } else if (number == STORAGE_FINISHES) {
        fake_blocks_finish(&blocks, value != 0);
    } else if (number == STORAGE_DECAYS) {
        blocks.blocks[0].bytes[value] ^= 1;
        can_judge.court.abstains = true;
    }
}

/* A master can get back any node id and any stored objects. */
static void mend(void)
{
    fake_blocks_finish(&blocks, false);
    blocks.result = MOVIFB_OK;
    bench_wait(UINT16_MAX * MS); /* the two delays of a change of rate */
    bench_wait(UINT16_MAX * MS);
    can_exchange(BYTES("\x07\xE5\x04\x01\0\0\0\0\0\0"));
    can_exchange(BYTES("\x07\xE5\x11\x0A\0\0\0\0\0\0"));
    can_exchange(BYTES("\x07\xE5\x04\x00\0\0\0\0\0\0"));
    can_exchange(BYTES("\x00\x00\x82\x00"));
    REQUIRE(!domain.is_open && !domain.is_asked);
    can_exchange(BYTES("\x06\x0A\x23\x11\x10\x02load"));
}

void fuzz_canopen_services(span input)
{
    static const can_device subject = {.node = &node,
                                       .power_up = power_up,
                                       .receive = receive,
                                       .poll = poll_node,
                                       .event = on_event,
                                       .mend = mend,
                                       .pdos = pdos,
                                       .lss = &lss};
    canopen_run(&subject, input);
}
