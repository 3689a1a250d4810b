/* The state machine against PROFIdrive's table of transitions, and WEG's words on top of it. */
#include "profidrive/speed.h"
#include "unit.h"

#include "movifb/profidrive/weg.h"

enum {
    S1,
    S2,
    S3,
    S4,
    RAMP_STOP,
    QUICK_STOP,
    STATES
};

/* Bits 0 to 3 of STW1, and the two things that the inverter adds. */
enum {
    ON = 1,
    NO_OFF2 = 2,
    NO_OFF3 = 4,
    ENABLE = 8,
    STANDS = 16,
    FAULT = 32,
    INPUTS = 64
};

#define FROM(state) (1U << (state))

/* Earlier rows win. */
static const struct {
    unsigned from, set, clear, to;
} transitions[] = {
    {0x3F, 0, NO_OFF2, S1},
    {0x3F, FAULT, 0, S1},
    {FROM(S2) | FROM(S3), 0, NO_OFF3, S1},
    {FROM(S4) | FROM(RAMP_STOP), 0, NO_OFF3, QUICK_STOP},
    {FROM(QUICK_STOP), STANDS, 0, S1},
    {FROM(QUICK_STOP), 0, ENABLE, S1},
    {FROM(S1), NO_OFF2 | NO_OFF3, ON | FAULT, S2},
    {FROM(S3), 0, ON, S2},
    {FROM(S2), ON, 0, S3},
    {FROM(S3), ENABLE, 0, S4},
    {FROM(S4), 0, ON, RAMP_STOP},
    {FROM(S4), 0, ENABLE, S3},
    {FROM(RAMP_STOP), STANDS, 0, S2},
    {FROM(RAMP_STOP), 0, ENABLE, S2},
    {FROM(RAMP_STOP), ON, 0, S4},
};

static unsigned by_the_table(unsigned state, unsigned inputs)
{
    FOR_EACH (i, transitions) {
        if ((transitions[i].from & FROM(state)) &&
            (inputs & transitions[i].set) == transitions[i].set &&
            !(inputs & transitions[i].clear)) {
            return transitions[i].to;
        }
    }
    return state;
}

static void step(movifb_profidrive *machine, unsigned control, unsigned inputs)
{
    const movifb_profidrive_feedback feedback = {.standstill = (inputs & STANDS) != 0,
                                                 .fault = (inputs & FAULT) != 0};
    movifb_profidrive_receive(machine, (uint16_t)control);
    movifb_profidrive_update(machine, &feedback);
}

static unsigned status_of(unsigned state, unsigned inputs)
{
    static const unsigned patterns[STATES] = {0x40, 0x01, 0x03, 0x07, 0x03, 0x03};
    return 0x200 | patterns[state] | (inputs & FAULT ? 0x08 : 0) | (inputs & NO_OFF2 ? 0x10 : 0) |
           ((inputs & NO_OFF3) && state != QUICK_STOP ? 0x20 : 0);
}

static void every_state_against_every_input(void **state)
{
    (void)state;
    static const uint8_t actions[STATES] = {[S4] = MOVIFB_PROFIDRIVE_RUN,
                                            [RAMP_STOP] = MOVIFB_PROFIDRIVE_RAMP_DOWN,
                                            [QUICK_STOP] = MOVIFB_PROFIDRIVE_QUICK_STOP};
    for (unsigned i = 0; i < STATES * INPUTS; i++) {
        unsigned inputs = i % INPUTS;
        unsigned wanted = i / INPUTS;
        for (int round = 0; round < STATES; round++) {
            wanted = by_the_table(wanted, inputs);
        }
        /* Bits 4 to 9 and the vendor's must not change the state. */
        for (unsigned rest = 0; rest <= 0xFFFF; rest += 0x10) {
            movifb_profidrive machine = {.state = (uint8_t)(i / INPUTS)};
            step(&machine, rest | 0x400 | inputs % 16, inputs);
            assert_int_equal(machine.state, wanted);
            assert_int_equal(machine.status, status_of(wanted, inputs));
            if (wanted != S4 || (rest & 0x70) == 0x70) {
                assert_int_equal(machine.action, actions[wanted]);
            }
        }
    }
}

/* What an observer of the words knows since the last power-up, fault, OFF2 or OFF3. */
enum {
    BARRED,
    SAW_OFF,
    SAW_EDGE,
    STAGES
};

