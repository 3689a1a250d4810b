/** @file
 * The memory of the profile's parameters and of PKW. All of it is private. */
#ifndef MOVIFB_PROFIDRIVE_SERVICES_H
#define MOVIFB_PROFIDRIVE_SERVICES_H

#include "movifb/profidrive/ds47.h"
#include "movifb/profidrive/telegrams.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The memory for the fault buffer. */
typedef struct movifb_profidrive_fault_buffer {
    /** @privatesection */
    uint16_t changes, situations;
    uint16_t numbers[8 * 8];
} movifb_profidrive_fault_buffer;

/** The memory for the profile's parameters. */
typedef struct movifb_profidrive_params {
    /** @privatesection */
    movifb_profidrive_axis *profile;
    movifb_params table;
    uint16_t listed_count, last_listed; /* how far the list of parameters was last read */
    uint16_t output_signals[10], input_signals[10];
    uint16_t address, rate, telegram, may_change, warning, control, status, command;
    uint16_t unit[6], drive_object[8], access_limits[3];
    float reference_rpm;
    movifb_profidrive_fault_buffer faults;
} movifb_profidrive_params;

/** The memory for the PKW channel. */
typedef struct movifb_pkw {
    /** @privatesection */
    uint16_t request[4], running[4], response[4];
    bool is_due, is_running;
    movifb_ds47 executor;
} movifb_pkw;

#ifdef __cplusplus
}
#endif

#endif
