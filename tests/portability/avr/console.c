/* Gives a test under simavr its standard output, and ends the simulation when it exits. */
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <stdio.h>

typedef char int_has_16_bits[sizeof(int) == 2 ? 1 : -1];

static int put(char character, FILE *stream)
{
    (void)stream;
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = (uint8_t)character;
    return 0;
}

__attribute__((constructor)) static void open_console(void)
{
    static FILE console = FDEV_SETUP_STREAM(put, NULL, _FDEV_SETUP_WRITE);
    UCSR0B = _BV(TXEN0);
    stdout = &console;
}

/* simavr ends when the core sleeps with nothing to wake it. */
__attribute__((destructor)) static void halt(void)
{
    cli();
    sleep_mode();
}