typedef struct node {
    movifb_profidrive machine;
    unsigned stage;
} node;

static node after(node from, unsigned control, unsigned inputs)
{
    step(&from.machine, control, inputs);
    unsigned word = from.machine.control;
    assert_true(word == control || (control != 0 && !(control & 0x400)));
    if ((inputs & FAULT) || !(word & NO_OFF2) || !(word & NO_OFF3)) {
        from.stage = BARRED;
    } else if (!(word & ON)) {
        from.stage = from.stage == BARRED ? SAW_OFF : from.stage;
    } else if (from.stage == SAW_OFF) {
        from.stage = SAW_EDGE;
    }
    return from;
}

static void no_sequence_reaches_operation_without_an_edge_of_bit_0(void **state)
{
    (void)state;
    static node queue[STATES * 16 * STAGES + 1]; /* The first is the power-up. */
    static bool seen[STATES][16][STAGES];
    size_t count = 1;
    unsigned reached = 0;
    for (size_t next = 0; next < count; next++) {
        for (unsigned i = 0; i < 0x800 * 4; i++) {
            node found = after(queue[next], i / 4, i % 4 * STANDS);
            uint8_t action = found.machine.action;
            assert_true(found.stage == SAW_EDGE || action == MOVIFB_PROFIDRIVE_COAST ||
                        action == MOVIFB_PROFIDRIVE_QUICK_STOP);
            bool *is_known = &seen[found.machine.state][found.machine.control % 16][found.stage];
            if (!*is_known) {
                *is_known = true;
                queue[count++] = found;
                reached |= FROM(found.machine.state);
            }
        }
    }
    assert_int_equal(reached, 0x3F);
}

static void a_word_without_bit_10_is_ignored_but_zeros_stop(void **state)
{
    (void)state;
    static const uint16_t trace[][2] = {{0x047F, 0x0270}, {0x047E, 0x0231}, {0x047F, 0x0237},
                                        {0x0070, 0x0237}, {0x0000, 0x0240}, {0x047F, 0x0270}};
    movifb_profidrive machine = {0};
    FOR_EACH (i, trace) {
        step(&machine, trace[i][0], 0);
        assert_int_equal(machine.status, trace[i][1]);
    }
}

static void only_a_rising_bit_7_acknowledges(void **state)
{
    (void)state;
    movifb_profidrive machine = {0};
    assert_false(movifb_profidrive_receive(&machine, 0x00FE));
    assert_true(movifb_profidrive_receive(&machine, 0x04FE));
    assert_false(movifb_profidrive_receive(&machine, 0x04FE));
    assert_false(movifb_profidrive_receive(&machine, 0x047E));
    assert_true(movifb_profidrive_receive(&machine, 0x04FE));
}

static void the_actions_in_operation_and_their_weg_words(void **state)
{
    (void)state;
    static const uint16_t cases[][3] = {
        {0x047F, MOVIFB_PROFIDRIVE_RUN, 0x17},        {0x043F, MOVIFB_PROFIDRIVE_RAMP_DOWN, 0x16},
        {0x045F, MOVIFB_PROFIDRIVE_HOLD_RAMP, 0x17},  {0x046F, MOVIFB_PROFIDRIVE_RESET_RAMP, 0x16},
        {0x050F, MOVIFB_PROFIDRIVE_JOG_1, 0x1E},      {0x063F, MOVIFB_PROFIDRIVE_JOG_2, 0x1E},
        {0x070F, MOVIFB_PROFIDRIVE_RESET_RAMP, 0x16}, {0x057F, MOVIFB_PROFIDRIVE_RUN, 0x17},
        {0x047E, MOVIFB_PROFIDRIVE_RAMP_DOWN, 0x16},  {0x047B, MOVIFB_PROFIDRIVE_QUICK_STOP, 0x56},
        {0x04FD, MOVIFB_PROFIDRIVE_COAST, 0x94},
    };
    FOR_EACH (i, cases) {
        movifb_profidrive machine = {.state = MOVIFB_S4_OPERATION};
        step(&machine, cases[i][0], 0);
        assert_int_equal(machine.action, cases[i][1]);
        assert_int_equal(movifb_weg_control_for(&machine, true), cases[i][2]);
        assert_int_equal(movifb_weg_control_for(&machine, false), cases[i][2] - 0x10);
    }
}

