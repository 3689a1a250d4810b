#include "words.h"

#include "../../core/drive_calls.h"
#include "../../core/gate.h"
#include "bus_state.h"
#include "mw500_command.h"
#include "numbers.h"

enum {
    P_MAXIMUM_FREQUENCY = 134,
    P_RATED_FREQUENCY = 403,
    DEFAULT_MAXIMUM_DECIHERTZ = 660,
    DEFAULT_RATED_HERTZ = 60,
    ACTION_NONE = 0,
    ACTION_RAMP_STOP = 1,
    ACTION_KEEP_COMMAND = 4,
    ACTION_FAULT = 5,
    ALARM_TO_FAULT = 100
};

typedef uint16_t speed_conversion(uint16_t word, uint16_t maximum_decihertz, uint16_t rated_hertz);

static uint16_t convert(const movifb_mw500 *card, speed_conversion *conversion, uint16_t word)
{
    return conversion(
        word,
        (uint16_t)movifb_drive_peek(card->drive, P_MAXIMUM_FREQUENCY, DEFAULT_MAXIMUM_DECIHERTZ),
        (uint16_t)movifb_drive_peek(card->drive, P_RATED_FREQUENCY, DEFAULT_RATED_HERTZ));
}

static void sample_drive(movifb_mw500 *card)
{
    struct movifb_mw500_values *values = &card->values;
    uint16_t words[MW500_FIXED_WORDS];
    read_inputs(card->drive, words, MW500_FIXED_WORDS);
    bool has_alarm = card->error != 0 && card->fault == 0;
    values->status = (uint16_t)(words[0] | (has_alarm ? MOVIFB_WEG_STATUS_ALARM : 0U) |
                                (card->fault != 0 ? MOVIFB_WEG_STATUS_FAULT : 0U));
    values->speed = words[1];
    values->alarm = has_alarm ? card->error : (uint16_t)movifb_drive_peek(card->drive, P_ALARM, 0);
    values->fault =
        card->fault != 0 ? card->fault : (uint16_t)movifb_drive_peek(card->drive, P_FAULT, 0);
}

static void run_machine(movifb_mw500 *card)
{
    struct movifb_mw500_values *values = &card->values;
    movifb_profidrive_feedback feedback =
        movifb_weg_feedback(values->status, values->speed, values->reference);
    feedback.within_tolerance = false; /* reserved here */
    /* An OFF1 from P0313 is not the master's, so it must not lift the switching-on inhibit. */
    if (card->has_forced_off && (card->machine.state == MOVIFB_S1_INHIBITED ||
                                 card->machine.state == MOVIFB_S5_QUICK_STOP)) {
        card->machine.control |= MOVIFB_STW1_ON;
    }
    movifb_profidrive_update(&card->machine, &feedback);
    values->zsw1 = card->machine.status;
    if (card->uses_profidrive) {
        values->control = movifb_weg_control_for(&card->machine,
                                                 (values->stw1 & MOVIFB_STW1_CONTROL_BY_PLC) != 0);
    }
}

static void update(movifb_mw500 *card, bool is_fresh)
{
    sample_drive(card);
    run_machine(card);
    /* The drive knows nothing of the card's fault, so it is stopped through its control word. */
    uint16_t barred = card->fault != 0 ? MOVIFB_WEG_CONTROL_ENABLE | MOVIFB_WEG_CONTROL_RUN : 0;
    const uint16_t words[MW500_FIXED_WORDS] = {card->values.control & (uint16_t)~barred,
                                               card->values.reference};
    if (is_fresh || memcmp(words, card->delivered, sizeof words) != 0) {
        memcpy(card->delivered, words, sizeof words);
        card->drive->set_outputs(card->drive->user, words, MW500_FIXED_WORDS);
        sample_drive(card);
        run_machine(card);
    }
}

void movifb_mw500_reset(movifb_mw500 *card)
{
    if (!card->has_failed) {
        card->fault = 0;
    }
}

