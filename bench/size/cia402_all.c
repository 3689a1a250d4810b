#include "cia402.h"

int main(void)
{
    static const movifb_cia402_node_config config = CIA402_CONFIG(
        &movifb_cia402_vl, &movifb_cia402_pp, &movifb_cia402_pv, &movifb_cia402_tq,
        &movifb_cia402_hm, &movifb_cia402_csp, &movifb_cia402_csv, &movifb_cia402_cst);
    run_cia402(&config);
}
