/* The generic DP slave, and the two SEW cards. */
#include "dp_line.h"

static uint32_t poll_generic(void)
{
    return movifb_dp_slave_poll(line.slave);
}

static bool hold_generic(bool holds)
{
    line.as.generic.config.hold_outputs = line.judge.court.holds_on_stop = holds;
    return true;
}

static void start_generic(void)
{
    static const dialect device = {.user_prm = "800000",
                                   .cfg = "F1",
                                   .other_cfg = "71",
                                   .channel = "",
                                   .run = "0006",
                                   .stop = "0000",
                                   .poll = poll_generic,
                                   .set_holding = hold_generic};
    static const uint8_t identifiers[] = {0xF1, 0x71};
    static const movifb_dp_module modules[] = {{"A", identifiers, 1}, {"B", identifiers + 1, 1}};
    static movifb_ds47_config ds47_config;
    static const movifb_dpv1_config dpv1_config = {.connections = line.as.generic.connections,
                                                   .connection_count = 3,
                                                   MOVIFB_DS47_RECORDS(line.as.generic.executors)};
    ds47_config.drive = dp_add_bus(&device, &line.as.generic.slave, sizeof line.as.generic, NULL);
    line.as.generic.config =
        (movifb_dp_slave_config){.port = &dp_port,
                                 .drive = ds47_config.drive,
                                 .ident = IDENT,
                                 .address = ADDRESS,
                                 .modules = modules,
                                 .module_count = MOVIFB_COUNT(modules),
                                 .max_output_bytes = 6,
                                 .max_input_bytes = 6,
                                 .max_cfg_bytes = 1,
                                 .user_prm_length = 3,
                                 .has_status_bytes = true,
                                 .memory = line.as.generic.memory,
                                 .memory_words = MOVIFB_COUNT(line.as.generic.memory),
                                 .dpv1 = &line.as.generic.dpv1};
    rig_require(movifb_ds47_init(line.as.generic.executors, 3, &ds47_config) == MOVIFB_OK &&
                    movifb_dpv1_init(&line.as.generic.dpv1, &dpv1_config) == MOVIFB_OK &&
                    movifb_dp_slave_init(line.slave, &line.as.generic.config) == MOVIFB_OK,
                "the DP slave does not start");
}

/* A standing request to store the mode. */
#define CHANNEL "7200 0065 00000001"

static uint32_t poll_dfp21a(void)
{
    return movifb_dfp21a_poll(&line.as.dfp21a);
}

static void start_dfp21a(void)
{
    static const dialect device = {.user_prm = "",
                                   .cfg = "F1",
                                   .other_cfg = "F3 F1",
                                   .channel = CHANNEL,
                                   .run = "0006",
                                   .stop = "0000",
                                   .judged.has_channel_module = true,
                                   .poll = poll_dfp21a,
                                   .set_holding = rig_set_reaction};
    static movifb_dfp21a_config config = {.port = &dp_port, .address = ADDRESS, .ident = IDENT};
    config.drive = dp_add_bus(&device, &line.as.dfp21a.slave, sizeof line.as.dfp21a, NULL);
    rig_require(movifb_dfp21a_init(&line.as.dfp21a, &config) == MOVIFB_OK,
                "the DFP21A does not start");
}

static uint32_t poll_xfp11a(void)
{
    return movifb_xfp11a_poll(&line.as.xfp11a);
}

static void start_xfp11a(void)
{
    static const dialect device = {.user_prm = "80 00 00 06 81 00 00 01 01",
                                   .cfg = "00 00 C0C1C1",
                                   .other_cfg = "00 C08787 C0C1C1",
                                   .channel = CHANNEL,
                                   .run = "8000",
                                   .stop = "0000",
                                   .judged.has_channel_module = true,
                                   .poll = poll_xfp11a,
                                   .set_holding = rig_set_reaction};
    static movifb_xfp11a_config config = {.port = &dp_port, .address = ADDRESS, .ident = IDENT};
    config.drive = dp_add_bus(&device, &line.as.xfp11a.slave, sizeof line.as.xfp11a, NULL);
    rig_require(movifb_xfp11a_init(&line.as.xfp11a, &config) == MOVIFB_OK,
                "the XFP11A does not start");
}

#define CHANGE(sap, number, format_and_value)                                                      \
    sap " 5F 00 2F 0E  01 02 00 01  10 00 " number " 0000 " format_and_value ", " sap

static const event record_events[] = {
    {"MS1 stores the mode", dp_send, CHANGE("02 33", "0065", "41 01 0100")},
    {"the tool connects for long", dp_send, INITIATE("04", "1770")},
    {"the tool aborts", dp_send, "04 30 58 00 20"},
    {0},
};

const target profibus_target = {
    .name = "profibus",
    .start = start_generic,
    .events = {cyclic_events, record_events, loop_events, storage_events, long_events},
    .openings = {OPENINGS},
    .depth = 4};

const target dfp21a_target = {.name = "dfp21a",
                              .start = start_dfp21a,
                              .events = {cyclic_events, loop_events, storage_events, long_events},
                              .openings = {OPENINGS, "Set_Prm, another Chk_Cfg, run"},
                              .depth = 4};

const target xfp11a_target = {
    .name = "xfp11a",
    .start = start_xfp11a,
    .events = {cyclic_events, record_events, loop_events, storage_events, long_events},
    .openings = {OPENINGS, "Set_Prm, another Chk_Cfg, run"},
    .depth = 4};
