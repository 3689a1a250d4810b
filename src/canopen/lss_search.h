/* The LSS services by which a master finds a node: switch selective, identify and fastscan. Each
 * returns whether the node answers. */
#ifndef MOVIFB_SRC_CANOPEN_LSS_SEARCH_H
#define MOVIFB_SRC_CANOPEN_LSS_SEARCH_H

#include "movifb/canopen/lss.h"

/* The parts of the LSS address. */
enum {
    LSS_VENDOR,
    LSS_PRODUCT,
    LSS_REVISION,
    LSS_SERIAL
};

uint32_t movifb_lss_address(const movifb_canopen_lss *lss, unsigned part);

bool movifb_lss_select(movifb_canopen_lss *lss, unsigned part, uint32_t value);

/* `step` counts the six requests from 0. */
bool movifb_lss_identify(movifb_canopen_lss *lss, unsigned step, uint32_t value);

bool movifb_lss_fastscan(movifb_canopen_lss *lss, const uint8_t *request);

#endif
