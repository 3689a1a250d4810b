#include "cia402.h"

int main(void)
{
    static const movifb_cia402_node_config config = CIA402_CONFIG(&movifb_cia402_vl);
    run_cia402(&config);
}
