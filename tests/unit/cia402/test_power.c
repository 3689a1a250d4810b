/* The power state machine: every state against every command, and the option codes. */
#include "cia402_rig.h"

#define COMMAND (cia402.motor->command)

typedef enum start {
    IN_NOT_READY,
    IN_DISABLED,
    IN_READY,
    IN_ON,
    IN_ENABLED,
    IN_QUICK_STOP,
    IN_QUICK_STOP_THAT_STAYS,
    IN_REACTING,
    IN_FAULT,
    STARTS
} start;

/* Wherever the motor is powered, it is still turning. */
static void reach(start wanted)
{
    cia402_configure();
    if (wanted == IN_NOT_READY) {
        cia402.motor->feedback.is_ready = false;
        cia402_cycle();
    }
    cia402_boot();
    cia402_write(0x605A, 0, 2, wanted == IN_QUICK_STOP_THAT_STAYS ? 6 : 2);
    cia402_write(0x605C, 0, 2, 0);
    if (wanted == IN_READY || wanted == IN_ON) {
        cia402_control(0x0006);
        cia402_control(wanted == IN_ON ? 0x0007 : 0x0006);
    } else if (wanted >= IN_ENABLED) {
        cia402_run();
    }
    if (wanted == IN_QUICK_STOP || wanted == IN_QUICK_STOP_THAT_STAYS) {
        cia402_control(0x0002);
    } else if (wanted >= IN_REACTING) {
        axis_rig_trip(cia402.motor, RIG_OVERCURRENT);
        cia402_cycle();
    }
    if (wanted == IN_FAULT) {
        cia402_stand();
    }
}

static const struct {
    unsigned mask, bits;
    unsigned leads_to[STARTS];
} table[] = {
    /* shutdown; switch on; enable operation; disable voltage; quick stop */
    {0x87, 0x06, {NOT_READY, READY, READY, READY, READY, QUICK_STOP, QUICK_STOP, REACTING, FAULT}},
    {0x8F, 0x07, {NOT_READY, DISABLED, ON, ON, ON, QUICK_STOP, QUICK_STOP, REACTING, FAULT}},
    {0x8F,
     0x0F,
     {NOT_READY, DISABLED, ENABLED, ENABLED, ENABLED, QUICK_STOP, ENABLED, REACTING, FAULT}},
    {0x82,
     0x00,
     {NOT_READY, DISABLED, DISABLED, DISABLED, DISABLED, DISABLED, DISABLED, REACTING, FAULT}},
    {0x86,
     0x02,
     {NOT_READY, DISABLED, DISABLED, DISABLED, QUICK_STOP, QUICK_STOP, QUICK_STOP, REACTING,
      FAULT}},
    /* The same with bit 7, which resets a fault, starts nothing, and blocks no stop. */
    {0x87,
     0x86,
     {NOT_READY, DISABLED, READY, READY, READY, QUICK_STOP, QUICK_STOP, REACTING, DISABLED}},
    {0x8F, 0x87, {NOT_READY, DISABLED, READY, ON, ON, QUICK_STOP, QUICK_STOP, REACTING, DISABLED}},
    {0x8F,
     0x8F,
     {NOT_READY, DISABLED, READY, ON, ENABLED, QUICK_STOP, QUICK_STOP, REACTING, DISABLED}},
    {0x82,
     0x80,
     {NOT_READY, DISABLED, DISABLED, DISABLED, DISABLED, DISABLED, DISABLED, REACTING, DISABLED}},
    {0x86,
     0x82,
     {NOT_READY, DISABLED, DISABLED, DISABLED, QUICK_STOP, QUICK_STOP, QUICK_STOP, REACTING,
      DISABLED}},
};

static uint8_t action_in(unsigned state)
{
    return state == ENABLED                           ? MOVIFB_AXIS_RUN
           : state == QUICK_STOP || state == REACTING ? MOVIFB_AXIS_QUICK_STOP
                                                      : MOVIFB_AXIS_COAST;
}

static void every_state_takes_every_command_as_the_table_says(void **state)
{
    (void)state;
    unsigned tried = 0;
    FOR_EACH (row, table) {
        for (unsigned word = 0; word <= 0x8F; word++) {
            if ((word & 0x70) != 0 || (word & table[row].mask) != table[row].bits) {
                continue;
            }
            for (unsigned from = 0; from < STARTS; from++, tried++) {
                reach((start)from);
                cia402_control(word);
                unsigned expected = table[row].leads_to[from];
                if (cia402_state() != expected || cia402_cycle() != action_in(expected)) {
                    fail_msg("start %u, controlword %04X: state %02X, action %u", from, word,
                             cia402_state(), COMMAND.action);
                }
            }
        }
    }
    assert_int_equal(tried, 32 * STARTS);
}

