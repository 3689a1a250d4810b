/* What SEW's virtual drives have in common: the sources of their commands, and P831. */
#ifndef MOVIFB_SIM_DRIVES_SEW_H
#define MOVIFB_SIM_DRIVES_SEW_H

#include <stdbool.h>
#include <stdint.h>

enum {
    INDEX_SETPOINT_SOURCE = 8461, /* P100 */
    INDEX_CONTROL_SOURCE = 8462,  /* P101 */
    INDEX_OUTPUTS_ENABLED = 8622, /* P876 */
    SETPOINT_FROM_FIELDBUS = 3,
    SETPOINT_FROM_SBUS = 10,
    CONTROL_FROM_FIELDBUS = 2,
    CONTROL_FROM_SBUS = 3
};

/* P831. The last three are the three before them, as a warning. */
enum sew_reaction {
    REACTION_NONE,
    REACTION_SHOW,
    REACTION_COAST,
    REACTION_EMERGENCY_STOP,
    REACTION_RAPID_STOP,
    REACTION_COAST_WARNING,
    REACTION_EMERGENCY_STOP_WARNING,
    REACTION_RAPID_STOP_WARNING
};

/* It raises a fault. Any other but REACTION_NONE is a warning, which ends when the bus returns. */
static inline bool needs_reset(uint16_t reaction)
{
    return reaction >= REACTION_COAST && reaction < REACTION_COAST_WARNING;
}

/* What it does to the motor: a reaction up to REACTION_RAPID_STOP. */
static inline uint8_t stop_of(uint16_t reaction)
{
    return (uint8_t)(reaction >= REACTION_COAST_WARNING
                         ? reaction - (REACTION_COAST_WARNING - REACTION_COAST)
                         : reaction);
}

/* A warning leaves a motor under local control alone. */
static inline bool stops_motor(uint16_t reaction, bool is_local)
{
    return needs_reset(reaction) || (reaction > REACTION_SHOW && !is_local);
}

#endif
