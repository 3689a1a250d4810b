/* Receive's side of the slave: which frames are for it, and which service each one asks for. */
#include "movifb/profibus_dp/address_store.h"

#include "diagnosis.h"
#include "dp_outputs.h"
#include "dpv1_calls.h"
#include "fdl_receiver.h"
#include "silence.h"
#include "station.h"

/* The functions that expect a reply, and that DP does not use. */
enum {
    FDL_SDA_LOW = 0x03,
    FDL_SDA_HIGH = 0x05,
    FDL_MULTICAST_SRD = 0x07,
    FDL_IDENT = 0x0E,
    FDL_LSAP_STATUS = 0x0F
};

enum {
    FDL_CONTROL_RESERVED = 0x80
};

static void note_refusal(movifb_dp_slave *slave, movifb_dp_refusal refusal)
{
    if (refusal != MOVIFB_DP_ACCEPTED) {
        movifb_dp_station_refuse(&slave->station, refusal);
        slave->counters.refusals++;
        /* Even after a broadcast, the time for a silent line takes the watchdog's place. */
        slave->heard |= HEARD_REQUEST;
    }
}

/* False if the SAP is closed to this request. */
static bool serve_sap(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    movifb_dp_station *station = &slave->station;
    movifb_dp_link *link = &slave->link;
    movifb_dp_address_store *store = slave->config->address_store;
    const movifb_dpv1 *dpv1 = slave->config->dpv1;
    switch (request->dsap) {
    case MOVIFB_DP_SAP_SET_PRM:
        note_refusal(slave, movifb_dp_on_set_prm(station, link, request));
        return true;
    case MOVIFB_DP_SAP_CHK_CFG:
        note_refusal(slave, movifb_dp_on_chk_cfg(station, link, request));
        return true;
    case MOVIFB_DP_SAP_SLAVE_DIAG:
        movifb_dp_diagnosis_send(&slave->diagnosis, station, link, request);
        return true;
    case MOVIFB_DP_SAP_GET_CFG:
        movifb_dp_reply(link, request, station->cfg, station->cfg_length);
        return true;
    case MOVIFB_DP_SAP_RD_INP:
        if (!is_exchanging(station)) {
            return false;
        }
        movifb_dp_reply(link, request, (const uint8_t *)station_inputs(station)->image,
                        station->status.input_bytes);
        return true;
    case MOVIFB_DP_SAP_RD_OUTP:
        if (!is_exchanging(station)) {
            return false;
        }
        movifb_dp_outputs_read(&station->outputs, link, request, station->status.output_bytes);
        return true;
    case MOVIFB_DP_SAP_SET_SLAVE_ADD:
        if (store == NULL || station->status.state != MOVIFB_DP_WAIT_PRM) {
            return false;
        }
        movifb_dp_acknowledge(link);
        store->take_request(store, request, slave->config->ident);
        return true;
    case MOVIFB_DP_SAP_MS1:
        return dpv1 != NULL && is_exchanging_with(station, request) && station->may_use_ms1 &&
               dpv1->calls->serve(dpv1->config, link, request);
    default: /* MS2 is open to any master, in any state. */
        return dpv1 != NULL && dpv1->calls->serve(dpv1->config, link, request);
    }
}

static void serve_data_exchange(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    movifb_dp_station *station = &slave->station;
    /* Healthy replies would hide from the master that nothing reaches the drive. */
    if (station_misses_poll(station) && is_exchanging(station)) {
        movifb_dp_station_time_out(station, &slave->link);
        slave->counters.timeouts++;
    }
    note_refusal(slave, movifb_dp_on_data_exchange(station, &slave->link, request));
}

static void answer(movifb_dp_slave *slave, const movifb_fdl_frame *request, bool is_srd)
{
    if (link_is_retry(&slave->link, request)) {
        link_repeat_reply(&slave->link);
        slave->counters.retries++;
    } else if (is_srd && request->dsap == MOVIFB_FDL_NO_SAP && request->ssap == MOVIFB_FDL_NO_SAP) {
        serve_data_exchange(slave, request);
    } else if (!is_srd || request->ssap == MOVIFB_FDL_NO_SAP || !serve_sap(slave, request)) {
        movifb_dp_reject(&slave->link, request, MOVIFB_FDL_RS);
    }
}

