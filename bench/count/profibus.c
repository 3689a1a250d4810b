/* Data_Exchange on a DP slave and on each card, and another station's request. */
#include <movifb/devices/dfp21a.h>
#include <movifb/devices/mw500.h>
#include <movifb/devices/xfp11a.h>
#include <stdio.h>
#include <string.h>

#include "board.h"
#include "echo_drive.h"

enum {
    MASTER = 2,
    STATION = 8,
    OTHER_STATION = 9,
    MASTER_SAP = 62,
    IDENT = 0x1234,
    DATA_OFFSET = 7,
    MOST_BYTES = 244,
    TWO_WORDS_EACH_WAY = 0xF1,
    THREE_WORDS_EACH_WAY = 0xF2,
    MOST_MODULES = MOST_BYTES / 4,
    MW500_TELEGRAM_SELECTION = 922
};

static const movifb_dp_module modules[] = {MOVIFB_DP_MODULE("2 words", TWO_WORDS_EACH_WAY)};
static movifb_dp_slave slave;
static uint8_t request[MOVIFB_FDL_MAX_FRAME_BYTES];
static uint8_t outputs[MOST_BYTES];

/* As with DMA, the reply is not copied. It stays valid until the next request. */
static const uint8_t *reply;
static uint32_t sent_ticks, locked_ticks;
static span longest_lock;

static uint32_t now_us(void *user)
{
    (void)user;
    return 0;
}

static bool send_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user, (void)connection, (void)count;
    sent_ticks = READ_TICKS;
    reply = bytes;
    return true;
}

static void set_reply_delay(void *user, uint8_t bits)
{
    (void)user, (void)bits;
}

static void lock(void *user)
{
    (void)user;
    locked_ticks = READ_TICKS;
}

static void unlock(void *user)
{
    (void)user;
    const uint32_t unlocked_ticks = READ_TICKS;
    const span held = {locked_ticks, unlocked_ticks};
    if (ticks_of(held) > ticks_of(longest_lock)) {
        longest_lock = held;
    }
}

static const movifb_port port = {.now_us = now_us,
                                 .send = send_reply,
                                 .set_reply_delay = set_reply_delay,
                                 .lock = lock,
                                 .unlock = unlock};

/* Returns its length. Each request toggles the frame count bit, so that none is a retry. */
static size_t build_request(uint8_t station, uint8_t sap, const uint8_t *data, size_t length)
{
    static uint8_t frame_count_bit;
    frame_count_bit ^= MOVIFB_FDL_FCB;
    const movifb_fdl_frame frame = {
        .type = MOVIFB_FDL_SD2,
        .destination = station,
        .source = MASTER,
        .control = MOVIFB_FDL_REQUEST | MOVIFB_FDL_FCV | MOVIFB_FDL_SRD_HIGH | frame_count_bit,
        .dsap = sap,
        .ssap = sap != MOVIFB_FDL_NO_SAP ? MASTER_SAP : MOVIFB_FDL_NO_SAP,
        .data = data,
        .length = (uint8_t)length,
    };
    return movifb_fdl_encode(request, &frame);
}

/* Set_Prm with a watchdog of 1 s, and Chk_Cfg. The caller polls next. */
static void start_up(movifb_dp_slave *station, const uint8_t *cfg, size_t cfg_length)
{
    static const uint8_t prm[] = {
        MOVIFB_DP_PRM_LOCK | MOVIFB_DP_PRM_WD_ON, 10, 10, 0, IDENT >> 8, IDENT & 0xFF, 0};
    movifb_dp_slave_receive(station, request,
                            build_request(STATION, MOVIFB_DP_SAP_SET_PRM, prm, sizeof prm));
    movifb_dp_slave_receive(station, request,
                            build_request(STATION, MOVIFB_DP_SAP_CHK_CFG, cfg, cfg_length));
}

/* A reply carries the inputs of the poll before it, so the first cannot echo the outputs yet. */
static void check_reply(int run, size_t bytes)
{
    REQUIRE(reply != NULL);
    REQUIRE(run == 0 || (reply[0] == MOVIFB_FDL_SD2 && reply[1] == bytes + 3 &&
                         memcmp(reply + DATA_OFFSET, outputs, bytes) == 0));
    reply = NULL;
}

static void start_slave(uint8_t words)
{
    /* The C library is slower on some addresses, so the array gets the worst that it may have. */
    static struct {
        uint32_t aligned;
        uint16_t skipped, words[MOVIFB_DP_MEMORY_WORDS(MOST_BYTES, MOST_MODULES, 0)];
    } memory;
    static movifb_dp_slave_config config;
    config = (movifb_dp_slave_config){
        .port = &port,
        .drive = &echo_drive,
        .ident = IDENT,
        .address = STATION,
        .bits_per_second = 12000000,
        .memory = memory.words,
        .memory_words = MOVIFB_COUNT(memory.words),
        .modules = modules,
        .module_count = MOVIFB_COUNT(modules),
        .max_modules = words / 2,
        .max_cfg_bytes = words / 2,
        .max_output_bytes = (uint8_t)(2 * words),
        .max_input_bytes = (uint8_t)(2 * words),
    };
    uint8_t cfg[MOST_MODULES];
    memset(cfg, TWO_WORDS_EACH_WAY, sizeof cfg);
    for (size_t i = 0; i < sizeof outputs; i++) {
        outputs[i] = (uint8_t)(words + i);
    }
    REQUIRE(movifb_dp_slave_init(&slave, &config) == MOVIFB_OK);
    start_up(&slave, cfg, words / 2);
    movifb_dp_slave_poll(&slave);
}

