/* The SBus master. Address 1 has the identifiers 00B, 00C, 20B and 20C. */
#include "can_bus.h"

#include "movifb/movilink/sbus.h"

#define RUN_1 "00B: 0006 05DC 0000"

static can_bus wire;
static can_bus *const bus = &wire;
static movifb_sbus_master master;
static movifb_sbus_link links[MOVIFB_SBUS_MAX_ADDRESS];
static movifb_sbus_master_config config;
static movifb_job job;

static void receive(void *device, const movifb_can_frame *frame)
{
    movifb_sbus_master_receive(device, frame);
}

static uint32_t poll_master(void *device)
{
    return movifb_sbus_master_poll(device);
}

static int start(void **state)
{
    (void)state;
    wire = (can_bus){.device = &master, .receive = receive, .poll = poll_master};
    fake_port_init(&wire.fake);
    DIRTY(links);
    config = (movifb_sbus_master_config){.port = &wire.fake.port, .links = links, .link_count = 63};
    return (int)movifb_sbus_master_init(DIRTY(master), &config);
}

static const movifb_drive *drive_at(uint8_t address)
{
    return movifb_sbus_master_drive(&master, address);
}

static void set(uint8_t address, uint16_t control, size_t count)
{
    const uint16_t words[] = {control, 0x05DC, 0, 0xFFFF};
    drive_at(address)->set_outputs(drive_at(address)->user, words, count);
}

#define expect_inputs(address, text) expect_inputs_at(HERE, address, text)
static void expect_inputs_at(place where, uint8_t address, const char *text)
{
    uint16_t words[4] = {0};
    drive_at(address)->get_inputs(drive_at(address)->user, words, 4);
    assert_int_equal(words[3], 0);
    assert_words_at(where, words, 3, text);
}

static movifb_result ask(movifb_job *asking, uint8_t address, uint8_t service)
{
    movifb_access access = {.index = 8470, .service = service, .value = 2500};
    return movifb_job_start(asking, drive_at(address), &access, wire.fake.now_us);
}

static movifb_result outcome(void)
{
    uint32_t idle_us = MOVIFB_MAX_IDLE_US;
    return movifb_job_poll(&job, wire.fake.now_us, &idle_us);
}

static void a_bad_configuration_is_refused(void **state)
{
    (void)state;
    const movifb_port *port = config.port;
    const movifb_port no_clock = {.send_frame = port->send_frame};
    const movifb_port no_can = {.now_us = port->now_us};
    const movifb_sbus_master_config bad[] = {
        {.port = NULL},
        {.port = &no_clock},
        {.port = &no_can},
        {.port = port, .link_count = 1},
        {.port = port, .links = links},
        {.port = port, .links = links, .link_count = 64},
    };
    FOR_EACH (i, bad) {
        assert_int_equal(movifb_sbus_master_init(&master, &bad[i]),
                         i < 3 ? MOVIFB_ERR_PORT : MOVIFB_ERR_MEMORY);
    }
}

static void it_sleeps_until_it_is_used(void **state)
{
    (void)state;
    assert_null(drive_at(0));
    assert_null(drive_at(64));
    set(1, 6, 0);
    can_exchange(bus, "00C: 0407 0000 0000", "");
    assert_int_equal(poll_master(&master), MOVIFB_MAX_IDLE_US);
    expect_inputs(1, "0100 0000 0000");
}

static void changes_go_out_at_once_and_the_rest_every_cycle(void **state)
{
    (void)state;
    set(1, 6, 4);
    set(63, 6, 1);
    can_expect(bus, RUN_1 ", 1FB: 0006");
    can_exchange(bus, "00C: 0407 05DC 0123, 1FC: 0206", "");
    expect_inputs(1, "0407 05DC 0123");
    expect_inputs(63, "0206 0000 0000");
    set(1, 6, 3);
    can_expect_after(bus, 10000, RUN_1 ", 1FB: 0006");
    set(1, 0, 3);
    set(63, 6, 2);
    can_expect(bus, "00B: 0000 05DC 0000, 1FB: 0006 05DC");
}

static void silence_is_fault_91_until_the_drive_answers(void **state)
{
    (void)state;
    config.cycle_ms = 30;
    config.timeout_ms = 50;
    set(1, 6, 3);
    can_expect(bus, RUN_1);
    can_send(bus, "00C: 0407 05DC 0123");
    can_wait(bus, 79999);
    expect_inputs(1, "0407 05DC 0123");
    can_wait(bus, 1);
    expect_inputs(1, "5B20 0000 0000");
    can_wait(bus, 10000);
    can_exchange(bus, "00C: 0206 0000 0000", RUN_1 ", " RUN_1 ", 00B: 00*6");
    expect_inputs(1, "0206 0000 0000");
}

