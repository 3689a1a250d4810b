/* DP-V1 inside receive: it takes requests in and hands replies out, and runs none of them. */
#include "../core/blocks.h"
#include "../core/bytes.h"
#include "dpv1_parts.h"
#include "slave_parts.h"

void movifb_dpv1_close_ms1(movifb_dp_slave *slave)
{
    movifb_dpv1_connection *ms1 = slave->config->dpv1->config->connections;
    if (ms1->link == LINK_OPEN) {
        ms1->link = LINK_ENDED;
    }
}

static void take_request(movifb_dpv1_connection *connection, const movifb_fdl_frame *request)
{
    movifb_copy(pdu_of(connection), request->data, request->length);
    connection->length = request->length;
    connection->job = JOB_NEW;
    connection->flags &= (uint8_t) ~(OWES_IDLE | IN_ODD_PERIOD);
}

static void on_master_poll(movifb_dp_slave *slave, movifb_dpv1_connection *connection,
                           const movifb_fdl_frame *request)
{
    static const uint8_t idle = DPV1_IDLE;
    uint8_t job = connection->job;
    bool owes_idle = (connection->flags & OWES_IDLE) != 0;
    connection->flags &= (uint8_t)~OWES_IDLE;
    if (job == JOB_DONE || job == JOB_DONE_LAST) {
        slave->recorded = connection->frame;
        movifb_dp_reply(slave, request, pdu_of(connection), connection->length);
        connection->job = JOB_NONE;
        connection->link = job == JOB_DONE ? LINK_OPEN : LINK_ENDED;
    } else {
        movifb_dp_reply(slave, request, &idle, owes_idle);
    }
}

static void on_message(movifb_dp_slave *slave, movifb_dpv1_connection *connection,
                       const movifb_fdl_frame *request)
{
    bool is_ms2 = request->dsap != MOVIFB_DP_SAP_MS1;
    connection->flags = (uint8_t)((connection->flags & ~IS_DEAD) | WAS_HEARD);
    if (request->length == 0) {
        on_master_poll(slave, connection, request);
        return;
    }
    if (is_ms2 && request->data[0] == DPV1_ABORT) {
        connection->link = LINK_ENDED;
    } else if (is_ms2 && request->data[0] == DPV1_IDLE) {
        /* During a job it answers an Idle of ours. */
        connection->flags =
            (uint8_t)(connection->flags | (connection->job == JOB_NONE ? OWES_IDLE : 0));
    } else if (connection->job <= JOB_DONE) {
        take_request(connection, request);
    } else {
        movifb_dp_reject(slave, request, MOVIFB_FDL_RR);
        return;
    }
    movifb_dp_acknowledge(slave, request);
}

static bool serve_ms1(movifb_dp_slave *slave, movifb_dpv1_connection *ms1,
                      const movifb_fdl_frame *request)
{
    if (slave->live.state != MOVIFB_DP_DATA_EXCH || !is_from_owner(slave, request) ||
        !(slave->modes & MODE_DPV1)) {
        return false;
    }
    if (ms1->link == LINK_ENDED) {
        movifb_dp_reject(slave, request, MOVIFB_FDL_RR);
    } else {
        ms1->link = LINK_OPEN;
        on_message(slave, ms1, request);
    }
    return true;
}

/* A free one, or else one whose master is dead; or 0. */
static unsigned find_vacancy(const movifb_dpv1_config *config)
{
    unsigned dead = 0;
    for (unsigned number = 1; number < config->connection_count; number++) {
        const movifb_dpv1_connection *connection = &config->connections[number];
        if (connection->link == LINK_CLOSED) {
            return number;
        }
        if (connection->link == LINK_OPEN && (connection->flags & IS_DEAD) &&
            connection->job < JOB_NEW) {
            dead = number;
        }
    }
    return dead;
}

static bool reserve_connection(movifb_dp_slave *slave, const movifb_dpv1_config *config,
                               const movifb_fdl_frame *request)
{
    unsigned number = find_vacancy(config);
    if (request->length < LEAST_INITIATE_BYTES || request->data[0] != DPV1_INITIATE ||
        number == 0) {
        return false;
    }
    movifb_dpv1_connection *connection = &config->connections[number];
    const uint8_t reply[] = {DPV1_RESOURCE_MANAGER,
                             (uint8_t)(MOVIFB_DP_SAP_RESOURCE_MANAGER - number), 0,
                             LEAST_SEND_TIMEOUT_10MS};
    movifb_dp_reply(slave, request, reply, sizeof reply);
    take_request(connection, request);
    connection->flags = connection->link == LINK_OPEN ? WAS_HEARD | WAS_REPLACED : WAS_HEARD;
    connection->link = LINK_OPEN;
    connection->master = request->source;
    connection->master_sap = request->ssap;
    connection->send_timeout_10ms = get_be16(request->data + 4);
    return true;
}

bool movifb_dpv1_serve(movifb_dp_slave *slave, const movifb_fdl_frame *request)
{
    const movifb_dpv1_config *config = slave->config->dpv1->config;
    if (request->dsap == MOVIFB_DP_SAP_MS1) {
        return serve_ms1(slave, config->connections, request);
    }
    if (request->dsap == MOVIFB_DP_SAP_RESOURCE_MANAGER) {
        return reserve_connection(slave, config, request);
    }
    unsigned number = (unsigned)MOVIFB_DP_SAP_RESOURCE_MANAGER - request->dsap;
    if (number >= config->connection_count) {
        return false;
    }
    movifb_dpv1_connection *connection = &config->connections[number];
    if (connection->link != LINK_OPEN || connection->master != request->source ||
        connection->master_sap != request->ssap) {
        return false;
    }
    on_message(slave, connection, request);
    return true;
}
