/** @file
 * @defgroup dp_slave DP slave
 * @ingroup profibus_dp
 * A DP-V0 slave on a plain UART, for any ident number and modules.
 *
 * movifb_dp_slave_receive() and movifb_dp_slave_report() may run in one interrupt. They answer from
 * prepared buffers, and call neither the drive nor the clock. All else belongs to poll's context.
 * The drive sees the data as big-endian words; an odd last byte is the high half of the last word.
 * @{ */
#ifndef MOVIFB_PROFIBUS_DP_SLAVE_H
#define MOVIFB_PROFIBUS_DP_SLAVE_H

#include "movifb/core/gate.h"
#include "movifb/core/port.h"
#include "movifb/profibus_dp/fdl.h"
#include "movifb/profibus_dp/services.h"
#include "movifb/profibus_dp/status.h"
#include "movifb/profibus_dp/telegrams.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The size of movifb_dp_slave_config::memory, in words, for the larger of `max_output_bytes` and
 * `max_input_bytes`, and for `max_cfg_bytes` and `max_block_bytes`. */
#define MOVIFB_DP_MEMORY_WORDS(data_bytes, cfg_bytes, block_bytes)                                 \
    (5 * (((data_bytes) + 1) / 2) + 6 +                                                            \
     ((cfg_bytes) + (block_bytes) +                                                                \
      ((data_bytes) > (cfg_bytes) + (block_bytes) + 6 ? (data_bytes)                               \
                                                      : (cfg_bytes) + (block_bytes) + 6)) /        \
         2)

/** A module that a master may choose. */
typedef struct movifb_dp_module {
    const char *name;           /**< For the GSD file; at most 32 characters. */
    const uint8_t *identifiers; /**< Its part of Chk_Cfg. */
    uint8_t length;             /**< Their bytes. */
} movifb_dp_module;

/** Initialises a #movifb_dp_module at file scope in C, from its name and its identifier bytes. */
#define MOVIFB_DP_MODULE(name, ...)                                                                \
    {                                                                                              \
        name, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__})               \
    }

struct movifb_dpv1;
struct movifb_dp_address_store;
struct movifb_gsd_timing;

/** A DP slave's configuration. */
typedef struct movifb_dp_slave_config {
    const movifb_port *port;   /**< Needs `now_us` and `send`. */
    const movifb_drive *drive; /**< The drive. */
    uint16_t ident;            /**< The ident number, not 0. */
    uint8_t address;           /**< 0 to 126. */

    uint8_t module_count;     /**< The number of `modules`, at least 1. */
    uint8_t default_module;   /**< The one that Get_Cfg reports before any Chk_Cfg. */
    uint8_t max_modules;      /**< How many a master may combine; by default 1. */
    uint8_t max_output_bytes; /**< Up to 244. */
    uint8_t max_input_bytes;  /**< Up to 244. */
    uint8_t max_cfg_bytes;    /**< The longest Chk_Cfg, up to 244. */
    uint8_t max_block_bytes;  /**< The longest extended diagnosis, up to 238. */

    uint8_t user_prm_length; /**< The bytes of Set_Prm's user data, up to 237. */
    bool has_status_bytes;   /**< They begin with the three DP-V1 status bytes. */
    bool no_sync;            /**< Refuse Sync. */
    bool no_freeze;          /**< Refuse Freeze. */
    /** Give the drive no zeros when cyclic data end, only the event. It still gets them if its
     * master sends other outputs that cannot be delivered. It may be changed while running. */
    bool hold_outputs;

    const movifb_dp_module *modules; /**< What Chk_Cfg may be made of. The longest match wins. */
    const uint8_t *user_prm;         /**< The default user data of Set_Prm, for the GSD file. */
    uint16_t *memory;                /**< For the buffers; see #MOVIFB_DP_MEMORY_WORDS. */
    size_t memory_words;             /**< Its size. */

    /** The line's rate. With 0 it is searched if the port has `set_rate`; without that, the line
     * has no bit timing, and replies go out at once. */
    uint32_t bits_per_second;
    uint32_t
        max_bits_per_second; /**< The fastest rate to search and offer; by default 12 Mbit/s. */

    /** Optional: DP-V1, initialised before. It needs `has_status_bytes`, a `user_prm_length` of at
     * least 3, and for the GSD file a `user_prm` such as {#MOVIFB_DP_PRM_DPV1, 0, 0}. */
    struct movifb_dpv1 *dpv1;
    /** Optional: Set_Slave_Add, initialised before. */
    struct movifb_dp_address_store *address_store;

    void *user; /**< Passed to the callbacks. */
    /** Optional: judges Set_Prm's user data, which otherwise must have `user_prm_length` bytes.
     * It runs inside receive. What it leaves in `*tag` becomes movifb_dp_status::prm_tag. */
    bool (*check_prm)(void *user, const uint8_t *bytes, size_t length, uint8_t *tag);
    /** Optional: judges a well-formed Chk_Cfg in place of `modules`. It runs inside receive. What
     * it leaves in `*tag` becomes movifb_dp_status::cfg_tag. */
    bool (*check_cfg)(void *user, const uint8_t *bytes, size_t length, uint8_t *tag);

    bool holds_only_on_loss; /**< Clear and a release give zeros in spite of `hold_outputs`. */
    /** After this many Data_Exchange telegrams with no poll between them, the slave leaves data
     * exchange, and stays out until it is polled. By default 500. */
    uint16_t max_unpolled_exchanges;
    /** Optional: the times that the GSD file promises; see #movifb_gsd_timing. */
    const struct movifb_gsd_timing *gsd_timing;
} movifb_dp_slave_config;

