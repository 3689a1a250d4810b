/* Enough of a master at address 2 to bring the slave at 8 into data exchange. */
#ifndef MOVIFB_BENCH_COUNT_DP_MASTER_H
#define MOVIFB_BENCH_COUNT_DP_MASTER_H

#include <movifb/profibus_dp/slave.h>

static inline size_t build_request(uint8_t *bytes, uint8_t sap, const uint8_t *data, uint8_t length)
{
    const movifb_fdl_frame frame = {
        .type = MOVIFB_FDL_SD2,
        .destination = 8,
        .source = 2,
        /* Without FCV no request is taken for a retry. */
        .control = MOVIFB_FDL_REQUEST | MOVIFB_FDL_FCB | MOVIFB_FDL_SRD_HIGH,
        .dsap = sap,
        .ssap = sap != MOVIFB_FDL_NO_SAP ? 62 : MOVIFB_FDL_NO_SAP,
        .data = data,
        .length = length,
    };
    return movifb_fdl_encode(bytes, &frame);
}

static inline void set_up(movifb_dp_slave *slave, uint16_t ident, const uint8_t *cfg,
                          uint8_t length)
{
    const uint8_t prm[] = {MOVIFB_DP_PRM_LOCK | MOVIFB_DP_PRM_WD_ON,
                           10,
                           10,
                           0,
                           (uint8_t)(ident >> 8),
                           (uint8_t)ident,
                           0};
    uint8_t bytes[MOVIFB_FDL_MAX_FRAME_BYTES];
    movifb_dp_slave_receive(slave, bytes,
                            build_request(bytes, MOVIFB_DP_SAP_SET_PRM, prm, sizeof prm));
    movifb_dp_slave_receive(slave, bytes, build_request(bytes, MOVIFB_DP_SAP_CHK_CFG, cfg, length));
}

#endif
