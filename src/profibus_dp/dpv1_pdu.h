/* DP-V1's function numbers, a record's header, and the limits that masters are told. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_DPV1_PDU_H
#define MOVIFB_SRC_PROFIBUS_DP_DPV1_PDU_H

#include "movifb/profibus_dp/dpv1.h"

#define US_PER_10MS UINT32_C(10000)

enum {
    DPV1_IDLE = 0x48,
    DPV1_DATA_TRANSPORT = 0x51,
    DPV1_RESOURCE_MANAGER = 0x56,
    DPV1_INITIATE = 0x57,
    DPV1_ABORT = 0x58,
    DPV1_READ = 0x5E,
    DPV1_WRITE = 0x5F
};

enum {
    RECORD_HEADER_BYTES = 4,
    LEAST_INITIATE_BYTES = 20,
    MAX_INITIATE_BYTES = 52,
    LEAST_SEND_TIMEOUT_10MS = 100,
    DEFAULT_RESPONSE_LIMIT_MS = 1000
};

/* What a read or a write asks for. */
static inline movifb_dpv1_record record_in(uint8_t *pdu)
{
    return (movifb_dpv1_record){.data = pdu + RECORD_HEADER_BYTES,
                                .slot = pdu[1],
                                .index = pdu[2],
                                .length = pdu[3],
                                .is_write = pdu[0] == DPV1_WRITE};
}

static inline uint32_t response_limit_ms(const movifb_dpv1_config *config)
{
    return config->response_limit_ms != 0 ? config->response_limit_ms
                                          : (uint32_t)DEFAULT_RESPONSE_LIMIT_MS;
}

#endif
