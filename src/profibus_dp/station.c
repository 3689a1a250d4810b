#include "station.h"

#include "../core/blocks.h"
#include "dp_outputs.h"
#include "dpv1_calls.h"
#include "inputs.h"
#include "prm_check.h"

/* Global_Control: its two bytes, and the bits of the command. */
enum {
    CONTROL_COMMAND,
    CONTROL_GROUPS,
    CONTROL_BYTES
};

enum {
    CLEAR = 0x02,
    UNFREEZE = 0x04,
    FREEZE = 0x08,
    UNSYNC = 0x10,
    SYNC = 0x20,
    COMMANDS = CLEAR | UNFREEZE | FREEZE | UNSYNC | SYNC
};

static void set_flags(movifb_dp_station *station, unsigned flags)
{
    station->status.flags |= (uint16_t)flags;
}

static void clear_flags(movifb_dp_station *station, unsigned flags)
{
    station->status.flags &= (uint16_t)~flags;
}

/* --- Leaving a state */

static void close_ms1(const movifb_dp_station *station)
{
    const movifb_dpv1 *dpv1 = station->config->dpv1;
    if (dpv1 != NULL) {
        dpv1->calls->close_ms1(dpv1->config);
    }
}

/* Ends the outputs, and every mode that the master has begun since its start-up. */
static void end_data_exchange(movifb_dp_station *station, unsigned cause)
{
    if (is_exchanging(station)) {
        movifb_dp_outputs_stop(&station->outputs, cause);
    }
    clear_flags(station, MOVIFB_DP_DIAG_SYNCED | MOVIFB_DP_DIAG_FROZEN);
    station->is_clear_commanded = station->status.is_cleared = false;
    close_ms1(station);
}

static void release(movifb_dp_station *station, unsigned cause)
{
    end_data_exchange(station, cause);
    clear_flags(station, MOVIFB_DP_DIAG_WD_ON);
    set_flags(station, MOVIFB_DP_DIAG_NOT_READY | MOVIFB_DP_DIAG_PRM_REQ);
    station->status.state = MOVIFB_DP_WAIT_PRM;
    station->status.owner = MOVIFB_DP_NO_MASTER;
    station->is_owner_dead = false;
}

void movifb_dp_station_time_out(movifb_dp_station *station, movifb_dp_link *link)
{
    link_forget_request(link);
    release(station, NEWS_LOST);
}

void movifb_dp_station_refuse(movifb_dp_station *station, movifb_dp_refusal refusal)
{
    static const uint8_t faults[] = {
        [MOVIFB_DP_BAD_PRM_LENGTH] = MOVIFB_DP_DIAG_PRM_FAULT,
        [MOVIFB_DP_BAD_IDENT] = MOVIFB_DP_DIAG_PRM_FAULT,
        [MOVIFB_DP_BAD_WATCHDOG] = MOVIFB_DP_DIAG_PRM_FAULT,
        [MOVIFB_DP_BAD_USER_PRM] = MOVIFB_DP_DIAG_PRM_FAULT,
        [MOVIFB_DP_BAD_MODE] = MOVIFB_DP_DIAG_NOT_SUPPORTED,
        [MOVIFB_DP_BAD_CONTROL] = MOVIFB_DP_DIAG_NOT_SUPPORTED,
        [MOVIFB_DP_BAD_CFG_FORMAT] = MOVIFB_DP_DIAG_CFG_FAULT,
        [MOVIFB_DP_BAD_CFG_LENGTH] = MOVIFB_DP_DIAG_CFG_FAULT,
        [MOVIFB_DP_BAD_MODULES] = MOVIFB_DP_DIAG_CFG_FAULT,
        [MOVIFB_DP_BAD_OUTPUT_LENGTH] = 0,
    };
    set_flags(station, faults[refusal]);
    station->status.refusal = (uint8_t)refusal;
    release(station, NEWS_STOPPED);
}

/* --- Set_Prm */

static bool takes_over(const movifb_dp_station *station, const movifb_fdl_frame *request,
                       const movifb_dp_prm *prm)
{
    return station->is_owner_dead && !is_from_owner(station, request) &&
           (prm->flags & MOVIFB_DP_PRM_LOCK) && prm->ident == station->config->ident;
}

static bool heeds_set_prm(const movifb_dp_station *station, const movifb_fdl_frame *request)
{
    if (station->status.state == MOVIFB_DP_WAIT_PRM) {
        return !station_misses_poll(station); /* data exchange would only seem to work */
    }
    return is_from_owner(station, request);
}