void movifb_mw500_command(movifb_mw500 *card)
{
    uint16_t stw1 = card->values.stw1;
    bool resets = (card->values.control & ~card->delivered[0] & MOVIFB_WEG_CONTROL_RESET) != 0;
    if (card->uses_profidrive) {
        /* Here bit 5 counts as set and bit 9 is reserved. Zeros stay zeros, which the machine
         * obeys. */
        resets = movifb_profidrive_receive(
            &card->machine, stw1 != 0 ? (uint16_t)((stw1 | MOVIFB_STW1_RAMP_NOT_HELD) &
                                                   ~(unsigned)MOVIFB_STW1_JOG_2)
                                      : 0);
    }
    if (resets) {
        movifb_mw500_reset(card);
    }
    update(card, true);
}

static void take_command(movifb_mw500 *card, uint16_t control, uint16_t reference)
{
    struct movifb_mw500_values *values = &card->values;
    if (!card->uses_profidrive) {
        values->control = control;
        values->reference = reference;
        return;
    }
    values->stw1 = control;
    if (control & MOVIFB_STW1_CONTROL_BY_PLC) {
        card->has_forced_off = false;
        values->reference = control & MOVIFB_STW1_ENABLE_SETPOINT
                                ? convert(card, movifb_weg_speed_from_profidrive, reference)
                                : 0;
    }
}

static void act(movifb_mw500 *card, unsigned action)
{
    /* The bits that each value of P0313 clears. */
    static const struct {
        uint16_t weg, stw1;
    } actions[] = {
        {0, 0},
        {MOVIFB_WEG_CONTROL_RUN | MOVIFB_WEG_CONTROL_JOG, MOVIFB_STW1_ON},
        {MOVIFB_WEG_CONTROL_ENABLE, MOVIFB_STW1_NO_COAST_STOP},
        {MOVIFB_WEG_CONTROL_REMOTE, MOVIFB_STW1_CONTROL_BY_PLC},
        {MOVIFB_WEG_CONTROL_REMOTE, MOVIFB_STW1_CONTROL_BY_PLC},
        /* So that a reset from the keypad does not bring the old command back. */
        [ACTION_FAULT] = {MOVIFB_WEG_CONTROL_RUN | MOVIFB_WEG_CONTROL_ENABLE,
                          MOVIFB_STW1_NO_COAST_STOP},
    };
    struct movifb_mw500_values *values = &card->values;
    if (action == ACTION_NONE) {
        update(card, false); /* an old command is not given again */
        return;
    }
    values->control &= (uint16_t)~actions[action].weg;
    uint16_t cleared = actions[action].stw1;
    card->has_forced_off |= (card->machine.control & cleared & MOVIFB_STW1_ON) != 0;
    values->stw1 &= (uint16_t)~cleared;
    /* After a word without bit 10, an older one is still in force. */
    card->machine.control &= (uint16_t)~cleared;
    movifb_mw500_command(card);
}

/* They may have been a stop, so even the choice to run on ends here. */
static void refuse_outputs(movifb_mw500 *card)
{
    struct movifb_mw500_values *values = &card->values;
    bool keeps_running = values->error_action == ACTION_KEEP_COMMAND &&
                         (values->control & (MOVIFB_WEG_CONTROL_RUN | MOVIFB_WEG_CONTROL_JOG));
    if (keeps_running) {
        /* A drive that keeps its command in local mode hears a stop only in remote. */
        values->control |= MOVIFB_WEG_CONTROL_REMOTE;
        values->stw1 |= MOVIFB_STW1_CONTROL_BY_PLC;
        card->has_forced_remote = true;
    }
    if (keeps_running || values->error_action == ACTION_NONE) {
        act(card, ACTION_RAMP_STOP);
    }
}

void movifb_mw500_refuse_command(movifb_mw500 *card, uint8_t connection)
{
    if (!movifb_mw500_is_overruled(card, connection)) {
        movifb_mw500_close_connection(card, connection);
        refuse_outputs(card);
    }
}