static void readiness_begins_and_ends_it(void **state)
{
    (void)state;
    reach(IN_NOT_READY);
    assert_int_equal(cia402_status() & 0x03FF, 0x0200);
    cia402.motor->feedback.is_ready = true;
    cia402_cycle();
    assert_int_equal(cia402_status() & 0x03FF, 0x0250);
    cia402_run();
    cia402.motor->feedback.is_ready = false;
    cia402_cycle();
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_COAST);
    cia402_control(0x0006);
    assert_int_equal(cia402_status() & 0x03FF, 0x0240);
    cia402.motor->feedback.is_ready = true;
    cia402_cycle();
    cia402_control(0x000F);
    assert_int_equal(cia402_state(), DISABLED);
    assert_int_equal(cia402_read(0x60FF, 0), 0);

    cia402_run();
    axis_rig_dip(cia402.motor);
    cia402_control(0x000F);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_COAST);
    assert_int_equal(cia402_state(), DISABLED);
}

static const struct {
    unsigned index, option, word;
    uint8_t action;
    uint32_t rpm_per_s;
    unsigned during, after;
} options[] = {
    {0x605A, 0, 0x02, MOVIFB_AXIS_COAST, 0, QUICK_STOP, DISABLED},
    {0x605A, 1, 0x02, MOVIFB_AXIS_RAMP_DOWN, 400, QUICK_STOP, DISABLED},
    {0x605A, 2, 0x02, MOVIFB_AXIS_QUICK_STOP, 900, QUICK_STOP, DISABLED},
    {0x605A, 3, 0x02, MOVIFB_AXIS_QUICK_STOP, UINT32_MAX, QUICK_STOP, DISABLED},
    {0x605A, 4, 0x02, MOVIFB_AXIS_QUICK_STOP, UINT32_MAX, QUICK_STOP, DISABLED},
    {0x605A, 5, 0x02, MOVIFB_AXIS_RAMP_DOWN, 400, QUICK_STOP, QUICK_STOP},
    {0x605A, 6, 0x02, MOVIFB_AXIS_QUICK_STOP, 900, QUICK_STOP, QUICK_STOP},
    {0x605A, 7, 0x02, MOVIFB_AXIS_QUICK_STOP, UINT32_MAX, QUICK_STOP, QUICK_STOP},
    {0x605A, 8, 0x02, MOVIFB_AXIS_QUICK_STOP, UINT32_MAX, QUICK_STOP, QUICK_STOP},
    {0x605B, 0, 0x06, MOVIFB_AXIS_COAST, 0, READY, READY},
    {0x605B, 1, 0x06, MOVIFB_AXIS_RAMP_DOWN, 400, ENABLED, READY},
    {0x605C, 0, 0x07, MOVIFB_AXIS_COAST, 0, ON, ON},
    {0x605C, 1, 0x07, MOVIFB_AXIS_RAMP_DOWN, 400, ENABLED, ON},
    {0x605D, 1, 0x10F, MOVIFB_AXIS_RAMP_DOWN, 400, ENABLED, ENABLED},
    {0x605D, 2, 0x10F, MOVIFB_AXIS_QUICK_STOP, 900, ENABLED, ENABLED},
    {0x605E, 0, 0x0F, MOVIFB_AXIS_COAST, 0, FAULT, FAULT},
    {0x605E, 1, 0x0F, MOVIFB_AXIS_RAMP_DOWN, 400, REACTING, FAULT},
    {0x605E, 2, 0x0F, MOVIFB_AXIS_QUICK_STOP, 900, REACTING, FAULT},
    {0x605E, 4, 0x0F, MOVIFB_AXIS_QUICK_STOP, UINT32_MAX, REACTING, FAULT},
};

static void each_option_code_chooses_its_stop(void **state)
{
    FOR_EACH (i, options) {
        cia402_set_up(state);
        cia402_write(0x6084, 0, 4, 400);
        cia402_write(0x6085, 0, 4, 900);
        cia402_write(options[i].index, 0, 2, options[i].option);
        cia402_run();
        cia402_control(options[i].word);
        if (options[i].index == 0x605E) {
            axis_rig_trip(cia402.motor, RIG_OVERLOAD);
        }
        bool stays_powered = options[i].after == options[i].during;
        assert_int_equal(cia402_cycle(), options[i].action);
        assert_int_equal(cia402_state(), options[i].during);
        assert_false(cia402_status() & 0x0400);
        if (options[i].action != MOVIFB_AXIS_COAST) {
            assert_int_equal(COMMAND.deceleration_rpm_per_s, options[i].rpm_per_s);
            assert_int_equal(COMMAND.is_switching_off, !stays_powered);
        }
        cia402_stand();
        can_wait(&cia402.bus, 100 * MS);
        assert_int_equal(cia402_state(), options[i].after);
        assert_int_equal(cia402_cycle(), stays_powered ? options[i].action : MOVIFB_AXIS_COAST);
        assert_int_equal((cia402_status() & 0x0400) != 0, COMMAND.action != MOVIFB_AXIS_COAST);
    }
}

