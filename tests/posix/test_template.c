/* The template's CANopen port, on a board whose interrupt the test plays. The node is 8. */
#include "fake_drive.h"

#include "movifb/template/board.h"
#include "movifb/template/port.h"

static fake_drive fake;
static movifb_canopen_node node;
static const char *const *queued, *const *queued_before_bus_off; /* Each ends with NULL. */
static uint32_t now_us, queued_at_us;

uint32_t movifb_board_now_us(void *user)
{
    (void)user;
    return now_us;
}

bool movifb_board_can_send(void *user, const movifb_can_frame *frame)
{
    (void)user, (void)frame;
    return true;
}

bool movifb_board_can_receive(movifb_can_frame *frame)
{
    if (queued == NULL || *queued == NULL) {
        return false;
    }
    *frame = hex_frame(*queued++);
    return true;
}

uint32_t movifb_board_can_age_us(void *user)
{
    (void)user;
    return now_us - queued_at_us;
}

/* The interrupt strikes just after the port has found no more frames. Recovery is at once. */
bool movifb_board_can_news(movifb_can_state *state)
{
    static bool is_bus_off;
    if (is_bus_off) {
        is_bus_off = false;
        *state = MOVIFB_CAN_ACTIVE;
        return true;
    }
    if (queued_before_bus_off == NULL) {
        return false;
    }
    queued = queued_before_bus_off;
    queued_before_bus_off = NULL;
    is_bus_off = true;
    *state = MOVIFB_CAN_BUS_OFF;
    return true;
}

static void run_main_loop(void)
{
    for (int i = 0; i < 2; i++) {
        movifb_template_canopen_feed(&node);
        movifb_canopen_node_poll(&node);
    }
}

static void receive(const char *frame, uint32_t stall_us)
{
    now_us += 1000;
    queued = (const char *const[]){frame, NULL};
    queued_at_us = now_us;
    now_us += stall_us;
    run_main_loop();
    queued = NULL;
}

static int start(void **state)
{
    static uint16_t words[2];
    static movifb_canopen_pdo pdos[1];
    static const movifb_canopen_node_config config = {.port = &movifb_template_canopen_dated_port,
                                                      .drive = &fake.drive,
                                                      .node_id = 8,
                                                      .words = words,
                                                      .output_words = 1,
                                                      .input_words = 1,
                                                      .pdos = pdos,
                                                      .rpdo_count = 1,
                                                      .params_offset = 0x2000};
    (void)state;
    fake_drive_init(&fake);
    assert_int_equal(movifb_canopen_node_init(&node, &config), MOVIFB_OK);
    run_main_loop();
    receive("000: 01 08", 0);
    receive("208: 02 00", 0);
    assert_int_equal(fake.outputs[0], 0x0002);
    return 0;
}

static void a_frame_from_before_a_bus_off_starts_nothing(void **state)
{
    static const char *const start_and_run[] = {"000: 01 08", "208: 06 00", NULL};
    (void)state;
    queued_before_bus_off = start_and_run;
    run_main_loop();
    assert_int_equal(fake.outputs[0], 0);
}

static void a_frame_that_waited_through_a_stall_starts_nothing(void **state)
{
    (void)state;
    receive("208: 06 00", 3000000);
    assert_int_not_equal(fake.outputs[0], 0x0006);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_frame_from_before_a_bus_off_starts_nothing, start),
        cmocka_unit_test_setup(a_frame_that_waited_through_a_stall_starts_nothing, start),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
