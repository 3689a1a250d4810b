/** @file
 * @defgroup dp_services The parts of a DP slave
 * @ingroup profibus_dp
 * Each service of the slave has a struct. They are here only for their size.
 * @{ */
#ifndef MOVIFB_PROFIBUS_DP_SERVICES_H
#define MOVIFB_PROFIBUS_DP_SERVICES_H

#include "movifb/core/port.h"
#include "movifb/profibus_dp/status.h"

#ifdef __cplusplus
extern "C" {
#endif

struct movifb_dp_slave_config;

/** The transmit path, and the reply that is kept for a retry. */
typedef struct movifb_dp_link {
    /** @privatesection */
    uint8_t recorded_request, recorded_length, wait, min_tsdr_bits, exchange_priority;
    bool owes_fdl_status, is_overtaken;
    uint8_t fdl_status[6];
    const movifb_port *port;
    uint8_t *recorded, *frame;
    uint32_t bits_per_second, due_us;
} movifb_dp_link;

/** Outputs on their way from receive to poll. */
typedef struct movifb_dp_outputs {
    /** @privatesection */
    uint8_t news, commander;
    bool are_applied;
    uint8_t sync_wait;
    uint16_t *incoming, *held;
    const uint16_t *newest;
} movifb_dp_outputs;

/** Inputs on their way from poll to receive. */
typedef struct movifb_dp_inputs {
    /** @privatesection */
    struct movifb_dp_sample {
        uint16_t *image;
        uint8_t sum;
    } ready, frozen;
} movifb_dp_inputs;

/** The state machine. */
typedef struct movifb_dp_station {
    /** @privatesection */
    bool may_sync, may_freeze, may_use_ms1, is_clear_commanded, is_owner_dead, has_new_layout;
    uint8_t groups, cfg_length;
    movifb_dp_status status;
    uint16_t exchanges_left;
    const struct movifb_dp_slave_config *config;
    uint8_t *cfg;
    movifb_dp_outputs outputs;
    movifb_dp_inputs inputs;
} movifb_dp_station;

/** The extended diagnosis. */
typedef struct movifb_dp_diagnosis {
    /** @privatesection */
    uint8_t *blocks;
    uint8_t length;
} movifb_dp_diagnosis;

/** The timers for a silent line. */
typedef struct movifb_dp_silence {
    /** @privatesection */
    uint32_t due_us, byte_heard_us;
    bool hears_bus;
} movifb_dp_silence;

#ifdef __cplusplus
}
#endif

/** @} */

#endif
