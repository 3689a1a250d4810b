/** @file
 * @defgroup canopen_codec Codecs
 * @ingroup canopen
 * CANopen's messages, to and from CAN frames. A decoder returns #MOVIFB_ERR_MALFORMED for a frame
 * of another kind or length.
 * @{ */
#ifndef MOVIFB_CANOPEN_CODEC_H
#define MOVIFB_CANOPEN_CODEC_H

#include "movifb/core/port.h"
#include "movifb/core/result.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The predefined identifiers. All but the first two add the node id. */
enum movifb_canopen_id {
    MOVIFB_CANOPEN_NMT = 0x000,          /**< Network management. */
    MOVIFB_CANOPEN_SYNC = 0x080,         /**< SYNC. */
    MOVIFB_CANOPEN_EMCY = 0x080,         /**< Emergencies. */
    MOVIFB_CANOPEN_TPDO = 0x180,         /**< The first TPDO; the next three are 0x100 apart. */
    MOVIFB_CANOPEN_RPDO = 0x200,         /**< The first RPDO; the next three are 0x100 apart. */
    MOVIFB_CANOPEN_SDO_REPLY = 0x580,    /**< From the SDO server. */
    MOVIFB_CANOPEN_SDO_REQUEST = 0x600,  /**< To the SDO server. */
    MOVIFB_CANOPEN_ERROR_CONTROL = 0x700 /**< Boot-up, heartbeat and guarding. */
};

/** NMT commands. */
typedef enum movifb_nmt_command {
    MOVIFB_NMT_START = 0x01,                 /**< Enter operational. */
    MOVIFB_NMT_STOP = 0x02,                  /**< Enter stopped. */
    MOVIFB_NMT_ENTER_PRE_OPERATIONAL = 0x80, /**< Enter pre-operational. */
    MOVIFB_NMT_RESET_NODE = 0x81,            /**< Reset the application and the communication. */
    MOVIFB_NMT_RESET_COMMUNICATION = 0x82    /**< Restore 0x1000 to 0x1FFF. */
} movifb_nmt_command;

/** NMT states, as error control reports them. */
typedef enum movifb_nmt_state {
    MOVIFB_NMT_BOOT_UP = 0x00,        /**< Just started. */
    MOVIFB_NMT_STOPPED = 0x04,        /**< Only NMT and error control. */
    MOVIFB_NMT_OPERATIONAL = 0x05,    /**< Everything. */
    MOVIFB_NMT_PRE_OPERATIONAL = 0x7F /**< No PDOs. */
} movifb_nmt_state;

/** An NMT message. */
typedef struct movifb_nmt {
    uint8_t command; /**< A #movifb_nmt_command. */
    uint8_t node_id; /**< 0 for all nodes. */
} movifb_nmt;

/** Reads an NMT message. */
movifb_result movifb_canopen_decode_nmt(movifb_nmt *message, const movifb_can_frame *frame);

/** Writes an NMT message. */
void movifb_canopen_encode_nmt(movifb_can_frame *frame, const movifb_nmt *message);

/** Reads a SYNC on any identifier. The counter is 0 if it has none. */
movifb_result movifb_canopen_decode_sync(uint8_t *counter, const movifb_can_frame *frame);

/** Writes a SYNC, with no counter if that is 0. */
void movifb_canopen_encode_sync(movifb_can_frame *frame, uint16_t id, uint8_t counter);

/** An emergency. */
typedef struct movifb_emcy {
    uint16_t code;          /**< The error code; 0 when an error has gone. */
    uint8_t error_register; /**< Object 0x1001. */
    uint8_t data[5];        /**< The vendor's bytes. */
} movifb_emcy;

/** Reads an emergency on any identifier. */
movifb_result movifb_canopen_decode_emcy(movifb_emcy *message, const movifb_can_frame *frame);

/** Writes an emergency. */
void movifb_canopen_encode_emcy(movifb_can_frame *frame, uint16_t id, const movifb_emcy *message);

/** A boot-up, a heartbeat, or a guard request or its answer. */
typedef struct movifb_error_control {
    uint8_t node_id; /**< 1 to 127. */
    uint8_t state;   /**< A #movifb_nmt_state. */
    bool toggle;     /**< The bit that alternates in answers to guard requests. */
    bool is_request; /**< A guard request, which has no state. */
} movifb_error_control;

/** Reads an error control message. */
movifb_result movifb_canopen_decode_error_control(movifb_error_control *message,
                                                  const movifb_can_frame *frame);

/** Writes an error control message. */
void movifb_canopen_encode_error_control(movifb_can_frame *frame,
                                         const movifb_error_control *message);

/** A PDO's mapping entry. */
#define MOVIFB_PDO_ENTRY(index, subindex, bits)                                                    \
    ((uint32_t)(index) << 16 | (uint32_t)(subindex) << 8 | (uint32_t)(bits))

/** Reads one value for each entry of a mapping, whose lengths are 1 to 32 bits. The frame may
 * be longer than the mapping. */
movifb_result movifb_canopen_decode_pdo(uint32_t *values, const uint32_t *entries, size_t count,
                                        const movifb_can_frame *frame);

/** Writes a PDO. Returns #MOVIFB_ERR_MALFORMED if the mapping does not fit a frame. */
movifb_result movifb_canopen_encode_pdo(movifb_can_frame *frame, uint16_t id,
                                        const uint32_t *values, const uint32_t *entries,
                                        size_t count);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
