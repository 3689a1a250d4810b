#include "fault_buffer.h"

#include <string.h>

void movifb_fault_buffer_enter(movifb_profidrive_fault_buffer *buffer, uint16_t number)
{
    unsigned place = 0;
    while (place < FAULTS_IN_SITUATION - 1 && buffer->numbers[place] != 0) {
        place++;
    }
    if (place == 0) {
        buffer->situations++;
    }
    buffer->numbers[place] = number;
    buffer->changes++;
}

static void begin_situation(movifb_profidrive_fault_buffer *buffer, const movifb_fault *fault)
{
    memset(buffer->numbers, 0, FAULTS_IN_SITUATION * sizeof *buffer->numbers);
    buffer->changes++;
    for (; fault != NULL; fault = fault->next) {
        movifb_fault_buffer_enter(buffer, fault->number);
    }
}

void movifb_fault_buffer_acknowledge(movifb_profidrive_fault_buffer *buffer,
                                     const movifb_fault *remaining)
{
    for (size_t i = MOVIFB_COUNT(buffer->numbers) - 1; i >= FAULTS_IN_SITUATION; i--) {
        buffer->numbers[i] = buffer->numbers[i - FAULTS_IN_SITUATION];
    }
    begin_situation(buffer, remaining);
}

void movifb_fault_buffer_clear(movifb_profidrive_fault_buffer *buffer,
                               const movifb_fault *remaining)
{
    memset(buffer->numbers, 0, sizeof buffer->numbers);
    buffer->situations = 0;
    begin_situation(buffer, remaining);
}