static void a_late_poll_is_not_the_drives_silence(void **state)
{
    (void)state;
    set(1, 6, 3);
    can_expect(bus, RUN_1);
    can_send(bus, "00C: 0407 05DC 0123");
    assert_int_equal(ask(&job, 1, MOVIFB_READ), MOVIFB_PENDING);
    wire.fake.now_us += 300000;
    can_expect(bus, RUN_1 ", 20B: 71 00 2116 00000000");
    expect_inputs(1, "0407 05DC 0123");
    can_send(bus, "20C: 71 00 2116 000007D0");
    assert_int_equal(outcome(), MOVIFB_OK);
}

static void frames_of_a_wrong_kind_change_nothing(void **state)
{
    (void)state;
    set(1, 6, 3);
    ask(&job, 1, MOVIFB_READ);
    can_expect(bus, RUN_1 ", 20B: 71 00 2116 00000000");
    can_exchange(bus,
                 "00C: 11*4, 00C: 11*5, 00C: 11*8, 00C: R6, 0000000C: 11*6, 00D: 11*6, 004: 11*6, "
                 "000: 11*6, 204: 11*6, 7FC: 11*8, 20C: 71 00 2116 0000, 214: 71 00 2116 00*4, "
                 "20C: 72 00 2116 00*4, 20C: 71 01 2116 00*4, 20C: 71 00 2117 00*4",
                 "");
    expect_inputs(1, "0100 0000 0000");
    assert_int_equal(outcome(), MOVIFB_PENDING);
}

static void a_detached_drive_gets_its_last_outputs_and_leaves_nothing_stale(void **state)
{
    (void)state;
    const movifb_drive *drive = drive_at(1);
    set(1, 6, 3);
    drive->on_event(drive->user, MOVIFB_EVENT_LOST);
    can_expect(bus, RUN_1);
    can_expect_after(bus, 10000, RUN_1);
    can_send(bus, "00C: 0407 05DC 0123");
    set(1, 0, 1);
    drive->on_event(drive->user, MOVIFB_EVENT_DETACHED);
    can_wait(bus, 1000000);
    can_expect(bus, "00B: 0000");
    set(1, 0, 1);
    can_expect(bus, "00B: 0000");
    expect_inputs(1, "0100 0000 0000");
}

static void a_missing_drive_that_is_attached_again_gets_zeros_until_it_answers(void **state)
{
    (void)state;
    const movifb_drive *drive = drive_at(1);
    set(1, 6, 3);
    can_wait(bus, 300000);
    drive->on_event(drive->user, MOVIFB_EVENT_DETACHED);
    bus->fake.queued = 0;
    set(1, 6, 3);
    can_expect(bus, "00B: 0000 0000 0000");
    expect_inputs(1, "5B20 0000 0000");
    can_send(bus, "00C: 0202 0000 0000");
    set(1, 6, 3);
    can_expect(bus, RUN_1);
}

static void reads_writes_and_refusals(void **state)
{
    (void)state;
    assert_int_equal(ask(&job, 2, MOVIFB_READ), MOVIFB_PENDING);
    can_expect(bus, "213: 71 00 2116 00000000");
    can_send(bus, "214: 71 00 2116 000007D0");
    assert_int_equal(outcome(), MOVIFB_OK);
    assert_int_equal(job.value, 2000);
    ask(&job, 2, MOVIFB_WRITE);
    can_expect(bus, "213: 32 00 2116 000009C4");
    can_send(bus, "214: B2 00 2116 08000015");
    assert_int_equal(outcome(), MOVIFB_ERR_TOO_LARGE);
    ask(&job, 2, MOVIFB_WRITE_VOLATILE);
    can_expect(bus, "213: 73 00 2116 000009C4");
    can_send(bus, "214: F3 00 2116 08000017");
    assert_int_equal(outcome(), MOVIFB_ERR_VENDOR);
    assert_int_equal(job.value, 0x08000017);
}

static void a_drive_takes_one_access_that_can_wait(void **state)
{
    (void)state;
    movifb_job other = {0};
    movifb_access hasty = {.index = 8470, .service = MOVIFB_READ};
    assert_int_equal(movifb_drive_access(drive_at(1), &hasty), MOVIFB_ERR_BUSY);
    assert_int_equal(ask(&job, 1, MOVIFB_TRY_WRITE), MOVIFB_ERR_UNSUPPORTED);
    movifb_access text = {.index = 8470, .service = MOVIFB_WRITE, .data = "Pump", .length = 4};
    assert_int_equal(movifb_job_start(&job, drive_at(1), &text, 0), MOVIFB_ERR_TOO_WIDE);
    assert_int_equal(ask(&job, 1, MOVIFB_READ), MOVIFB_PENDING);
    assert_int_equal(ask(&other, 1, MOVIFB_READ), MOVIFB_ERR_BUSY);
    assert_int_equal(ask(&other, 2, MOVIFB_READ), MOVIFB_PENDING);
    can_expect(bus, "20B: 71 00 2116 00000000, 213: 71 00 2116 00000000");
}