static void report_for(const char *operation, unsigned words, span measured)
{
    char name[32];
    (void)snprintf(name, sizeof name, "dp.%s_%u", operation, words);
    report(name, measured);
}

static void count_exchange(uint8_t words)
{
    span cycle;
    for (int run = 0; run < RUNS; run++) {
        size_t length = build_request(STATION, MOVIFB_FDL_NO_SAP, outputs, 2U * words);
        longest_lock = (span){0, 0};
        cycle.began = READ_TICKS;
        movifb_dp_slave_receive(&slave, request, length);
        movifb_dp_slave_poll(&slave);
        cycle.ended = READ_TICKS;
        check_reply(run, 2U * words);
    }
    report_for("reply", words, (span){cycle.began, sent_ticks});
    report_for("lock", words, longest_lock);
    report_for("cycle", words, cycle);
}

static void count_foreign_block(uint8_t words)
{
    size_t length = build_request(OTHER_STATION, MOVIFB_FDL_NO_SAP, outputs, 2U * words);
    span measured;
    for (int run = 0; run < RUNS; run++) {
        measured.began = READ_TICKS;
        movifb_dp_slave_receive(&slave, request, length);
        measured.ended = READ_TICKS;
        REQUIRE(reply == NULL);
    }
    report_for("foreign", words, measured);
}

static void count_foreign_bytes(uint8_t words)
{
    size_t length = build_request(OTHER_STATION, MOVIFB_FDL_NO_SAP, outputs, 2U * words);
    span measured;
    measured.began = READ_TICKS;
    for (size_t i = 0; i < length; i++) {
        movifb_dp_slave_receive(&slave, &request[i], 1);
    }
    measured.ended = READ_TICKS;
    REQUIRE(reply == NULL);
    report_share("dp.per_byte", measured, (unsigned)length);
}

/* Three words each way. `poll_card` polls the card that `station` belongs to. */
static void count_card(const char *name, movifb_dp_slave *station, uint32_t (*poll_card)(void))
{
    static const uint8_t run_at_speed[] = {0x00, 0x06, 0x05, 0xDC, 0x00, 0x00};
    memcpy(outputs, run_at_speed, sizeof run_at_speed);
    memset(echoed, 0, sizeof echoed);
    poll_card();
    span measured;
    for (int run = 0; run < RUNS; run++) {
        size_t length = build_request(STATION, MOVIFB_FDL_NO_SAP, outputs, sizeof run_at_speed);
        measured.began = READ_TICKS;
        movifb_dp_slave_receive(station, request, length);
        poll_card();
        measured.ended = READ_TICKS;
        check_reply(run, sizeof run_at_speed);
    }
    report(name, measured);
}

static movifb_dfp21a dfp21a;
static movifb_xfp11a xfp11a;
static movifb_mw500 mw500;

static uint32_t poll_dfp21a(void)
{
    return movifb_dfp21a_poll(&dfp21a);
}

static uint32_t poll_xfp11a(void)
{
    return movifb_xfp11a_poll(&xfp11a);
}

static uint32_t poll_mw500(void)
{
    return movifb_mw500_poll(&mw500);
}

static void count_dfp21a(void)
{
    static const uint8_t cfg[] = {THREE_WORDS_EACH_WAY};
    static const movifb_dfp21a_config config = {
        .port = &port, .drive = &echo_drive, .ident = IDENT, .address = STATION};
    REQUIRE(movifb_dfp21a_init(&dfp21a, &config) == MOVIFB_OK);
    start_up(&dfp21a.slave, cfg, sizeof cfg);
    count_card("dfp21a.cycle", &dfp21a.slave, poll_dfp21a);
}

static void count_xfp11a(void)
{
    /* Two empty slots, then three words each way in the special format. */
    static const uint8_t cfg[] = {0x00, 0x00, 0xC0, 0xC2, 0xC2};
    static const movifb_xfp11a_config config = {
        .port = &port, .drive = &echo_drive, .ident = IDENT, .address = STATION};
    REQUIRE(movifb_xfp11a_init(&xfp11a, &config) == MOVIFB_OK);
    start_up(&xfp11a.slave, cfg, sizeof cfg);
    count_card("xfp11a.cycle", &xfp11a.slave, poll_xfp11a);
}

static void count_mw500(void)
{
    static const uint8_t cfg[] = {THREE_WORDS_EACH_WAY};
    static const movifb_mw500_config config = {
        .port = &port, .drive = &echo_drive, .ident = IDENT, .address = STATION};
    movifb_access three_words = {
        .index = MW500_TELEGRAM_SELECTION, .service = MOVIFB_WRITE_VOLATILE, .value = 3};
    REQUIRE(movifb_mw500_init(&mw500, &config) == MOVIFB_OK);
    REQUIRE(movifb_drive_access(&mw500.parameters, &three_words) == MOVIFB_OK);
    poll_mw500();
    start_up(&mw500.slave, cfg, sizeof cfg);
    count_card("mw500.cycle", &mw500.slave, poll_mw500);
}

void count_operations(void)
{
    start_slave(14);
    count_exchange(14);
    count_foreign_block(14);
    count_foreign_bytes(14);

    start_slave(122);
    count_exchange(122);
    count_foreign_block(122);

    count_dfp21a();
    count_xfp11a();
    count_mw500();
}
