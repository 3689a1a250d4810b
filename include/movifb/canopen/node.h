/** @file
 * @defgroup canopen_node Node
 * @ingroup canopen
 * A CiA 301 node for any drive object.
 *
 * The node supplies 0x1000 to 0x1FFF itself. Each process word is an UNSIGNED16 object of its own.
 * A parameter is at `params_offset` + its index, with an array's elements from subindex 1, and an
 * SDO write to it is non-volatile. By default
 * each PDO carries the next four words, with type 255, and the first four have the predefined ids.
 * @{ */
#ifndef MOVIFB_CANOPEN_NODE_H
#define MOVIFB_CANOPEN_NODE_H

#include "movifb/canopen/services.h"

#ifdef __cplusplus
extern "C" {
#endif

/** In a PDO's or the EMCY's id: it is turned off. */
#define MOVIFB_CANOPEN_INVALID UINT32_C(0x80000000)

/** In a PDO's id: remote frames get no answer. */
#define MOVIFB_CANOPEN_NO_REMOTE UINT32_C(0x40000000)

/** A PDO. Its public fields are its communication and mapping records. */
typedef struct movifb_canopen_pdo {
    /** @privatesection */
    movifb_can_frame frame;
    bool is_tpdo, is_due;
    bool is_sampled, has_met_start;           /* of a TPDO */
    uint8_t syncs;                            /* of a TPDO */
    bool is_short, is_refused, has_delivered; /* of an RPDO */

    /** @publicsection */
    uint8_t type;           /**< The transmission type. */
    uint8_t count;          /**< The entries in use. */
    uint16_t inhibit_100us; /**< A TPDO's least distance between events. */
    uint16_t event_ms;      /**< A TPDO's event timer, or an RPDO's deadline; 0 for none. */
    uint32_t id; /**< With the node id, #MOVIFB_CANOPEN_INVALID and #MOVIFB_CANOPEN_NO_REMOTE. */
    uint32_t entries[MOVIFB_PDO_MAX_ENTRIES]; /**< See #MOVIFB_PDO_ENTRY. */
    uint8_t sync_start; /**< A TPDO's SYNC start value; see @ref canopen_sync. */

    /** @privatesection */
    uint8_t of_profile;   /* a bit for each entry that is a profile's object */
    bool has_bits;        /* some entry is shorter than its object */
    uint16_t deadline_ms; /* of an RPDO: what its timers were last set by */
    uint16_t *words;      /* the first, if it carries only a run of process words */
    const void *values;   /* the parameters that `resolved` points into */
    struct movifb_canopen_pdo *first_in_bucket, *next_in_bucket;
    movifb_canopen_timer event, delay; /* the inhibit time, or how long it may wait for SYNC */
    union {
        /** @privatesection */
        const void *source;         /* of a TPDO's entry; NULL if the drive must be asked */
        const movifb_param *target; /* of an RPDO's entry; NULL unless the table serves it */
        const void *object;         /* of an entry that is `of_profile` */
    } resolved[MOVIFB_PDO_MAX_ENTRIES];
} movifb_canopen_pdo;

/** The memory for one entry of 0x1016. */
typedef struct movifb_canopen_consumer {
    /** @privatesection */
    movifb_canopen_timer timer;
    uint32_t entry;
} movifb_canopen_consumer;

/** Bits of the error register. */
enum movifb_canopen_error_bit {
    MOVIFB_CANOPEN_ANY_ERROR = 0x01,     /**< Set with every error. */
    MOVIFB_CANOPEN_CURRENT = 0x02,       /**< Current. */
    MOVIFB_CANOPEN_VOLTAGE = 0x04,       /**< Voltage. */
    MOVIFB_CANOPEN_TEMPERATURE = 0x08,   /**< Temperature. */
    MOVIFB_CANOPEN_COMMUNICATION = 0x10, /**< Communication. */
    MOVIFB_CANOPEN_MANUFACTURER = 0x80   /**< The manufacturer's. */
};

/** One cause of an error. Give it a designated initializer, and keep it for the node's life. */
typedef struct movifb_canopen_error {
    /** What is sent. `error_register` holds the #movifb_canopen_error_bit bits of this cause, and
     * stays the same while it is present. */
    movifb_emcy emcy;

    /** @privatesection */
    bool is_present, is_announced;
} movifb_canopen_error;

/** Who the node is. */
typedef struct movifb_canopen_identity {
    uint32_t device_type;         /**< 0x1000. */
    uint32_t vendor_id;           /**< 0x1018.1, which CiA assigns. */
    uint32_t product_code;        /**< 0x1018.2. */
    uint32_t revision;            /**< 0x1018.3. */
    uint32_t serial_number;       /**< 0x1018.4. */
    const char *name;             /**< Optional: 0x1008. */
    const char *hardware_version; /**< Optional: 0x1009. */
    const char *software_version; /**< Optional: 0x100A. */
} movifb_canopen_identity;

/** The code for PDO entries of any length; see movifb_canopen_node_config::bit_mapping. */
extern const struct movifb_canopen_bit_calls movifb_canopen_bit_mapping;

/** A node's configuration. */
typedef struct movifb_canopen_node_config {
    uint8_t node_id;         /**< 1 to 127. */
    uint8_t output_words;    /**< The process words to the drive. */
    uint8_t input_words;     /**< The process words from the drive. */
    uint8_t rpdo_count;      /**< The RPDOs. */
    uint8_t tpdo_count;      /**< The TPDOs. */
    uint8_t consumer_count;  /**< The heartbeat consumers, up to 127. */
    uint8_t history_length;  /**< The entries of 0x1003, up to 254. */
    uint8_t error_behaviour; /**< 0x1029.1 after a reset: 0 pre-operational, 1 stay, 2 stopped. */
    /** Keep the outputs, and go on taking RPDOs, when the master is lost. An NMT command still
     * zeroes them, and so do other outputs that cannot be delivered. It may be changed while
     * running, and the next poll obeys. */
    bool hold_outputs;
    bool wide_params;         /**< Every parameter is 32 bits to an SDO, whatever its type. */
    bool no_length_emcy;      /**< Drop a short RPDO in silence. */
    bool inhibit_in_whole_ms; /**< Round inhibit times up to milliseconds. */
    bool pairs_type_254;      /**< A TPDO of type 254 only answers its RPDO of type 254. */
    uint16_t download_bytes;  /**< The size of `download_buffer`. */
    uint16_t outputs_index;   /**< By default #MOVIFB_CANOPEN_OUTPUTS_INDEX. */
    uint16_t inputs_index;    /**< By default #MOVIFB_CANOPEN_INPUTS_INDEX. */
    uint16_t params_offset;   /**< Must put every parameter at 0x2000 or above. */
    uint16_t sample_ms; /**< How often inputs are compared for TPDOs on change; by default 10. */

    const movifb_port *port;          /**< Needs `now_us` and `send_frame`. */
    const movifb_drive *drive;        /**< The drive. */
    movifb_canopen_identity identity; /**< Who it is. */
    uint16_t *words; /**< Room for `output_words` + `input_words`; the outputs come first. */
    movifb_canopen_pdo *pdos; /**< Room for `rpdo_count` + `tpdo_count`; the RPDOs come first. */
    movifb_canopen_consumer *consumers; /**< Room for `consumer_count`. */
    uint32_t *history;                  /**< Room for `history_length`. */
    uint8_t *download_buffer; /**< Where a string is gathered. A writable parameter of more than 8
                                 characters needs it. */

    void *user; /**< Passed to the callbacks. */
    /** Optional: changes a PDO's defaults at each reset. `number` counts from 0 in each
     * direction. */
    void (*setup_pdo)(void *user, bool is_tpdo, uint8_t number, movifb_canopen_pdo *pdo);
    /** Optional: adds, hides or changes objects. Each access first asks it without `is_write`, with
     * the node's own description filled in (`size` is 0 if there is none). Unless it has passed
     * a parameter, a write then asks again, and an expedited one does so even without
     * #MOVIFB_OBJECT_WRITABLE. It returns 0 if it has served the object, an abort code, or
     * #MOVIFB_CANOPEN_PASS. Pass every object that you do not know: later releases may add some. */
    uint32_t (*on_object)(void *user, movifb_canopen_object *object);
    /** Optional: gives the abort code for a failed parameter access, in place of CiA's. */
    uint32_t (*abort_code)(movifb_result result, uint32_t vendor_code);
    /** Optional: `&movifb_canopen_bit_mapping` lets a PDO's entry be shorter than its object. */
    const struct movifb_canopen_bit_calls *bit_mapping;

    /** @privatesection */
    movifb_canopen_profile *profile;
} movifb_canopen_node_config;

/** What the wire did. The counters wrap. */
typedef struct movifb_canopen_counters {
    uint16_t received;      /**< Frames that were for this node. */
    uint16_t sent;          /**< Frames that the port took. */
    uint16_t aborts;        /**< SDO transfers that the node aborted. */
    uint16_t dropped_rpdos; /**< Too short, stale, with the master lost, or refused in part. */
} movifb_canopen_counters;

/** A node. Its public fields are for reading. */
typedef struct movifb_canopen_node {
    movifb_canopen_counters counters; /**< What the wire did. */
    uint8_t state;                    /**< A #movifb_nmt_state. */
    uint8_t can_state;                /**< A #movifb_can_state. */
    uint8_t error_register;           /**< 0x1001. */
    bool has_lost_master;  /**< Guarding, a heartbeat or an RPDO has timed out, or it is bus-off. */
    uint16_t guard_ms;     /**< 0x100C. */
    uint16_t heartbeat_ms; /**< 0x1017. */
    uint8_t life_factor;   /**< 0x100D. */
    /** Counts, and wraps, whenever the identifiers that the node receives may have changed. */
    uint8_t id_changes;

    /** @privatesection */
    uint8_t error_behaviour, news;
    bool is_resetting_node, is_calm, is_cut_off, has_new_loss, polls_in_full;
    uint32_t sync_id;
    const movifb_canopen_node_config *config;
    movifb_canopen_option *options;
    struct movifb_canopen_sync *sync;
    movifb_canopen_link link;
    movifb_canopen_image image;
    movifb_canopen_rpdos rpdos;
    movifb_canopen_tpdos tpdos;
    movifb_canopen_outputs outputs;
    movifb_canopen_error_control error_control;
    movifb_canopen_dictionary dictionary;
    movifb_canopen_sdo_server sdo;
    movifb_canopen_emergencies emergencies;
} movifb_canopen_node;

/** Checks the configuration and enters pre-operational. The first poll sends the boot-up.
 * #MOVIFB_ERR_MAPPING means that objects overlap, or that `setup_pdo` made a bad PDO. */
movifb_result movifb_canopen_node_init(movifb_canopen_node *node,
                                       const movifb_canopen_node_config *config);

/** After an init that has failed with #MOVIFB_ERR_PARAMS, #MOVIFB_ERR_MAPPING or
 * #MOVIFB_ERR_MEMORY: names the parameter or the PDO's entry at fault. Returns false if none is. */
bool movifb_canopen_node_find_flaw(const movifb_canopen_node_config *config, movifb_flaw *flaw);

/** Takes one frame, and answers it at once where it can. It calls the drive, so it belongs to
 * poll's context: an interrupt must queue its frames. */
void movifb_canopen_node_receive(movifb_canopen_node *node, const movifb_can_frame *frame);

/** Takes the CAN controller's news. Bus-off counts as a lost master. */
void movifb_canopen_node_report(movifb_canopen_node *node, movifb_can_state state);

/** Runs the timers, and sends what has changed or is still owed. Returns the microseconds until
 * the next poll. */
uint32_t movifb_canopen_node_poll(movifb_canopen_node *node);

/** Says whether an error is present. A change goes into the error register and the history, and
 * the next poll sends its emergency. Saying the same again does nothing, so it may be called in
 * every cycle.
 * @return #MOVIFB_OK, or #MOVIFB_ERR_BUSY if the emergency has no room yet: call again later. */
movifb_result movifb_canopen_node_set_error(movifb_canopen_node *node, movifb_canopen_error *error,
                                            bool is_present);

/** Puts a mapping into effect that `on_object` has changed in one of the configuration's PDOs.
 * Output words that no RPDO carries any more go to zero.
 * @return 0, or the abort code for a bad mapping, which leaves the PDO carrying nothing. */
uint32_t movifb_canopen_node_remap(movifb_canopen_node *node, movifb_canopen_pdo *pdo);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
