/** @file
 * @defgroup movilink_channel Parameter channels
 * @ingroup movilink
 * The drive's side of MOVILINK, for acyclic and for cyclic transports.
 * @{ */
#ifndef MOVIFB_MOVILINK_CHANNEL_H
#define MOVIFB_MOVILINK_CHANNEL_H

#include "movifb/core/drive.h"
#include "movifb/movilink/message.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A channel on which each request runs once. */
typedef struct movifb_movilink_channel {
    /** The reply to the last request, once movifb_movilink_channel_poll() has returned true. */
    uint8_t reply[MOVIFB_MOVILINK_BYTES];

    /** @privatesection */
    const movifb_drive *drive;
    movifb_job job;
    bool has_subindex;
    bool busy;
} movifb_movilink_channel;

/** Prepares a channel to `drive`. Without `has_subindex`, byte 1 is reserved and must be 0. */
void movifb_movilink_channel_init(movifb_movilink_channel *channel, const movifb_drive *drive,
                                  bool has_subindex);

/** Starts the service in an eight-byte request, and gives up one that is still running. */
void movifb_movilink_channel_receive(movifb_movilink_channel *channel, const uint8_t *request,
                                     uint32_t now_us);

/** Returns true if the reply is ready. Otherwise lowers `*idle_us` to the time left. */
bool movifb_movilink_channel_poll(movifb_movilink_channel *channel, uint32_t now_us,
                                  uint32_t *idle_us);

/** A channel whose request is repeated in every cycle, and runs when its handshake bit toggles. */
typedef struct movifb_movilink_cyclic {
    /** What the slave answers in every cycle. */
    uint8_t reply[MOVIFB_MOVILINK_BYTES];

    /** @privatesection */
    movifb_movilink_channel channel;
    uint8_t request[MOVIFB_MOVILINK_BYTES];
    bool running;
} movifb_movilink_cyclic;

/** Prepares a cyclic channel, with its handshake bit at 0. Call it at power-up only: the bit must
 * outlive a loss of the bus, or a standing write would run again. */
void movifb_movilink_cyclic_init(movifb_movilink_cyclic *cyclic, const movifb_drive *drive,
                                 bool has_subindex);

/** Takes the eight bytes of one cycle. Do not pass the zeros of a master in Clear. */
void movifb_movilink_cyclic_receive(movifb_movilink_cyclic *cyclic, const uint8_t *request,
                                    uint32_t now_us);

/** Brings the reply up to date, and lowers `*idle_us` while a service runs. */
void movifb_movilink_cyclic_poll(movifb_movilink_cyclic *cyclic, uint32_t now_us,
                                 uint32_t *idle_us);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
