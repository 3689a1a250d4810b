/** @file
 * @defgroup dp_fdl FDL frames
 * @ingroup profibus_dp
 * PROFIBUS's link layer: every frame type, to and from bytes.
 * @{ */
#ifndef MOVIFB_PROFIBUS_DP_FDL_H
#define MOVIFB_PROFIBUS_DP_FDL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Sizes and special values. */
enum movifb_fdl_limit {
    MOVIFB_FDL_MAX_FRAME_BYTES = 255, /**< The longest frame. */
    MOVIFB_FDL_MAX_DATA_BYTES = 244,  /**< The most data beside two SAPs. */
    MOVIFB_FDL_DATA_OFFSET = 9,       /**< Where the data begin in an SD2 frame with two SAPs. */
    MOVIFB_FDL_BROADCAST = 127,       /**< The address of all stations. */
    MOVIFB_FDL_NO_SAP = 0xFF          /**< The default SAP, which is not sent. */
};

/** A frame's type, by its start delimiter. */
typedef enum movifb_fdl_type {
    MOVIFB_FDL_NONE = 0,    /**< No frame yet. */
    MOVIFB_FDL_DAMAGED = 1, /**< Bytes that were no frame. The receiver waits for an idle line. */
    MOVIFB_FDL_SD1 = 0x10,  /**< No data. */
    MOVIFB_FDL_SD2 = 0x68,  /**< Any amount of data. */
    MOVIFB_FDL_SD3 = 0xA2,  /**< Eight bytes of SAPs and data. */
    MOVIFB_FDL_SD4 = 0xDC,  /**< The token. */
    MOVIFB_FDL_SC = 0xE5    /**< The short acknowledgement. */
} movifb_fdl_type;

/** The parts of the frame control byte. */
enum movifb_fdl_control {
    MOVIFB_FDL_REQUEST = 0x40,  /**< Set in a request. */
    MOVIFB_FDL_FCB = 0x20,      /**< Toggles with each new request. */
    MOVIFB_FDL_FCV = 0x10,      /**< The FCB is valid. */
    MOVIFB_FDL_FUNCTION = 0x0F, /**< The mask for the codes below. */
    MOVIFB_FDL_SDN_LOW = 0x04,  /**< Request: send with no reply. */
    MOVIFB_FDL_SDN_HIGH = 0x06, /**< The same, with high priority. */
    MOVIFB_FDL_STATUS = 0x09,   /**< Request: is the station there? */
    MOVIFB_FDL_SRD_LOW = 0x0C,  /**< Request: send, and ask for data. */
    MOVIFB_FDL_SRD_HIGH = 0x0D, /**< The same, with high priority. */
    MOVIFB_FDL_OK = 0x00,       /**< Reply: acknowledged. */
    MOVIFB_FDL_RR = 0x02,       /**< Reply: no resource. */
    MOVIFB_FDL_RS = 0x03,       /**< Reply: the service is not active. */
    MOVIFB_FDL_DL = 0x08,       /**< Reply: data. */
    MOVIFB_FDL_DH = 0x0A        /**< Reply: data with high priority, which announces a diagnosis. */
};

/** What a UART reports beside its bytes. */
typedef enum movifb_fdl_line {
    MOVIFB_FDL_IDLE, /**< The line has been quiet for a character or longer. */
    MOVIFB_FDL_ERROR /**< A parity, framing or overrun error. */
} movifb_fdl_line;

/** A frame. A token has only its addresses, and a short acknowledgement only its type. */
typedef struct movifb_fdl_frame {
    const uint8_t *data; /**< What follows the SAPs. */
    uint8_t length;      /**< Its bytes. */
    uint8_t type;        /**< A #movifb_fdl_type. */
    uint8_t destination; /**< 0 to 127. */
    uint8_t source;      /**< 0 to 127. */
    uint8_t control;     /**< See #movifb_fdl_control. */
    uint8_t dsap;        /**< 0 to 63, or #MOVIFB_FDL_NO_SAP. */
    uint8_t ssap;        /**< 0 to 63, or #MOVIFB_FDL_NO_SAP. */
} movifb_fdl_frame;

/** Finds frames in a byte stream. Zero it to start. */
typedef struct movifb_fdl_receiver {
    /** @privatesection */
    uint8_t step, type, length, missing, sum, own_address;
    bool skips_others;
    uint8_t body[MOVIFB_FDL_MAX_FRAME_BYTES - 4];
} movifb_fdl_receiver;

/** Writes a frame of its `type`. The data may already lie where they go.
 * @return Its length, or 0 if that type cannot carry this much or this little. */
size_t movifb_fdl_encode(uint8_t *bytes, const movifb_fdl_frame *frame);

/** Takes bytes up to the end of the next frame, and returns how many. The frame's `type` says what
 * was found; its data stay valid until the next call. A sound frame with a segment address or a
 * missing SAP, which DP does not use, is skipped. */
size_t movifb_fdl_receive(movifb_fdl_receiver *receiver, movifb_fdl_frame *frame,
                          const uint8_t *bytes, size_t count);

/** Reports an idle line or an error. Returns true if that damaged a frame. */
bool movifb_fdl_report(movifb_fdl_receiver *receiver, movifb_fdl_line event);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
