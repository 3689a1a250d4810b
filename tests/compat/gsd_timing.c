/* A GSD file with the integrator's own times, for a slave and for each device. */
#include "rig.h"

static const movifb_gsd_timing timing = {.max_tsdr_bits = {0, 77, 0, 375, [9] = 1600},
                                         .min_interval_us = 10000};

static void check_times(void)
{
    CHECK(has_written("MaxTsdr_9.6=60") && has_written("MaxTsdr_19.2=77"));
    CHECK(has_written("MaxTsdr_93.75=375") && has_written("MaxTsdr_12M=1600"));
    CHECK(has_written("Min_Slave_Intervall=100"));
}

static const movifb_dp_module modules[] = {MOVIFB_DP_MODULE("2 words", 0xF1)};

static void describes_a_slave(void)
{
    static const movifb_gsd_timing too_fast = {.max_tsdr_bits = {10}};
    static const movifb_gsd_info info = {.vendor = "Acme", .model = "Pump"};
    static uint16_t memory[MOVIFB_DP_MEMORY_WORDS(4, 1, 0)];
    static movifb_dp_slave slave;
    static movifb_dp_slave_config config = {.port = &rig_port,
                                            .drive = &rig_drive,
                                            .ident = 0x1234,
                                            .module_count = 1,
                                            .max_output_bytes = 4,
                                            .max_input_bytes = 4,
                                            .max_cfg_bytes = 1,
                                            .modules = modules,
                                            .memory = memory,
                                            .memory_words = MOVIFB_COUNT(memory),
                                            .gsd_timing = &timing};
    rig_reset();
    CHECK_OK(movifb_dp_slave_init(&slave, &config));
    CHECK_OK(movifb_dp_write_gsd(&slave, &info, &rig_writer));
    check_times();

    rig_reset();
    config.gsd_timing = &too_fast;
    CHECK_OK(movifb_dp_slave_init(&slave, &config));
    CHECK(movifb_dp_write_gsd(&slave, &info, &rig_writer) == MOVIFB_ERR_SETTING);
    CHECK(rig.text_length == 0);
}

static void describes_a_dfp21a(void)
{
    static movifb_dfp21a card;
    static const movifb_dfp21a_config config = {
        .port = &rig_port, .drive = &rig_drive, .gsd_timing = &timing};
    rig_reset();
    CHECK_OK(movifb_dfp21a_init(&card, &config));
    CHECK_OK(movifb_dfp21a_write_gsd(&card, &rig_writer));
    check_times();
}

static void describes_an_xfp11a(void)
{
    static movifb_xfp11a card;
    static const movifb_xfp11a_config config = {
        .port = &rig_port, .drive = &rig_drive, .gsd_timing = &timing};
    rig_reset();
    CHECK_OK(movifb_xfp11a_init(&card, &config));
    CHECK_OK(movifb_xfp11a_write_gsd(&card, &rig_writer));
    check_times();
}

static void describes_an_mw500(void)
{
    static movifb_mw500 card;
    static const movifb_mw500_config config = {
        .port = &rig_port, .drive = &rig_drive, .ident = 0x1234, .gsd_timing = &timing};
    rig_reset();
    CHECK_OK(movifb_mw500_init(&card, &config));
    CHECK_OK(movifb_mw500_write_gsd(&card, &rig_writer));
    check_times();
}

int main(void)
{
    describes_a_slave();
    describes_a_dfp21a();
    describes_an_xfp11a();
    describes_an_mw500();
    return verdict();
}
