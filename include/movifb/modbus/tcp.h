/** @file
 * @defgroup modbus_tcp TCP framing
 * @ingroup modbus
 * The MBAP header that carries a PDU over TCP.
 * @{ */
#ifndef MOVIFB_MODBUS_TCP_H
#define MOVIFB_MODBUS_TCP_H

#include "movifb/modbus/pdu.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The header's length. The PDU follows it. */
#define MOVIFB_MBAP_BYTES 7

/** The longest frame. */
#define MOVIFB_MODBUS_MAX_FRAME_BYTES (MOVIFB_MBAP_BYTES + MOVIFB_MODBUS_MAX_PDU_BYTES)

/** The fields of a header. */
typedef struct movifb_mbap {
    uint16_t transaction; /**< Chosen by the client, and echoed. */
    uint8_t unit;         /**< The unit id, which is echoed too. */
    uint8_t pdu_length;   /**< 1 to #MOVIFB_MODBUS_MAX_PDU_BYTES. */
} movifb_mbap;

/** Reads #MOVIFB_MBAP_BYTES bytes. #MOVIFB_ERR_MALFORMED means a foreign protocol id or an
 * impossible length, after which the stream cannot be trusted. */
movifb_result movifb_mbap_decode(movifb_mbap *header, const uint8_t *bytes);

/** Writes #MOVIFB_MBAP_BYTES bytes. */
void movifb_mbap_encode(uint8_t *bytes, const movifb_mbap *header);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
