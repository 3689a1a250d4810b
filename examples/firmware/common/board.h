/* What every board has: start-up, a reset and a console. */
#ifndef MOVIFB_EXAMPLES_FIRMWARE_COMMON_BOARD_H
#define MOVIFB_EXAMPLES_FIRMWARE_COMMON_BOARD_H

#include <movifb/core/result.h>
#include <stdint.h>

/* On a Cortex-M, marks the array of the chip's interrupt handlers, by their numbers. */
#define BOARD_INTERRUPTS __attribute__((section(".interrupts"), used))

/* Each board supplies these. A reset is the surest way to turn the output stage off. */
void board_init(void);
void board_put(char character);
__attribute__((noreturn)) void board_restart(void);

/* Sets the variables up, and calls board_init and main. If main returns, the board restarts. */
void board_start(void);
int main(void);

/* These wait for the console. */
void board_print(const char *text);
void board_print_number(int32_t number);

/* Unless an init has succeeded, prints the cause and restarts. */
void board_require(movifb_result result);

#endif
