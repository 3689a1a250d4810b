#include "dp.h"

int main(void)
{
    static const movifb_dp_slave_config config = {SLAVE_CONFIG};
    run_slave(&config);
}
