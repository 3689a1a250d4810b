/* The standard's rates, and the search through them. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_RATES_H
#define MOVIFB_SRC_PROFIBUS_DP_RATES_H

#include "movifb/profibus_dp/slave.h"

enum {
    RATE_COUNT = 10
};

/* Fastest first. */
extern const uint32_t movifb_dp_rates[RATE_COUNT];

bool movifb_dp_is_rate(uint32_t bits_per_second);

static inline bool searches_for_rate(const movifb_dp_slave_config *config)
{
    return config->bits_per_second == 0 && config->port->set_rate != NULL;
}

/* The rate to try after `tried`: the next slower one. After the slowest or 0, it is the fastest
 * that the configuration allows. */
uint32_t movifb_dp_next_rate(const movifb_dp_slave_config *config, uint32_t tried);

/* How long to listen at a rate. */
uint32_t movifb_dp_dwell_us(uint32_t bits_per_second);

#endif
