#include "faults.h"

#include <ctype.h>
#include <string.h>

#include "log.h"
#include "parse.h"

const sim_fault generic_faults[] = {
    {1, "Overcurrent"},
    {2, "Overvoltage"},
    {3, "Undervoltage"},
    {4, "Overtemperature"},
    {5, "Overload"},
    {6, "External fault"},
    {0},
};

/* The cards' manuals name only the timeouts. The other numbers are unconfirmed. */
const sim_fault movidrive_faults[] = {
    {1, "Overcurrent"},
    {3, "Ground fault"},
    {4, "Brake chopper"},
    {6, "Mains phase failure"},
    {7, "DC link overvoltage"},
    {8, "Speed monitoring"},
    {11, "Overtemperature"},
    {14, "Encoder"},
    {26, "External terminal"},
    {28, "Fieldbus timeout"},
    {31, "TF sensor"},
    {44, "Unit utilisation"},
    {47, "SBus timeout"},
    {84, "Motor protection"},
    {0},
};

/* Unconfirmed: the card's manual has no list. */
const sim_fault moviaxis_faults[] = {
    {1, "Overcurrent"},       {7, "DC link overvoltage"},
    {8, "Speed monitoring"},  {11, "Overtemperature"},
    {14, "Encoder"},          {26, "External terminal"},
    {28, "Fieldbus timeout"}, {0},
};

/* Those from 138 on are the manual's. The others are unconfirmed. */
const sim_fault mw500_faults[] = {
    {21, "Undervoltage"},
    {22, "Overvoltage"},
    {51, "Overtemperature"},
    {70, "Overcurrent"},
    {72, "Motor overload"},
    {91, "External fault"},
    {140, "Profibus module access error"},
    {238, "Profibus in Clear mode"},
    {239, "Profibus offline"},
    {0},
};

/* The manual's chapter 11. */
const sim_fault ufo11a_faults[] = {
    {10, "IPOS ILLOP"},
    {17, "Stack overflow"},
    {18, "Stack underflow"},
    {19, "NMI"},
    {20, "Undefined opcode"},
    {21, "Protection fault"},
    {22, "Illegal word operand access"},
    {23, "Illegal instruction access"},
    {24, "Illegal external bus access"},
    {25, "EEPROM"},
    {28, "Fieldbus timeout"},
    {32, "IPOS index overflow"},
    {37, "Watchdog error"},
    {45, "Initialisation error"},
    {77, "Invalid IPOS control value"},
    {91, "System error"},
    {0},
};

const char *fault_name(const sim_fault *faults, unsigned number)
{
    for (; faults != NULL && faults->name != NULL; faults++) {
        if (faults->number == number) {
            return faults->name;
        }
    }
    return NULL;
}

const char *fault_parse(const sim_fault *faults, const char *chars, uint8_t *number)
{
    static text problem;
    bool has_letter = *chars != '\0' && strchr("FfAa", *chars) && isdigit((unsigned char)chars[1]);
    int64_t given = 0;
    if (has_letter || !isalpha((unsigned char)*chars)) {
        bool fits = parse_number(chars + has_letter, 1, UINT8_MAX, &given);
        *number = (uint8_t)given;
        return fits ? NULL : "the fault must be a number from 1 to 255";
    }
    problem.length = 0;
    text_add(&problem, "no fault has this name; give a number from 1 to 255");
    for (const sim_fault *fault = faults; fault != NULL && fault->name != NULL; fault++) {
        if (is_same_name(fault->name, chars)) {
            *number = fault->number;
            return NULL;
        }
        text_add(&problem, "%s%s", fault == faults ? ", or one of: " : ", ", fault->name);
    }
    return problem.chars;
}
