#include "power.h"

#include "../core/axis.h"
#include "../core/deadline.h"
#include "words.h"

/* A master that does not get to see Quick stop active may enable the drive and try again. */
#define QUICK_STOP_SHOWN_US (100 * US_PER_MS)

typedef enum command {
    DISABLE_VOLTAGE,
    QUICK_STOP,
    SHUTDOWN,
    SWITCH_ON, /* also called disable operation */
    ENABLE_OPERATION
} command;

static command command_of(unsigned controlword)
{
    return !(controlword & CONTROL_ENABLE_VOLTAGE)     ? DISABLE_VOLTAGE
           : !(controlword & CONTROL_NO_QUICK_STOP)    ? QUICK_STOP
           : !(controlword & CONTROL_SWITCH_ON)        ? SHUTDOWN
           : !(controlword & CONTROL_ENABLE_OPERATION) ? SWITCH_ON
                                                       : ENABLE_OPERATION;
}

static void enter(movifb_cia402 *profile, movifb_cia402_state state)
{
    profile->state = profile->state_after_stop = (uint8_t)state;
    profile->stop = state == MOVIFB_CIA402_OPERATION_ENABLED ? STOP_NONE : STOP_COAST;
}

/* Shows the state `during` until the motor has stopped. */
static void stop(movifb_cia402 *profile, int option, movifb_cia402_state during,
                 movifb_cia402_state after)
{
    profile->stop = (uint8_t)(axis_is_powered(profile->source.axis) ? option : STOP_COAST);
    profile->state = (uint8_t)during;
    profile->state_after_stop = (uint8_t)after;
}

static int quick_stop_ramp(const movifb_cia402 *profile)
{
    int option = profile->settings.quick_stop_option;
    return option > QUICK_STOP_AND_STAY ? option - QUICK_STOP_AND_STAY : option;
}

/* Where a quick stop meets a fault reaction, the steeper ramp counts. Coasting stays. */
static void steepen(movifb_cia402 *profile, int option)
{
    if (profile->stop != STOP_COAST && profile->stop < option) {
        profile->stop = (uint8_t)option;
    }
}

static void react_to_fault(movifb_cia402 *profile)
{
    int quick_stop = profile->state == MOVIFB_CIA402_QUICK_STOP_ACTIVE ? profile->stop : STOP_COAST;
    stop(profile, profile->settings.fault_reaction_option, MOVIFB_CIA402_FAULT_REACTION,
         MOVIFB_CIA402_FAULT);
    steepen(profile, quick_stop);
}

static void stop_quickly(movifb_cia402 *profile, bool may_stay)
{
    bool stays = profile->settings.quick_stop_option > QUICK_STOP_AND_STAY;
    stop(profile, quick_stop_ramp(profile), MOVIFB_CIA402_QUICK_STOP_ACTIVE,
         stays && may_stay ? MOVIFB_CIA402_QUICK_STOP_ACTIVE : MOVIFB_CIA402_SWITCH_ON_DISABLED);
    profile->quick_stop_began_us = port_now_us(profile->port);
}

static void obey_in_operation(movifb_cia402 *profile, command given, bool may_start)
{
    const movifb_cia402_settings *settings = &profile->settings;
    if (given == DISABLE_VOLTAGE) {
        enter(profile, MOVIFB_CIA402_SWITCH_ON_DISABLED); /* 9 */
    } else if (given == QUICK_STOP) {
        stop_quickly(profile, true); /* 11 */
    } else if (given == SHUTDOWN) {
        stop(profile, settings->shutdown_option, MOVIFB_CIA402_OPERATION_ENABLED,
             MOVIFB_CIA402_READY); /* 8 */
    } else if (given == SWITCH_ON) {
        stop(profile, settings->disable_operation_option, MOVIFB_CIA402_OPERATION_ENABLED,
             MOVIFB_CIA402_SWITCHED_ON); /* 5 */
    } else if (may_start) {
        enter(profile, MOVIFB_CIA402_OPERATION_ENABLED); /* takes back a 5 or 8 that still ramps */
    }
}

void movifb_cia402_power_obey(movifb_cia402 *profile, unsigned controlword)
{
    command given = command_of(controlword);
    /* With bit 7 the standard knows no command, but it must not block a stop. */
    bool may_start = !(controlword & CONTROL_FAULT_RESET) && axis_may_run(profile->source.axis);
    switch (profile->state) {
    case MOVIFB_CIA402_SWITCH_ON_DISABLED:
        if (given == SHUTDOWN && may_start) {
            enter(profile, MOVIFB_CIA402_READY); /* 2 */
        }
        break;
    case MOVIFB_CIA402_READY:
    case MOVIFB_CIA402_SWITCHED_ON:
        if (given == DISABLE_VOLTAGE || given == QUICK_STOP) {
            enter(profile, MOVIFB_CIA402_SWITCH_ON_DISABLED); /* 7, 10 */
        } else if (given == SHUTDOWN) {
            enter(profile, MOVIFB_CIA402_READY); /* 6 */
        } else if (given == SWITCH_ON && may_start) {
            enter(profile, MOVIFB_CIA402_SWITCHED_ON); /* 3 */
        } else if (given == ENABLE_OPERATION && may_start) {
            enter(profile, MOVIFB_CIA402_OPERATION_ENABLED); /* 4, or 3 and 4 */
        }
        break;
    case MOVIFB_CIA402_OPERATION_ENABLED:
        obey_in_operation(profile, given, may_start);
        break;
    case MOVIFB_CIA402_QUICK_STOP_ACTIVE:
        if (given == DISABLE_VOLTAGE) {
            enter(profile, MOVIFB_CIA402_SWITCH_ON_DISABLED); /* 12 */
        } else if (given == ENABLE_OPERATION && may_start &&
                   profile->state_after_stop == MOVIFB_CIA402_QUICK_STOP_ACTIVE) {
            enter(profile, MOVIFB_CIA402_OPERATION_ENABLED); /* 16 */
        }
        break;
    case MOVIFB_CIA402_FAULT_REACTION:
        if (given == QUICK_STOP) {
            steepen(profile, quick_stop_ramp(profile));
        }
        break;
    default:
        break;
    }
}

