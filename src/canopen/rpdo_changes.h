/* What a change of an RPDO does to the outputs that it has brought, and to their deadline. */
#ifndef MOVIFB_SRC_CANOPEN_RPDO_CHANGES_H
#define MOVIFB_SRC_CANOPEN_RPDO_CHANGES_H

#include "movifb/canopen/node.h"

/* Its mapping has been written, or else its communication record. Returns ACCEPTED, or the abort
 * code for a bad mapping. */
uint32_t movifb_rpdo_change(movifb_canopen_outputs *outputs, movifb_canopen_pdo *pdo,
                            bool is_remapped);

#endif
