/* An optional service plugs in through options.h alone. This one is a counter at 1F00. */
#include "canopen_rig.h"

#include "../../../src/canopen/link.h"
#include "../../../src/canopen/objects.h"
#include "../../../src/canopen/options.h"

static canopen_rig rig;
static can_bus *const bus = &rig.bus;

typedef struct counter {
    movifb_canopen_option option;
    uint16_t index, count;
    uint32_t id;
    movifb_canopen_timer timer;
} counter;

static counter first, second;

static bool receive(movifb_canopen_option *option, const movifb_can_frame *frame)
{
    counter *self = (counter *)option;
    if (frame->id != self->id) {
        return false;
    }
    self->count++;
    movifb_can_timer_start_ms(&self->timer, &rig.node.link, 30);
    return true;
}

static uint32_t on_object(movifb_canopen_option *option, movifb_canopen_object *object)
{
    counter *self = (counter *)option;
    if (object->index != self->index) {
        return MOVIFB_CANOPEN_PASS;
    }
    if (object->is_write) {
        self->count = (uint16_t)object->value;
    }
    return movifb_object_is_variable(object, self->count, 2, READ_WRITE);
}

static void on_reset(movifb_canopen_option *option)
{
    ((counter *)option)->count = 0;
}

static void poll(movifb_canopen_option *option)
{
    counter *self = (counter *)option;
    if (movifb_can_timer_runs_out(&self->timer, &rig.node.link)) {
        movifb_can_link_send(&rig.node.link, &(movifb_can_frame){.id = self->id - 1});
    }
}

static int boot(void **state)
{
    (void)state;
    static const movifb_canopen_option_calls calls = {
        .receive = receive, .on_object = on_object, .on_reset = on_reset, .poll = poll};
    canopen_rig_boot_small(&rig);
    first = (counter){.index = 0x1F00, .id = 0x7E5};
    second = (counter){.index = 0x1F01, .id = 0x7E7};
    attach_option(&rig.node, &first.option, &calls);
    attach_option(&rig.node, &second.option, &calls);
    return 0;
}

static void each_option_adds_its_objects(void **state)
{
    (void)state;
    sdo_write(bus, 0x1F00, 0, 2, 7);
    sdo_write(bus, 0x1F01, 0, 2, 9);
    can_exchange(bus, "60A: 40 001F 00 00000000", "58A: 4B 001F 00 07000000");
    assert_int_equal(sdo_read(bus, 0x1F01, 0), 9);
    sdo_refuse(bus, 0x1F00, 0, 4, 7, 0x06070012);
    sdo_refuse(bus, 0x1F02, 0, 2, 7, 0x06020000);
    can_exchange(bus, "000: 82 0A", "70A: 00");
    assert_int_equal(sdo_read(bus, 0x1F00, 0), 0);
    assert_int_equal(sdo_read(bus, 0x1F01, 0), 0);
}

static void an_option_takes_frames_and_keeps_time(void **state)
{
    (void)state;
    can_exchange(bus, "7E5: 00", "");
    can_expect_after(bus, 30 * MS, "7E4:");
    assert_int_equal(first.count, 1);
    assert_int_equal(second.count, 0);
}

static void an_option_may_answer_in_place_of_the_sdo_server(void **state)
{
    (void)state;
    second.id = 0x60A;
    can_exchange(bus, "60A: 40 0010 00 00000000", "");
    assert_int_equal(second.count, 1);
}

static void no_option_comes_between_an_rpdo_and_the_drive(void **state)
{
    (void)state;
    first.id = 0x20A;
    second.id = 0x80;
    canopen_rig_run(&rig);
    assert_int_equal(first.count + second.count, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(each_option_adds_its_objects, boot),
        cmocka_unit_test_setup(an_option_takes_frames_and_keeps_time, boot),
        cmocka_unit_test_setup(an_option_may_answer_in_place_of_the_sdo_server, boot),
        cmocka_unit_test_setup(no_option_comes_between_an_rpdo_and_the_drive, boot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
