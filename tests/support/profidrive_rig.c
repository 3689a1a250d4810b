#include "profidrive_rig.h"

static uint32_t poll_all(void *device)
{
    profidrive_rig *rig = device;
    movifb_profidrive_dp_poll(&rig->drive);
    axis_rig_cycle(rig->motor);
    return movifb_profidrive_dp_poll(&rig->drive);
}

profidrive_rig *profidrive_rig_start(void)
{
    static const movifb_dpv1_im0 im0 = {
        .manufacturer = 0x0123, .order_number = "EX-100", .software_revision = {4, 3, 1}};
    static profidrive_rig rig;
    fake_port_init(&rig.port);
    rig.motor = axis_rig_start(MOVIFB_SOURCE_PROFIBUS);
    rig.config = (movifb_profidrive_dp_config){.axis = &rig.motor->axis,
                                               .port = &rig.port.port,
                                               .ident = 0x7FF2,
                                               .address = 8,
                                               .im0 = &im0,
                                               .device_type = 100,
                                               .firmware_year = 2026,
                                               .firmware_day_month = 1705};
    rig.master = (dp_master){.port = &rig.port,
                             .slave = &rig.drive.slave,
                             .poll = poll_all,
                             .device = &rig,
                             .address = 2,
                             .station = 8};
    assert_int_equal(movifb_profidrive_dp_init(DIRTY(rig.drive), &rig.config), MOVIFB_OK);
    return &rig;
}

dp_master *profidrive_rig_connect(profidrive_rig *rig, const char *identifiers)
{
    dp_set_up(&rig->master, PROFIDRIVE_PRM "800000", identifiers);
    dp_expect_diag(&rig->master, "00 0C 00 02 7FF2");
    return &rig->master;
}
