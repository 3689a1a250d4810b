/* What the generic drive's shaft moves, and the search for home along it. The slide is driven
 * through a slipping clutch, so the shaft can turn for ever while the slide rests at an end.
 *
 *     end   negative limit        start      home switch >>>   positive limit   end
 *    -5.25       -5                 0            2                   5          5.25  turns
 */
#ifndef MOVIFB_SIM_DRIVES_SLIDE_H
#define MOVIFB_SIM_DRIVES_SLIDE_H

#include <stdbool.h>
#include <stdint.h>

#define INCREMENTS_PER_TURN 4096.0

/* The methods that a search knows. Ends with 0. */
extern const int8_t slide_homing_methods[];

typedef enum search_phase {
    SEARCH_IDLE,
    SEARCH_FOR_SWITCH, /* fast */
    SEARCH_FOR_EDGE,   /* slowly, the other way */
    SEARCH_FOR_INDEX,
    SEARCH_FOUND
} search_phase;

/* All places are in increments. */
typedef struct slide {
    double shaft, place;
    search_phase phase;
    const struct homing_method *method;
    double index_pulse;
} slide;

void slide_move(slide *axis, double increments);

/* As movifb_axis_feedback::switches. */
uint8_t slide_switches(const slide *axis);

/* Returns false for an unknown method. */
bool slide_begin_search(slide *axis, int8_t method);

/* Goes on with the search, and returns the speed that it wants. That is 0 if home is out of reach.
 * Once it has found home, the slide is exactly there. Each whole turn has an index pulse. */
double slide_search(slide *axis, double fast_rpm, double slow_rpm);

#endif
