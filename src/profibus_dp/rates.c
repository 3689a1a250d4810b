#include "rates.h"

#include "../core/deadline.h"

/* Long enough for a slow master's cycle, plus two of the longest frames. */
#define DWELL_MS   UINT32_C(100)
#define DWELL_BITS UINT32_C(5610)
#define MS_PER_S   UINT32_C(1000)

const uint32_t movifb_dp_rates[RATE_COUNT] = {12000000, 6000000, 3000000, 1500000, 500000,
                                              187500,   93750,   45450,   19200,   9600};

/* The fastest rate that is not above the limit, or 0. */
static uint32_t rate_up_to(uint32_t limit)
{
    for (unsigned i = 0; i < RATE_COUNT; i++) {
        if (movifb_dp_rates[i] <= limit) {
            return movifb_dp_rates[i];
        }
    }
    return 0;
}

bool movifb_dp_is_rate(uint32_t bits_per_second)
{
    return bits_per_second != 0 && rate_up_to(bits_per_second) == bits_per_second;
}

uint32_t movifb_dp_next_rate(const movifb_dp_slave_config *config, uint32_t tried)
{
    if (tried > movifb_dp_rates[RATE_COUNT - 1]) {
        return rate_up_to(tried - 1);
    }
    return config->max_bits_per_second != 0 ? config->max_bits_per_second : movifb_dp_rates[0];
}

uint32_t movifb_dp_dwell_us(uint32_t bits_per_second)
{
    return (DWELL_MS + DWELL_BITS * MS_PER_S / bits_per_second) * US_PER_MS;
}
