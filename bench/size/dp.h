/* A slave with 32 bytes each way, with or without DP-V1. */
#ifndef MOVIFB_BENCH_SIZE_DP_H
#define MOVIFB_BENCH_SIZE_DP_H

#include <movifb/profibus_dp/slave.h>

#include "platform.h"

enum {
    DATA_BYTES = 32,
    CFG_BYTES = 4,
    BLOCK_BYTES = 4
};

static const movifb_dp_module modules[] = {MOVIFB_DP_MODULE("16", 0xFF)};
static uint16_t memory[MOVIFB_DP_MEMORY_WORDS(DATA_BYTES, CFG_BYTES, BLOCK_BYTES)];
static movifb_dp_slave slave;

#define SLAVE_CONFIG                                                                               \
    .port = &uart_port, .drive = &drive, .ident = 0x1234, .address = 8, .memory = memory,          \
    .memory_words = MOVIFB_COUNT(memory), .modules = modules, .module_count = 1,                   \
    .max_output_bytes = DATA_BYTES, .max_input_bytes = DATA_BYTES, .max_cfg_bytes = CFG_BYTES,     \
    .max_block_bytes = BLOCK_BYTES

static inline void run_slave(const movifb_dp_slave_config *config)
{
    movifb_dp_slave_init(&slave, config);
    for (;;) {
        movifb_dp_slave_receive(&slave, RECEIVED_BYTES, REGISTER);
        movifb_dp_slave_report(&slave, MOVIFB_FDL_IDLE);
        movifb_dp_slave_poll(&slave);
    }
}

#endif
