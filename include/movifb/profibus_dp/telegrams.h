/** @file
 * @defgroup dp_telegrams Set_Prm, Chk_Cfg and diagnosis
 * @ingroup profibus_dp
 * The data of DP's start-up telegrams. These codecs need no FDL, so they also serve an ASIC.
 * Decoded pointers point into the bytes that were given.
 * @{ */
#ifndef MOVIFB_PROFIBUS_DP_TELEGRAMS_H
#define MOVIFB_PROFIBUS_DP_TELEGRAMS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "movifb/core/result.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A slave's service access points. */
typedef enum movifb_dp_sap {
    MOVIFB_DP_SAP_RESOURCE_MANAGER = 49, /**< MS2 Initiate. Connections use 48 downwards. */
    MOVIFB_DP_SAP_MS1 = 51,              /**< Read and write for the class 1 master. */
    MOVIFB_DP_SAP_SET_SLAVE_ADD = 55,    /**< Set_Slave_Add. */
    MOVIFB_DP_SAP_RD_INP = 56,           /**< Rd_Inp. */
    MOVIFB_DP_SAP_RD_OUTP = 57,          /**< Rd_Outp. */
    MOVIFB_DP_SAP_GLOBAL_CONTROL = 58,   /**< Global_Control. */
    MOVIFB_DP_SAP_GET_CFG = 59,          /**< Get_Cfg. */
    MOVIFB_DP_SAP_SLAVE_DIAG = 60,       /**< Slave_Diag. */
    MOVIFB_DP_SAP_SET_PRM = 61,          /**< Set_Prm. */
    MOVIFB_DP_SAP_CHK_CFG = 62           /**< Chk_Cfg. */
} movifb_dp_sap;

/** Fixed lengths and values. */
enum movifb_dp_constant {
    MOVIFB_DP_PRM_BYTES = 7,   /**< Set_Prm without user data. */
    MOVIFB_DP_DIAG_BYTES = 6,  /**< A diagnosis without blocks. */
    MOVIFB_DP_NO_MASTER = 0xFF /**< The owner of a slave that has none. */
};

/** Bits of movifb_dp_prm::flags. */
enum movifb_dp_prm_flag {
    MOVIFB_DP_PRM_WD_ON = 0x08,  /**< Run the watchdog. */
    MOVIFB_DP_PRM_FREEZE = 0x10, /**< The master will use Freeze. */
    MOVIFB_DP_PRM_SYNC = 0x20,   /**< The master will use Sync. */
    MOVIFB_DP_PRM_UNLOCK = 0x40, /**< Release the slave. */
    MOVIFB_DP_PRM_LOCK = 0x80    /**< Take the slave. */
};

/** Bits of the first DP-V1 status byte, which begins the user data. */
enum movifb_dp_prm_status {
    MOVIFB_DP_PRM_WD_BASE_1MS = 0x04, /**< The watchdog counts in 1 ms, not 10 ms. */
    MOVIFB_DP_PRM_FAIL_SAFE = 0x40,   /**< In Clear, the master sends no outputs. */
    MOVIFB_DP_PRM_DPV1 = 0x80         /**< Open MS1. */
};

/** Set_Prm. */
typedef struct movifb_dp_prm {
    const uint8_t *user_data;    /**< From byte 7 on, with any DP-V1 status bytes. */
    uint8_t user_length;         /**< At most 237. */
    uint8_t flags;               /**< Bits of #movifb_dp_prm_flag. */
    uint8_t watchdog_factors[2]; /**< Their product is the time, in 10 ms or 1 ms. */
    uint8_t min_tsdr_bits;       /**< The least reply delay; 0 keeps the present one. */
    uint8_t groups;              /**< The groups for Global_Control. */
    uint16_t ident;              /**< The ident number. */
} movifb_dp_prm;

/** Reads Set_Prm's data. Returns #MOVIFB_ERR_MALFORMED unless there are 7 to 244 bytes. */
movifb_result movifb_dp_decode_prm(movifb_dp_prm *prm, const uint8_t *bytes, size_t length);

/** Writes Set_Prm's data, and returns their length. */
size_t movifb_dp_encode_prm(uint8_t *bytes, const movifb_dp_prm *prm);

/** One direction of an identifier. */
typedef struct movifb_dp_area {
    uint8_t bytes;   /**< Its length; 0 if there is none. */
    bool in_words;   /**< It is counted in words. */
    bool consistent; /**< It belongs together as a whole. */
} movifb_dp_area;

/** One identifier of Chk_Cfg. */
typedef struct movifb_dp_identifier {
    movifb_dp_area outputs;     /**< To the slave. */
    movifb_dp_area inputs;      /**< From the slave. */
    bool special;               /**< In the special format, as the empty slot `00` is too. */
    uint8_t vendor_length;      /**< Special format: up to 14. */
    const uint8_t *vendor_data; /**< Special format: the vendor's bytes. */
} movifb_dp_identifier;

