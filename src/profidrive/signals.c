#include "signals.h"

#include "speed.h"

enum {
    PERMILLE_NOMINAL = 1000
};

const telegram_signals *movifb_signals_of(uint8_t telegram)
{
    static const telegram_signals first = {{SIGNAL_STW1, SIGNAL_NSOLL_A},
                                           {SIGNAL_ZSW1, SIGNAL_NIST_A, SIGNAL_FAULT,
                                            SIGNAL_WARNING, SIGNAL_CURRENT, SIGNAL_TORQUE,
                                            SIGNAL_POWER, SIGNAL_NAMUR}};
    static const telegram_signals second = {
        {SIGNAL_STW1, SIGNAL_NSOLL_B, SIGNAL_NSOLL_B, SIGNAL_STW2},
        {SIGNAL_ZSW1, SIGNAL_NIST_B, SIGNAL_NIST_B, SIGNAL_ZSW2}};
    static const telegram_signals namur = {
        {SIGNAL_STW1, SIGNAL_NSOLL_A},
        {SIGNAL_ZSW1, SIGNAL_NIST_A, SIGNAL_CURRENT, SIGNAL_TORQUE, SIGNAL_POWER, SIGNAL_NAMUR}};
    if (telegram == 2) {
        return &second;
    }
    return telegram == 20 ? &namur : &first;
}

int32_t movifb_signals_setpoint(uint8_t telegram, const uint16_t *words, size_t count)
{
    bool has_low_word = count > 2 && movifb_signals_of(telegram)->outputs[2] == SIGNAL_NSOLL_B;
    int32_t high = count > 1 ? signed_value(words[1]) : 0;
    return high * INT32_C(0x10000) + (has_low_word ? (int32_t)words[2] : 0);
}

static uint16_t namur_word(const movifb_fault *fault)
{
    static const uint8_t bits[] = {
        [MOVIFB_FAULT_OTHER] = 15,       [MOVIFB_FAULT_CONTROLLER] = 0,
        [MOVIFB_FAULT_MAINS] = 1,        [MOVIFB_FAULT_OVERVOLTAGE] = 2,
        [MOVIFB_FAULT_UNDERVOLTAGE] = 1, [MOVIFB_FAULT_OVERCURRENT] = 3,
        [MOVIFB_FAULT_POWER_STAGE] = 3,  [MOVIFB_FAULT_OVERHEATED] = 4,
        [MOVIFB_FAULT_EARTH] = 5,        [MOVIFB_FAULT_MOTOR_OVERLOAD] = 6,
        [MOVIFB_FAULT_BUS] = 7,          [MOVIFB_FAULT_SAFETY] = 8,
        [MOVIFB_FAULT_ENCODER] = 15,     [MOVIFB_FAULT_BRAKE_CHOPPER] = 15,
        [MOVIFB_FAULT_EXTERNAL] = 15,    [MOVIFB_FAULT_FOLLOWING_ERROR] = 15,
        [MOVIFB_FAULT_SETTINGS] = 15,
    };
    unsigned word = 0;
    for (; fault != NULL; fault = fault->next) {
        word |= 1U << bits[fault->fault_class];
    }
    return (uint16_t)word;
}

static uint16_t word_of_permille(int16_t permille)
{
    return movifb_word_of_speed(permille, MOVIFB_PROFIDRIVE_NOMINAL, PERMILLE_NOMINAL);
}

/* ZSW2 is 0, since its sign of life needs isochronous mode. */
static uint16_t value_of(const uint16_t *signal, const movifb_axis *axis, uint16_t status)
{
    const movifb_axis_feedback *feedback = axis->feedback;
    switch (*signal) {
    case SIGNAL_ZSW1:
        return status;
    case SIGNAL_NIST_A:
        return movifb_word_of_speed(feedback->speed_mrpm, MOVIFB_PROFIDRIVE_NOMINAL,
                                    reference_mrpm(axis));
    case SIGNAL_NIST_B: {
        uint32_t speed = (uint32_t)movifb_scale(feedback->speed_mrpm, N4_NOMINAL,
                                                reference_mrpm(axis), INT32_MAX);
        return (uint16_t)(signal[1] == SIGNAL_NIST_B ? speed >> 16 : speed);
    }
    case SIGNAL_CURRENT:
        return word_of_permille(feedback->current_permille);
    case SIGNAL_TORQUE:
        return word_of_permille(feedback->torque_permille);
    case SIGNAL_POWER:
        return word_of_permille(feedback->power_permille);
    case SIGNAL_NAMUR:
        return namur_word(axis->fault);
    case SIGNAL_FAULT:
        return axis->fault != NULL ? axis->fault->number : 0;
    case SIGNAL_WARNING:
        return feedback->warning;
    default:
        return 0;
    }
}

void movifb_signals_put_inputs(uint8_t telegram, const movifb_axis *axis, uint16_t status,
                               uint16_t *words, size_t count)
{
    const uint16_t *signals = movifb_signals_of(telegram)->inputs;
    for (size_t i = 0; i < count && i < MOST_TELEGRAM_WORDS; i++) {
        words[i] = value_of(&signals[i], axis, status);
    }
}
