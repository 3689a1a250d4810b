/* Compiles as C and as C++, unless TYPE and MEMBER are set to a pair that does not fit. */
#include <movifb/core/params.h>

#ifndef TYPE
#define TYPE   MOVIFB_I32
#define MEMBER number
#endif

typedef struct values {
    int32_t number;
    float real, curve[2];
    double precise;
    uint64_t wide;
    bool flag;
    char text[8];
} values;

extern const movifb_param entries[];
const movifb_param entries[] = {
    {.index = 1, MOVIFB_FIELD(TYPE, values, MEMBER)},
    {.index = 2, MOVIFB_FIELD(MOVIFB_FLOAT, values, real)},
    {.index = 3, MOVIFB_FIELD(MOVIFB_FLOAT, values, curve[0])},
    {.index = 4, MOVIFB_FIELD(MOVIFB_U64, values, wide)},
    {.index = 5, MOVIFB_FIELD(MOVIFB_BOOL, values, flag)},
    {.index = 6, MOVIFB_FIELD(MOVIFB_STRING, values, text[0])},
};
