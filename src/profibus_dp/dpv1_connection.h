/* The state of one DP-V1 connection. Number 0 is MS1. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_DPV1_CONNECTION_H
#define MOVIFB_SRC_PROFIBUS_DP_DPV1_CONNECTION_H

#include "dpv1_pdu.h"

/* Receive opens a connection and may end it; only poll closes it, after telling the application. */
enum {
    CONNECTION_CLOSED,
    CONNECTION_OPEN,
    CONNECTION_ENDED
};

/* While a job is new or running, its frame belongs to poll; otherwise to receive. */
enum {
    JOB_NONE,
    JOB_DONE,
    JOB_DONE_LAST, /* the connection ends once this is collected */
    JOB_NEW,
    JOB_RUNNING
};

/* What a connection's jobs have led to. Only poll uses it. */
enum {
    PHASE_NEW,
    PHASE_READY,
    PHASE_IM0_SELECTED
};

enum {
    WAS_HEARD = 0x01,
    OWES_IDLE = 0x02,
    IN_ODD_PERIOD = 0x04,
    IS_DEAD = 0x08, /* it gives way to a new master */
    WAS_REPLACED = 0x10
};

/* Requests and replies lie where a frame carries them, so a reply is sent from its place. */
static inline uint8_t *pdu_of(movifb_dpv1_connection *connection)
{
    return connection->frame + MOVIFB_FDL_DATA_OFFSET;
}

/* Twice the larger of the two Send_Timeouts. */
static inline uint32_t ms2_timeout_us(const movifb_dpv1_connection *connection)
{
    uint32_t timeout_10ms = connection->send_timeout_10ms > LEAST_SEND_TIMEOUT_10MS
                                ? connection->send_timeout_10ms
                                : (uint32_t)LEAST_SEND_TIMEOUT_10MS;
    return 2 * timeout_10ms * US_PER_10MS;
}

/* From its request until the master has collected its reply. */
static inline bool has_job(const movifb_dpv1_connection *connection)
{
    return connection->job != JOB_NONE;
}

#endif
