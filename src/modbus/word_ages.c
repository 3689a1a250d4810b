#include "word_ages.h"

static uint32_t bit_of(unsigned word)
{
    return UINT32_C(1) << word;
}

static bool is_inherited(const movifb_modbus_word_ages *ages, unsigned word)
{
    return (ages->inherited_words & bit_of(word)) != 0;
}

void movifb_modbus_ages_restart(movifb_modbus_word_ages *ages, uint32_t now_us)
{
    ages->written_us = now_us;
    for (unsigned word = 0; word < MOVIFB_MODBUS_MAX_PROCESS_WORDS; word++) {
        ages->kept_alive_us[word] = now_us;
    }
}

void movifb_modbus_ages_hand_over(movifb_modbus_word_ages *ages, const uint16_t *outputs,
                                  unsigned count)
{
    uint32_t in_force = 0;
    for (unsigned word = 0; word < count; word++) {
        if (!is_inherited(ages, word)) {
            ages->kept_alive_us[word] = ages->written_us;
        }
        if (outputs[word] != 0) {
            in_force |= bit_of(word);
        }
    }
    ages->inherited_words = in_force;
    ages->held_words &= in_force;
}

void movifb_modbus_ages_disown(movifb_modbus_word_ages *ages, unsigned word)
{
    if (!is_inherited(ages, word)) {
        ages->kept_alive_us[word] = ages->written_us;
        ages->inherited_words |= bit_of(word);
    }
}

static uint32_t oldest_age_us(const movifb_modbus_word_ages *ages, uint32_t now_us)
{
    uint32_t oldest_us = 0;
    for (unsigned word = 0; word < MOVIFB_MODBUS_MAX_PROCESS_WORDS; word++) {
        if (is_inherited(ages, word) && !(ages->held_words & bit_of(word)) &&
            now_us - ages->kept_alive_us[word] > oldest_us) {
            oldest_us = now_us - ages->kept_alive_us[word];
        }
    }
    return oldest_us;
}

uint32_t movifb_modbus_ages_claim(movifb_modbus_word_ages *ages, unsigned first, unsigned count,
                                  uint32_t now_us)
{
    for (unsigned word = first; word < first + count; word++) {
        ages->inherited_words &= ~bit_of(word);
    }
    ages->held_words &= ages->inherited_words;
    return now_us - oldest_age_us(ages, now_us);
}