static void the_options_have_their_defaults_and_refuse_what_is_unknown(void **state)
{
    static const unsigned objects[][3] = {{0x6007, 1, 4}, {0x605A, 2, 9}, {0x605B, 0, 2},
                                          {0x605C, 1, 2}, {0x605D, 1, 0}, {0x605D, 1, 3},
                                          {0x605E, 2, 5}};
    cia402_set_up(state);
    FOR_EACH (i, objects) {
        cia402_refuse(objects[i][0], 0, 2, objects[i][2], 0x06090030);
        cia402_refuse(objects[i][0], 0, 2, 0xFFFF, 0x06090030);
        assert_int_equal(cia402_read(objects[i][0], 0), objects[i][1]);
    }
}

/* python-canopen enables the drive again if it does not get to see the state. */
static void a_quick_stop_shows_for_100_ms_even_at_standstill(void **state)
{
    cia402_set_up(state);
    cia402_enable(PV);
    cia402_control(0x0002);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_COAST);
    can_wait(&cia402.bus, 100 * MS - 1);
    assert_int_equal(cia402.can.profile.state, MOVIFB_CIA402_QUICK_STOP_ACTIVE);
    can_wait(&cia402.bus, 1);
    assert_int_equal(cia402.can.profile.state, MOVIFB_CIA402_SWITCH_ON_DISABLED);
}

static void a_ramp_out_of_operation_can_be_taken_back_or_cut_short(void **state)
{
    cia402_set_up(state);
    cia402_run();
    cia402_control(0x0007);
    cia402_control(0x000F);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_RUN);
    cia402_control(0x0007);
    cia402_control(0x0006);
    assert_int_equal(cia402_cycle(), MOVIFB_AXIS_COAST);
    assert_int_equal(cia402_state(), READY);
}

static void each_edge_of_bit_7_is_one_attempt(void **state)
{
    cia402_set_up(state);
    movifb_axis *axis = &cia402.motor->axis;
    movifb_axis_set_fault(axis, &cia402.motor->faults[RIG_OVERLOAD], true);
    cia402_control(0x0080);
    cia402_cycle();
    assert_true(COMMAND.resets_faults);
    assert_int_equal(cia402_state(), FAULT);
    movifb_axis_set_fault(axis, &cia402.motor->faults[RIG_OVERLOAD], false);
    can_send(&cia402.bus, "000: 01 0A, 20A: 8000, 000: 80 0A, 000: 01 0A, 20A: 8000");
    cia402_cycle();
    assert_false(COMMAND.resets_faults);
    assert_int_equal(cia402_state(), FAULT);

    /* Back to back, without a poll or a cycle between them. */
    const movifb_can_frame low = hex_frame("20A: 0000");
    const movifb_can_frame high = hex_frame("20A: 8000");
    movifb_cia402_node_receive(&cia402.can, &low);
    movifb_cia402_node_receive(&cia402.can, &high);
    assert_int_equal(cia402_state(), DISABLED);
}

static void the_statusword_shows_a_warning_and_a_limit(void **state)
{
    cia402_set_up(state);
    cia402.motor->feedback.warning = 3;
    cia402.motor->feedback.is_limited = true;
    cia402_cycle();
    assert_int_equal(cia402_status() & 0x0FFF, 0x0AD0);
}

static void it_shows_readiness_while_another_source_commands(void **state)
{
    (void)state;
    reach(IN_NOT_READY);
    cia402.motor->values.source = MOVIFB_SOURCE_LOCAL;
    cia402_cycle();
    assert_int_equal(cia402_state(), NOT_READY);
    cia402.motor->feedback.is_ready = true;
    cia402_cycle();
    assert_int_equal(cia402_state(), DISABLED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_state_takes_every_command_as_the_table_says),
        cmocka_unit_test(readiness_begins_and_ends_it),
        cmocka_unit_test(each_option_code_chooses_its_stop),
        cmocka_unit_test(the_options_have_their_defaults_and_refuse_what_is_unknown),
        cmocka_unit_test(a_quick_stop_shows_for_100_ms_even_at_standstill),
        cmocka_unit_test(a_ramp_out_of_operation_can_be_taken_back_or_cut_short),
        cmocka_unit_test(each_edge_of_bit_7_is_one_attempt),
        cmocka_unit_test(the_statusword_shows_a_warning_and_a_limit),
        cmocka_unit_test(it_shows_readiness_while_another_source_commands),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
