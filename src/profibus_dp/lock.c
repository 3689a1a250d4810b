#include "lock.h"

void movifb_dp_lock(const movifb_port *port)
{
    if (port->lock != NULL) {
        port->lock(port->user);
    }
}

void movifb_dp_unlock(const movifb_port *port)
{
    if (port->unlock != NULL) {
        port->unlock(port->user);
    }
}