/* A mode that is in force goes on only if it is still asked for. */
static void take_modes(movifb_dp_station *station, const movifb_dp_prm *prm, const dp_terms *terms)
{
    station->may_sync = (prm->flags & MOVIFB_DP_PRM_SYNC) != 0;
    station->may_freeze = (prm->flags & MOVIFB_DP_PRM_FREEZE) != 0;
    station->may_use_ms1 = terms->uses_dpv1;
    station->groups = prm->groups;
    if (!station->may_sync) {
        clear_flags(station, MOVIFB_DP_DIAG_SYNCED);
        if (outputs_wait_for_sync(&station->outputs)) {
            movifb_dp_outputs_stop(&station->outputs, NEWS_STOPPED); /* it will never come */
        }
    }
    if (!station->may_freeze) {
        clear_flags(station, MOVIFB_DP_DIAG_FROZEN);
    }
    if (!station->may_use_ms1) {
        close_ms1(station);
    }
}

static void lock_to_master(movifb_dp_station *station, uint8_t master, const dp_terms *terms)
{
    movifb_dp_status *status = &station->status;
    clear_flags(station, MOVIFB_DP_DIAG_PRM_FAULT | MOVIFB_DP_DIAG_NOT_SUPPORTED |
                             MOVIFB_DP_DIAG_PRM_REQ | MOVIFB_DP_DIAG_WD_ON);
    if (terms->watchdog_ms != 0) {
        set_flags(station, MOVIFB_DP_DIAG_WD_ON);
    }
    status->watchdog_ms = terms->watchdog_ms;
    status->owner = master;
    status->prm_tag = terms->tag;
    status->prm_count++;
    if (status->state == MOVIFB_DP_WAIT_PRM) {
        status->state = MOVIFB_DP_WAIT_CFG;
    }
}

movifb_dp_refusal movifb_dp_on_set_prm(movifb_dp_station *station, movifb_dp_link *link,
                                       const movifb_fdl_frame *request)
{
    movifb_dp_prm prm;
    dp_terms terms;
    movifb_dp_acknowledge(link);
    if (movifb_dp_decode_prm(&prm, request->data, request->length) != MOVIFB_OK) {
        return heeds_set_prm(station, request) ? MOVIFB_DP_BAD_PRM_LENGTH : MOVIFB_DP_ACCEPTED;
    }
    if (prm.flags & MOVIFB_DP_PRM_UNLOCK) {
        movifb_dp_outputs_overhear_stop(&station->outputs, request->source);
        if (is_from_owner(station, request)) {
            release(station, NEWS_STOPPED);
        }
        return MOVIFB_DP_ACCEPTED;
    }
    if (takes_over(station, request, &prm)) {
        release(station, NEWS_LOST);
    }
    if (!heeds_set_prm(station, request)) {
        return MOVIFB_DP_ACCEPTED;
    }
    movifb_dp_refusal refusal = movifb_dp_check_prm(station->config, &prm, &terms);
    if (refusal != MOVIFB_DP_ACCEPTED) {
        return refusal;
    }
    if (prm.flags & MOVIFB_DP_PRM_LOCK) {
        lock_to_master(station, request->source, &terms);
        take_modes(station, &prm, &terms);
    }
    if (prm.min_tsdr_bits != 0) {
        movifb_dp_link_set_min_tsdr(link, prm.min_tsdr_bits);
    }
    return MOVIFB_DP_ACCEPTED;
}

/* --- Chk_Cfg */

/* Words of one layout must never be read as another's, in either direction. */
static void take_layout(movifb_dp_station *station, const dp_layout *layout)
{
    if (layout->length == station->cfg_length && layout->tag == station->status.cfg_tag &&
        movifb_equal(station->cfg, layout->identifiers, layout->length)) {
        return;
    }
    station->cfg_length = (uint8_t)layout->length;
    station->status.output_bytes = (uint8_t)layout->output_bytes;
    station->status.input_bytes = (uint8_t)layout->input_bytes;
    station->status.cfg_tag = layout->tag;
    station->has_new_layout = true;
    movifb_copy_long(station->cfg, layout->identifiers, layout->length);
    movifb_dp_inputs_blank(&station->inputs, layout->input_bytes);
}

void movifb_dp_station_start(movifb_dp_station *station, movifb_dp_link *link,
                             const dp_layout *layout)
{
    station->status.address = station->config->address;
    link_forget_request(link);
    release(station, NEWS_STOPPED);
    take_layout(station, layout);
}

movifb_dp_refusal movifb_dp_on_chk_cfg(movifb_dp_station *station, movifb_dp_link *link,
                                       const movifb_fdl_frame *request)
{
    dp_layout layout;
    movifb_dp_acknowledge(link);
    if (!is_from_owner(station, request)) {
        return MOVIFB_DP_ACCEPTED;
    }
    movifb_dp_refusal refusal =
        movifb_dp_check_cfg(station->config, request->data, request->length, &layout);
    if (refusal != MOVIFB_DP_ACCEPTED) {
        return refusal;
    }
    /* Only a master that is starting up sends Chk_Cfg, so its program is not running. */
    end_data_exchange(station, NEWS_STOPPED);
    take_layout(station, &layout);
    clear_flags(station, MOVIFB_DP_DIAG_CFG_FAULT | MOVIFB_DP_DIAG_NOT_READY);
    station->status.refusal = MOVIFB_DP_ACCEPTED;
    station->status.state = MOVIFB_DP_DATA_EXCH;
    return MOVIFB_DP_ACCEPTED;
}

