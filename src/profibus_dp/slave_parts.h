/* What the parts of the slave share. Unless it says otherwise, a function here runs inside receive
 * or under the lock. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_SLAVE_PARTS_H
#define MOVIFB_SRC_PROFIBUS_DP_SLAVE_PARTS_H

#include "movifb/profibus_dp/slave.h"

enum {
    HIGHEST_ADDRESS = 126,
    LEAST_TSDR_BITS = 11,
    DPV1_STATUS_BYTES = 3,
    RATE_COUNT = 10,
    NO_NEW_ADDRESS = 0xFF,
    ADDRESS_LOCK = 0x80, /* beside the new address */
    MODE_DPV1 = 0x01     /* beside Set_Prm's flags, in a bit that those reserve */
};

/* Receive only notes what it heard. Poll, which has the clock, restarts the timers. */
enum {
    HEARD_FRAME = 0x01,
    HEARD_REQUEST = 0x02,
    HEARD_OWNER = 0x04
};

enum {
    REPLY_SENT,
    REPLY_EARLY,
    REPLY_TIMED
};

/* Fastest first. */
extern const uint32_t movifb_dp_rates[RATE_COUNT];

/* From poll's context. */
void movifb_dp_lock(const movifb_dp_slave *slave);
void movifb_dp_unlock(const movifb_dp_slave *slave);

/* The memory holds five images of one size: the drive's words, outputs, held outputs, inputs and
 * frozen inputs. The identifiers, the blocks and the reply follow. */
static inline size_t image_bytes(const movifb_dp_slave *slave)
{
    return (size_t)(slave->outputs - (uint8_t *)slave->config->memory);
}

static inline uint8_t *held_outputs(const movifb_dp_slave *slave)
{
    return slave->outputs + image_bytes(slave);
}

static inline uint8_t *frozen_inputs(const movifb_dp_slave *slave)
{
    return slave->inputs + image_bytes(slave);
}

static inline uint8_t *diag_blocks(const movifb_dp_slave *slave)
{
    return slave->cfg + slave->config->max_cfg_bytes;
}

static inline bool is_from_owner(const movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    return request->source == slave->live.owner;
}

static inline void clear_flags(movifb_dp_slave *slave, unsigned flags)
{
    slave->live.flags &= (uint16_t)~flags;
}

/* link.c. A reply is recorded for a retry, so its buffer stays as it is until the next one. */
void movifb_dp_reply_in(movifb_dp_slave *slave, uint8_t *buffer, const movifb_fdl_frame *request,
                        uint8_t control, const uint8_t *data, size_t length);

static inline void reply_data(movifb_dp_slave *slave, const movifb_fdl_frame *request,
                              const uint8_t *data, size_t length)
{
    movifb_dp_reply_in(slave, slave->reply, request, MOVIFB_FDL_DL, data, length);
}

void movifb_dp_acknowledge(movifb_dp_slave *slave, const movifb_fdl_frame *request);
void movifb_dp_reject(movifb_dp_slave *slave, const movifb_fdl_frame *request, uint8_t control);
void movifb_dp_send_unsent(movifb_dp_slave *slave);

/* services.c */
void movifb_dp_serve(movifb_dp_slave *slave, const movifb_fdl_frame *request);

/* setup.c */
void movifb_dp_on_set_prm(movifb_dp_slave *slave, const movifb_fdl_frame *request);
void movifb_dp_on_chk_cfg(movifb_dp_slave *slave, const movifb_fdl_frame *request);
movifb_dp_refusal movifb_dp_check_lengths(const movifb_dp_slave_config *config,
                                          const uint8_t *identifiers, size_t length,
                                          size_t *output_bytes, size_t *input_bytes);
void movifb_dp_take_cfg(movifb_dp_slave *slave, const uint8_t *identifiers, uint8_t length,
                        size_t output_bytes, size_t input_bytes, uint8_t tag);
void movifb_dp_release(movifb_dp_slave *slave, movifb_event event);
void movifb_dp_refuse(movifb_dp_slave *slave, movifb_dp_refusal refusal);

/* cyclic.c */
void movifb_dp_on_data_exchange(movifb_dp_slave *slave, const movifb_fdl_frame *request);
void movifb_dp_on_global_control(movifb_dp_slave *slave, const movifb_fdl_frame *request);
void movifb_dp_stop_outputs(movifb_dp_slave *slave, movifb_event event);
const uint8_t *movifb_dp_present_inputs(const movifb_dp_slave *slave);

/* timers.c. Returns the rate that the port must be set to, or 0. */
uint32_t movifb_dp_run_timers(movifb_dp_slave *slave, uint32_t now_us, uint32_t *idle_us);

/* How the slave reaches DP-V1 without linking it: a movifb_dpv1 begins with a pointer to these. */
struct movifb_dpv1_calls {
    /* False if the SAP is not open to this request. */
    bool (*serve)(movifb_dp_slave *slave, const movifb_fdl_frame *request);
    void (*close_ms1)(movifb_dp_slave *slave);
    /* From poll's context. */
    void (*poll)(movifb_dp_slave *slave, uint32_t now_us, uint32_t *idle_us);
};

static inline const struct movifb_dpv1_calls *dpv1_calls(const movifb_dp_slave_config *config)
{
    return *(const struct movifb_dpv1_calls *const *)(const void *)config->dpv1;
}

#endif
