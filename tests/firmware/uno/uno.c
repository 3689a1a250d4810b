/* An Arduino Uno in simavr: uno SKETCH.elf. Its UART is standard input, which must be open both
 * ways. It prints each change of the H-bridge's pins, and ends if the sketch misbehaves. */
#include <avr_uart.h>
#include <poll.h>
#include <sim_avr.h>
#include <sim_elf.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    CYCLES_PER_MS = 16000,
    RAM_START = 0x100,
    /* Registers, by their addresses as data. */
    PORTB = 0x25,
    PORTD = 0x2B,
    TCCR1A = 0x80,
    OCR1AL = 0x88,
    /* Their bits. */
    REVERSE_PIN = 0x01,
    PWM_PIN = 0x02,
    ENABLE_PIN = 0x20,
    RS485_PIN = 0x04,
    PWM_IS_ON = 0x80,
    /* Left for an interrupt at the deepest call. */
    SPARE_STACK_BYTES = 64
};

static avr_t *avr;

static void require(bool holds, const char *complaint)
{
    if (!holds) {
        fprintf(stderr, "uno: %s\n", complaint);
        exit(1);
    }
}

static void on_byte_sent(avr_irq_t *irq, uint32_t value, void *user)
{
    (void)irq, (void)user;
    uint8_t byte = (uint8_t)value;
    require(avr->data[PORTD] & RS485_PIN, "a byte is sent with the RS-485 driver off");
    require(write(STDIN_FILENO, &byte, 1) == 1, "the line has closed");
}

static void show_pins(void)
{
    static char shown[32];
    char text[sizeof shown];
    uint8_t pins = avr->data[PORTB];
    int duty = avr->data[TCCR1A] & PWM_IS_ON ? avr->data[OCR1AL] : pins & PWM_PIN ? 255 : 0;
    snprintf(text, sizeof text, "%s %d/255", pins & ENABLE_PIN ? "on" : "off",
             pins & REVERSE_PIN ? -duty : duty);
    if (strcmp(text, shown) != 0) {
        memcpy(shown, text, sizeof shown);
        dprintf(STDOUT_FILENO, "%s\n", text);
    }
}

static void run_for_a_millisecond(unsigned variables_end)
{
    for (avr_cycle_count_t end = avr->cycle + CYCLES_PER_MS; avr->cycle < end;) {
        require(avr_run(avr) < cpu_Done, "the sketch has ended");
    }
    for (unsigned i = 0; i < SPARE_STACK_BYTES; i++) {
        require(avr->data[variables_end + i] == 0, "the stack has come close to the variables");
    }
}

int main(int count, char **arguments)
{
    static elf_firmware_t sketch;
    require(count == 2 && elf_read_firmware(arguments[1], &sketch) == 0,
            "name a sketch's ELF file");
    avr = avr_make_mcu_by_name("atmega328p");
    avr_init(avr);
    sketch.frequency = CYCLES_PER_MS * 1000;
    avr_load_firmware(avr, &sketch);

    uint32_t no_flags = 0; /* by default the UART prints, and sleeps when it is polled */
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_flags);
    avr_irq_t *uart = avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), 0);
    avr_irq_register_notify(&uart[UART_IRQ_OUTPUT], on_byte_sent, NULL);

    /* A byte each millisecond is slower than the line, so the UART always has room. The wait for
     * it keeps the sketch's clock from outrunning the master's. */
    for (;;) {
        run_for_a_millisecond(RAM_START + sketch.datasize + sketch.bsssize);
        show_pins();
        if (poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, 1) == 1) {
            uint8_t byte = 0;
            require(read(STDIN_FILENO, &byte, 1) == 1, "the line has closed");
            avr_raise_irq(&uart[UART_IRQ_INPUT], byte);
        }
    }
}