/** A DP slave. */
typedef struct movifb_dp_slave {
    /** @privatesection */
    /* Receive works on these, so poll touches them only under the lock. */
    uint8_t heard;
    const movifb_dp_slave_config *config;
    movifb_dp_link link;
    movifb_dp_station station;
    movifb_dp_diagnosis diagnosis;

    /** @publicsection */
    movifb_dp_counters counters; /**< For reading. */
    movifb_dp_status status;     /**< For reading. */

    /** @privatesection */
    /* These are poll's alone. */
    bool has_restarted;
    uint32_t polled_us, wake_due_us;
    movifb_dp_silence silence;
    movifb_gate gate;

    movifb_fdl_receiver receiver; /* Receive's too. It is last because of its size. */
} movifb_dp_slave;

/** Checks the configuration, and starts in WAIT_PRM. Enable the interrupt afterwards. */
movifb_result movifb_dp_slave_init(movifb_dp_slave *slave, const movifb_dp_slave_config *config);

/** Takes one byte or a block, and serves each request in it. On a line with a known rate, only one
 * that ends the block is answered. */
void movifb_dp_slave_receive(movifb_dp_slave *slave, const uint8_t *bytes, size_t count);

/** Takes the UART's news, in order with its bytes. After an error or a damaged frame, the slave
 * hears nothing until an idle line is reported. */
void movifb_dp_slave_report(movifb_dp_slave *slave, movifb_fdl_line event);

/** Runs the timers, hands new outputs to the drive, and prepares its inputs for the next request.
 * Returns the microseconds until the next poll. */
uint32_t movifb_dp_slave_poll(movifb_dp_slave *slave);

/** Replaces the extended diagnosis, and announces a change to the master. The blocks are copied.
 * @param slave The slave.
 * @param flags #MOVIFB_DP_DIAG_EXT_DIAG while a fault is present, and #MOVIFB_DP_DIAG_STATIC.
 * @param blocks See movifb_dp_encode_block(). It may be NULL if there are none.
 * @param length Their bytes.
 * @return #MOVIFB_OK, or #MOVIFB_ERR_MEMORY with nothing changed if they are too long. */
movifb_result movifb_dp_slave_diagnose(movifb_dp_slave *slave, uint16_t flags,
                                       const uint8_t *blocks, size_t length);

/** Releases the slave from its master, and takes `address` and `default_module` anew from the
 * configuration, which the caller may have changed. The next poll stops the drive.
 * @return #MOVIFB_OK, or the cause, with nothing changed. */
movifb_result movifb_dp_slave_restart(movifb_dp_slave *slave);

/** Returns an English phrase in static storage for a refusal. Linked only when called. */
const char *movifb_dp_refusal_text(movifb_dp_refusal refusal);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
