/* MOVILINK's messages, channels and words, and both ends of the SBus. */
#include "rig.h"

static void codes_messages(void)
{
    uint8_t bytes[MOVIFB_MOVILINK_BYTES];
    movifb_movilink_message message = {.service = MOVIFB_WRITE,
                                       .length = 4,
                                       .handshake = true,
                                       .subindex = 1,
                                       .index = 8470,
                                       .value = 2500};
    movifb_movilink_encode(bytes, &message);
    CHECK_BYTES(bytes, sizeof bytes, "72 01 2116 000009C4");
    movifb_movilink_decode(&message, hex("B2 00 2116 08000015"));
    CHECK(message.failed && movifb_movilink_result(message.value) == MOVIFB_ERR_TOO_LARGE);
    CHECK(movifb_movilink_error(MOVIFB_ERR_LOCKED, 0) == 0x08000013);
    CHECK(movifb_movilink_error(MOVIFB_ERR_VENDOR,
                                MOVIFB_MOVILINK_REFUSED(MOVIFB_MOVILINK_IPOS_RUNS)) == 0x08000023);
}

static void codes_words(void)
{
    static const struct {
        uint16_t control;
        movifb_sew_command command;
    } cases[] = {{0x0007, MOVIFB_SEW_INHIBIT},
                 {0x0000, MOVIFB_SEW_RAPID_STOP},
                 {0x0002, MOVIFB_SEW_STOP},
                 {0x000E, MOVIFB_SEW_HOLD},
                 {0x0006, MOVIFB_SEW_RUN}};
    for (size_t i = 0; i < MOVIFB_COUNT(cases); i++) {
        CHECK(movifb_sew_command_of(cases[i].control) == cases[i].command);
    }
    CHECK(movifb_sew_status_word(0x07, MOVIFB_SEW_STATE_ENABLED, 0) == 0x0407);
    CHECK(movifb_sew_fault_of(0x5B20) == MOVIFB_SEW_FAULT_SBUS_TIMEOUT);
}

static void runs_both_channels(void)
{
    static movifb_movilink_channel channel;
    static movifb_movilink_cyclic cyclic;
    uint32_t idle_us = MOVIFB_MAX_IDLE_US;
    movifb_movilink_channel_init(&channel, &rig_drive, false);
    movifb_movilink_channel_receive(&channel, hex("31 00 206C 00000000"), 0);
    CHECK(movifb_movilink_channel_poll(&channel, 0, &idle_us));
    CHECK_BYTES(channel.reply, 8, "31 00 206C 319141CF");

    movifb_movilink_cyclic_init(&cyclic, &rig_drive, true);
    movifb_movilink_cyclic_receive(&cyclic, hex("32 00 2116 000009C4"), 0);
    movifb_movilink_cyclic_poll(&cyclic, 0, &idle_us);
    CHECK(rig.values.ramp_ms == 2000);
    movifb_movilink_cyclic_receive(&cyclic, hex("72 00 2116 000009C4"), 0);
    movifb_movilink_cyclic_poll(&cyclic, 0, &idle_us);
    CHECK_BYTES(cyclic.reply, 8, "72 00 2116 000009C4");
    CHECK(rig.values.ramp_ms == 2500);
}

static void runs_a_drive_on_the_sbus(void)
{
    static movifb_sbus_slave slave;
    static const movifb_sbus_slave_config config = {
        .port = &rig_port, .drive = &rig_drive, .address = 1};
    rig.inputs[0] = 0x0407;
    CHECK_OK(movifb_sbus_slave_init(&slave, &config));
    movifb_sbus_slave_receive(&slave, can(11, "0006 05DC"));
    movifb_sbus_slave_poll(&slave);
    CHECK_SENT(12, "0407 0000");
    CHECK(rig.outputs[1] == 1500);
    rig.now_us += 1000001;
    movifb_sbus_slave_poll(&slave);
    CHECK(rig.outputs[1] == 0 && rig.event == MOVIFB_EVENT_LOST);
}

static void masters_the_sbus(void)
{
    static movifb_sbus_master master;
    static movifb_sbus_link links[2];
    static const movifb_sbus_master_config config = {
        .port = &rig_port, .links = links, .link_count = 2, .cycle_ms = 20, .timeout_ms = 50};
    uint16_t words[MOVIFB_SBUS_WORDS] = {6, 1500};
    CHECK_OK(movifb_sbus_master_init(&master, &config));
    CHECK(movifb_sbus_master_drive(&master, 3) == NULL);
    const movifb_drive *drive = movifb_sbus_master_drive(&master, 2);
    drive->set_outputs(drive->user, words, 2);
    CHECK(movifb_sbus_master_poll(&master) <= 20000);
    CHECK_SENT(19, "0006 05DC");
    movifb_sbus_master_receive(&master, can(20, "0407 05DC"));
    drive->get_inputs(drive->user, words, 2);
    CHECK(words[0] == 0x0407);
    for (int i = 0; i < 5; i++) {
        rig.now_us += 20000;
        movifb_sbus_master_poll(&master);
    }
    drive->get_inputs(drive->user, words, 2);
    CHECK(words[0] == 0x5B20);

    drive->on_event(drive->user, MOVIFB_EVENT_DETACHED);
    movifb_sbus_master_poll(&master);
    rig.frame_count = 0;
    rig.now_us += 20000;
    movifb_sbus_master_poll(&master);
    CHECK(rig.frame_count == 0);
}

int main(void)
{
    rig_reset();
    codes_messages();
    codes_words();
    runs_both_channels();
    runs_a_drive_on_the_sbus();
    masters_the_sbus();
    return verdict();
}
