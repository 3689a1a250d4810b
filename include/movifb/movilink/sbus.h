/** @file
 * @defgroup sbus SBus
 * @ingroup movilink
 * MOVILINK on CAN, from both ends: up to three process words, and parameter requests.
 * @{ */
#ifndef MOVIFB_MOVILINK_SBUS_H
#define MOVIFB_MOVILINK_SBUS_H

#include "movifb/core/gate.h"
#include "movifb/core/port.h"
#include "movifb/movilink/channel.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The highest address. The lowest is 1. */
#define MOVIFB_SBUS_MAX_ADDRESS 63

/** The most process words in each direction. */
#define MOVIFB_SBUS_WORDS 3

struct movifb_sbus_master;

/** The memory for one address. */
typedef struct movifb_sbus_link {
    /** @privatesection */
    movifb_drive drive;
    struct movifb_sbus_master *master;
    movifb_access access;
    uint32_t words_due_us, access_due_us;
    uint16_t outputs[MOVIFB_SBUS_WORDS], inputs[MOVIFB_SBUS_WORDS];
    uint8_t word_count, request;
    bool is_cyclic, owes_outputs, awaits_inputs, has_inputs, handshake, is_missing, owes_fault;
} movifb_sbus_link;

/** A master's configuration. */
typedef struct movifb_sbus_master_config {
    const movifb_port *port; /**< Needs `now_us` and `send_frame`. */
    movifb_sbus_link *links; /**< For the addresses from 1 on. */
    uint8_t link_count;      /**< The highest address that can be reached, up to 63. */
    uint16_t cycle_ms;       /**< How often outputs are repeated; by default 10. */
    uint16_t timeout_ms;     /**< How long a drive may take to answer anything; by default 200. */
} movifb_sbus_master_config;

/** A master, which presents each address as a drive object. */
typedef struct movifb_sbus_master {
    /** @privatesection */
    const movifb_sbus_master_config *config;
    uint32_t cycle_due_us;
    uint8_t next_link;
    bool is_cycling;
} movifb_sbus_master;

/** Checks the configuration. Nothing is sent until a drive object is used. */
movifb_result movifb_sbus_master_init(movifb_sbus_master *master,
                                      const movifb_sbus_master_config *config);

/** Returns the drive object for an address, or NULL if it has no link. `master` is a
 * #movifb_sbus_master, so that this fits movifb_ufo11a_config::drive_at.
 *
 * Its cyclic words begin with the first outputs, and end with #MOVIFB_EVENT_DETACHED. Its status
 * word is 0x0100 until the drive answers, and 0x5B20 (fault 91) while it does not: it is then
 * sent zeros, until outputs are given after its return. It takes one parameter access at a time,
 * which always waits. Poll the master after using it.
 *
 * Those two status words are always the first input. To tell them from the drive's own, read index
 * 8310 without waiting, before the inputs: that gives #MOVIFB_ERR_WRONG_STATE for 0x0100,
 * #MOVIFB_ERR_TIMEOUT for 0x5B20, and otherwise #MOVIFB_ERR_BUSY. */
const movifb_drive *movifb_sbus_master_drive(void *master, uint8_t address);

/** Takes one frame. It may complete an access, so it belongs to poll's context. */
void movifb_sbus_master_receive(movifb_sbus_master *master, const movifb_can_frame *frame);

/** Sends outputs and requests, and notices silence. Returns the microseconds until the next
 * poll. */
uint32_t movifb_sbus_master_poll(movifb_sbus_master *master);

/** The configuration of a drive on the SBus. */
typedef struct movifb_sbus_slave_config {
    const movifb_port *port; /**< Needs `now_us` and `send_frame`. */
    /** The drive. Without outputs for its P815 (index 8602, or else 1 s), it gets zeros. */
    const movifb_drive *drive;
    uint8_t address; /**< 1 to 63. */
} movifb_sbus_slave_config;

/** A drive on the SBus. */
typedef struct movifb_sbus_slave {
    /** @privatesection */
    const movifb_sbus_slave_config *config;
    movifb_movilink_channel channel;
    movifb_gate gate;
    uint32_t timeout_ms;
    uint16_t outputs[MOVIFB_SBUS_WORDS];
    uint8_t word_count;
    bool owes_inputs, owes_reply;
} movifb_sbus_slave;

/** Checks the configuration. */
movifb_result movifb_sbus_slave_init(movifb_sbus_slave *slave,
                                     const movifb_sbus_slave_config *config);

/** Takes one frame, which the next poll answers. It calls the drive, so it belongs to poll's
 * context. */
void movifb_sbus_slave_receive(movifb_sbus_slave *slave, const movifb_can_frame *frame);

/** Sends replies and watches the timeout. Returns the microseconds until the next poll. */
uint32_t movifb_sbus_slave_poll(movifb_sbus_slave *slave);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
