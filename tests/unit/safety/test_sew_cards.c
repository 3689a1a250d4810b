/* A start-up that the generic slave accepts must not keep a master from SEW's PROFIBUS cards. */
#include "dp_master.h"
#include "fake_drive.h"

#include "movifb/devices/dfp21a.h"
#include "movifb/devices/xfp11a.h"

/* Fail-safe and a relaxed Chk_Cfg. pyprofibus's examples also ask for DP-V1. */
#define DPV0_STATUS "40 01 00"
#define DPV1_STATUS "C0 01 00"
#define SEW_BYTES   "06 81 0000 01 01"

static fake_port port;
static fake_drive drive;
static dp_master master;

static int set_up(void **state)
{
    (void)state;
    fake_port_init(&port);
    fake_drive_init(&drive);
    master = (dp_master){.port = &port, .address = 2, .station = 8};
    return 0;
}

static void the_dfp21a_accepts_other_status_bytes_than_its_own(void **state)
{
    (void)state;
    static movifb_dfp21a card;
    const movifb_dfp21a_config config = {.port = &port.port, .drive = &drive.drive, .address = 8};
    assert_int_equal(movifb_dfp21a_init(&card, &config), MOVIFB_OK);
    master.slave = &card.slave;
    dp_set_up(&master, "B8 1E 01 00 6003 00" DPV0_STATUS SEW_BYTES, "F2");
    dp_expect_diag(&master, "00 0C 00 02 6003");

    /* It has no DP-V1, and says so as a generic slave without it does. */
    dp_set_up(&master, "B8 1E 01 00 6003 00" DPV1_STATUS SEW_BYTES, "F2");
    dp_expect_diag(&master, "42 05 00 FF 6003");
}

static void the_xfp11a_accepts_other_status_bytes_than_its_own(void **state)
{
    (void)state;
    static movifb_xfp11a card;
    const movifb_xfp11a_config config = {.port = &port.port, .drive = &drive.drive, .address = 8};
    assert_int_equal(movifb_xfp11a_init(&card, &config), MOVIFB_OK);
    master.slave = &card.slave;
    dp_set_up(&master, "B8 1E 01 00 6006 00" DPV1_STATUS SEW_BYTES, "00 00 C0 C2 C2");
    dp_expect_diag(&master, "00 0C 00 02 6006");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(the_dfp21a_accepts_other_status_bytes_than_its_own, set_up),
        cmocka_unit_test_setup(the_xfp11a_accepts_other_status_bytes_than_its_own, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
