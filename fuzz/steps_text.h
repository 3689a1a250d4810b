/* Steps as text: a verb and hexadecimal bytes on each line, and comments after #. */
#ifndef MOVIFB_FUZZ_STEPS_TEXT_H
#define MOVIFB_FUZZ_STEPS_TEXT_H

#include <stdio.h>

#include "harness.h"

/* Returns the length of the input that the file spells. A bad line ends the process. */
size_t read_steps(FILE *file, uint8_t *input, size_t room);

void print_steps(span input);

#endif
