/* What the parts of DP-V1 share. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_DPV1_PARTS_H
#define MOVIFB_SRC_PROFIBUS_DP_DPV1_PARTS_H

#include "movifb/profibus_dp/dpv1.h"

#define US_PER_10MS UINT32_C(10000)

enum {
    DPV1_IDLE = 0x48,
    DPV1_DATA_TRANSPORT = 0x51,
    DPV1_RESOURCE_MANAGER = 0x56,
    DPV1_INITIATE = 0x57,
    DPV1_ABORT = 0x58,
    DPV1_READ = 0x5E,
    DPV1_WRITE = 0x5F,
    RECORD_HEADER_BYTES = 4,
    LEAST_INITIATE_BYTES = 20,
    MAX_INITIATE_BYTES = 52,
    LEAST_SEND_TIMEOUT_10MS = 100,
    DEFAULT_RESPONSE_LIMIT_MS = 1000
};

/* Receive opens a link and may end it; only poll closes it, after telling the application. */
enum {
    LINK_CLOSED,
    LINK_OPEN,
    LINK_ENDED
};

/* While a job is new or running, its frame belongs to poll; otherwise to receive. */
enum {
    JOB_NONE,
    JOB_DONE,
    JOB_DONE_LAST, /* the link ends once this is collected */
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

/* What a read or a write asks for. */
static inline movifb_dpv1_record record_in(uint8_t *pdu)
{
    return (movifb_dpv1_record){.data = pdu + RECORD_HEADER_BYTES,
                                .slot = pdu[1],
                                .index = pdu[2],
                                .length = pdu[3],
                                .is_write = pdu[0] == DPV1_WRITE};
}

/* Twice the larger of the two Send_Timeouts. */
static inline uint32_t ms2_timeout_us(const movifb_dpv1_connection *connection)
{
    uint32_t timeout_10ms = connection->send_timeout_10ms > LEAST_SEND_TIMEOUT_10MS
                                ? connection->send_timeout_10ms
                                : (uint32_t)LEAST_SEND_TIMEOUT_10MS;
    return 2 * timeout_10ms * US_PER_10MS;
}

static inline uint32_t response_limit_ms(const movifb_dpv1_config *config)
{
    return config->response_limit_ms != 0 ? config->response_limit_ms
                                          : (uint32_t)DEFAULT_RESPONSE_LIMIT_MS;
}

/* dpv1_link.c, inside receive */
bool movifb_dpv1_serve(movifb_dp_slave *slave, const movifb_fdl_frame *request);
void movifb_dpv1_close_ms1(movifb_dp_slave *slave);

/* dpv1_jobs.c. Turns the request into its reply, and returns the job's new state. */
unsigned movifb_dpv1_run(const movifb_dpv1_config *config, unsigned number, bool is_repeated,
                         bool is_overdue);

/* im0.c */
struct movifb_dpv1_im0_calls {
    bool (*is_valid)(const movifb_dpv1_im0 *im0);
    movifb_dpv1_error (*serve)(const movifb_dpv1_config *config, movifb_dpv1_record *record);
};

#endif
