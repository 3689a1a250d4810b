#include "value_text.h"

#define HIDDEN_BIT UINT32_C(0x800000)
/* A float is worked on as 18 decimal digits, which is far finer than its own 24 bits. */
#define LEAST_DIGITS UINT64_C(100000000000000000)

enum {
    MOST_DIGITS = 20,
    FRACTION_BITS = 23,
    EXPONENT_BIAS = 150,    /* for a mantissa that is a whole number */
    MOST_PLAIN_DIGITS = 10, /* ahead of the point */
    MOST_PLAIN_ZEROS = 5    /* after it */
};

/* digits x 10^exponent */
typedef struct decimal {
    uint64_t digits;
    int exponent;
} decimal;

/* Fills the end of `chars`, and returns where the digits begin. */
static const char *spell(char *end, uint64_t number)
{
    do {
        *--end = (char)('0' + number % 10);
        number /= 10;
    } while (number != 0);
    return end;
}

static void normalise(decimal *number)
{
    for (; number->digits < LEAST_DIGITS; number->exponent--) {
        number->digits *= 10;
    }
    for (; number->digits >= 10 * LEAST_DIGITS; number->exponent++) {
        number->digits /= 10;
    }
}

static decimal decimal_of(uint32_t mantissa, int power_of_two)
{
    decimal number = {.digits = mantissa};
    normalise(&number);
    for (; power_of_two != 0; power_of_two += power_of_two < 0 ? 1 : -1) {
        number.digits = power_of_two < 0 ? number.digits / 2 : number.digits * 2;
        normalise(&number);
    }
    return number;
}

/* Rounds to the fewest digits that lie nearer to this float than to its neighbours. */
static decimal shortest_of(uint32_t magnitude)
{
    int biased = (int)(magnitude >> FRACTION_BITS);
    uint32_t mantissa = magnitude % HIDDEN_BIT + (biased != 0 ? HIDDEN_BIT : 0);
    decimal exact = decimal_of(mantissa, (biased != 0 ? biased : 1) - EXPONENT_BIAS);
    /* Below a power of two, the neighbour is twice as near. The last part is for rounding. */
    uint64_t leeway = exact.digits / mantissa / (mantissa == HIDDEN_BIT ? 4 : 2);
    leeway -= leeway >> 16;
    decimal shortest = exact;
    for (uint64_t step = 10; step <= 10 * LEAST_DIGITS; step *= 10) {
        uint64_t steps = (exact.digits + step / 2) / step;
        uint64_t rounded = steps * step;
        if ((rounded > exact.digits ? rounded - exact.digits : exact.digits - rounded) >= leeway) {
            break;
        }
        shortest = (decimal){.digits = steps, .exponent = shortest.exponent + 1};
    }
    return shortest;
}

static void print_zeros(const movifb_writer *writer, int count)
{
    for (; count > 0; count--) {
        print_text(writer, "0", NULL);
    }
}

/* Writes digits with a point after the first `whole` of them. */
static void print_with_point(const movifb_writer *writer, const char *digits, int count, int whole)
{
    if (whole <= 0) {
        print_text(writer, "0.", NULL);
        print_zeros(writer, -whole);
    } else if (whole < count) {
        writer->write(writer->user, digits, (size_t)whole);
        print_text(writer, ".", NULL);
        digits += whole;
        count -= whole;
        whole = 0;
    }
    writer->write(writer->user, digits, (size_t)count);
    print_zeros(writer, whole - count);
}

static void print_decimal(const movifb_writer *writer, decimal number)
{
    char chars[MOST_DIGITS];
    const char *digits = spell(chars + sizeof chars, number.digits);
    int count = (int)(chars + sizeof chars - digits);
    int whole = count + number.exponent;
    bool is_plain_form =
        number.exponent == 0 || (whole <= MOST_PLAIN_DIGITS && whole >= -MOST_PLAIN_ZEROS);
    print_with_point(writer, digits, count, is_plain_form ? whole : 1);
    if (!is_plain_form) {
        PRINT(writer, "e%d", (uint32_t)(int32_t)(whole - 1));
    }
}

void movifb_print_number(const movifb_writer *writer, uint8_t type, uint64_t bits)
{
    bool is_negative = is_signed_type(type) && bits > INT64_MAX;
    decimal number = {.digits = is_negative ? 0 - bits : bits};
    if (type == MOVIFB_FLOAT) {
        uint32_t magnitude = (uint32_t)bits & (FLOAT_SIGN - 1);
        is_negative = magnitude != bits;
        number = magnitude != 0 ? shortest_of(magnitude) : (decimal){0};
    }
    print_text(writer, is_negative ? "-" : "", NULL);
    print_decimal(writer, number);
}
