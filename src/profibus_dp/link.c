/* The slave's link layer: which frames are for it, retries, and sending replies. */
#include "slave_parts.h"

/* One bit for each request function that expects a reply: SDA, SRD, ident and LSAP status. */
#define ANSWERED_FUNCTIONS 0xF0A8U

void movifb_dp_send_unsent(movifb_dp_slave *slave)
{
    const movifb_port *port = slave->config->port;
    if (port->send(port->user, 0, slave->unsent, slave->unsent_length)) {
        slave->reply_wait = REPLY_SENT;
    }
}

static void send_reply(movifb_dp_slave *slave, const uint8_t *bytes, uint8_t length)
{
    slave->unsent = bytes;
    slave->unsent_length = length;
    slave->reply_wait = REPLY_EARLY;
    if (slave->config->port->set_reply_delay != NULL || slave->live.bits_per_second == 0) {
        movifb_dp_send_unsent(slave);
    }
}

static uint8_t encode_reply(uint8_t *buffer, const movifb_fdl_frame *request, uint8_t control,
                            const uint8_t *data, size_t length)
{
    movifb_fdl_frame reply = {
        .type = MOVIFB_FDL_SD2,
        .destination = request->source,
        .source = request->destination,
        .control = control,
        .dsap = request->ssap,
        .ssap = request->dsap,
        .data = data,
        .length = (uint8_t)length,
    };
    if (length == 0) {
        reply.type = control == MOVIFB_FDL_DL ? MOVIFB_FDL_SC : MOVIFB_FDL_SD1;
        reply.dsap = reply.ssap = MOVIFB_FDL_NO_SAP;
    }
    return (uint8_t)movifb_fdl_encode(buffer, &reply);
}

void movifb_dp_reply_in(movifb_dp_slave *slave, uint8_t *buffer, const movifb_fdl_frame *request,
                        uint8_t control, const uint8_t *data, size_t length)
{
    slave->recorded = buffer;
    slave->recorded_length = encode_reply(buffer, request, control, data, length);
    send_reply(slave, buffer, slave->recorded_length);
}

void movifb_dp_reject(movifb_dp_slave *slave, const movifb_fdl_frame *request, uint8_t control)
{
    movifb_dp_reply_in(slave, slave->reply, request, control, NULL, 0);
}

void movifb_dp_acknowledge(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    movifb_dp_reject(slave, request, MOVIFB_FDL_DL);
}

static void answer(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    uint8_t control = request->control;
    uint8_t fcb = control & MOVIFB_FDL_FCB;
    if ((control & MOVIFB_FDL_FCV) && request->source == slave->recorded_source &&
        fcb == slave->recorded_fcb) {
        slave->counters.retries++;
        send_reply(slave, slave->recorded, slave->recorded_length);
        return;
    }
    slave->recorded_source = control & (MOVIFB_FDL_FCV | MOVIFB_FDL_FCB)
                                 ? request->source
                                 : (uint8_t)MOVIFB_DP_NO_MASTER;
    slave->recorded_fcb = fcb;
    if ((control & MOVIFB_FDL_FUNCTION & ~1) == MOVIFB_FDL_SRD_LOW) {
        movifb_dp_serve(slave, request);
    } else {
        movifb_dp_reject(slave, request, MOVIFB_FDL_RS);
    }
}

static void on_request(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    unsigned function = request->control & MOVIFB_FDL_FUNCTION;
    bool is_own = request->destination == slave->live.address;
    if (is_own && (ANSWERED_FUNCTIONS >> function & 1)) {
        answer(slave, request);
    } else if (is_own && function == MOVIFB_FDL_STATUS) {
        send_reply(slave, slave->fdl_status,
                   encode_reply(slave->fdl_status, request, MOVIFB_FDL_OK, NULL, 0));
    } else if ((is_own || request->destination == MOVIFB_FDL_BROADCAST) &&
               (function == MOVIFB_FDL_SDN_LOW || function == MOVIFB_FDL_SDN_HIGH)) {
        movifb_dp_on_global_control(slave, request);
    }
    if (is_own) {
        /* A master goes on polling for stations and broadcasting when it has dropped this slave,
         * so neither may keep the motor running. */
        bool feeds_watchdog = is_from_owner(slave, request) && function != MOVIFB_FDL_STATUS;
        slave->heard = (uint8_t)(slave->heard | HEARD_REQUEST | (feeds_watchdog ? HEARD_OWNER : 0));
        slave->counters.requests++;
    }
}

void movifb_dp_slave_receive(movifb_dp_slave *slave, const uint8_t *bytes, size_t count)
{
    while (count != 0) {
        movifb_fdl_frame frame;
        /* Somebody else has the line now, so a reply that is still waiting would collide. */
        slave->reply_wait = REPLY_SENT;
        size_t taken = movifb_fdl_receive(&slave->receiver, &frame, bytes, count);
        bytes += taken;
        count -= taken;
        if (frame.type >= MOVIFB_FDL_SD1 && frame.type <= MOVIFB_FDL_SD3) {
            slave->heard |= HEARD_FRAME;
            slave->live.bits_per_second = slave->line_bits_per_second;
            if ((frame.control & ~(MOVIFB_FDL_REQUEST - 1)) == MOVIFB_FDL_REQUEST &&
                frame.source != MOVIFB_FDL_BROADCAST) {
                on_request(slave, &frame);
            }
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
