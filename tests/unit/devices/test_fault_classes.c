/* Each class of fault has its code in both profiles, as the pages of the two give them. */
#include <stdio.h>

#include "cia402_rig.h"
#include "profidrive_rig.h"
#include "text_file.h"

static const struct {
    uint8_t fault_class;
    uint16_t cia402_code;
    unsigned channel_error, namur_bit;
    const char *channel_text;
} classes[] = {
    {MOVIFB_FAULT_OTHER, 0x1000, 30, 15, "Application"},
    {MOVIFB_FAULT_CONTROLLER, 0x5000, 16, 0, "Hardware or software"},
    {MOVIFB_FAULT_MAINS, 0x3100, 17, 1, "Mains"},
    {MOVIFB_FAULT_OVERVOLTAGE, 0x3210, 18, 2, "DC link"},
    {MOVIFB_FAULT_UNDERVOLTAGE, 0x3220, 18, 1, "DC link"},
    {MOVIFB_FAULT_OVERCURRENT, 0x2310, 19, 3, "Power stage"},
    {MOVIFB_FAULT_POWER_STAGE, 0x5400, 19, 3, "Power stage"},
    {MOVIFB_FAULT_OVERHEATED, 0x4210, 20, 4, "Electronics overheated"},
    {MOVIFB_FAULT_EARTH, 0x2330, 21, 5, "Earth fault"},
    {MOVIFB_FAULT_MOTOR_OVERLOAD, 0x7120, 22, 6, "Motor overload"},
    {MOVIFB_FAULT_BUS, 0x8100, 23, 7, "Bus"},
    {MOVIFB_FAULT_SAFETY, 0xFF00, 24, 8, "Safety"},
    {MOVIFB_FAULT_ENCODER, 0x7300, 25, 15, "Speed or position feedback"},
    {MOVIFB_FAULT_BRAKE_CHOPPER, 0x7110, 28, 15, "Brake chopper"},
    {MOVIFB_FAULT_EXTERNAL, 0x9000, 29, 15, "External"},
    {MOVIFB_FAULT_FOLLOWING_ERROR, 0x8611, 30, 15, "Application"},
    {MOVIFB_FAULT_SETTINGS, 0x6300, 31, 15, "Settings"},
};

static void trip(axis_rig *motor, uint8_t fault_class)
{
    motor->faults[RIG_OVERCURRENT].fault_class = fault_class;
    axis_rig_trip(motor, RIG_OVERCURRENT);
}

static void cia402_gives_the_error_code(void **state)
{
    FOR_EACH (i, classes) {
        cia402_set_up(state);
        trip(cia402.motor, classes[i].fault_class);
        cia402_cycle();
        assert_int_equal(cia402_read(0x603F, 0), classes[i].cia402_code);
    }
}

static void profidrive_gives_the_channel_error_and_the_namur_bit(void **state)
{
    (void)state;
    FOR_EACH (i, classes) {
        char reply[64];
        profidrive_rig *rig = profidrive_rig_start();
        dp_set_up(&rig->master, PROFIDRIVE_PRM "800000 01", "E1 D5");
        trip(rig->motor, classes[i].fault_class);
        dp_poll(&rig->master);
        (void)snprintf(reply, sizeof reply, "08 0C 00 02 7FF2  80 C0 %02X  06 81 00 00 0007",
                       classes[i].channel_error);
        dp_expect_diag(&rig->master, reply);
        (void)snprintf(reply, sizeof reply, "xx*10 %04X", 1U << classes[i].namur_bit);
        dp_exchange(&rig->master, "047E 0000", reply);
    }
}

static void the_gsd_file_names_each_channel_error(void **state)
{
    (void)state;
    static text_file file;
    const movifb_gsd_info info = {.vendor = "Acme", .model = "Spinner"};
    assert_int_equal(movifb_profidrive_dp_write_gsd(&profidrive_rig_start()->drive, &info,
                                                    text_file_open(&file)),
                     MOVIFB_OK);
    FOR_EACH (i, classes) {
        char line[64];
        (void)snprintf(line, sizeof line, "\nChannel_Diag(%u)=\"%s", classes[i].channel_error,
                       classes[i].channel_text);
        expect_lines_at(HERE, &file, line);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cia402_gives_the_error_code),
        cmocka_unit_test(profidrive_gives_the_channel_error_and_the_namur_bit),
        cmocka_unit_test(the_gsd_file_names_each_channel_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
