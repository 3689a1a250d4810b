/* What every PROFIBUS device sets up alike. */
#ifndef MOVIFB_SRC_DEVICES_DP_CARD_H
#define MOVIFB_SRC_DEVICES_DP_CARD_H

#include "movifb/profibus_dp/slave.h"

#define DP_CARD_GSD_COMMENT "Written by movifb. This is not the manufacturer's file."

/* In the initializer of a movifb_dp_slave_config. Each device has types of its own for `card` and
 * `config`, whose fields have the same names. `offered` is its array of modules. */
#define DP_CARD_SET_UP(card, config, offered, max_data_bytes)                                      \
    .port = (config)->port, .bits_per_second = (config)->bits_per_second,                          \
    .max_bits_per_second = (config)->max_bits_per_second, .memory = (card)->memory,                \
    .memory_words = MOVIFB_COUNT((card)->memory), .modules = (offered),                            \
    .module_count = MOVIFB_COUNT(offered), .max_output_bytes = (max_data_bytes),                   \
    .max_input_bytes = (max_data_bytes), .has_status_bytes = true,                                 \
    .gsd_timing = (config)->gsd_timing

#endif
