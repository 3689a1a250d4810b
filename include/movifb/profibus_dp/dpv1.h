/** @file
 * @defgroup dpv1 DP-V1
 * @ingroup profibus_dp
 * Records for the class 1 master (MS1) and for class 2 masters (MS2), and I&M0.
 *
 * Initialise a #movifb_dpv1 and name it in movifb_dp_slave_config::dpv1. The slave's receive and
 * poll then drive it, and every callback runs inside poll.
 * @{ */
#ifndef MOVIFB_PROFIBUS_DP_DPV1_H
#define MOVIFB_PROFIBUS_DP_DPV1_H

#include "movifb/profibus_dp/slave.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The most data in one record. */
#define MOVIFB_DPV1_MAX_RECORD_BYTES 240

/** A record's error code 1, or one of the two answers that are none. */
typedef enum movifb_dpv1_error {
    MOVIFB_DPV1_OK = 0x00,             /**< Served. */
    MOVIFB_DPV1_READ_FAILED = 0xA0,    /**< The read failed. */
    MOVIFB_DPV1_WRITE_FAILED = 0xA1,   /**< The write failed. */
    MOVIFB_DPV1_NOT_SUPPORTED = 0xA9,  /**< The function is not supported. */
    MOVIFB_DPV1_BAD_INDEX = 0xB0,      /**< No such index. */
    MOVIFB_DPV1_BAD_LENGTH = 0xB1,     /**< A wrong write length. */
    MOVIFB_DPV1_BAD_SLOT = 0xB2,       /**< No such slot. */
    MOVIFB_DPV1_STATE_CONFLICT = 0xB5, /**< Not now. */
    MOVIFB_DPV1_ACCESS_DENIED = 0xB6,  /**< Not allowed. */
    MOVIFB_DPV1_BAD_RANGE = 0xB7,      /**< A value is out of range. */
    MOVIFB_DPV1_BAD_PARAMETER = 0xB8,  /**< A bad parameter. */
    MOVIFB_DPV1_BUSY = 0xC2,           /**< A resource is busy. */
    MOVIFB_DPV1_UNAVAILABLE = 0xC3,    /**< A resource is not available. */
    MOVIFB_DPV1_PENDING = 0xFF         /**< Ask again at the next poll. */
} movifb_dpv1_error;

/** One read or write of a record. */
typedef struct movifb_dpv1_record {
    uint8_t *data; /**< What is written; or room for #MOVIFB_DPV1_MAX_RECORD_BYTES to be read. */
    /** The bytes written, or the most that the master will read. Leave the number for the reply
     * here. A longer read is cut to what was asked for. */
    uint8_t length;
    uint8_t slot;       /**< The slot. */
    uint8_t index;      /**< The index. */
    uint8_t connection; /**< 0 for the class 1 master, and from 1 on for class 2. */
    bool is_write;      /**< A write, not a read. */
    bool repeated;      /**< The handler has answered this request as pending. */
} movifb_dpv1_record;

/** The I&M0 record. Texts are padded with spaces, and may be NULL. */
typedef struct movifb_dpv1_im0 {
    uint16_t manufacturer;        /**< PI's manufacturer id. */
    const char *order_number;     /**< Up to 20 characters. */
    const char *serial_number;    /**< Up to 16 characters. */
    uint16_t hardware_revision;   /**< The hardware's revision. */
    uint8_t software_revision[3]; /**< The three numbers after the V. */
    uint16_t revision_counter;    /**< Counts changes of the device. */
    uint16_t profile_type;        /**< A type within the profile. */
} movifb_dpv1_im0;

struct movifb_dpv1_im0_calls;

/** The code behind #MOVIFB_DPV1_IM0, which is linked only if that is used. */
extern const struct movifb_dpv1_im0_calls movifb_dpv1_im0_service;

/** In the initializer of a #movifb_dpv1_config: serves this record at slot 0, index 255. */
#define MOVIFB_DPV1_IM0(record) .im0 = (record), .im0_calls = &movifb_dpv1_im0_service

/** The memory for one connection. */
typedef struct movifb_dpv1_connection {
    /** @privatesection */
    uint32_t heard_us, job_started_us;
    uint16_t send_timeout_10ms;
    uint8_t state, job, flags, master, master_sap, length, phase;
    uint8_t frame[MOVIFB_FDL_MAX_FRAME_BYTES];
} movifb_dpv1_connection;

/** The configuration of DP-V1. */
typedef struct movifb_dpv1_config {
    movifb_dpv1_connection *connections; /**< One for class 1, then one for each class 2 master. */
    uint8_t connection_count;            /**< 1 to 50. */
    uint16_t profile; /**< The profile id, such as 0x3A00 for PROFIdrive; 0 for none. */
    /** How long a record may stay pending before it fails; by default 1000. */
    uint16_t response_limit_ms;
    const movifb_dpv1_im0 *im0;                    /**< Optional: set by #MOVIFB_DPV1_IM0. */
    const struct movifb_dpv1_im0_calls *im0_calls; /**< Set with it. */
    void *user;                                    /**< Passed to the callbacks. */
    /** Serves a record. After #MOVIFB_DPV1_PENDING every poll asks again, until the limit. */
    movifb_dpv1_error (*on_record)(void *user, movifb_dpv1_record *record);
    /** Optional: a connection has ended. Forget what was kept for it. */
    void (*on_close)(void *user, uint8_t connection);
    /** Optional: called in each poll for each open connection. It may lower `*idle_us`. */
    void (*on_poll)(void *user, uint8_t connection, uint32_t now_us, uint32_t *idle_us);
} movifb_dpv1_config;

struct movifb_dpv1_calls;

/** DP-V1 for one slave. */
typedef struct movifb_dpv1 {
    /** @privatesection */
    const struct movifb_dpv1_calls *calls;
    const movifb_dpv1_config *config;
} movifb_dpv1;

/** Checks the configuration and closes all connections. Call it before the slave's init. */
movifb_result movifb_dpv1_init(movifb_dpv1 *dpv1, const movifb_dpv1_config *config);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
