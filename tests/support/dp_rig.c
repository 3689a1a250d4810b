#include "dp_rig.h"

#include <stdlib.h>

static const movifb_dp_module modules[] = {
    MOVIFB_DP_MODULE("3 words", 0xF2),
    MOVIFB_DP_MODULE("1 word", 0xF0),
    MOVIFB_DP_MODULE("1 and 2 words", 0xF0, 0xF1),
    MOVIFB_DP_MODULE("1 byte in", 0x10),
    MOVIFB_DP_MODULE("3 bytes out", 0x22),
    MOVIFB_DP_MODULE("2 words out, 1 in", 0xC1, 0xC1, 0xC0, 0xAA),
};

dp_rig *dp_rig_prepare(void)
{
    static const uint8_t user_prm[3] = {0};
    static dp_rig rig;
    fake_port_init(&rig.port);
    fake_drive_init(&rig.drive);
    fake_drive_set_inputs(&rig.drive, DP_INPUTS);
    rig.config = (movifb_dp_slave_config){
        .port = &rig.port.port,
        .drive = &rig.drive.drive,
        .ident = 0x6003,
        .address = 8,
        .modules = modules,
        .module_count = MOVIFB_COUNT(modules),
        .max_modules = 2,
        .max_output_bytes = 12,
        .max_input_bytes = 12,
        .max_cfg_bytes = 5,
        .max_block_bytes = 4,
        .user_prm = user_prm,
        .user_prm_length = sizeof user_prm,
        .has_status_bytes = true,
    };
    rig.master = (dp_master){.port = &rig.port, .slave = &rig.slave, .address = 2, .station = 8};
    rig.other = rig.master;
    rig.other.address = 3;
    return &rig;
}

void dp_rig_start(dp_rig *rig)
{
    static uint16_t *memory;
    movifb_dp_slave_config *config = &rig->config;
    size_t data_bytes = config->max_output_bytes > config->max_input_bytes
                            ? config->max_output_bytes
                            : config->max_input_bytes;
    config->memory_words = MOVIFB_DP_MEMORY_WORDS(data_bytes, (size_t)config->max_cfg_bytes,
                                                  (size_t)config->max_block_bytes);
    free(memory);
    config->memory = memory = malloc(config->memory_words * sizeof *memory);
    memset(memory, 0xA5, config->memory_words * sizeof *memory);
    assert_int_equal(movifb_dp_slave_init(DIRTY(rig->slave), config), MOVIFB_OK);
    dp_poll(&rig->master);
}

void dp_rig_enter(dp_rig *rig, movifb_dp_state state)
{
    if (state != MOVIFB_DP_WAIT_PRM) {
        dp_request(&rig->master, DP_SET_PRM, DP_PRM, "SC");
    }
    if (state == MOVIFB_DP_DATA_EXCH) {
        dp_request(&rig->master, DP_CHK_CFG, "F2", "SC");
        dp_exchange(&rig->master, DP_RUN, DP_INPUTS);
        expect_drive(&rig->drive, "online, " DP_RUN);
    }
    assert_int_equal(rig->slave.status.state, state);
}

dp_rig *dp_rig_in(movifb_dp_state state)
{
    dp_rig *rig = dp_rig_prepare();
    dp_rig_start(rig);
    dp_rig_enter(rig, state);
    return rig;
}
