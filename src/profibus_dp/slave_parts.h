/* What the parts of the slave share. Unless it says otherwise, a function here runs inside receive
 * or under the lock. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_SLAVE_PARTS_H
#define MOVIFB_SRC_PROFIBUS_DP_SLAVE_PARTS_H

#include "movifb/profibus_dp/address_store.h"

/* Receive has no clock, so a request is known only to be younger than the last poll. While that age
 * matters, polls are at most this far apart. */
#define DATING_PERIOD_US UINT32_C(1000000)

enum {
    HIGHEST_ADDRESS = 126,
    LEAST_TSDR_BITS = 11,
    DPV1_STATUS_BYTES = 3,
    RATE_COUNT = 10,
    DEFAULT_UNPOLLED_EXCHANGES = 500,
    NOTHING_RECORDED = 0xFF,
    MODE_DPV1 = 0x01 /* beside Set_Prm's flags, in a bit that those reserve */
};

/* Receive only notes what it heard. Poll, which has the clock, restarts the timers. */
enum {
    HEARD_FRAME = 0x01,
    HEARD_REQUEST = 0x02,
    HEARD_OWNER = 0x04,
    HEARD_OUTPUTS = 0x08, /* new ones, even if they wait for a Sync */
    HEARD_BYTE = 0x10
};

/* What receive has for the drive: a bit for each event that ends the outputs, and these. */
enum {
    NEWS_LATE_STOP = 0x20, /* Clear or Unlock, from a master that has been released */
    NEWS_REFUSED = 0x40,   /* outputs other than those in force have been dropped */
    NEWS_OUTPUTS = 0x80,
    NEWS_STOPS = NEWS_OUTPUTS - 1
};

enum {
    REPLY_SENT,
    REPLY_EARLY,
    REPLY_TIMED
};

/* Fastest first, and then 0 for a line with no rate. */
extern const uint32_t movifb_dp_rates[RATE_COUNT + 1];

/* From poll's context. */
void movifb_dp_lock(const movifb_dp_slave *slave);
void movifb_dp_unlock(const movifb_dp_slave *slave);

/* The memory holds five images of one size: the drive's words, outputs, held outputs, inputs and
 * frozen inputs. The identifiers, the blocks and the reply follow. */
static inline uint8_t *held_outputs(const movifb_dp_slave *slave)
{
    return slave->outputs + slave->image_bytes;
}

static inline uint8_t *latest_inputs(const movifb_dp_slave *slave)
{
    return slave->outputs + (size_t)2 * slave->image_bytes;
}

static inline uint8_t *frozen_inputs(const movifb_dp_slave *slave)
{
    return latest_inputs(slave) + slave->image_bytes;
}

static inline uint8_t *cfg_in_force(const movifb_dp_slave *slave)
{
    return slave->outputs + (size_t)4 * slave->image_bytes;
}

static inline uint8_t *diag_blocks(const movifb_dp_slave *slave)
{
    return cfg_in_force(slave) + slave->config->max_cfg_bytes;
}

static inline bool is_from_owner(const movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    return request->source == slave->live.owner;
}

static inline uint16_t max_unpolled_exchanges(const movifb_dp_slave_config *config)
{
    return config->max_unpolled_exchanges != 0 ? config->max_unpolled_exchanges
                                               : (uint16_t)DEFAULT_UNPOLLED_EXCHANGES;
}

static inline void clear_flags(movifb_dp_slave *slave, unsigned flags)
{
    slave->live.flags &= (uint16_t)~flags;
}

/* link.c. A reply is built in `recorded`, and stays there for a retry. A service may point that at
 * a buffer of its own first. Without data, it is the short acknowledgement. */
void movifb_dp_reply(movifb_dp_slave *slave, const movifb_fdl_frame *request, const uint8_t *data,
                     size_t length);
void movifb_dp_acknowledge(movifb_dp_slave *slave, const movifb_fdl_frame *request);
void movifb_dp_reject(movifb_dp_slave *slave, const movifb_fdl_frame *request, unsigned control);
void movifb_dp_send_unsent(movifb_dp_slave *slave);

/* services.c. False if the SAP is closed to this request. */
bool movifb_dp_serve(movifb_dp_slave *slave, const movifb_fdl_frame *request);
void movifb_dp_on_global_control(movifb_dp_slave *slave, const movifb_fdl_frame *request);

/* outputs.c: what receive keeps for the gate. */
void movifb_dp_take_outputs(movifb_dp_slave *slave, const uint8_t *outputs);
void movifb_dp_hold_for_sync(movifb_dp_slave *slave, const uint8_t *outputs);
void movifb_dp_apply_held_outputs(movifb_dp_slave *slave);
/* Forgets those that the drive has yet to get. */
void movifb_dp_discard_outputs(movifb_dp_slave *slave);
void movifb_dp_stop_outputs(movifb_dp_slave *slave, movifb_event event);
/* For a Data_Exchange whose outputs will not be delivered. */
void movifb_dp_drop_outputs(movifb_dp_slave *slave, const movifb_fdl_frame *request);
/* For a stop that the slave's state has no use for. */
void movifb_dp_overhear_stop(movifb_dp_slave *slave, const movifb_fdl_frame *request);

/* Identifiers, and what they describe. */
typedef struct dp_layout {
    uint8_t tag;
    const uint8_t *identifiers;
    size_t length, output_bytes, input_bytes;
} dp_layout;

/* setup.c. The first two return why the master must be refused, if it must. */
movifb_dp_refusal movifb_dp_on_set_prm(movifb_dp_slave *slave, const movifb_fdl_frame *request);
movifb_dp_refusal movifb_dp_on_chk_cfg(movifb_dp_slave *slave, const movifb_fdl_frame *request);
movifb_dp_refusal movifb_dp_measure(dp_layout *layout, const movifb_dp_slave_config *config,
                                    const uint8_t *identifiers, size_t length);
void movifb_dp_take_layout(movifb_dp_slave *slave, const dp_layout *layout);
void movifb_dp_set_min_tsdr(movifb_dp_slave *slave, unsigned bits);
void movifb_dp_release(movifb_dp_slave *slave, movifb_event event);
/* Releases the slave, since its outputs have expired or poll has stalled. */
void movifb_dp_time_out(movifb_dp_slave *slave);
/* Does nothing for MOVIFB_DP_ACCEPTED. */
void movifb_dp_refuse(movifb_dp_slave *slave, movifb_dp_refusal refusal);

/* How the slave reaches DP-V1 without linking it: a movifb_dpv1 begins with a pointer to these. */
struct movifb_dpv1_calls {
    /* False if the SAP is not open to this request. */
    bool (*serve)(movifb_dp_slave *slave, const movifb_fdl_frame *request);
    void (*close_ms1)(movifb_dp_slave *slave);
    /* From poll's context. `slept_us` is the time since the poll before. */
    void (*poll)(movifb_dp_slave *slave, uint32_t now_us, uint32_t slept_us, uint32_t *idle_us);
};

static inline const struct movifb_dpv1_calls *dpv1_calls(const movifb_dp_slave_config *config)
{
    return *(const struct movifb_dpv1_calls *const *)(const void *)config->dpv1;
}

#endif
