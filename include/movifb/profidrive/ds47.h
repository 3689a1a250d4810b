/** @file
 * @defgroup ds47 DS47 executor
 * @ingroup profidrive
 * Runs PROFIdrive's parameter requests on a drive object. It knows no bus: PROFIBUS reaches it
 * through @ref ds47_records. Each connection needs an executor of its own.
 *
 * The response is built in the request's place, so an array is refused as too long unless it
 * leaves six bytes for each parameter after it.
 * @{ */
#ifndef MOVIFB_PROFIDRIVE_DS47_H
#define MOVIFB_PROFIDRIVE_DS47_H

#include "movifb/core/drive.h"
#include "movifb/profidrive/ds47_codec.h"

#ifdef __cplusplus
extern "C" {
#endif

/** An executor's configuration. Several executors may share it. */
typedef struct movifb_ds47_config {
    const movifb_drive *drive; /**< Whose parameters are served. */
    uint8_t max_parameters;    /**< In one request; at most 39, which is the default. */
    uint8_t max_elements;      /**< Of one parameter; by default 234. With 1 there are no arrays. */
    /** Optional: #MOVIFB_DS47_WORD or #MOVIFB_DS47_DOUBLE_WORD, as the only format in both
     * directions. By default a value is read in its own type, and written in any of its width;
     * only then are there descriptions, texts, strings and 64-bit values. */
    uint8_t format;
    uint8_t vendor_id; /**< Optional: one more request id, 3 to 127, for `vendor_service`. */
    /** Sets the #movifb_service that an attribute means under `vendor_id`, or 0 for none. It
     * returns false for a bad attribute. Only parameters that are written have a value block. */
    bool (*vendor_service)(uint8_t attribute, uint8_t *service);
    /** Optional: replaces an error number. `result` and `code` are what the drive said; `result`
     * is #MOVIFB_OK if it was not asked. */
    uint16_t (*map_error)(uint8_t request_id, movifb_ds47_error error, movifb_result result,
                          uint32_t code);
    /** Optional: a second table that `drive` serves through its `access`, as a card serves its
     * drive's. It gives types, descriptions and texts for the numbers that the first one lacks. */
    const movifb_params *more_params;
    bool only_axis_0; /**< Refuse axis 1, which by default means the same as 0. */
} movifb_ds47_config;

/** An executor. */
typedef struct movifb_ds47 {
    /** @privatesection */
    const movifb_ds47_config *config;
    movifb_job job;
    uint16_t index;
    uint8_t subindex, elements, service, value_bytes;
    uint8_t state, left, element, used, next_address, next_values;
    bool is_whole; /* the parameter is a string, or an array that is being written */
    uint8_t bytes[MOVIFB_DS47_MAX_BYTES];
} movifb_ds47;

/** Checks the configuration, and prepares `count` executors with no request. */
movifb_result movifb_ds47_init(movifb_ds47 *executors, size_t count,
                               const movifb_ds47_config *config);

/** Takes a request, which the next poll starts, and discards an uncollected response.
 * @return #MOVIFB_OK; or, with nothing changed, #MOVIFB_ERR_BUSY while the last request runs, or
 * #MOVIFB_ERR_MALFORMED for a bad header or lengths that disagree. */
movifb_result movifb_ds47_receive(movifb_ds47 *executor, const uint8_t *bytes, size_t length);

/** Runs the request as far as the drive allows, and lowers `*idle_us` while it waits. */
void movifb_ds47_poll(movifb_ds47 *executor, uint32_t now_us, uint32_t *idle_us);

/** Hands the response over, once. `*length` is the room on entry, and the length on return.
 * @return #MOVIFB_OK; #MOVIFB_PENDING while the request runs; #MOVIFB_ERR_WRONG_STATE if there is
 * none; or #MOVIFB_ERR_MEMORY, which keeps the response, if it does not fit. */
movifb_result movifb_ds47_collect(movifb_ds47 *executor, uint8_t *bytes, size_t *length);

/** Forgets the request or response, when its connection has ended. */
void movifb_ds47_cancel(movifb_ds47 *executor);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
