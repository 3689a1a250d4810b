/* A parameter's value as text. */
#ifndef MOVIFB_SRC_CORE_VALUE_TEXT_H
#define MOVIFB_SRC_CORE_VALUE_TEXT_H

#include "print.h"
#include "values.h"

/* In decimal. A finite float gets few digits, but enough to be read back as the same one. */
void movifb_print_number(const movifb_writer *writer, uint8_t type, uint64_t bits);

#endif