static bool is_refused_function(unsigned function)
{
    return function == FDL_SDA_LOW || function == FDL_SDA_HIGH || function == FDL_MULTICAST_SRD ||
           function == FDL_IDENT || function == FDL_LSAP_STATUS;
}

static bool is_global_control(const movifb_fdl_frame *request, unsigned function)
{
    return request->dsap == MOVIFB_DP_SAP_GLOBAL_CONTROL &&
           (function == MOVIFB_FDL_SDN_LOW || function == MOVIFB_FDL_SDN_HIGH);
}

static void note_own_request(movifb_dp_slave *slave, const movifb_fdl_frame *request,
                             unsigned function)
{
    slave->counters.requests++;
    slave->heard |= HEARD_REQUEST;
    /* A master goes on polling for stations and broadcasting when it has dropped this slave, so
     * neither may keep the motor running. */
    if (is_from_owner(&slave->station, request) && function != MOVIFB_FDL_STATUS) {
        slave->heard |= HEARD_OWNER;
        slave->station.is_owner_dead = false;
    }
}

static void on_request(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    unsigned function = request->control & MOVIFB_FDL_FUNCTION;
    bool is_srd = function == MOVIFB_FDL_SRD_LOW || function == MOVIFB_FDL_SRD_HIGH;
    bool is_own = request->destination == slave->station.status.address;
    if (is_own && (is_srd || is_refused_function(function))) {
        answer(slave, request, is_srd);
    } else if (is_own && function == MOVIFB_FDL_STATUS) {
        movifb_dp_reply_fdl_status(&slave->link, request);
    } else if ((is_own || request->destination == MOVIFB_FDL_BROADCAST) &&
               is_global_control(request, function)) {
        note_refusal(slave, movifb_dp_on_global_control(&slave->station, request));
    }
    if (is_own) {
        note_own_request(slave, request, function);
    }
}

static void on_frame(movifb_dp_slave *slave, const movifb_fdl_frame *frame)
{
    if ((frame->control & (MOVIFB_FDL_REQUEST | FDL_CONTROL_RESERVED)) == MOVIFB_FDL_REQUEST &&
        frame->source != MOVIFB_FDL_BROADCAST) {
        on_request(slave, frame);
    }
    /* The rate is proved, and other stations' frames have nothing more to tell. */
    slave->heard |= HEARD_FRAME;
    slave->station.status.bits_per_second = slave->link.bits_per_second;
    skip_other_stations(&slave->receiver, slave->station.status.address);
}

void movifb_dp_slave_receive(movifb_dp_slave *slave, const uint8_t *bytes, size_t count)
{
    while (count != 0) {
        /* Somebody else has the line now, so a reply that is still waiting would collide. */
        link_drop_waiting_reply(&slave->link);
        slave->heard |= HEARD_BYTE;
        if (count == 1 && take_inner_byte(&slave->receiver, *bytes)) {
            return;
        }
        movifb_fdl_frame frame;
        size_t taken = movifb_fdl_receive(&slave->receiver, &frame, bytes, count);
        bytes += taken;
        count -= taken;
        /* Tokens and SCs have no checksum, so they do not even prove the rate. */
        if (frame.type == MOVIFB_FDL_SD2 || frame.type == MOVIFB_FDL_SD1 ||
            frame.type == MOVIFB_FDL_SD3) {
            slave->link.is_overtaken = count != 0;
            on_frame(slave, &frame);
        } else if (frame.type == MOVIFB_FDL_DAMAGED) {
            slave->counters.damaged++;
        }
    }
}

void movifb_dp_slave_report(movifb_dp_slave *slave, movifb_fdl_line event)
{
    if (movifb_fdl_report(&slave->receiver, event)) {
        slave->counters.damaged++;
    }
}
