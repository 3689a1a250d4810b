#include "dpv1_link.h"

#include "../core/blocks.h"
#include "../core/bytes.h"
#include "dp_link.h"
#include "dpv1_connection.h"

void movifb_dpv1_close_ms1(const movifb_dpv1_config *config)
{
    movifb_dpv1_connection *ms1 = config->connections;
    if (ms1->state == CONNECTION_OPEN) {
        ms1->state = CONNECTION_ENDED;
    }
}

static void take_request(movifb_dpv1_connection *connection, const movifb_fdl_frame *request)
{
    movifb_copy_long(pdu_of(connection), request->data, request->length);
    connection->length = request->length;
    connection->job = JOB_NEW;
    connection->flags &= (uint8_t) ~(OWES_IDLE | IN_ODD_PERIOD);
}

static void on_master_poll(movifb_dpv1_connection *connection, movifb_dp_link *link,
                           const movifb_fdl_frame *request)
{
    static const uint8_t idle = DPV1_IDLE;
    uint8_t job = connection->job;
    bool owes_idle = (connection->flags & OWES_IDLE) != 0;
    connection->flags &= (uint8_t)~OWES_IDLE;
    if (job == JOB_DONE || job == JOB_DONE_LAST) {
        movifb_dp_reply_in_place(link, request, connection->frame, connection->length);
        connection->job = JOB_NONE;
        connection->state = job == JOB_DONE ? CONNECTION_OPEN : CONNECTION_ENDED;
    } else if (owes_idle) {
        movifb_dp_reply(link, request, &idle, sizeof idle);
    } else {
        movifb_dp_acknowledge(link);
    }
}

static void on_message(movifb_dpv1_connection *connection, movifb_dp_link *link,
                       const movifb_fdl_frame *request)
{
    bool is_ms2 = request->dsap != MOVIFB_DP_SAP_MS1;
    connection->flags = (uint8_t)((connection->flags & ~IS_DEAD) | WAS_HEARD);
    if (request->length == 0) {
        on_master_poll(connection, link, request);
    } else if (is_ms2 && request->data[0] == DPV1_ABORT) {
        movifb_dp_acknowledge(link);
        connection->state = CONNECTION_ENDED;
    } else if (is_ms2 && request->data[0] == DPV1_IDLE) {
        movifb_dp_acknowledge(link);
        /* During a job it answers an Idle of ours. */
        connection->flags =
            (uint8_t)(connection->flags | (connection->job == JOB_NONE ? OWES_IDLE : 0));
    } else if (connection->job == JOB_NONE || connection->job == JOB_DONE) {
        movifb_dp_acknowledge(link);
        take_request(connection, request);
    } else {
        movifb_dp_reject(link, request, MOVIFB_FDL_RR);
    }
}

static void serve_ms1(movifb_dpv1_connection *ms1, movifb_dp_link *link,
                      const movifb_fdl_frame *request)
{
    if (ms1->state == CONNECTION_ENDED) {
        movifb_dp_reject(link, request, MOVIFB_FDL_RR);
    } else {
        ms1->state = CONNECTION_OPEN;
        on_message(ms1, link, request);
    }
}

/* A free one, or else one whose master is dead; or 0. */
static unsigned find_vacancy(const movifb_dpv1_config *config)
{
    unsigned dead = 0;
    for (unsigned number = 1; number < config->connection_count; number++) {
        const movifb_dpv1_connection *connection = &config->connections[number];
        if (connection->state == CONNECTION_CLOSED) {
            return number;
        }
        if (connection->state == CONNECTION_OPEN && (connection->flags & IS_DEAD) &&
            connection->job < JOB_NEW) {
            dead = number;
        }
    }
    return dead;
}

static bool reserve_connection(const movifb_dpv1_config *config, movifb_dp_link *link,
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
    movifb_dp_reply(link, request, reply, sizeof reply);
    take_request(connection, request);
    connection->flags = connection->state == CONNECTION_OPEN ? WAS_HEARD | WAS_REPLACED : WAS_HEARD;
    connection->state = CONNECTION_OPEN;
    connection->master = request->source;
    connection->master_sap = request->ssap;
    connection->send_timeout_10ms = get_be16(request->data + 4);
    return true;
}

bool movifb_dpv1_serve(const movifb_dpv1_config *config, movifb_dp_link *link,
                       const movifb_fdl_frame *request)
{
    if (request->dsap == MOVIFB_DP_SAP_MS1) {
        serve_ms1(config->connections, link, request);
        return true;
    }
    if (request->dsap == MOVIFB_DP_SAP_RESOURCE_MANAGER) {
        return reserve_connection(config, link, request);
    }
    unsigned number = (unsigned)MOVIFB_DP_SAP_RESOURCE_MANAGER - request->dsap;
    if (number >= config->connection_count) {
        return false;
    }
    movifb_dpv1_connection *connection = &config->connections[number];
    if (connection->state != CONNECTION_OPEN || connection->master != request->source ||
        connection->master_sap != request->ssap) {
        return false;
    }
    on_message(connection, link, request);
    return true;
}
