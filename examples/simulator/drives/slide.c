#include "slide.h"

#include <math.h>
#include <movifb/core/params.h>

#define END_STOP (5.25 * INCREMENTS_PER_TURN)

typedef enum sensor {
    NEGATIVE_LIMIT,
    POSITIVE_LIMIT,
    HOME_SWITCH,
    NO_SWITCH
} sensor;

static const double edges[] = {[NEGATIVE_LIMIT] = -5 * INCREMENTS_PER_TURN,
                               [POSITIVE_LIMIT] = 5 * INCREMENTS_PER_TURN,
                               [HOME_SWITCH] = 2 * INCREMENTS_PER_TURN};

/* Home is where the slide crosses the switch's edge in this direction, or the next index pulse. */
static const struct homing_method {
    sensor sensor;
    int8_t number, direction;
    bool uses_index;
} methods[] = {
    {NEGATIVE_LIMIT, 1, 1, true}, {POSITIVE_LIMIT, 2, -1, true},  {HOME_SWITCH, 3, -1, true},
    {HOME_SWITCH, 4, 1, true},    {NEGATIVE_LIMIT, 17, 1, false}, {POSITIVE_LIMIT, 18, -1, false},
    {HOME_SWITCH, 19, -1, false}, {HOME_SWITCH, 20, 1, false},    {NO_SWITCH, 33, -1, true},
    {NO_SWITCH, 34, 1, true},     {NO_SWITCH, 35, 0, false},      {NO_SWITCH, 37, 0, false},
};

const int8_t slide_homing_methods[] = {1, 2, 3, 4, 17, 18, 19, 20, 33, 34, 35, 37, 0};

void slide_move(slide *axis, double increments)
{
    axis->shaft += increments;
    axis->place = fmax(-END_STOP, fmin(END_STOP, axis->place + increments));
}

uint8_t slide_switches(const slide *axis)
{
    return (uint8_t)((axis->place < edges[NEGATIVE_LIMIT]) << NEGATIVE_LIMIT |
                     (axis->place > edges[POSITIVE_LIMIT]) << POSITIVE_LIMIT |
                     (axis->place > edges[HOME_SWITCH]) << HOME_SWITCH);
}

static void leave_edge(slide *axis)
{
    double direction = axis->method->direction;
    double turns = floor(direction * round(axis->place) / INCREMENTS_PER_TURN) + 1;
    axis->index_pulse = direction * turns * INCREMENTS_PER_TURN;
    axis->phase = axis->method->uses_index ? SEARCH_FOR_INDEX : SEARCH_FOUND;
}

bool slide_begin_search(slide *axis, int8_t method)
{
    axis->phase = SEARCH_IDLE;
    for (size_t i = 0; i < MOVIFB_COUNT(methods); i++) {
        if (methods[i].number == method) {
            axis->method = &methods[i];
            axis->phase = SEARCH_FOR_SWITCH;
        }
    }
    if (axis->phase != SEARCH_IDLE && axis->method->sensor == NO_SWITCH) {
        leave_edge(axis);
    }
    return axis->phase != SEARCH_IDLE;
}

/* Positive once the slide is past the edge, in the direction in which it must cross it. */
static double past_edge(const slide *axis)
{
    return (axis->place - edges[axis->method->sensor]) * axis->method->direction;
}

double slide_search(slide *axis, double fast_rpm, double slow_rpm)
{
    double direction = axis->method->direction;
    if (axis->phase == SEARCH_FOR_SWITCH && past_edge(axis) < 0) {
        axis->phase = SEARCH_FOR_EDGE;
    }
    if (axis->phase == SEARCH_FOR_EDGE && past_edge(axis) >= 0) {
        slide_move(axis, edges[axis->method->sensor] - axis->place);
        leave_edge(axis);
    }
    if (axis->phase == SEARCH_FOR_INDEX && (axis->place - axis->index_pulse) * direction >= 0) {
        slide_move(axis, axis->index_pulse - axis->place);
        axis->phase = SEARCH_FOUND;
    }
    if (axis->phase == SEARCH_FOR_INDEX && fabs(axis->index_pulse) > END_STOP) {
        return 0;
    }
    return axis->phase == SEARCH_FOR_SWITCH ? -direction * fast_rpm : direction * slow_rpm;
}
