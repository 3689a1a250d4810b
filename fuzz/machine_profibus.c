/* The DP slave with DP-V1 and DS47, and the three cards. */
#include <movifb/devices/dfp21a.h>
#include <movifb/devices/mw500.h>
#include <movifb/devices/xfp11a.h>
#include <movifb/profibus_dp/address_store.h>

#include "profibus.h"

enum {
    ADDRESS = 8,
    IDENT = 0x1234,
    MW500_WEG_CONTROL = 684,
    MW500_REFERENCE = 685,
    MW500_STW1 = 967
};

static test_drive *const drive = &bench.drives[0];
static const movifb_dpv1_im0 im0 = {.manufacturer = 1, .order_number = "A-1"};

static movifb_dp_slave slave;

static bool store_address(void *user, uint8_t address, bool is_locked)
{
    (void)user, (void)is_locked;
    REQUIRE(address <= 126);
    return drive->mode != FAILING_STORE;
}

static void power_up_slave(const movifb_port *port, uint32_t bits_per_second, uint8_t variant)
{
    static const uint8_t identifiers[] = {0xF2, 0xF0, 0xF1, 0x10, 0x22, 0xC1, 0xC1, 0xC0, 0xAA};
    static const movifb_dp_module modules[] = {
        {"3 words", identifiers, 1},           {"1 word", identifiers + 1, 1},
        {"1 and 2 words", identifiers + 1, 2}, {"1 byte in", identifiers + 3, 1},
        {"3 bytes out", identifiers + 4, 1},   {"2 words out, 1 in", identifiers + 5, 4},
    };
    static const uint8_t user_prm[3];
    static uint16_t memory[MOVIFB_DP_MEMORY_WORDS(13, 5, 4)];
    static movifb_dp_address_store address_store;
    static movifb_dpv1 dpv1;
    static movifb_dpv1_connection connections[3];
    static movifb_ds47 executors[3];
    static const movifb_ds47_config ds47_config = {.drive = &bench.drives[0].object};
    static const movifb_dpv1_config dpv1_config = {.connections = connections,
                                                   .connection_count = 3,
                                                   MOVIFB_DPV1_IM0(&im0),
                                                   MOVIFB_DS47_RECORDS(executors)};
    static movifb_dp_slave_config config;
    config = (movifb_dp_slave_config){
        .port = port,
        .drive = &drive->object,
        .memory = memory,
        .memory_words = MOVIFB_COUNT(memory),
        .ident = IDENT,
        .address = ADDRESS,
        .modules = modules,
        .module_count = MOVIFB_COUNT(modules),
        .max_modules = 3,
        .max_output_bytes = 13,
        .max_input_bytes = 13,
        .max_cfg_bytes = 5,
        .max_block_bytes = 4,
        .user_prm = user_prm,
        .user_prm_length = sizeof user_prm,
        .has_status_bytes = true,
        .no_sync = variant & 1,
        .no_freeze = variant & 2,
        .bits_per_second = bits_per_second,
        .dpv1 = &dpv1,
        .address_store = &address_store,
    };
    REQUIRE(movifb_ds47_init(executors, 3, &ds47_config) == MOVIFB_OK);
    static const movifb_dp_address_store_config store_config = {.store = store_address};
    REQUIRE(movifb_dp_address_store_init(&address_store, &store_config) == MOVIFB_OK);
    REQUIRE(movifb_dpv1_init(&dpv1, &dpv1_config) == MOVIFB_OK);
    REQUIRE(movifb_dp_slave_init(&slave, &config) == MOVIFB_OK);
}

static void receive_slave(const uint8_t *bytes, size_t count)
{
    movifb_dp_slave_receive(&slave, bytes, count);
}

static uint32_t poll_slave(void)
{
    return movifb_dp_slave_poll(&slave);
}

/* 02 restarts the slave. Any other number brings an extended diagnosis. */
static void on_slave_event(uint8_t number, span data)
{
    if (number == 2) {
        judge_profibus_restart(&dp_judge);
        REQUIRE(movifb_dp_slave_restart(&slave) == MOVIFB_OK);
    } else {
        movifb_result result = movifb_dp_slave_diagnose(&slave, number & MOVIFB_DP_DIAG_EXT_DIAG,
                                                        data.bytes, data.count);
        REQUIRE((result == MOVIFB_OK) == (data.count <= 4));
    }
}

void fuzz_dp_slave(span input)
{
    const station subject = {
        .slave = &slave,
        .ident = IDENT,
        .user_prm = BYTES("\x80\0\0"),
        .power_up = power_up_slave,
        .receive = receive_slave,
        .poll = poll_slave,
        .event = on_slave_event,
    };
    profibus_run(&subject, input);
}

static movifb_dfp21a dfp21a;

