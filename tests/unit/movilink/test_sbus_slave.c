/* A drive at SBus address 2, with the identifiers 013, 014, 213 and 214. */
#include "can_bus.h"
#include "fake_drive.h"

#include "movifb/movilink/sbus.h"

#define RUN    "013: 0006 05DC 0000"
#define INPUTS "014: 0407 05DC 0123"

static can_bus wire;
static can_bus *const bus = &wire;
static fake_drive drive;
static movifb_sbus_slave slave;
static movifb_sbus_slave_config config;

static void receive(void *device, const movifb_can_frame *frame)
{
    movifb_sbus_slave_receive(device, frame);
}

static uint32_t poll_slave(void *device)
{
    return movifb_sbus_slave_poll(device);
}

static int start(void **state)
{
    (void)state;
    wire = (can_bus){.device = &slave, .receive = receive, .poll = poll_slave};
    fake_port_init(&wire.fake);
    fake_drive_init(&drive);
    fake_drive_set_inputs(&drive, "0407 05DC 0123");
    config =
        (movifb_sbus_slave_config){.port = &wire.fake.port, .drive = &drive.drive, .address = 2};
    return (int)movifb_sbus_slave_init(DIRTY(slave), &config);
}

static void a_bad_configuration_is_refused(void **state)
{
    (void)state;
    config.drive = NULL;
    assert_int_equal(movifb_sbus_slave_init(&slave, &config), MOVIFB_ERR_DRIVE);
    config.address = 0;
    assert_int_equal(movifb_sbus_slave_init(&slave, &config), MOVIFB_ERR_ADDRESS);
    config.address = 64;
    assert_int_equal(movifb_sbus_slave_init(&slave, &config), MOVIFB_ERR_ADDRESS);
    config.port = NULL;
    assert_int_equal(movifb_sbus_slave_init(&slave, &config), MOVIFB_ERR_PORT);
}

static void outputs_are_answered_with_as_many_inputs(void **state)
{
    (void)state;
    can_exchange(bus, RUN, INPUTS);
    can_exchange(bus, "013: 0002", "014: 0407");
    expect_drive(&drive, "online, 0006 05DC 0000, 0002");
}

static void frames_of_a_wrong_kind_change_nothing(void **state)
{
    (void)state;
    can_exchange(bus,
                 "013:, 013: 00*3, 013: 00*8, 013: R6, 00000013: 00*6, 00B: 00*6, 014: 00*6, "
                 "213: 32 00 2116 000000, 20B: 32 00 2116 00*4",
                 "");
    expect_drive(&drive, "");
    assert_int_equal(drive.stores, 0);
}

static void each_request_runs_once(void **state)
{
    (void)state;
    can_exchange(bus, "213: 31 00 206C 00000000", "214: 31 00 206C 319141CF");
    can_exchange(bus, "213: 72 00 2116 000009C4", "214: 72 00 2116 000009C4");
    can_exchange(bus, "213: 31 00 0001 00000000", "214: B1 00 0001 08000010");
    assert_int_equal(drive.stores, 1);
}

static void words_flow_while_a_request_waits(void **state)
{
    (void)state;
    drive.access_result = MOVIFB_PENDING;
    can_exchange(bus, "213: 31 00 2116 00000000, " RUN, INPUTS);
    assert_true(fake_drive_finish(&drive));
    can_expect(bus, "214: 31 00 2116 000007D0");
}

static void a_full_queue_loses_no_reply(void **state)
{
    (void)state;
    wire.fake.room = 0;
    can_exchange(bus, "213: 31 00 2116 00000000", "");
    assert_int_equal(poll_slave(&slave), 1000);
    can_exchange(bus, RUN, "");
    wire.fake.room = FAKE_PORT_UNLIMITED;
    can_expect(bus, INPUTS ", 214: 31 00 2116 000007D0");
}

static void expect_a_stop_after(uint32_t time_us)
{
    can_exchange(bus, RUN, INPUTS);
    can_wait(bus, time_us - 1);
    expect_drive(&drive, "online, 0006 05DC 0000");
    can_exchange(bus, "213: 30 00*7", "214: 30 00*7"); /* Only outputs count. */
    can_wait(bus, 1);
    expect_drive(&drive, "0000 0000 0000, lost");
}

static void without_outputs_for_p815_the_drive_stops(void **state)
{
    (void)state;
    static const movifb_param p815 = {8602, MOVIFB_FIELD(MOVIFB_U32, fake_values, timeout_ms)};
    expect_a_stop_after(1000000);
    drive.params.entries = &p815;
    drive.params.count = 1;
    drive.values.timeout_ms = 50;
    expect_a_stop_after(50000);
    drive.values.timeout_ms = 0;
    can_exchange(bus, RUN, INPUTS);
    can_wait(bus, UINT64_C(5000000000));
    expect_drive(&drive, "online, 0006 05DC 0000");
}

static void outputs_as_old_as_the_timeout_give_zeros_and_no_answer(void **state)
{
    (void)state;
    fake_port_age_input(&wire.fake, 999999);
    can_exchange(bus, RUN, INPUTS);
    fake_port_age_input(&wire.fake, 1000000);
    can_exchange(bus, "013: 0002 0000 0000, " RUN, "");
    expect_drive(&drive, "online, 0006 05DC 0000, 0000 0000 0000, lost");
}

static void outputs_from_before_a_loss_start_nothing(void **state)
{
    (void)state;
    can_exchange(bus, RUN, INPUTS);
    wire.fake.now_us += 1000000;
    fake_port_age_input(&wire.fake, 1);
    can_exchange(bus, RUN, "");
    expect_drive(&drive, "online, 0006 05DC 0000, 0000 0000 0000, lost");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_bad_configuration_is_refused, start),
        cmocka_unit_test_setup(outputs_are_answered_with_as_many_inputs, start),
        cmocka_unit_test_setup(frames_of_a_wrong_kind_change_nothing, start),
        cmocka_unit_test_setup(each_request_runs_once, start),
        cmocka_unit_test_setup(words_flow_while_a_request_waits, start),
        cmocka_unit_test_setup(a_full_queue_loses_no_reply, start),
        cmocka_unit_test_setup(without_outputs_for_p815_the_drive_stops, start),
        cmocka_unit_test_setup(outputs_as_old_as_the_timeout_give_zeros_and_no_answer, start),
        cmocka_unit_test_setup(outputs_from_before_a_loss_start_nothing, start),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
