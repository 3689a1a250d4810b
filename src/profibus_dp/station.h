/* The slave's state machine. It runs inside receive or under the lock.
 *
 *     From the owner        In WAIT_PRM     In WAIT_CFG      In DATA_EXCH
 *     Set_Prm with Lock     to WAIT_CFG     taken            taken
 *     Set_Prm with Unlock   ignored         release          release
 *     Chk_Cfg               ignored         to DATA_EXCH     stops, and starts anew
 *     Data_Exchange         RS              RS               served
 *     Global_Control        ignored         ignored          obeyed
 *     empty Data_Exchange   RS              RS               served, as Clear
 *     a refused request     fault bit       fault, release   fault, release
 *     a time-out            none            release          release
 *
 * In WAIT_PRM there is no owner, and any master's Set_Prm counts.
 * A release stops the outputs, ends every mode, and leads to WAIT_PRM.
 * Another master's Set_Prm with Lock releases an owner that is dead.
 * Too many Data_Exchanges without a poll are a time-out.
 * A stop that is ignored or gets RS still ends outputs that are being held. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_STATION_H
#define MOVIFB_SRC_PROFIBUS_DP_STATION_H

#include "cfg_check.h"
#include "dp_link.h"

enum {
    HIGHEST_ADDRESS = 126,
    DEFAULT_UNPOLLED_EXCHANGES = 500
};

static inline bool is_from_owner(const movifb_dp_station *station, const movifb_fdl_frame *request)
{
    return request->source == station->status.owner;
}

static inline bool is_exchanging(const movifb_dp_station *station)
{
    return station->status.state == MOVIFB_DP_DATA_EXCH;
}

static inline bool is_exchanging_with(const movifb_dp_station *station,
                                      const movifb_fdl_frame *request)
{
    return is_exchanging(station) && is_from_owner(station, request);
}

/* The inputs that masters see. */
static inline const struct movifb_dp_sample *station_inputs(const movifb_dp_station *station)
{
    return station->status.flags & MOVIFB_DP_DIAG_FROZEN ? &station->inputs.frozen
                                                         : &station->inputs.ready;
}

/* Poll has shown that it runs, and has seen the present layout. */
static inline void station_note_poll(movifb_dp_station *station)
{
    uint16_t limit = station->config->max_unpolled_exchanges;
    station->exchanges_left = limit != 0 ? limit : (uint16_t)DEFAULT_UNPOLLED_EXCHANGES;
    station->has_new_layout = false;
}

static inline bool station_misses_poll(const movifb_dp_station *station)
{
    return station->exchanges_left == 0;
}

/* Begins in WAIT_PRM, with the configuration's address and this layout. */
void movifb_dp_station_start(movifb_dp_station *station, movifb_dp_link *link,
                             const dp_layout *layout);

/* Each request sends its own reply, and returns why the master must be refused, if it must. */
movifb_dp_refusal movifb_dp_on_set_prm(movifb_dp_station *station, movifb_dp_link *link,
                                       const movifb_fdl_frame *request);
movifb_dp_refusal movifb_dp_on_chk_cfg(movifb_dp_station *station, movifb_dp_link *link,
                                       const movifb_fdl_frame *request);
movifb_dp_refusal movifb_dp_on_data_exchange(movifb_dp_station *station, movifb_dp_link *link,
                                             const movifb_fdl_frame *request);
movifb_dp_refusal movifb_dp_on_global_control(movifb_dp_station *station,
                                              const movifb_fdl_frame *request);

void movifb_dp_station_refuse(movifb_dp_station *station, movifb_dp_refusal refusal);

/* The watchdog or the outputs have expired, or poll has stalled. */
void movifb_dp_station_time_out(movifb_dp_station *station, movifb_dp_link *link);

#endif
