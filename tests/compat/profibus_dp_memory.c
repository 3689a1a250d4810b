/* The memory that the first release asked for is enough, also where a program has fixed its size.
 */
#include "rig.h"

static const movifb_dp_module modules[] = {MOVIFB_DP_MODULE("1 byte", 0x30)};

static void check_size(uint8_t data_bytes, uint8_t cfg_bytes, uint8_t block_bytes, size_t words)
{
    static uint16_t memory[1104];
    static movifb_dp_slave slave;
    static movifb_dp_slave_config config;
    config = (movifb_dp_slave_config){.port = &rig_port,
                                      .drive = &rig_drive,
                                      .ident = 0x1234,
                                      .module_count = 1,
                                      .max_output_bytes = data_bytes,
                                      .max_input_bytes = data_bytes,
                                      .max_cfg_bytes = cfg_bytes,
                                      .max_block_bytes = block_bytes,
                                      .modules = modules,
                                      .memory = memory,
                                      .memory_words = words};
    CHECK((size_t)MOVIFB_DP_MEMORY_WORDS(data_bytes, cfg_bytes, block_bytes) <= words);
    CHECK_OK(movifb_dp_slave_init(&slave, &config));
}

int main(void)
{
    rig_reset();
    check_size(1, 1, 0, 15);
    check_size(32, 4, 4, 106);
    check_size(244, 61, 0, 768);
    check_size(244, 244, 238, 1101);
    return verdict();
}
