/* One Data_Exchange of three words and its poll, on the generic slave and on each card. */
#include <movifb/devices/dfp21a.h>
#include <movifb/devices/mw500.h>
#include <movifb/devices/xfp11a.h>

#include "dp_master.h"
#include "harness.h"

enum {
    IDENT = 0x1234,
    DATA_OFFSET = 7
};

static uint8_t sent[MOVIFB_FDL_MAX_FRAME_BYTES];
static unsigned long sent_count;

static bool send_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user, (void)connection;
    memcpy(sent, bytes, count);
    sent_count++;
    return true;
}

static const movifb_port port = {.now_us = now_us, .send = send_reply};
static const movifb_drive drive = {.set_outputs = set_outputs, .get_inputs = get_inputs};

static movifb_dp_slave slave;
static movifb_dfp21a dfp21a;
static movifb_xfp11a xfp11a;
static movifb_mw500 mw500;

static uint32_t poll_slave(void)
{
    return movifb_dp_slave_poll(&slave);
}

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

static const movifb_dp_module modules[] = {MOVIFB_DP_MODULE("3", 0xF2)};

static void start_all(void)
{
    static uint16_t memory[MOVIFB_DP_MEMORY_WORDS(6, 1, 0)];
    static const movifb_dp_slave_config config = {
        .port = &port,
        .drive = &drive,
        .ident = IDENT,
        .address = 8,
        .memory = memory,
        .memory_words = MOVIFB_COUNT(memory),
        .modules = modules,
        .module_count = 1,
        .max_output_bytes = 6,
        .max_input_bytes = 6,
        .max_cfg_bytes = 1,
    };
    static const movifb_dfp21a_config dfp21a_config = {
        .port = &port, .drive = &drive, .ident = IDENT, .address = 8};
    static const movifb_xfp11a_config xfp11a_config = {
        .port = &port, .drive = &drive, .ident = IDENT, .address = 8};
    static const movifb_mw500_config mw500_config = {
        .port = &port, .drive = &drive, .ident = IDENT, .address = 8};
    require(movifb_dp_slave_init(&slave, &config) == MOVIFB_OK &&
            movifb_dfp21a_init(&dfp21a, &dfp21a_config) == MOVIFB_OK &&
            movifb_xfp11a_init(&xfp11a, &xfp11a_config) == MOVIFB_OK &&
            movifb_mw500_init(&mw500, &mw500_config) == MOVIFB_OK);
    movifb_drive_access(
        &mw500.parameters,
        &(movifb_access){.index = 922, .service = MOVIFB_WRITE_VOLATILE, .value = 3});
    poll_mw500();
}

int main(int argc, char **argv)
{
    static const struct station {
        const char *name;
        movifb_dp_slave *slave;
        uint32_t (*poll)(void);
        uint8_t cfg[5], cfg_length;
    } stations[] = {
        {"dp_v0", &slave, poll_slave, {0xF2}, 1},
        {"dfp21a", &dfp21a.slave, poll_dfp21a, {0xF2}, 1},
        {"xfp11a", &xfp11a.slave, poll_xfp11a, {0x00, 0x00, 0xC0, 0xC2, 0xC2}, 5},
        {"mw500", &mw500.slave, poll_mw500, {0xF2}, 1},
    };
    static const uint8_t outputs[] = {0x00, 0x06, 0x05, 0xDC, 0x00, 0x00};
    run wanted = read_arguments(argc, argv);
    const struct station *station = stations;
    while (strcmp(station->name, wanted.operation) != 0) {
        require(++station != stations + MOVIFB_COUNT(stations));
    }
    start_all();
    set_up(station->slave, IDENT, station->cfg, station->cfg_length);
    uint8_t request[MOVIFB_FDL_MAX_FRAME_BYTES];
    size_t length = build_request(request, MOVIFB_FDL_NO_SAP, outputs, sizeof outputs);
    sent_count = 0;
    for (unsigned long i = 0; i < wanted.repeats; i++) {
        movifb_dp_slave_receive(station->slave, request, length);
        station->poll();
        require(i == 0 || memcmp(sent + DATA_OFFSET, outputs, sizeof outputs) == 0);
    }
    return sent_count == wanted.repeats ? EXIT_SUCCESS : EXIT_FAILURE;
}
