/** @file
 * @defgroup dp_status DP status
 * @ingroup profibus_dp
 * What a DP slave shows of itself: its state, its refusals and its counters.
 * @{ */
#ifndef MOVIFB_PROFIBUS_DP_STATUS_H
#define MOVIFB_PROFIBUS_DP_STATUS_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The states of a slave. */
typedef enum movifb_dp_state {
    MOVIFB_DP_WAIT_PRM, /**< No master owns it. */
    MOVIFB_DP_WAIT_CFG, /**< It has an owner, and waits for Chk_Cfg. */
    MOVIFB_DP_DATA_EXCH /**< It exchanges cyclic data. */
} movifb_dp_state;

/** Why the slave has refused its master. */
typedef enum movifb_dp_refusal {
    MOVIFB_DP_ACCEPTED,       /**< It has not. */
    MOVIFB_DP_BAD_PRM_LENGTH, /**< Set_Prm is too short or too long. */
    MOVIFB_DP_BAD_IDENT,      /**< Set_Prm names another ident number. */
    MOVIFB_DP_BAD_WATCHDOG,   /**< Set_Prm turns the watchdog on with a factor of 0. */
    MOVIFB_DP_BAD_USER_PRM,   /**< Set_Prm's user data are not accepted. */
    MOVIFB_DP_BAD_MODE,    /**< Set_Prm has a reserved bit, or asks for a mode that is lacking. */
    MOVIFB_DP_BAD_CONTROL, /**< Global_Control has a reserved bit, or a mode not asked for. */
    MOVIFB_DP_BAD_CFG_FORMAT,   /**< Chk_Cfg is malformed. */
    MOVIFB_DP_BAD_CFG_LENGTH,   /**< Chk_Cfg, or the data that it describes, is too long. */
    MOVIFB_DP_BAD_MODULES,      /**< Chk_Cfg is not made of the slave's modules. */
    MOVIFB_DP_BAD_OUTPUT_LENGTH /**< Data_Exchange disagrees with Chk_Cfg. */
} movifb_dp_refusal;

/** A slave's state, as of the last poll. It agrees with the words that this poll hands over. */
typedef struct movifb_dp_status {
    uint8_t state;        /**< A #movifb_dp_state. */
    uint8_t refusal;      /**< The last #movifb_dp_refusal, until data exchange begins. */
    uint8_t address;      /**< The slave's own. */
    uint8_t owner;        /**< Its master's, or #MOVIFB_DP_NO_MASTER. */
    uint8_t output_bytes; /**< By the identifiers in force. */
    uint8_t input_bytes;  /**< By the identifiers in force. */
    uint8_t prm_tag;      /**< From `check_prm`. */
    uint8_t cfg_tag;      /**< From `check_cfg`, or else the position of the first module chosen. */
    uint8_t prm_count;    /**< Counts good Set_Prm telegrams, and wraps. */
    bool hears_bus;       /**< Sound frames are arriving. */
    bool is_cleared;      /**< The master is in Clear. */
    uint16_t flags;       /**< Bits of #movifb_dp_diag_flag. */
    uint32_t bits_per_second; /**< The rate, or 0 while it is unknown. */
    uint32_t watchdog_ms;     /**< The time from the last good Set_Prm, or 0 without WD_On. */
} movifb_dp_status;

/** What the wire did. The counters wrap, and receive may change them at any time. */
typedef struct movifb_dp_counters {
    uint16_t requests; /**< Requests for this station. */
    uint16_t retries;  /**< Those that repeated the one before. */
    uint16_t damaged;  /**< Damaged frames and UART errors. */
    uint16_t refusals; /**< See #movifb_dp_refusal. */
    uint16_t timeouts; /**< Expiries of the watchdog, and stalls of poll. */
} movifb_dp_counters;

#ifdef __cplusplus
}
#endif

/** @} */

#endif
