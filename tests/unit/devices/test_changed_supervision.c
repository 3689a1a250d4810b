/* A supervision that a request changes counts from that request, not from some later poll. */
#include "dpv1_master.h"
#include "modbus_master.h"
#include "mw500_rig.h"

#include "movifb/devices/dfe11b.h"
#include "movifb/devices/xfp11a.h"
#include "movifb/movilink/sbus.h"

/* The new time is 400 ms. The loop stalls for longer than either time, before or after the write.
 */
#define STALL_US 1000000

static const struct {
    uint32_t before_us, after_us;
} stalls[] = {{STALL_US, 0}, {0, STALL_US}};

static fake_drive drive;
static movifb_dfe11b dfe11b;

static size_t receive_dfe11b(uint8_t connection, const uint8_t *bytes, size_t count)
{
    return movifb_dfe11b_receive(&dfe11b, connection, bytes, count);
}

static uint32_t poll_dfe11b(void)
{
    return movifb_dfe11b_poll(&dfe11b);
}

static void a_write_to_p819_hides_no_stall(void **state)
{
    (void)state;
    static modbus_master master;
    static const movifb_dfe11b_config config = {.port = &master.port.port, .drive = &drive.drive};
    FOR_EACH (i, stalls) {
        modbus_master_init(&master, receive_dfe11b, poll_dfe11b);
        fake_drive_init(&drive);
        assert_int_equal(movifb_dfe11b_init(&dfe11b, &config), MOVIFB_OK);
        assert_int_equal(movifb_modbus_server_open(&dfe11b.slave.server), 0);
        modbus_exchange(&master, 0, "10 0004 0001 02 0006", "10 0004 0001");
        assert_int_equal(drive.outputs[0], 6);
        master.port.now_us += stalls[i].before_us;
        modbus_offer(&master, 0, "0002 0000 000F FF 10 0200 0004 08 3300 219E 0000 0190");
        modbus_wait_us(&master, stalls[i].after_us);
        assert_int_equal(drive.values.timeout_ms, 400);
        assert_int_equal(drive.outputs[0], 0);
    }
}

static void a_write_to_p815_hides_no_stall(void **state)
{
    (void)state;
    static const movifb_param p815 = {8602, MOVIFB_FIELD(MOVIFB_U32, fake_values, timeout_ms),
                                      .flags = MOVIFB_WRITABLE};
    static const movifb_can_frame run = {0x013, {0x00, 0x06}, .length = 2};
    static const movifb_can_frame write = {
        0x213, {0x33, 0, 0x21, 0x9A, 0, 0, 0x01, 0x90}, .length = 8};
    static fake_port port;
    static const movifb_sbus_slave_config config = {&port.port, &drive.drive, 2};
    movifb_sbus_slave slave;
    FOR_EACH (i, stalls) {
        fake_port_init(&port);
        fake_drive_init(&drive);
        drive.params.entries = &p815;
        drive.params.count = 1;
        assert_int_equal(movifb_sbus_slave_init(&slave, &config), MOVIFB_OK);
        movifb_sbus_slave_receive(&slave, &run);
        port.now_us += stalls[i].before_us;
        movifb_sbus_slave_receive(&slave, &write);
        port.now_us += stalls[i].after_us;
        movifb_sbus_slave_poll(&slave);
        assert_int_equal(drive.values.timeout_ms, 400);
        expect_drive(&drive, "online, 0006, 0000, lost");
    }
}

/* As a main loop does: again only if the card asks for it. */
static uint32_t poll_xfp11a(void *card)
{
    uint32_t idle_us = movifb_xfp11a_poll(card);
    return idle_us != 0 ? idle_us : movifb_xfp11a_poll(card);
}

static void a_record_that_changes_p831_ends_the_hold(void **state)
{
    (void)state;
    static fake_port port;
    static movifb_xfp11a card;
    static const movifb_xfp11a_config config = {
        .port = &port.port, .drive = &drive.drive, .address = 4};
    dp_master master = {.port = &port,
                        .slave = &card.slave,
                        .poll = poll_xfp11a,
                        .device = &card,
                        .address = 2,
                        .station = 4};
    dp_master tool = master;
    tool.address = 3;
    fake_port_init(&port);
    fake_drive_init(&drive);
    drive.values.reaction = 0;
    assert_int_equal(movifb_xfp11a_init(&card, &config), MOVIFB_OK);
    dp_set_up(&master, "88 1E 01 00 6006 00", "00 00 C0 C0 C0");
    dp_exchange(&master, "8000", "xx xx");
    dp_wait_us(&master, 300000);
    expect_drive(&drive, "online, 8000, lost");

    dpv1_connect(&tool, 48);
    dp_request(&tool, 48, "5F 00 2F 10  01 02 00 01  10 00 21A2 0000  43 01 00000007", "SC");
    assert_int_equal(drive.values.reaction, 7);
    assert_int_equal(drive.outputs[0], 0);
}

static mw500_rig rig;

static void a_new_p0313_acts_on_a_command_that_has_no_master(void **state)
{
    (void)state;
    mw500_rig_start(&rig);
    assert_int_equal(mw500_set(&rig, 313, 0), MOVIFB_OK);
    dp_set_up(&rig.master, MW500_PRM, "F1");
    dp_exchange(&rig.master, "0017 1000", "xx xx xx xx");
    assert_int_equal(mw500_set(&rig, 313, 2), MOVIFB_OK);
    assert_int_equal(mw500_set(&rig, 313, 0), MOVIFB_OK);
    dp_wait_us(&rig.master, MW500_WATCHDOG_US);
    assert_int_equal(rig.drive.outputs[0], 0x17);
    assert_int_equal(mw500_set(&rig, 313, 1), MOVIFB_OK);
    assert_int_equal(rig.drive.outputs[0], 0x16);
}

static void the_other_profiles_word_does_not_take_over_a_command(void **state)
{
    (void)state;
    mw500_rig_start(&rig);
    dp_set_up(&rig.master, "80 00 00 00 FFF0 00 800000", "F1");
    dpv1_connect(&rig.tool, 48);
    dpv1_job(&rig.tool, 48, "5F 00 30 04 02AC 0017", "5F 00 30 xx");
    dpv1_job(&rig.master, DP_MS1, "5F 00 30 04 03C7 0000", "5F 00 30 xx");
    assert_int_equal(rig.drive.outputs[0], 0x17);
    dp_wait_us(&rig.master, 2000000); /* twice the tool's Send_Timeout */
    assert_int_equal(rig.drive.outputs[0], 0x16);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_write_to_p819_hides_no_stall),
        cmocka_unit_test(a_write_to_p815_hides_no_stall),
        cmocka_unit_test(a_record_that_changes_p831_ends_the_hold),
        cmocka_unit_test(a_new_p0313_acts_on_a_command_that_has_no_master),
        cmocka_unit_test(the_other_profiles_word_does_not_take_over_a_command),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