static void wegs_status_shows_in_zsw1(void **state)
{
    (void)state;
    /* Status, speed, reference, ZSW1. The tolerance is 0.5 % of 8192. */
    static const uint16_t cases[][4] = {
        {0x0000, 0, 0, 0x0040},           {0x1000, 0, 0, 0x0240},
        {0x8080, 0, 0, 0x00C8},           {0x0100, 1040, 1000, 0x0540},
        {0x0100, 1041, 1000, 0x0040},     {0x0100, 0xFFEC, 20, 0x0540},
        {0x0100, 0x8000, 0x7FFF, 0x0040},
    };
    FOR_EACH (i, cases) {
        movifb_profidrive machine = {0};
        movifb_profidrive_feedback feedback =
            movifb_weg_feedback(cases[i][0], cases[i][1], cases[i][2]);
        movifb_profidrive_update(&machine, &feedback);
        assert_int_equal(machine.status, cases[i][3]);
        assert_int_equal(feedback.standstill, cases[i][1] == 0);
    }
}

static void speeds_round_to_nearest_and_saturate(void **state)
{
    (void)state;
    assert_int_equal(movifb_speed_of_word(2048, MOVIFB_WEG_NOMINAL, 60), 15);
    assert_int_equal(movifb_speed_of_word(2048, MOVIFB_PROFIDRIVE_NOMINAL, 3000), 375);
    assert_int_equal(movifb_speed_of_word(0x2000, 0x4000, 3), 2);
    assert_true(movifb_speed_of_word(0xE000, 0x4000, 3) == -2);
    assert_true(movifb_speed_of_word(0x7FFF, 0x4000, INT32_MAX) == INT32_MAX);
    assert_true(movifb_speed_of_word(0x8000, 0x4000, INT32_MAX) == INT32_MIN);
    assert_int_equal(movifb_speed_of_word(1, 0, 60), 0);
    assert_int_equal(movifb_word_of_speed(30, MOVIFB_WEG_NOMINAL, 60), 4096);
    assert_int_equal(movifb_word_of_speed(-1500, 0x4000, 1500), 0xC000);
    assert_int_equal(movifb_word_of_speed(3000, 0x4000, 1500), 0x7FFF);
    assert_int_equal(movifb_word_of_speed(INT32_MIN, 0x4000, 1), 0x8000);
    assert_int_equal(movifb_word_of_speed(1, 0x4000, -1), 0);
}

static void speeds_convert_between_the_two_scales(void **state)
{
    (void)state;
    /* 3.75 Hz of 30 Hz is 512 of 8192 at 60 Hz. */
    assert_int_equal(movifb_weg_speed_from_profidrive(2048, 300, 60), 512);
    assert_int_equal(movifb_weg_speed_to_profidrive(512, 300, 60), 2048);
    assert_int_equal(movifb_weg_speed_from_profidrive(0xC000, 600, 60), 0xE000);
    assert_int_equal(movifb_weg_speed_from_profidrive(0x4000, 5000, 50), 0x7FFF);
    assert_int_equal(movifb_weg_speed_to_profidrive(0x8000, 1, 0xFFFF), 0x8000);
    assert_int_equal(movifb_weg_speed_from_profidrive(1, 660, 0), 0);
    assert_int_equal(movifb_weg_speed_to_profidrive(1, 0, 60), 0);
}

static void scaling_rounds_a_half_away_from_zero(void **state)
{
    (void)state;
    assert_int_equal(movifb_scale(1, 1, 2, INT16_MAX), 1);
    assert_int_equal(movifb_scale(-1, 1, 2, INT16_MAX), -1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_state_against_every_input),
        cmocka_unit_test(no_sequence_reaches_operation_without_an_edge_of_bit_0),
        cmocka_unit_test(a_word_without_bit_10_is_ignored_but_zeros_stop),
        cmocka_unit_test(only_a_rising_bit_7_acknowledges),
        cmocka_unit_test(the_actions_in_operation_and_their_weg_words),
        cmocka_unit_test(wegs_status_shows_in_zsw1),
        cmocka_unit_test(speeds_round_to_nearest_and_saturate),
        cmocka_unit_test(speeds_convert_between_the_two_scales),
        cmocka_unit_test(scaling_rounds_a_half_away_from_zero),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
