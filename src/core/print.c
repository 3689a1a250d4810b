#include "print.h"

#include "bytes.h"

enum {
    MAX_DIGITS = 10
};

static void print_digits(const movifb_writer *writer, uint32_t number, unsigned base,
                         size_t least_digits)
{
    char digits[MAX_DIGITS];
    size_t count = 0;
    while (number != 0 || count < least_digits) {
        digits[MAX_DIGITS - ++count] = "0123456789ABCDEF"[number % base];
        number /= base;
    }
    writer->write(writer->user, digits + MAX_DIGITS - count, count);
}

static void print_number(const movifb_writer *writer, char conversion, uint32_t number)
{
    if (conversion == 'd' && number > INT32_MAX) {
        writer->write(writer->user, "-", 1);
        print_digits(writer, 0 - number, 10, 1);
    } else if (conversion == 'd' || conversion == 'u') {
        print_digits(writer, number, 10, 1);
    } else {
        print_digits(writer, number, 16, (size_t)(conversion - '0'));
    }
}

/* Returns where it stopped. */
static const char *print_until(const movifb_writer *writer, const char *text, char stop)
{
    const char *end = text;
    while (*end != '\0' && *end != stop) {
        end++;
    }
    if (end != text) {
        writer->write(writer->user, text, (size_t)(end - text));
    }
    return end;
}

void movifb_print(const movifb_writer *writer, const char *format, const char *text,
                  const uint32_t *numbers)
{
    for (const char *at = print_until(writer, format, '%'); *at != '\0';
         at = print_until(writer, at + 2, '%')) {
        if (at[1] == 's') {
            print_until(writer, text != NULL ? text : "", '\0');
        } else if (numbers != NULL) {
            print_number(writer, at[1], *numbers++);
        }
    }
}

bool movifb_is_plain_text(const char *text, size_t most_chars)
{
    for (size_t i = 0; text != NULL && text[i] != '\0'; i++) {
        if (i == most_chars || !is_printable(text[i]) || text[i] == '"') {
            return false;
        }
    }
    return true;
}
