/** @file
 * @defgroup canopen_sdo SDO codec
 * @ingroup canopen
 * Expedited and segmented SDO messages, and the abort codes.
 * @{ */
#ifndef MOVIFB_CANOPEN_SDO_H
#define MOVIFB_CANOPEN_SDO_H

#include "movifb/canopen/codec.h"

#ifdef __cplusplus
extern "C" {
#endif

#define MOVIFB_ABORT_TOGGLE        UINT32_C(0x05030000) /**< The toggle bit did not alternate. */
#define MOVIFB_ABORT_TIMEOUT       UINT32_C(0x05040000) /**< The transfer timed out. */
#define MOVIFB_ABORT_COMMAND       UINT32_C(0x05040001) /**< An unknown command. */
#define MOVIFB_ABORT_BLOCK_SIZE    UINT32_C(0x05040002) /**< The block size is invalid. */
#define MOVIFB_ABORT_SEQUENCE      UINT32_C(0x05040003) /**< The sequence number is invalid. */
#define MOVIFB_ABORT_CRC           UINT32_C(0x05040004) /**< The CRC is wrong. */
#define MOVIFB_ABORT_NO_ROOM       UINT32_C(0x05040005) /**< There is no room. */
#define MOVIFB_ABORT_UNSUPPORTED   UINT32_C(0x06010000) /**< The access is not supported. */
#define MOVIFB_ABORT_WRITE_ONLY    UINT32_C(0x06010001) /**< The object is write-only. */
#define MOVIFB_ABORT_READ_ONLY     UINT32_C(0x06010002) /**< The object is read-only. */
#define MOVIFB_ABORT_NO_OBJECT     UINT32_C(0x06020000) /**< No such object. */
#define MOVIFB_ABORT_NOT_MAPPABLE  UINT32_C(0x06040041) /**< It cannot be mapped. */
#define MOVIFB_ABORT_PDO_TOO_LONG  UINT32_C(0x06040042) /**< The PDO would be too long. */
#define MOVIFB_ABORT_INCOMPATIBLE  UINT32_C(0x06040043) /**< Parameters are incompatible. */
#define MOVIFB_ABORT_HARDWARE      UINT32_C(0x06060000) /**< The device failed. */
#define MOVIFB_ABORT_TOO_LONG      UINT32_C(0x06070012) /**< Too many bytes. */
#define MOVIFB_ABORT_TOO_SHORT     UINT32_C(0x06070013) /**< Too few bytes. */
#define MOVIFB_ABORT_NO_SUBINDEX   UINT32_C(0x06090011) /**< No such subindex. */
#define MOVIFB_ABORT_INVALID_VALUE UINT32_C(0x06090030) /**< The value is invalid. */
#define MOVIFB_ABORT_TOO_HIGH      UINT32_C(0x06090031) /**< The value is too high. */
#define MOVIFB_ABORT_TOO_LOW       UINT32_C(0x06090032) /**< The value is too low. */
#define MOVIFB_ABORT_NOT_STORED    UINT32_C(0x08000020) /**< It could not be stored. */
#define MOVIFB_ABORT_WRONG_STATE   UINT32_C(0x08000022) /**< Not in this state. */

/** What an SDO message is for. Later releases may add kinds. */
typedef enum movifb_sdo_kind {
    MOVIFB_SDO_DOWNLOAD,         /**< Starts a write. The request may carry the data. */
    MOVIFB_SDO_DOWNLOAD_SEGMENT, /**< The request carries data. */
    MOVIFB_SDO_UPLOAD,           /**< Starts a read. The reply may carry the data. */
    MOVIFB_SDO_UPLOAD_SEGMENT,   /**< The reply carries data. */
    MOVIFB_SDO_ABORT             /**< Ends a transfer, from either side. */
} movifb_sdo_kind;

/** An SDO message. Fields that its kind does not have are 0. */
typedef struct movifb_sdo {
    uint8_t kind;      /**< A #movifb_sdo_kind. */
    bool is_reply;     /**< From the server. */
    uint8_t node_id;   /**< The server's. */
    uint8_t subindex;  /**< Not in segments. */
    uint16_t index;    /**< Not in segments. */
    bool toggle;       /**< Segments: alternates, from false. */
    bool is_last;      /**< Segments with data: no more follow. */
    bool is_expedited; /**< A start with data: they are all here. */
    bool has_size;     /**< A start with data: `length` or `number` gives their size. */
    uint8_t length;    /**< The bytes in `data`: 1 to 4 if expedited, up to 7 in a segment. */
    uint8_t data[7];   /**< The data. */
    uint32_t number;   /**< A segmented transfer's size, or the abort code. */
} movifb_sdo;

/** Reads an SDO message on a predefined identifier. */
movifb_result movifb_canopen_decode_sdo(movifb_sdo *message, const movifb_can_frame *frame);

/** Writes an SDO message. Returns #MOVIFB_ERR_MALFORMED for a bad kind, node id or length. */
movifb_result movifb_canopen_encode_sdo(movifb_can_frame *frame, const movifb_sdo *message);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
