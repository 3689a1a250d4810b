/* The profile's parameters beside the vendor's. A number that both have is the vendor's. */
#ifndef MOVIFB_SRC_PROFIDRIVE_PROFILE_PARAMS_H
#define MOVIFB_SRC_PROFIDRIVE_PROFILE_PARAMS_H

#include "movifb/profidrive/services.h"

/* The first five elements of P964 and P975. */
typedef struct profile_identity {
    uint16_t manufacturer, device_type, version, year, day_month;
} profile_identity;

/* `params` is zeroed, and the profile is initialised. The bus keeps `address`, `rate`, `telegram`
 * and, by the next call, the signals up to date. */
void movifb_profile_params_init(movifb_profidrive_params *params, movifb_profidrive_axis *profile,
                                const profile_identity *identity);

/* Shows the signals of the profile's telegram in P915 and P916, for so many words. */
void movifb_profile_params_show_signals(movifb_profidrive_params *params, unsigned output_words,
                                        unsigned input_words);

movifb_result movifb_profile_params_access(movifb_profidrive_params *params, movifb_access *access);

/* For movifb_ds47_config::map_error, since two of the profile's errors have no result. */
uint16_t movifb_profile_params_error(uint8_t request_id, movifb_ds47_error error,
                                     movifb_result result, uint32_t code);

#endif
