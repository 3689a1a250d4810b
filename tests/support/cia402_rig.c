#include "cia402_rig.h"

cia402_rig cia402;

static void receive(void *can, const movifb_can_frame *frame)
{
    movifb_cia402_node_receive(can, frame);
}

static uint32_t poll(void *can)
{
    movifb_axis_poll(&cia402.motor->axis);
    return movifb_cia402_node_poll(can);
}

void cia402_configure(void)
{
    static const int8_t homing_methods[] = {17, 35, 37, -1, 0};
    axis_rig *motor = axis_rig_start(MOVIFB_SOURCE_CANOPEN);
    cia402 = (cia402_rig){
        .motor = motor,
        .bus = {.node_id = 10, .device = &cia402.can, .receive = receive, .poll = poll},
        .config = {.axis = &motor->axis,
                   .port = &cia402.bus.fake.port,
                   .node_id = 10,
                   .modes = {&movifb_cia402_pv, &movifb_cia402_vl, &movifb_cia402_pp,
                             &movifb_cia402_tq, &movifb_cia402_hm, &movifb_cia402_csp,
                             &movifb_cia402_csv, &movifb_cia402_cst},
                   .homing_methods = homing_methods}};
    fake_port_init(&cia402.bus.fake);
}

void cia402_boot(void)
{
    assert_int_equal(movifb_cia402_node_init(DIRTY(cia402.can), &cia402.config), MOVIFB_OK);
    can_expect(&cia402.bus, "70A: 00");
}

int cia402_set_up(void **state)
{
    (void)state;
    cia402_configure();
    cia402_boot();
    return 0;
}

void cia402_drop_frames(void)
{
    poll(&cia402.can);
    cia402.bus.fake.queued = 0;
}

unsigned cia402_state(void)
{
    unsigned status = cia402_status();
    bool has_bit_5 = (status & 0x09) == 0x01;
    return status & (has_bit_5 ? 0x6F : 0x4F);
}

void cia402_enable(int mode)
{
    cia402_write(0x6060, 0, 1, mode);
    cia402_control(0x0006);
    cia402_control(0x0007);
    cia402_control(0x000F);
    assert_int_equal(cia402_state(), ENABLED);
}

void cia402_run(void)
{
    cia402_enable(PV);
    cia402_write(0x60FF, 0, 4, 1000);
    cia402.motor->keeps_speed = false;
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RUN);
    assert_int_equal(cia402.motor->command.speed_mrpm, 1000000);
    cia402.motor->keeps_speed = true;
}

void cia402_stand(void)
{
    cia402.motor->feedback.speed_mrpm = 0;
    cia402.motor->feedback.is_standing = true;
    cia402_cycle();
}

uint8_t cia402_cycle(void)
{
    return axis_rig_cycle(cia402.motor);
}