static void a_late_response_never_answers_the_next_request(void **state)
{
    (void)state;
    ask(&job, 1, MOVIFB_READ);
    can_wait(bus, 199999);
    assert_int_equal(outcome(), MOVIFB_PENDING);
    can_wait(bus, 1);
    assert_int_equal(outcome(), MOVIFB_ERR_TIMEOUT);
    wire.fake.room = 0; /* The one in between never goes out. */
    ask(&job, 1, MOVIFB_READ);
    can_wait(bus, 200000);
    assert_int_equal(outcome(), MOVIFB_ERR_TIMEOUT);
    wire.fake.room = FAKE_PORT_UNLIMITED;
    ask(&job, 1, MOVIFB_READ);
    can_expect(bus, "20B: 71 00 2116 00000000, 20B: 31 00 2116 00000000");
    can_send(bus, "20C: 71 00 2116 00000001, 20C: 31 00 2116 00000002");
    assert_int_equal(outcome(), MOVIFB_OK);
    assert_int_equal(job.value, 2);
}

static void a_full_queue_starves_no_drive_and_sends_the_newest_words(void **state)
{
    (void)state;
    static const char *const frames[] = {"00B: 0000", "013: 0001", "01B: 0002", "00B: 0003"};
    ask(&job, 1, MOVIFB_READ);
    FOR_EACH (i, frames) {
        for (uint8_t address = 1; address <= 3; address++) {
            set(address, (uint16_t)i, 1);
        }
        wire.fake.room = 1;
        assert_int_equal(poll_master(&master), 1000);
        can_expect(bus, frames[i]);
    }
    wire.fake.room = FAKE_PORT_UNLIMITED;
    can_expect(bus, "013: 0003, 01B: 0003, 20B: 71 00 2116 00000000");
}

static void run_first_drive(void)
{
    set(1, 6, 3);
    can_expect(bus, RUN_1);
    can_exchange(bus, "00C: 0407 05DC 0000", "");
}

static void a_missing_drive_gets_zeros_until_outputs_follow_its_return(void **state)
{
    (void)state;
    run_first_drive();
    can_wait(bus, 210000);
    wire.fake.queued = 0;
    set(1, 6, 3);
    can_expect_after(bus, 10000, "00B: 00*6");
    can_send(bus, "00C: 0206 0000 0000");
    can_expect_after(bus, 10000, "00B: 00*6");
    expect_inputs(1, "5B20 0000 0000");
    expect_inputs(1, "0206 0000 0000");
    set(1, 6, 3);
    can_expect(bus, RUN_1);
}

static void a_master_that_has_stalled_sends_zeros_and_shows_fault_91(void **state)
{
    (void)state;
    run_first_drive();
    wire.fake.now_us += 10000 + 499999;
    can_expect(bus, RUN_1);
    can_send(bus, "00C: 0407 05DC 0000");
    expect_inputs(1, "0407 05DC 0000");
    wire.fake.now_us += 10000 + 500000;
    can_expect(bus, "00B: 00*6");
    expect_inputs(1, "5B20 0000 0000");
}

static void a_word_that_a_drive_no_longer_sends_reads_zero(void **state)
{
    (void)state;
    set(1, 6, 3);
    can_send(bus, "00C: 0407 05DC 0123");
    set(1, 6, 1);
    can_send(bus, "00C: 0407");
    expect_inputs(1, "0407 0000 0000");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_bad_configuration_is_refused, start),
        cmocka_unit_test_setup(it_sleeps_until_it_is_used, start),
        cmocka_unit_test_setup(changes_go_out_at_once_and_the_rest_every_cycle, start),
        cmocka_unit_test_setup(silence_is_fault_91_until_the_drive_answers, start),
        cmocka_unit_test_setup(a_late_poll_is_not_the_drives_silence, start),
        cmocka_unit_test_setup(frames_of_a_wrong_kind_change_nothing, start),
        cmocka_unit_test_setup(a_detached_drive_gets_its_last_outputs_and_leaves_nothing_stale,
                               start),
        cmocka_unit_test_setup(a_missing_drive_that_is_attached_again_gets_zeros_until_it_answers,
                               start),
        cmocka_unit_test_setup(reads_writes_and_refusals, start),
        cmocka_unit_test_setup(a_drive_takes_one_access_that_can_wait, start),
        cmocka_unit_test_setup(a_late_response_never_answers_the_next_request, start),
        cmocka_unit_test_setup(a_full_queue_starves_no_drive_and_sends_the_newest_words, start),
        cmocka_unit_test_setup(a_missing_drive_gets_zeros_until_outputs_follow_its_return, start),
        cmocka_unit_test_setup(a_master_that_has_stalled_sends_zeros_and_shows_fault_91, start),
        cmocka_unit_test_setup(a_word_that_a_drive_no_longer_sends_reads_zero, start),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
