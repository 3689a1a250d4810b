/* GSD files with slots. */
#include "rig.h"

static const movifb_dp_module modules[] = {MOVIFB_DP_MODULE("1 word", 0xF0),
                                           MOVIFB_DP_MODULE("2 words", 0xF1)};

static void describes_a_slave(void)
{
    static const movifb_gsd_slot slot = {
        .name = "Words", .first_module = 0, .last_module = 1, .default_module = 1};
    static const movifb_gsd_info info = {
        .vendor = "Acme", .model = "Pump", .slots = &slot, .slot_count = 1};
    static uint16_t memory[MOVIFB_DP_MEMORY_WORDS(4, 1, 0)];
    static const movifb_dp_slave_config config = {.port = &rig_port,
                                                  .drive = &rig_drive,
                                                  .modules = modules,
                                                  .module_count = 2,
                                                  .memory = memory,
                                                  .memory_words = MOVIFB_COUNT(memory),
                                                  .ident = 0x1234,
                                                  .max_cfg_bytes = 1,
                                                  .max_output_bytes = 4,
                                                  .max_input_bytes = 4};
    static movifb_dp_slave slave;
    rig_reset();
    CHECK_OK(movifb_dp_slave_init(&slave, &config));
    CHECK_OK(movifb_dp_write_gsd(&slave, &info, &rig_writer));
    CHECK(has_written("Slot(1)=\"Words\" 2 1-2"));
}

static void describes_an_xfp11a_for_dpv0(void)
{
    static movifb_xfp11a card;
    static const movifb_xfp11a_config config = {.port = &rig_port, .drive = &rig_drive};
    rig_reset();
    CHECK_OK(movifb_xfp11a_init(&card, &config));
    CHECK_OK(movifb_xfp11a_write_dpv0_gsd(&card, &rig_writer));
    CHECK(has_written("Module=\"Param (4 words)\" 0xC0,0x87,0x87"));
    CHECK(has_written("User_Prm_Data=0x00,") && !has_written("DPV1_Slave=1"));
}

int main(void)
{
    describes_a_slave();
    describes_an_xfp11a_for_dpv0();
    return verdict();
}
