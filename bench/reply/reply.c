/* Cortex-M4 code that qemu-arm steps through. Its last request is the Data_Exchange that counts. */
#include "../count/dp_master.h"

enum {
    DATA_BYTES = 28,
    DATA_OFFSET = 7,
    IDENT = 0x1234
};

static uint16_t drive_words[DATA_BYTES / 2];
static const uint8_t *reply;

static uint32_t now_us(void *user)
{
    (void)user;
    return 0;
}

static bool port_send(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user, (void)connection;
    reply = count == DATA_BYTES + 9 ? bytes : NULL;
    return true;
}

static void set_reply_delay(void *user, uint8_t bits)
{
    (void)user, (void)bits;
}

static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    (void)user;
    __builtin_memcpy(drive_words, words, count * sizeof *words);
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    (void)user;
    __builtin_memcpy(words, drive_words, count * sizeof *words);
}

static const movifb_dp_module modules[] = {MOVIFB_DP_MODULE("14", 0xFD)};

static bool exchange(void)
{
    static const movifb_port port = {
        .now_us = now_us, .send = port_send, .set_reply_delay = set_reply_delay};
    static const movifb_drive drive = {.set_outputs = set_outputs, .get_inputs = get_inputs};
    static uint16_t memory[MOVIFB_DP_MEMORY_WORDS(DATA_BYTES, 1, 0)];
    static const movifb_dp_slave_config config = {
        .port = &port,
        .drive = &drive,
        .ident = IDENT,
        .address = 8,
        .bits_per_second = 12000000,
        .memory = memory,
        .memory_words = MOVIFB_COUNT(memory),
        .modules = modules,
        .module_count = 1,
        .max_output_bytes = DATA_BYTES,
        .max_input_bytes = DATA_BYTES,
        .max_cfg_bytes = 1,
    };
    static const uint8_t outputs[DATA_BYTES] = "twenty-eight bytes of output";
    static movifb_dp_slave slave;
    uint8_t request[MOVIFB_FDL_MAX_FRAME_BYTES];
    size_t length = build_request(request, MOVIFB_FDL_NO_SAP, outputs, DATA_BYTES);
    movifb_dp_slave_init(&slave, &config);
    set_up(&slave, IDENT, modules[0].identifiers, 1);
    movifb_dp_slave_receive(&slave, request, length);
    movifb_dp_slave_poll(&slave);

    /* As in running data exchange: FCV set, and the FCB toggled. That changes the sum alike. */
    const uint8_t change = MOVIFB_FDL_FCB - MOVIFB_FDL_FCV;
    request[DATA_OFFSET - 1] -= change;
    request[length - 2] -= change;
    movifb_dp_slave_receive(&slave, request, length);
    return reply != NULL && __builtin_memcmp(reply + DATA_OFFSET, outputs, DATA_BYTES) == 0;
}

void _start(void);

void _start(void)
{
    int status = !exchange();
    __asm__ volatile("mov r0, %0\n movs r7, #1\n svc 0" : : "r"(status) : "r0"); /* Linux's exit */
}