/* --- Data_Exchange */

static void enter_clear(movifb_dp_station *station)
{
    station->status.is_cleared = true;
    movifb_dp_outputs_stop(&station->outputs, NEWS_CLEAR);
}

movifb_dp_refusal movifb_dp_on_data_exchange(movifb_dp_station *station, movifb_dp_link *link,
                                             const movifb_fdl_frame *request)
{
    movifb_dp_outputs *outputs = &station->outputs;
    size_t expected = station->status.output_bytes;
    if (!is_exchanging_with(station, request)) {
        movifb_dp_reject(link, request, MOVIFB_FDL_RS);
        movifb_dp_outputs_drop(outputs, request, expected);
        return MOVIFB_DP_ACCEPTED;
    }
    if (request->length != expected && request->length != 0) {
        movifb_dp_reject(link, request, request->length > expected ? MOVIFB_FDL_RR : MOVIFB_FDL_RS);
        return MOVIFB_DP_BAD_OUTPUT_LENGTH;
    }
    /* The reply has a deadline, and the outputs do not. */
    if (station->status.input_bytes != 0) {
        movifb_dp_inputs_send(station_inputs(station), link, request, station->status.input_bytes);
    } else {
        movifb_dp_inputs_send_none(link, request);
    }
    station->exchanges_left--;
    bool is_fail_safe = request->length != expected;
    if (is_fail_safe || station->is_clear_commanded) {
        enter_clear(station);
        movifb_dp_outputs_drop(outputs, request, expected);
        return MOVIFB_DP_ACCEPTED;
    }
    station->status.is_cleared = false;
    if (station->status.flags & MOVIFB_DP_DIAG_SYNCED) {
        movifb_dp_outputs_hold_for_sync(outputs, request);
    } else {
        movifb_dp_outputs_take(outputs, request, station->config->hold_outputs);
    }
    return MOVIFB_DP_ACCEPTED;
}

/* --- Global_Control. Where a command and its opposite are both set, the opposite wins. */

static bool is_selected(const movifb_dp_station *station, const movifb_fdl_frame *request)
{
    return request->length == CONTROL_BYTES && (request->data[CONTROL_GROUPS] == 0 ||
                                                (request->data[CONTROL_GROUPS] & station->groups));
}

static bool may_obey(const movifb_dp_station *station, unsigned command)
{
    bool syncs = (command & SYNC) && !(command & UNSYNC);
    bool freezes = (command & FREEZE) && !(command & UNFREEZE);
    return !(command & ~(unsigned)COMMANDS) && (!syncs || station->may_sync) &&
           (!freezes || station->may_freeze);
}

static void obey(movifb_dp_station *station, unsigned command)
{
    if (command & CLEAR) {
        station->is_clear_commanded = true;
        enter_clear(station);
    } else if (station->is_clear_commanded) {
        station->is_clear_commanded = station->status.is_cleared = false;
    }

    if (command & UNSYNC) {
        clear_flags(station, MOVIFB_DP_DIAG_SYNCED);
    } else if (command & SYNC) {
        set_flags(station, MOVIFB_DP_DIAG_SYNCED);
    }
    if (command & (SYNC | UNSYNC)) {
        movifb_dp_outputs_sync(&station->outputs, station->status.owner);
    }

    if (command & UNFREEZE) {
        clear_flags(station, MOVIFB_DP_DIAG_FROZEN);
    } else if (command & FREEZE) {
        set_flags(station, MOVIFB_DP_DIAG_FROZEN);
        movifb_dp_inputs_freeze(&station->inputs, station->status.input_bytes);
    }
}

movifb_dp_refusal movifb_dp_on_global_control(movifb_dp_station *station,
                                              const movifb_fdl_frame *request)
{
    if (!is_selected(station, request)) {
        return MOVIFB_DP_ACCEPTED;
    }
    unsigned command = request->data[CONTROL_COMMAND];
    if (!is_exchanging_with(station, request)) {
        if (command & CLEAR) {
            movifb_dp_outputs_overhear_stop(&station->outputs, request->source);
        }
        return MOVIFB_DP_ACCEPTED;
    }
    if (!may_obey(station, command)) {
        return MOVIFB_DP_BAD_CONTROL;
    }
    obey(station, command);
    return MOVIFB_DP_ACCEPTED;
}
