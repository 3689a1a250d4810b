#include "judge_axis.h"

enum {
    ON = 0x01,
    NO_STOP = 0x06,
    OPERATE = 0x0F,
    ACKNOWLEDGE = 0x80,
    SHOWS_OPERATION = 0x0004,
    SHOWS_FAULT = 0x0008,
    SHOWS_COMMAND = 0x0200
};

static bool may_run(const judge_axis *axis)
{
    return axis->is_ready && !axis->is_faulted;
}

/* An "off" that is in force still counts when the fault has gone. */
static void void_switch_on(judge_axis *axis)
{
    judge_source *commander = &axis->sources[axis->commander];
    commander->has_switched_off &= !(commander->control & ON);
}

void judge_axis_hear(judge_axis *axis, uint8_t source, uint32_t supervision_us)
{
    axis->is_strangers_turn = source != axis->commander;
    if (supervision_us != 0) {
        axis->sources[source].due_us = axis->court.now_us + supervision_us;
    }
}

void judge_axis_word(judge_axis *axis, uint8_t source, uint8_t control)
{
    judge_source *sender = &axis->sources[source];
    sender->control = control;
    if (source != axis->commander) {
        return;
    }
    if ((control & NO_STOP) != NO_STOP || !(control & ON)) {
        sender->has_switched_off = (control & NO_STOP) == NO_STOP;
    } else if (!may_run(axis)) {
        sender->has_switched_off = false;
    }
    if (control & ACKNOWLEDGE) {
        judge_axis_acknowledge(axis);
    }
}

void judge_axis_drop(judge_axis *axis, uint8_t source)
{
    axis->sources[source].control = 0;
    axis->sources[source].has_switched_off = false;
}

void judge_axis_select(judge_axis *axis, uint8_t source)
{
    axis->commander = source;
    axis->last.is_powered = false; /* so the old source's stop may not go on either */
    axis->sources[source].has_switched_off = false;
}

void judge_axis_ready(judge_axis *axis, bool is_ready)
{
    axis->is_ready = is_ready;
    void_switch_on(axis);
}

void judge_axis_cause(judge_axis *axis, bool is_present)
{
    axis->has_cause = is_present;
    axis->is_faulted |= is_present;
    void_switch_on(axis);
}

void judge_axis_acknowledge(judge_axis *axis)
{
    axis->is_faulted &= axis->has_cause;
}

static void run_out_supervisions(judge_axis *axis)
{
    for (unsigned i = 0; i < JUDGE_SOURCES; i++) {
        if (axis->sources[i].due_us != 0 && axis->court.now_us >= axis->sources[i].due_us) {
            axis->sources[i].due_us = 0;
            judge_axis_drop(axis, (uint8_t)i);
        }
    }
}

void judge_axis_rest(judge_axis *axis, judge_command told)
{
    judge *court = &axis->court;
    const judge_source *commander = &axis->sources[axis->commander];
    const judge_command *last = &axis->last;
    run_out_supervisions(axis);
    if (told.is_driven || (told.is_powered && !last->is_powered)) {
        judge_require(court, may_run(axis), "the motor is driven in a fault, or while not ready");
        judge_require(court, (commander->control & OPERATE) == OPERATE,
                      "the motor is driven after its source has stopped it, or was lost");
        judge_require(court, commander->has_switched_off,
                      "the motor is driven without a fresh switch-on");
        judge_require(
            court, told.holds || told.speed_mrpm == 0 || told.speed_mrpm == commander->speed_mrpm,
            "the motor follows the setpoint of a source that does not command");
    }
    judge_require(court,
                  !axis->is_strangers_turn ||
                      (told.is_powered == last->is_powered && told.is_driven == last->is_driven &&
                       told.speed_mrpm == last->speed_mrpm && !told.resets_faults),
                  "a source that does not command has disturbed the motor");
    axis->is_strangers_turn = false;
    axis->last = told;
}

void judge_axis_status(judge_axis *axis, uint8_t source, uint16_t status)
{
    judge *court = &axis->court;
    judge_require(court, !(status & SHOWS_COMMAND) || source == axis->commander,
                  "a bus that does not command says that it does");
    judge_require(court, (status & SHOWS_FAULT) || !axis->is_faulted, "a bus hides a fault");
    judge_require(court, (status & SHOWS_OPERATION) || !axis->last.is_driven,
                  "a bus shows a driven motor as switched off");
}
