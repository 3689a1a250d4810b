/* Finds PROFIBUS frames in raw bytes, for the judge, and so without the library. */
#ifndef MOVIFB_FUZZ_FDL_SCAN_H
#define MOVIFB_FUZZ_FDL_SCAN_H

#include "harness.h"

uint8_t fdl_sum(span bytes);

/* Takes a sound frame off the front, or else returns false. The body runs from DA to the last data
 * byte, and is empty for a token and a short acknowledgement. */
bool fdl_take_frame(span *bytes, span *body);

#endif
