/* DP-V1 inside poll: it supervises the connections, and runs their jobs outside the lock. */
#include <string.h>

#include "../core/gate.h"
#include "dpv1_calls.h"
#include "dpv1_connection.h"
#include "dpv1_jobs.h"
#include "dpv1_link.h"
#include "im0.h"
#include "lock.h"

static void supervise_ms2(movifb_dpv1_connection *connection, uint32_t now_us, uint32_t *idle_us)
{
    if (connection->flags & WAS_HEARD) {
        connection->flags &= (uint8_t)~WAS_HEARD;
        connection->heard_us = now_us;
    }
    if (has_lasted(connection->heard_us, ms2_timeout_us(connection), now_us, idle_us)) {
        connection->state = CONNECTION_ENDED;
    } else if (has_lasted(connection->heard_us, DEAD_AFTER_US, now_us, idle_us)) {
        connection->flags |= IS_DEAD;
    }
}

/* A request that has waited through a stall of poll is not run, and its master is told so. */
static bool has_stale_job(const movifb_dpv1_connection *connection, unsigned number,
                          uint32_t slept_us)
{
    bool is_initiate = number != 0 && connection->phase == PHASE_NEW;
    return connection->job == JOB_NEW && !is_initiate && slept_us >= STALE_AFTER_US;
}

/* A long job sends an Idle twice within each of the slave's Send_Timeouts, to keep its master. */
static void keep_master_waiting(movifb_dpv1_connection *connection, uint32_t waited_us,
                                uint32_t *idle_us)
{
    const uint32_t period_us = LEAST_SEND_TIMEOUT_10MS * US_PER_10MS / 2;
    bool is_odd_period = waited_us / period_us % 2 != 0;
    if (is_odd_period != ((connection->flags & IN_ODD_PERIOD) != 0)) {
        connection->flags = (uint8_t)((connection->flags ^ IN_ODD_PERIOD) | OWES_IDLE);
    }
    wake_within(idle_us, period_us - waited_us % period_us);
}

static void run_job(const movifb_dpv1_config *config, const movifb_port *port, unsigned number,
                    bool is_new, uint32_t now_us, uint32_t *idle_us)
{
    movifb_dpv1_connection *connection = &config->connections[number];
    if (is_new) {
        connection->job_started_us = now_us;
    }
    uint32_t waited_us = now_us - connection->job_started_us;
    uint32_t limit_us = response_limit_ms(config) * US_PER_MS;
    unsigned job = movifb_dpv1_run(config, number, !is_new, waited_us >= limit_us);
    movifb_dp_lock(port);
    connection->job = (uint8_t)job;
    if (job == JOB_RUNNING) {
        wake_within(idle_us, limit_us - waited_us);
        if (number != 0) {
            keep_master_waiting(connection, waited_us, idle_us);
        }
    }
    movifb_dp_unlock(port);
}

static void close_connection(const movifb_dpv1_config *config, const movifb_port *port,
                             unsigned number)
{
    movifb_dpv1_connection *connection = &config->connections[number];
    if (config->on_close != NULL) {
        config->on_close(config->user, (uint8_t)number);
    }
    movifb_dp_lock(port);
    connection->state = CONNECTION_CLOSED;
    connection->job = JOB_NONE;
    connection->phase = PHASE_NEW;
    movifb_dp_unlock(port);
}

static void poll_connections(const movifb_dpv1_config *config, const movifb_port *port,
                             uint32_t now_us, uint32_t slept_us, uint32_t *idle_us)
{
    for (unsigned number = 0; number < config->connection_count; number++) {
        movifb_dpv1_connection *connection = &config->connections[number];
        movifb_dp_lock(port);
        if (number != 0 && connection->state == CONNECTION_OPEN) {
            supervise_ms2(connection, now_us, idle_us);
            wake_within(idle_us, DATING_PERIOD_US);
        }
        bool was_replaced = (connection->flags & WAS_REPLACED) != 0;
        connection->flags &= (uint8_t)~WAS_REPLACED;
        if (was_replaced) {
            connection->phase = PHASE_NEW;
        }
        if (connection->state == CONNECTION_OPEN && has_stale_job(connection, number, slept_us)) {
            connection->state = CONNECTION_ENDED;
        }
        uint8_t state = connection->state;
        uint8_t job = connection->job;
        movifb_dp_unlock(port);
        if (was_replaced && config->on_close != NULL) {
            config->on_close(config->user, (uint8_t)number);
        }
        if (state == CONNECTION_ENDED) {
            close_connection(config, port, number);
        } else if (state == CONNECTION_OPEN) {
            if (job >= JOB_NEW) {
                run_job(config, port, number, job == JOB_NEW, now_us, idle_us);
            }
            if (config->on_poll != NULL) {
                config->on_poll(config->user, (uint8_t)number, now_us, idle_us);
            }
        }
    }
}

movifb_result movifb_dpv1_init(movifb_dpv1 *dpv1, const movifb_dpv1_config *config)
{
    static const struct movifb_dpv1_calls calls = {
        .serve = movifb_dpv1_serve, .close_ms1 = movifb_dpv1_close_ms1, .poll = poll_connections};
    if (config->connections == NULL || config->connection_count == 0 ||
        config->connection_count > MOVIFB_DP_SAP_RESOURCE_MANAGER + 1) {
        return MOVIFB_ERR_MEMORY;
    }
    if (config->on_record == NULL) {
        return MOVIFB_ERR_DRIVE;
    }
    if (config->im0 != NULL &&
        (config->im0_calls == NULL || !config->im0_calls->is_valid(config->im0))) {
        return MOVIFB_ERR_IDENTITY;
    }
    memset(config->connections, 0, config->connection_count * sizeof *config->connections);
    dpv1->calls = &calls;
    dpv1->config = config;
    return MOVIFB_OK;
}
