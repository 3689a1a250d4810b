#include "movifb/movilink/words.h"

movifb_sew_command movifb_sew_command_of(uint16_t control)
{
    if (control & MOVIFB_SEW_CONTROL_INHIBIT) {
        return MOVIFB_SEW_INHIBIT;
    }
    if (!(control & MOVIFB_SEW_CONTROL_NO_RAPID_STOP)) {
        return MOVIFB_SEW_RAPID_STOP;
    }
    if (!(control & MOVIFB_SEW_CONTROL_NO_STOP)) {
        return MOVIFB_SEW_STOP;
    }
    return control & MOVIFB_SEW_CONTROL_HOLD ? MOVIFB_SEW_HOLD : MOVIFB_SEW_RUN;
}

uint16_t movifb_sew_status_word(uint8_t bits, movifb_sew_state state, uint8_t fault)
{
    if (fault != 0) {
        return (uint16_t)((unsigned)fault << 8 | bits | MOVIFB_SEW_STATUS_FAULT);
    }
    return (uint16_t)((unsigned)state << 8 | bits);
}

uint8_t movifb_sew_fault_of(uint16_t status)
{
    return (uint8_t)(status & MOVIFB_SEW_STATUS_FAULT ? status >> 8 : 0);
}