static void power_up_dfp21a(const movifb_port *port, uint32_t bits_per_second, uint8_t variant)
{
    static movifb_dfp21a_config config;
    config = (movifb_dfp21a_config){.port = port,
                                    .drive = &drive->object,
                                    .address = ADDRESS,
                                    .ident = IDENT,
                                    .is_dfp11a = variant & 1,
                                    .bits_per_second = bits_per_second};
    REQUIRE(movifb_dfp21a_init(&dfp21a, &config) == MOVIFB_OK);
    drive->obeys_reaction = true;
}

static void receive_dfp21a(const uint8_t *bytes, size_t count)
{
    movifb_dfp21a_receive(&dfp21a, bytes, count);
}

static uint32_t poll_dfp21a(void)
{
    return movifb_dfp21a_poll(&dfp21a);
}

void fuzz_dfp21a(span input)
{
    const station subject = {
        .slave = &dfp21a.slave,
        .ident = IDENT,
        .user_prm = BYTES(""),
        .power_up = power_up_dfp21a,
        .receive = receive_dfp21a,
        .poll = poll_dfp21a,
        .judged.has_channel_module = true,
        .parameters = &dfp21a.parameters,
    };
    profibus_run(&subject, input);
}

static movifb_xfp11a xfp11a;

static void power_up_xfp11a(const movifb_port *port, uint32_t bits_per_second, uint8_t variant)
{
    static movifb_xfp11a_config config;
    config = (movifb_xfp11a_config){.port = port,
                                    .drive = &drive->object,
                                    .address = ADDRESS,
                                    .ident = IDENT,
                                    .im0 = variant & 1 ? &im0 : NULL,
                                    .bits_per_second = bits_per_second};
    REQUIRE(movifb_xfp11a_init(&xfp11a, &config) == MOVIFB_OK);
    drive->obeys_reaction = true;
}

static void receive_xfp11a(const uint8_t *bytes, size_t count)
{
    movifb_xfp11a_receive(&xfp11a, bytes, count);
}

static uint32_t poll_xfp11a(void)
{
    return movifb_xfp11a_poll(&xfp11a);
}

void fuzz_xfp11a(span input)
{
    const station subject = {
        .slave = &xfp11a.slave,
        .ident = IDENT,
        .user_prm = BYTES(""),
        .power_up = power_up_xfp11a,
        .receive = receive_xfp11a,
        .poll = poll_xfp11a,
        .judged.has_channel_module = true,
        .parameters = &xfp11a.parameters,
    };
    profibus_run(&subject, input);
}

static movifb_mw500 mw500;

/* P0741 chooses the profile, and P0313 whether a bus error stops the motor. */
static void follow_mw500(void)
{
    static const judge_dp_device weg = {.translate = judge_weg_word,
                                        .command_parameter = MW500_WEG_CONTROL,
                                        .other_outputs = {MW500_REFERENCE, MW500_STW1}};
    static const judge_dp_device profidrive = {
        .translate = judge_profidrive_word,
        .command_parameter = MW500_STW1,
        .other_outputs = {MW500_REFERENCE, MW500_WEG_CONTROL}};
    dp_judge.device = mw500.uses_profidrive ? &profidrive : &weg;
    dp_judge.court.holds_on_loss = dp_judge.court.holds_on_stop = mw500.values.error_action == 0;
}

static void power_up_mw500(const movifb_port *port, uint32_t bits_per_second, uint8_t variant)
{
    static movifb_mw500_config config;
    config = (movifb_mw500_config){.port = port,
                                   .drive = &drive->object,
                                   .address = ADDRESS,
                                   .ident = IDENT,
                                   .im0 = variant & 1 ? &im0 : NULL,
                                   .bits_per_second = bits_per_second};
    REQUIRE(movifb_mw500_init(&mw500, &config) == MOVIFB_OK);
    drive->translate = judge_weg_word;
}

static void receive_mw500(const uint8_t *bytes, size_t count)
{
    movifb_mw500_receive(&mw500, bytes, count);
}

static uint32_t poll_mw500(void)
{
    follow_mw500();
    uint32_t idle_us = movifb_mw500_poll(&mw500);
    follow_mw500();
    return idle_us;
}

/* 02 is the keypad's reset, and 03 fails the interface. Any other number is the keypad's write. */
static void on_mw500_event(uint8_t number, span data)
{
    if (number == 2) {
        movifb_mw500_reset(&mw500);
    } else if (number == 3) {
        movifb_mw500_fail(&mw500);
    } else {
        movifb_access access = {.index = (uint16_t)take_number(&data, 2), .service = MOVIFB_WRITE};
        access.value = take_number(&data, 2);
        movifb_drive_access(&mw500.parameters, &access);
    }
}

void fuzz_mw500(span input)
{
    const station subject = {
        .slave = &mw500.slave,
        .ident = IDENT,
        .user_prm = BYTES("\x80\0\0"),
        .power_up = power_up_mw500,
        .receive = receive_mw500,
        .poll = poll_mw500,
        .event = on_mw500_event,
        .parameters = &mw500.parameters,
        .translates_outputs = true,
    };
    profibus_run(&subject, input);
}
