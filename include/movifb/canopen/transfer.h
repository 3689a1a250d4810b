/** @file
 * @defgroup canopen_transfer Block transfer and DOMAIN objects
 * @ingroup canopen
 * Adds SDO block transfer for every object, and DOMAIN objects, whose bytes pass through callbacks
 * in pieces. A DOMAIN takes expedited and segmented transfer too.
 * @{ */
#ifndef MOVIFB_CANOPEN_TRANSFER_H
#define MOVIFB_CANOPEN_TRANSFER_H

#include "movifb/canopen/node.h"

#ifdef __cplusplus
extern "C" {
#endif

/** From a DOMAIN's callback: not now. The same call is repeated about every millisecond, and the
 * master is kept waiting, for at most the drive's `access_limit_us`. */
#define MOVIFB_CANOPEN_WAIT UINT32_C(2)

/** The size of a download whose master has not announced one. */
#define MOVIFB_CANOPEN_UNKNOWN_SIZE UINT32_MAX

/** A DOMAIN object. Each callback returns 0, an abort code or #MOVIFB_CANOPEN_WAIT. */
typedef struct movifb_canopen_domain {
    uint16_t index;   /**< One that the node and the parameter table do not have. */
    uint8_t subindex; /**< If it is not 0, subindex 0 gives the highest. */
    const char *name; /**< Optional, for the EDS file: printable ASCII. */
    void *user;       /**< Passed to the callbacks. */
    /** A transfer begins. For a write, `*size` is what the master has announced. For a read, set
     * it. */
    uint32_t (*begin)(void *user, bool is_write, uint32_t *size);
    /** Optional: takes the next piece whole. The pieces come in order, and are not to be trusted
     * until `end` says so. */
    uint32_t (*write)(void *user, uint32_t offset, const uint8_t *bytes, size_t count);
    /** Optional: gives up to 7 bytes. It is asked again for those that get lost. */
    uint32_t (*read)(void *user, uint32_t offset, uint8_t *bytes, size_t count);
    /** Ends each transfer that `begin` has not refused. Its result counts only for a complete
     * write, which has passed the checks of size and CRC, and is confirmed after 0. If that is
     * given up while it waits, another call says so. */
    uint32_t (*end)(void *user, bool is_complete);
} movifb_canopen_domain;

/** The service's configuration. */
typedef struct movifb_canopen_transfer_config {
    uint8_t *buffer;       /**< For one block of a download. */
    uint16_t buffer_bytes; /**< At least 7. A block has a segment for every 7, up to 127. */
    /** The time between the segments of a block upload. It must be longer than a frame, or they
     * fill the port's queue and PDOs wait behind them. The default of 1200 suits 125 kbit/s. */
    uint16_t segment_gap_us;
    const movifb_canopen_domain *domains; /**< Optional. */
    size_t domain_count;                  /**< The number of `domains`. */
} movifb_canopen_transfer_config;

/** The memory for the service. */
typedef struct movifb_canopen_transfer {
    /** @privatesection */
    movifb_canopen_option option;
    uint8_t step, sequence, block_segments;
    uint8_t switch_bytes; /* an upload of up to this size needs no blocks */
    bool is_write, has_crc, has_begun, is_waiting;
    uint16_t crc, buffered;
    const movifb_canopen_transfer_config *config;
    const movifb_canopen_domain *stream; /* NULL between transfers */
    void *user;
    uint32_t size, done, summed; /* in bytes: of all, confirmed, and in an upload's CRC */
    movifb_canopen_timer gap;
} movifb_canopen_transfer;

/** Adds the service. Call it once, after the node's init and before its first poll.
 * @return #MOVIFB_OK; #MOVIFB_ERR_MEMORY for the buffer; #MOVIFB_ERR_DRIVE for a DOMAIN that lacks
 * a callback; or #MOVIFB_ERR_MAPPING for one whose place is taken. */
movifb_result movifb_canopen_add_transfer(movifb_canopen_node *node,
                                          movifb_canopen_transfer *transfer,
                                          const movifb_canopen_transfer_config *config);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
