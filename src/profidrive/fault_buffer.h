/* P944, P947 and P952: eight situations of eight faults, the present one first. */
#ifndef MOVIFB_SRC_PROFIDRIVE_FAULT_BUFFER_H
#define MOVIFB_SRC_PROFIDRIVE_FAULT_BUFFER_H

#include "movifb/profidrive/services.h"

enum {
    FAULTS_IN_SITUATION = 8
};

void movifb_fault_buffer_enter(movifb_profidrive_fault_buffer *buffer, uint16_t number);

/* Ends the present situation. The list of faults that `remaining` begins makes a new one. */
void movifb_fault_buffer_acknowledge(movifb_profidrive_fault_buffer *buffer,
                                     const movifb_fault *remaining);

/* Forgets all but those. */
void movifb_fault_buffer_clear(movifb_profidrive_fault_buffer *buffer,
                               const movifb_fault *remaining);

#endif
