#include "steps_text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define SPACES " \t\r\n"

static const char *const verbs[VERB_COUNT] = {"send",   "burst", "raw",    "wait",
                                              "jump",   "block", "params", "finish",
                                              "inputs", "event", "reset"};

/* Returns the step's length, or 0 for a bad line. */
static size_t read_step(const char *name, uint8_t *step)
{
    step[0] = step[1] = 0;
    while (step[0] < VERB_COUNT && strcmp(name, verbs[step[0]]) != 0) {
        step[0]++;
    }
    for (const char *at = strtok(NULL, SPACES); at != NULL; at = strtok(NULL, SPACES)) {
        for (; *at != '\0'; at += 2) {
            const char digits[] = {at[0], at[1], '\0'};
            if (!isxdigit((unsigned char)at[0]) || !isxdigit((unsigned char)at[1]) ||
                step[1] == UINT8_MAX) {
                return 0;
            }
            step[2 + step[1]] = (uint8_t)strtoul(digits, NULL, 16);
            step[1]++;
        }
    }
    return step[0] < VERB_COUNT ? 2U + step[1] : 0;
}

size_t read_steps(FILE *file, uint8_t *input, size_t room)
{
    char line[1024];
    size_t count = 0;
    for (unsigned number = 1; fgets(line, sizeof line, file) != NULL; number++) {
        line[strcspn(line, "#")] = '\0';
        const char *name = strtok(line, SPACES);
        if (name == NULL) {
            continue;
        }
        size_t length = room - count >= 2 + UINT8_MAX ? read_step(name, input + count) : 0;
        if (length == 0) {
            (void)fprintf(stderr, "line %u: expected a verb and up to 255 hexadecimal bytes\n",
                          number);
            exit(2);
        }
        count += length;
    }
    return count;
}

void print_steps(span input)
{
    while (input.count != 0) {
        verb kind = SEND;
        span data = take_step(&input, &kind);
        printf("%s", verbs[kind]);
        for (size_t i = 0; i < data.count; i++) {
            printf(" %02X", data.bytes[i]);
        }
        printf("\n");
    }
}