/** Reads the first identifier. Returns the bytes that it takes, or 0 if it is malformed. */
size_t movifb_dp_decode_identifier(movifb_dp_identifier *identifier, const uint8_t *bytes,
                                   size_t length);

/** Writes an identifier of up to 17 bytes. Returns its length, or 0 if its format cannot say it. */
size_t movifb_dp_encode_identifier(uint8_t *bytes, const movifb_dp_identifier *identifier);

/** Adds up Chk_Cfg's identifiers. Returns #MOVIFB_ERR_MALFORMED for a bad one, or for none. */
movifb_result movifb_dp_measure_cfg(size_t *output_bytes, size_t *input_bytes, const uint8_t *bytes,
                                    size_t length);

/** Bits of movifb_dp_diag::flags: byte 0 of the diagnosis, and byte 1 above it. */
enum movifb_dp_diag_flag {
    MOVIFB_DP_DIAG_NOT_READY = 0x0002,     /**< Not in data exchange. */
    MOVIFB_DP_DIAG_CFG_FAULT = 0x0004,     /**< Chk_Cfg was refused. */
    MOVIFB_DP_DIAG_EXT_DIAG = 0x0008,      /**< A fault is present. */
    MOVIFB_DP_DIAG_NOT_SUPPORTED = 0x0010, /**< The master asked for a mode that is lacking. */
    MOVIFB_DP_DIAG_PRM_FAULT = 0x0040,     /**< Set_Prm was refused. */
    MOVIFB_DP_DIAG_PRM_REQ = 0x0100,       /**< Set_Prm is needed. */
    MOVIFB_DP_DIAG_STATIC = 0x0200, /**< The data are not valid: keep reading the diagnosis. */
    MOVIFB_DP_DIAG_WD_ON = 0x0800,  /**< The watchdog runs. */
    MOVIFB_DP_DIAG_FROZEN = 0x1000, /**< Freeze is in force. */
    MOVIFB_DP_DIAG_SYNCED = 0x2000  /**< Sync is in force. */
};

/** A diagnosis. */
typedef struct movifb_dp_diag {
    const uint8_t *blocks; /**< The extended diagnosis. */
    uint8_t blocks_length; /**< At most 238. */
    uint8_t owner;         /**< The master's address, or #MOVIFB_DP_NO_MASTER. */
    bool overflow;         /**< There is more than fits. */
    uint16_t flags; /**< Bits of #movifb_dp_diag_flag. The bit that is always set is left out. */
    uint16_t ident; /**< The ident number. */
} movifb_dp_diag;

/** Reads a diagnosis. Returns #MOVIFB_ERR_MALFORMED unless there are 6 to 244 bytes. */
movifb_result movifb_dp_decode_diag(movifb_dp_diag *diag, const uint8_t *bytes, size_t length);

/** Writes a diagnosis, and returns its length. */
size_t movifb_dp_encode_diag(uint8_t *bytes, const movifb_dp_diag *diag);

/** The kinds of block in an extended diagnosis. */
typedef enum movifb_dp_block_kind {
    /** The vendor's bytes. Under DP-V1 they begin with type, slot and specifier. */
    MOVIFB_DP_DEVICE_BLOCK = 0x00,
    MOVIFB_DP_IDENTIFIER_BLOCK = 0x40, /**< A bit for each module, the first in bit 0. */
    MOVIFB_DP_CHANNEL_BLOCK = 0x80     /**< One channel's error. */
} movifb_dp_block_kind;

/** One block of an extended diagnosis. */
typedef struct movifb_dp_block {
    uint8_t kind;        /**< A #movifb_dp_block_kind. */
    uint8_t length;      /**< Device and identifier blocks: the data's bytes, at most 62. */
    const uint8_t *data; /**< Device and identifier blocks: what follows the header. */
    uint8_t module;      /**< Channel block: 0 to 63. */
    uint8_t channel;     /**< Channel block: 0 to 63. */
    uint8_t direction;   /**< Channel block: 1 input, 2 output, 3 both. */
    uint8_t width; /**< Channel block: 1 a bit, 2 two, 3 four, 4 byte, 5 word, 6 double word. */
    uint8_t error; /**< Channel block: 1 to 9 are the standard's, 16 to 31 the vendor's. */
} movifb_dp_block;

/** Reads the first block. Returns the bytes that it takes, or 0 if it is malformed. */
size_t movifb_dp_decode_block(movifb_dp_block *block, const uint8_t *bytes, size_t length);

/** Writes a block of up to 63 bytes. Returns its length, or 0 if a field is out of range. */
size_t movifb_dp_encode_block(uint8_t *bytes, const movifb_dp_block *block);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
