/* What each word of a telegram carries. */
#ifndef MOVIFB_SRC_PROFIDRIVE_SIGNALS_H
#define MOVIFB_SRC_PROFIDRIVE_SIGNALS_H

#include "movifb/profidrive/telegrams.h"

/* 100 % in N4, the scale of 32-bit speeds. */
#define N4_NOMINAL INT32_C(0x40000000)

enum {
    MOST_TELEGRAM_WORDS = 10 /* PPO 5 */
};

/* The numbers that P915 and P916 show. */
enum {
    SIGNAL_NONE,
    SIGNAL_STW1,
    SIGNAL_ZSW1,
    SIGNAL_STW2,
    SIGNAL_ZSW2,
    SIGNAL_NSOLL_A,
    SIGNAL_NIST_A,
    SIGNAL_NSOLL_B,
    SIGNAL_NIST_B,
    SIGNAL_CURRENT = 51,
    SIGNAL_TORQUE = 53,
    SIGNAL_POWER = 54,
    SIGNAL_NAMUR = 58,
    SIGNAL_FAULT = 301,
    SIGNAL_WARNING = 303
};

typedef struct telegram_signals {
    uint16_t outputs[MOST_TELEGRAM_WORDS], inputs[MOST_TELEGRAM_WORDS];
} telegram_signals;

/* Any number but 2 and 20 gives telegram 1's. */
const telegram_signals *movifb_signals_of(uint8_t telegram);

/* The speed setpoint among the outputs, in N4. Words that are lacking count as 0. */
int32_t movifb_signals_setpoint(uint8_t telegram, const uint16_t *words, size_t count);

void movifb_signals_put_inputs(uint8_t telegram, const movifb_axis *axis, uint16_t status,
                               uint16_t *words, size_t count);

static inline int32_t reference_mrpm(const movifb_axis *axis)
{
    return *axis->config->reference_rpm * INT32_C(1000);
}

#endif
