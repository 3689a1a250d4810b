/* When each output word was last kept alive.
 *
 * A client keeps alive all the words that it has written, by writing any one. Those that it
 * inherited from an earlier client expire unless somebody writes them again. That lets a master use
 * a new connection for each request, and lets nobody keep a dead master's run command in force. */
#ifndef MOVIFB_SRC_MODBUS_WORD_AGES_H
#define MOVIFB_SRC_MODBUS_WORD_AGES_H

#include "movifb/modbus/drive.h"

/* Every word counts as kept alive now. */
void movifb_modbus_ages_restart(movifb_modbus_word_ages *ages, uint32_t now_us);

/* Another client is about to write. It inherits the words that are not 0, each with its age. */
void movifb_modbus_ages_hand_over(movifb_modbus_word_ages *ages, const uint16_t *outputs,
                                  unsigned count);

/* The writer has tried to change this word and was refused, so it counts as inherited. */
void movifb_modbus_ages_disown(movifb_modbus_word_ages *ages, unsigned word);

/* What the writer has inherited no longer expires: it is being held, or else it is zeros. */
static inline void ages_adopt_all(movifb_modbus_word_ages *ages, bool are_held)
{
    ages->held_words = ages->inherited_words = are_held ? ages->inherited_words : 0;
}

/* The writer takes these words for its own. Returns when the oldest of the rest was kept alive. */
uint32_t movifb_modbus_ages_claim(movifb_modbus_word_ages *ages, unsigned first, unsigned count,
                                  uint32_t now_us);

/* The writer has written these words. Returns when the oldest of all was last kept alive. */
static inline uint32_t ages_note_write(movifb_modbus_word_ages *ages, unsigned first,
                                       unsigned count, uint32_t now_us)
{
    ages->written_us = now_us;
    return ages->inherited_words == 0 ? now_us
                                      : movifb_modbus_ages_claim(ages, first, count, now_us);
}

#endif
