/* The dispatcher's side for time: gathers the services' news, and acts on it. */
#ifndef MOVIFB_SRC_CANOPEN_POLL_H
#define MOVIFB_SRC_CANOPEN_POLL_H

#include "movifb/canopen/node.h"

/* For receive: runs every service, whether or not anything is known to be due. The options are
 * left to the next poll, so that none delays the frame. */
void movifb_canopen_poll_in_full(movifb_canopen_node *node);

#endif