static bool are_in_force(const movifb_mw500 *card, const uint16_t *words)
{
    const struct movifb_mw500_values *values = &card->values;
    /* Action 4 has cleared the remote bit of a command that it keeps. */
    bool is_kept = values->error_action == ACTION_KEEP_COMMAND;
    if (!card->uses_profidrive) {
        return words[0] == (values->control | (is_kept ? MOVIFB_WEG_CONTROL_REMOTE : 0)) &&
               words[1] == values->reference;
    }
    return words[0] == (values->stw1 | (is_kept ? MOVIFB_STW1_CONTROL_BY_PLC : 0)) &&
           convert(card, movifb_weg_speed_from_profidrive, words[1]) == values->reference;
}

void movifb_mw500_set_outputs(void *user, const uint16_t *words, size_t count)
{
    movifb_mw500 *card = user;
    /* The slave holds, so zeros from it mean that it has refused outputs. */
    if (!gate_is_flowing(&card->slave.gate) || (card->has_failed && !are_in_force(card, words))) {
        refuse_outputs(card);
        return;
    }
    if (card->has_failed) {
        update(card, true); /* they change nothing, so the drive may have them */
        return;
    }
    for (size_t i = MW500_FIXED_WORDS; i < count; i++) {
        uint16_t index = card->values.write_map[i - MW500_FIXED_WORDS];
        /* A mapped word must not override the first two. */
        if (index != 0 && !is_mw500_command(index)) {
            movifb_drive_update(&card->bus_side, index, 0, sizeof *words, words[i]);
        }
    }
    movifb_mw500_end_command(card);
    take_command(card, words[0], words[1]);
    card->error = 0;
    card->has_forced_remote = false;
    movifb_mw500_command(card);
}

void movifb_mw500_get_inputs(void *user, uint16_t *words, size_t count)
{
    movifb_mw500 *card = user;
    const struct movifb_mw500_values *values = &card->values;
    movifb_mw500_follow_bus(card);
    update(card, false);
    words[0] = card->uses_profidrive ? values->zsw1 : values->status;
    words[1] = card->uses_profidrive ? convert(card, movifb_weg_speed_to_profidrive, values->speed)
                                     : values->speed;
    for (size_t i = MW500_FIXED_WORDS; i < count; i++) {
        uint16_t index = values->read_map[i - MW500_FIXED_WORDS];
        words[i] = index != 0 ? (uint16_t)movifb_drive_peek(&card->bus_side, index, 0) : 0;
    }
}

void movifb_mw500_raise(movifb_mw500 *card, uint8_t error)
{
    unsigned action = card->values.error_action;
    card->error = error;
    if (action == ACTION_FAULT && (card->fault == 0 || error == MW500_UNREACHABLE)) {
        card->fault = (uint8_t)(error + ALARM_TO_FAULT);
    }
    movifb_mw500_end_command(card);
    /* Going local again would hide that stop from a drive that reads its words once a cycle. */
    act(card, action == ACTION_KEEP_COMMAND && card->has_forced_remote ? ACTION_NONE : action);
    if (error == MW500_UNREACHABLE && (card->slave.status.flags & MOVIFB_DP_DIAG_SYNCED)) {
        refuse_outputs(card); /* those that wait for a Sync */
    }
}

/* A drive that stands still may yet start on a run command that the old choice has left it. */
void movifb_mw500_obey_error_action(movifb_mw500 *card)
{
    bool has_master = !card->has_failed &&
                      (gate_is_flowing(&card->slave.gate) || gate_is_flowing(&card->record_gate));
    if (!has_master && card->values.control != 0) {
        act(card, card->values.error_action);
    }
}

void movifb_mw500_on_event(void *user, movifb_event event)
{
    movifb_mw500 *card = user;
    if (card->has_failed) {
        return;
    }
    if (event == MOVIFB_EVENT_ONLINE) {
        card->error = 0;
        card->has_forced_remote = false;
    } else {
        movifb_mw500_raise(card, event == MOVIFB_EVENT_CLEAR ? MW500_CLEAR : MW500_OFFLINE);
    }
    tell_drive(card->drive, event);
}
