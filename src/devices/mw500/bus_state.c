#include "bus_state.h"

#include "numbers.h"

enum {
    RATE_NOT_DETECTED = 5
};

/* P0740 */
enum {
    BUS_FAILED = 1,
    BUS_OFFLINE,
    BUS_BAD_CONFIGURATION,
    BUS_BAD_PARAMETERS,
    BUS_CLEAR,
    BUS_ONLINE
};

static uint16_t rate_code(uint32_t bits_per_second)
{
    static const uint32_t rates[] = {9600,    19200,   93750,   187500,   500000, 0,
                                     1500000, 3000000, 6000000, 12000000, 0,      45450};
    uint16_t code = 0;
    while (rates[code] != bits_per_second) {
        code++;
    }
    return code;
}

static uint16_t bus_state(const movifb_dp_status *status)
{
    if (status->state == MOVIFB_DP_DATA_EXCH) {
        return status->is_cleared ? BUS_CLEAR : BUS_ONLINE;
    }
    if (status->refusal >= MOVIFB_DP_BAD_CFG_FORMAT && (status->flags & MOVIFB_DP_DIAG_CFG_FAULT)) {
        return BUS_BAD_CONFIGURATION;
    }
    return status->flags & (MOVIFB_DP_DIAG_PRM_FAULT | MOVIFB_DP_DIAG_NOT_SUPPORTED)
               ? BUS_BAD_PARAMETERS
               : BUS_OFFLINE;
}

void movifb_mw500_init_bus_state(movifb_mw500 *card)
{
    card->values.bus_state = BUS_OFFLINE;
    card->values.rate = RATE_NOT_DETECTED;
}

void movifb_mw500_follow_bus(movifb_mw500 *card)
{
    const movifb_dp_status *status = &card->slave.status;
    card->values.bus_state = card->has_failed ? (uint16_t)BUS_FAILED : bus_state(status);
    card->values.rate = rate_code(status->bits_per_second);
    /* Clear may end and begin again with no outputs in between, and so with no event. */
    if (card->values.bus_state == BUS_CLEAR) {
        card->error = MW500_CLEAR;
    } else if (card->error == MW500_CLEAR) {
        card->error = 0;
    }
}
