#include <movifb/devices/ds47_records.h>

#include "dp.h"

static movifb_dpv1_connection connections[3];
static movifb_ds47 executors[3];
static movifb_dpv1 dpv1;
static const movifb_ds47_config ds47_config = {.drive = &drive};
static const movifb_dpv1_config dpv1_config = {
    .connections = connections, .connection_count = 3, MOVIFB_DS47_RECORDS(executors)};

int main(void)
{
    static const movifb_dp_slave_config config = {SLAVE_CONFIG, .has_status_bytes = true,
                                                  .user_prm_length = 3, .dpv1 = &dpv1};
    movifb_ds47_init(executors, MOVIFB_COUNT(executors), &ds47_config);
    movifb_dpv1_init(&dpv1, &dpv1_config);
    run_slave(&config);
}