static bool has_shown_quick_stop(const movifb_cia402 *profile, uint32_t *idle_us)
{
    return profile->state != MOVIFB_CIA402_QUICK_STOP_ACTIVE ||
           has_lasted(profile->quick_stop_began_us, QUICK_STOP_SHOWN_US, port_now_us(profile->port),
                      idle_us);
}

void movifb_cia402_power_wake(const movifb_cia402 *profile, uint32_t *idle_us)
{
    has_shown_quick_stop(profile, idle_us);
}

/* 5, 8, 12 and 14 */
static void end_stop(movifb_cia402 *profile)
{
    const movifb_axis_feedback *feedback = profile->source.axis->feedback;
    uint32_t idle_us = 0;
    if (feedback->is_standing || !feedback->is_ready) {
        profile->stop = STOP_COAST;
    }
    if (profile->stop == STOP_COAST && has_shown_quick_stop(profile, &idle_us)) {
        enter(profile, (movifb_cia402_state)profile->state_after_stop);
    }
}

bool movifb_cia402_power_advance(movifb_cia402 *profile)
{
    const movifb_axis *axis = profile->source.axis;
    bool is_past_disabled = profile->state > MOVIFB_CIA402_SWITCH_ON_DISABLED;
    bool has_tripped = false;
    if (profile->state < MOVIFB_CIA402_FAULT_REACTION) {
        if (axis->fault != NULL) {
            react_to_fault(profile); /* 13 */
            has_tripped = true;
        } else if (!axis->feedback->is_ready && is_past_disabled) {
            enter(profile, MOVIFB_CIA402_SWITCH_ON_DISABLED);
            has_tripped = true;
        } else if (axis->feedback->is_ready && !is_past_disabled) {
            enter(profile, MOVIFB_CIA402_SWITCH_ON_DISABLED); /* 1 */
        }
    }
    if (profile->state != profile->state_after_stop) {
        end_stop(profile);
    }
    if (profile->state == MOVIFB_CIA402_FAULT && axis->fault == NULL) {
        enter(profile, MOVIFB_CIA402_SWITCH_ON_DISABLED); /* 15 */
    }
    return has_tripped;
}

void movifb_cia402_power_switch_off(movifb_cia402 *profile)
{
    bool has_been_ready = profile->state != MOVIFB_CIA402_NOT_READY;
    enter(profile, has_been_ready ? MOVIFB_CIA402_SWITCH_ON_DISABLED : MOVIFB_CIA402_NOT_READY);
}

void movifb_cia402_power_lose(movifb_cia402 *profile, movifb_fault *fault)
{
    movifb_axis *axis = profile->source.axis;
    int option = profile->settings.connection_lost_option;
    if (profile->state >= MOVIFB_CIA402_FAULT_REACTION) {
        return;
    }
    if (axis_is_powered(axis) && option == ON_LOSS_FAULT) {
        movifb_axis_latch(axis, fault);
    } else if (axis_is_powered(axis) && option == ON_LOSS_QUICK_STOP) {
        stop_quickly(profile, false); /* or transition 16 would spare the fresh switch-on */
    } else {
        movifb_cia402_power_switch_off(profile);
    }
}

void movifb_cia402_power_mirror(movifb_cia402 *profile)
{
    const movifb_axis *axis = profile->source.axis;
    if (axis->fault != NULL) {
        profile->state = axis_is_powered(axis) ? MOVIFB_CIA402_FAULT_REACTION : MOVIFB_CIA402_FAULT;
    } else if (axis_is_powered(axis)) {
        profile->state = MOVIFB_CIA402_OPERATION_ENABLED;
    } else if (axis->feedback->is_ready || profile->state != MOVIFB_CIA402_NOT_READY) {
        profile->state = MOVIFB_CIA402_SWITCH_ON_DISABLED;
    }
}

unsigned movifb_cia402_power_status(const movifb_cia402 *profile)
{
    static const uint8_t bits[] = {[MOVIFB_CIA402_NOT_READY] = 0x00,
                                   [MOVIFB_CIA402_SWITCH_ON_DISABLED] = 0x40,
                                   [MOVIFB_CIA402_READY] = 0x21,
                                   [MOVIFB_CIA402_SWITCHED_ON] = 0x23,
                                   [MOVIFB_CIA402_OPERATION_ENABLED] = 0x27,
                                   [MOVIFB_CIA402_QUICK_STOP_ACTIVE] = 0x07,
                                   [MOVIFB_CIA402_FAULT_REACTION] = 0x0F,
                                   [MOVIFB_CIA402_FAULT] = 0x08};
    return bits[profile->state];
}
