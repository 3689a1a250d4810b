/* The node's states, and what each change means to the services. */
#ifndef MOVIFB_SRC_CANOPEN_NMT_H
#define MOVIFB_SRC_CANOPEN_NMT_H

#include "movifb/canopen/node.h"

void movifb_nmt_obey(movifb_canopen_node *node, unsigned command);

/* Enters the state that 1029.1 asks for after a loss. */
void movifb_nmt_obey_error_behaviour(movifb_canopen_node *node);

/* To the communication objects. False if `setup_pdo` has made a bad PDO. */
bool movifb_nmt_give_defaults(movifb_canopen_node *node);

/* The same, and then what has been stored. */
void movifb_nmt_reset_communication(movifb_canopen_node *node);

#endif
