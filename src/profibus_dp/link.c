/* The slave's link layer: which frames are for it, retries, and sending replies. */
#include "slave_parts.h"
#include "wire.h"

/* One bit for each request function that expects a reply: SDA, SRD, ident and LSAP status. */
#define ANSWERED_FUNCTIONS 0xF0A8U

void movifb_dp_send_unsent(movifb_dp_slave *slave)
{
    const movifb_port *port = slave->config->port;
    const uint8_t *bytes = slave->recorded;
    size_t length = slave->recorded_length;
    if (slave->owes_fdl_status) {
        bytes = slave->fdl_status;
        length = sizeof slave->fdl_status;
    }
    if (port->send(port->user, 0, bytes, length)) {
        slave->reply_wait = REPLY_SENT;
    }
}

static void start_reply(movifb_dp_slave *slave)
{
    bool is_timed = slave->rate_position != RATE_COUNT;
    /* On a real line, what follows a request shows that its master has stopped waiting. */
    if (is_timed && slave->is_overtaken) {
        return;
    }
    slave->reply_wait = REPLY_EARLY;
    if (slave->config->port->set_reply_delay != NULL || !is_timed) {
        movifb_dp_send_unsent(slave);
    }
}

void movifb_dp_reply(movifb_dp_slave *slave, const movifb_fdl_frame *request, const uint8_t *data,
                     size_t length)
{
    bool announces = request->dsap == MOVIFB_FDL_NO_SAP && slave->announces;
    slave->recorded_length = (uint8_t)movifb_fdl_encode_reply(
        slave->recorded, request, announces ? MOVIFB_FDL_DH : MOVIFB_FDL_DL, data, length);
    start_reply(slave);
}

void movifb_dp_reject(movifb_dp_slave *slave, const movifb_fdl_frame *request, unsigned control)
{
    slave->recorded_length =
        (uint8_t)movifb_fdl_encode_reply(slave->recorded, request, control, NULL, 0);
    start_reply(slave);
}

void movifb_dp_acknowledge(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    movifb_dp_reject(slave, request, MOVIFB_FDL_DL);
}

static void answer(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    unsigned control = request->control;
    /* A retry has the source and the FCB of the request before it. */
    unsigned mark = 2U * request->source + ((control & MOVIFB_FDL_FCB) != 0);
    if ((control & MOVIFB_FDL_FCV) && mark == slave->recorded_request) {
        slave->counters.retries++;
        start_reply(slave);
        return;
    }
    slave->recorded_request =
        (uint8_t)(control & (MOVIFB_FDL_FCV | MOVIFB_FDL_FCB) ? mark : NOTHING_RECORDED);
    slave->recorded = diag_blocks(slave) + slave->config->max_block_bytes;
    if ((control & MOVIFB_FDL_FUNCTION & ~1U) != MOVIFB_FDL_SRD_LOW ||
        !movifb_dp_serve(slave, request)) {
        movifb_dp_reject(slave, request, MOVIFB_FDL_RS);
    }
}

static void on_request(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    unsigned function = request->control & MOVIFB_FDL_FUNCTION;
    bool is_own = request->destination == slave->live.address;
    slave->owes_fdl_status = false;
    if (is_own && (ANSWERED_FUNCTIONS >> function & 1)) {
        answer(slave, request);
    } else if (is_own && function == MOVIFB_FDL_STATUS) {
        slave->owes_fdl_status = true;
        movifb_fdl_encode_reply(slave->fdl_status, request, MOVIFB_FDL_OK, NULL, 0);
        start_reply(slave);
    } else if ((function == MOVIFB_FDL_SDN_LOW || function == MOVIFB_FDL_SDN_HIGH) &&
               (is_own || request->destination == MOVIFB_FDL_BROADCAST)) {
        movifb_dp_on_global_control(slave, request);
    }
    if (is_own) {
        /* A master goes on polling for stations and broadcasting when it has dropped this slave,
         * so neither may keep the motor running. */
        bool feeds_watchdog = is_from_owner(slave, request) && !slave->owes_fdl_status;
        slave->heard = (uint8_t)(slave->heard | HEARD_REQUEST | (feeds_watchdog ? HEARD_OWNER : 0));
        slave->is_owner_dead &= !feeds_watchdog;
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
        slave->heard |= HEARD_BYTE;
        slave->is_overtaken = count != 0;
        if (frame.type >= MOVIFB_FDL_SD1 && frame.type <= MOVIFB_FDL_SD3) {
            if ((frame.control & ~(MOVIFB_FDL_REQUEST - 1)) == MOVIFB_FDL_REQUEST &&
                frame.source != MOVIFB_FDL_BROADCAST) {
                on_request(slave, &frame);
            }
            slave->heard |= HEARD_FRAME;
            slave->live.bits_per_second = movifb_dp_rates[slave->rate_position];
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
